"""How far a zipped workbook's cells reach, found in a stream before the parser lays any sheet out."""

import io
import re
import zipfile
import zlib
from typing import IO

from pumplab.files.limits import MEGABYTE, check_size, refusal

_FILLED_CELL = re.compile(rb"""<(?:\w{1,9}:)?c r=["']([A-Z]{1,7})(\d{1,10})["'][^<>]{0,200}(?<!/)><(?!/)""")
_OVERLAP = 300


def check_extents(data: bytes) -> None:
    """Reads every member to its end, so one that holds more than the archive admits fails its checksum."""
    cells = 0
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            for member in archive.infolist():
                with archive.open(member) as stream:
                    rows, columns = _reach(stream, is_sheet="worksheets/" in member.filename)
                cells += rows * columns
                check_size(rows, columns, cells)
    except (zipfile.BadZipFile, zlib.error, NotImplementedError, RuntimeError, EOFError):
        raise refusal("damaged_workbook") from None


def _reach(stream: IO[bytes], *, is_sheet: bool) -> tuple[int, int]:
    rows, columns, tail = 0, 0, b""
    while chunk := stream.read(MEGABYTE):
        if is_sheet and (found := _FILLED_CELL.findall(tail + chunk)):
            letters, numbers = map(set, zip(*found, strict=True))
            rows, columns = max(rows, *map(int, numbers)), max(columns, *map(_column_number, letters))
            check_size(rows, columns, rows * columns)
        tail = chunk[-_OVERLAP:]
    return rows, columns


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters)))
