"""A logger's file, a stretch at a time, so that memory does not grow with it. Its first lines tell its form."""

import csv
import io
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any, TypeAlias

from pumplab.files.aligned import split_aligned
from pumplab.files.grid import Cell, Line
from pumplab.files.layout import Table
from pumplab.files.limits import LONGEST_LINE, MAX_BYTES, refusal
from pumplab.files.source import Source, read_source

Pieces: TypeAlias = Callable[[], Iterable[bytes]]
"""Gives a file's bytes from its start, each time it is called."""

HEAD_BYTES = 128 * 1024
STRETCH_LINES = 16_384
_STRETCH_CHARACTERS = 2_000_000
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


@dataclass(frozen=True, slots=True)
class Head:
    source: Source
    whole: bool


def read_head(pieces: Pieces, encoding: str | None) -> Head:
    """The first lines of a text file, or all of a workbook, which cannot be read in part."""
    stream = io.BufferedReader(_Joined(pieces()))
    data = stream.read(HEAD_BYTES + 1)
    if data.startswith(_WORKBOOKS):
        return Head(read_source(data + stream.read(MAX_BYTES)), whole=True)
    if len(data) <= HEAD_BYTES:
        return Head(read_source(data, encoding), whole=True)
    wide = data.count(0) > len(data) / 8  # In UTF-16 the byte of a line end is also half of other characters.
    end = HEAD_BYTES if wide else max(data.rfind(b"\n"), data.rfind(b"\r")) + 1
    source = read_source(data[: end or HEAD_BYTES], encoding)
    if wide and len(source.grids[0].lines) > 1:
        source.grids[0].lines.pop()
    return Head(source, whole=False)


def stretches(pieces: Pieces, head: Head, table: Table) -> Iterator[list[Line]]:
    """Every line from the table's first row on. Cells of text are not yet trimmed."""
    decoded, separator = head.source.decoded, table.grid.separator
    if decoded is None or separator is None or table.across:
        rows = iter(table.body)
        yield from iter(lambda: list(islice(rows, STRETCH_LINES)), [])
        return
    encoding = "utf-8-sig" if decoded.encoding == "utf-8" else decoded.encoding
    text = io.TextIOWrapper(io.BufferedReader(_Joined(pieces())), encoding, "replace")
    raw: list[str] = []
    first, size = table.body[0].number, 0
    for number, line in enumerate(iter(lambda: text.readline(LONGEST_LINE + 2), ""), 1):
        if len(line) > LONGEST_LINE + 1:
            raise refusal("line_too_long", line=number, limit=LONGEST_LINE)
        if number >= first:
            raw.append(line.removesuffix("\n"))
            size += len(line)
            if size >= _STRETCH_CHARACTERS or len(raw) == STRETCH_LINES:
                yield _split(raw, first, separator)
                raw, first, size = [], number + 1, 0
    if raw:
        yield _split(raw, first, separator)


def _split(raw: list[str], first: int, separator: str) -> list[Line]:
    if separator == " ":
        return [Line(first + line.number - 1, line.cells) for line in split_aligned(raw) if any(line.cells)]
    return [Line(number, _cells(line, separator)) for number, line in enumerate(raw, first) if line.strip()]


def _cells(line: str, separator: str) -> list[Cell]:
    """Line by line, so that a quote left open cannot swallow the rows below it."""
    if '"' in line:
        return [*next(csv.reader([line], delimiter=separator, skipinitialspace=True))]
    return [*line.split(separator)]


class _Joined(io.RawIOBase):
    def __init__(self, pieces: Iterable[bytes]) -> None:
        self._pieces, self._rest = filter(None, pieces), memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        self._rest = self._rest or memoryview(next(self._pieces, b""))
        count = min(len(buffer), len(self._rest))
        buffer[:count], self._rest = self._rest[:count], self._rest[count:]
        return count
