"""Files that claim or unpack to far more than they weigh. Each is refused without being laid out."""

import io
import struct
import subprocess
import tracemalloc
import zipfile

import pytest

from pumplab.calc.messages import InputError
from pumplab.files import limits
from pumplab.files.source import read_source
from tests.files.making import HEADER, ROWS, VALUES, clean_read, ods, xlsx

SHEET = "xl/worksheets/sheet1.xml"
BOOK = xlsx({"S": [HEADER, *VALUES]})


def refusal(data):
    with pytest.raises(InputError) as caught:
        read_source(data)
    return caught.value.problems[0].message.code.removeprefix("file.")


def edited(data, name, old, new):
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        assert old in source.read(name)
        for member in source.namelist():
            content = source.read(member)
            archive.writestr(member, content.replace(old, new) if member == name else content)
    return out.getvalue()


def understated():
    """Its directory gives 1000 bytes for a sheet of 20 MB."""
    data = bytearray(edited(BOOK, SHEET, b"<sheetData>", b"<sheetData>" + b" " * 20_000_000))
    struct.pack_into("<I", data, data.rfind(SHEET.encode()) - 46 + 24, 1000)
    return bytes(data)


@pytest.mark.parametrize(
    ("make", "code"),
    [
        (lambda: edited(BOOK, SHEET, b'r="E4"', b'r="BDWGN4"'), "too_many_columns"),
        (lambda: edited(BOOK, SHEET, b'r="E4"', b'r="AN1000000"'), "too_many_rows"),
        (lambda: edited(BOOK, SHEET, b'r="E4"', b'r="OJ100000"'), "too_many_cells"),
        (understated, "damaged_workbook"),
    ],
)
def test_a_workbook_that_reaches_too_far_never_comes_to_the_parser(make, code, monkeypatch):
    data = make()
    monkeypatch.delattr(subprocess, "run")
    tracemalloc.start()
    try:
        assert refusal(data) == code
        assert tracemalloc.get_traced_memory()[1] < 5 * limits.MEGABYTE
    finally:
        tracemalloc.stop()


def test_an_ods_cell_repeated_a_million_times():
    cell = '<table:table-cell office:value-type="float" office:value="1" table:number-columns-repeated="1000000"/>'
    assert refusal(ods({"S": [HEADER, [cell]]})) == "too_many_columns"


def test_empty_cells_far_out_are_only_formatting():
    data = xlsx({"S": [HEADER, *VALUES]}, lambda book, sheet: sheet.write_blank("XFD900000", None, book.add_format()))
    assert clean_read(data).rows == ROWS
