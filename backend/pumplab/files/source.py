"""Any file that holds tables, as grids of cells. Nothing here knows what the tables are about."""

from dataclasses import dataclass

from pumplab.files.decoding import Decoded, decode
from pumplab.files.delimited import split_text
from pumplab.files.grid import Grid
from pumplab.files.limits import MAX_BYTES, MEGABYTE, refusal
from pumplab.files.workbook import read_workbook, workbook_format

_OTHER_FORMATS = (b"%PDF", b"\x89PNG", b"\xff\xd8\xff", b"\x1f\x8b", b"Rar!", b"7z\xbc\xaf", b"{\\rtf")
_MARKUP = ("<?xml", "<html", "<!doctype", "<table", '{"', "{\n", "{\r", "[{", "[\n")


@dataclass(frozen=True, slots=True)
class Source:
    format: str
    """`csv`, `tsv`, `text`, `xlsx`, `xls` or `ods`."""
    grids: list[Grid]
    decoded: Decoded | None = None


def read_source(data: bytes, encoding: str | None = None) -> Source:
    if len(data) > MAX_BYTES:
        raise refusal("too_large", limit=MAX_BYTES // MEGABYTE)
    if data.startswith(_OTHER_FORMATS):
        raise refusal("not_a_table")
    if kind := workbook_format(data):
        source = Source(kind, read_workbook(data))
    else:
        decoded = decode(data, encoding)
        if decoded.text[:200].lstrip().lower().startswith(_MARKUP):
            raise refusal("not_a_table")
        grid = split_text(decoded.text)
        source = Source({"\t": "tsv", " ": "text"}.get(grid.separator or "", "csv"), [grid], decoded)
    if not any(grid.lines for grid in source.grids):
        raise refusal("empty")
    return source
