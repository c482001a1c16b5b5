"""XLSX, XLS and ODS to cells.

The parser lays a sheet out as a full rectangle, so one stray cell in a far corner makes it ask for gigabytes, and
not getting them ends its process. It therefore runs in a process of its own, with a limit on memory and time.
"""

import io
import json
import subprocess
import sys
import zipfile
from datetime import date, time, timedelta
from typing import Any

from pumplab.calc.messages import InputError, Problem
from pumplab.files.extents import check_extents
from pumplab.files.grid import Cell, Grid, Line, as_text, clean
from pumplab.files.limits import MAX_CELLS, MAX_TABLES, MAX_UNPACKED_BYTES, MEGABYTE, check_size, refusal
from pumplab.files.numbers import parse_number
from pumplab.files.sheet_marks import Marks, Range, read_marks

_LEAST_MEMORY, _MOST_MEMORY = 400 * MEGABYTE, 1536 * MEGABYTE
_MEMORY_PER_BYTE = 100
_SECONDS = 60
_TOO_LARGE = (b"memory allocation", b"MemoryError", b"limit exceeded")


def workbook_format(data: bytes) -> str | None:
    """By content, since files are often misnamed. `None` if it is no workbook."""
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        return "xls"
    if not data.startswith(b"PK\x03\x04"):
        return None
    try:
        members = zipfile.ZipFile(io.BytesIO(data)).infolist()
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        raise refusal("damaged_workbook") from None
    if sum(member.file_size for member in members) > MAX_UNPACKED_BYTES:
        raise refusal("unpacks_too_large", limit=MAX_UNPACKED_BYTES // MEGABYTE)
    names = {member.filename for member in members}
    if "content.xml" in names:
        return "ods"
    if any(name.startswith("xl") for name in names):
        return "xlsx"
    raise refusal("not_a_table")


def read_workbook(data: bytes) -> list[Grid]:
    if data.startswith(b"PK"):
        check_extents(data)
    command = [sys.executable, "-P", "-m", __name__]
    try:
        done = subprocess.run(command, input=data, capture_output=True, timeout=_SECONDS, check=False)
    except subprocess.TimeoutExpired:
        raise refusal("workbook_too_large") from None
    if done.returncode != 0:
        out_of_memory = any(words in done.stderr for words in _TOO_LARGE)
        raise refusal("workbook_too_large" if out_of_memory else "damaged_workbook")
    answer = json.loads(done.stdout)
    if "refused" in answer:
        raise InputError(Problem.from_json(answer["refused"]))
    zipped = data.startswith(b"PK")
    return [
        Grid([Line(*line) for line in sheet["lines"]], sheet["name"], None, sheet["hidden"], tells_percentages=zipped)
        for sheet in answer["sheets"]
    ]


def _sheets(data: bytes) -> list[dict[str, Any]]:
    from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

    all_marks = read_marks(data)  # First, as it refuses an ODS whose repeated cells reach too far.
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    except PasswordError:
        raise refusal("password") from None
    if len(book.sheet_names) > MAX_TABLES:
        raise refusal("too_many_tables", limit=MAX_TABLES)
    sheets, cells = [], 0
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = book.get_sheet_by_name(about.name)
        height, width = (sheet.end[0] + 1, sheet.end[1] + 1) if sheet.end else (0, 0)
        cells += height * width
        check_size(height, width, cells)
        rows = [[_cell(value) for value in row] for row in sheet.to_python(skip_empty_area=False)]
        marks = all_marks.get(about.name, Marks())
        _write_percentages(rows, marks.percentages)
        _fill_merged(rows, sheet.merged_cell_ranges or marks.merged)
        lines = [Line(number, row) for number, row in enumerate(rows, 1) if any(cell != "" for cell in row)]
        sheets.append({"name": clean(about.name), "hidden": about.visible != SheetVisibleEnum.Visible, "lines": lines})
    return sheets


def _cell(value: object) -> Cell:
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return float(value)
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    return clean(str(value))


def _write_percentages(rows: list[list[Cell]], ranges: list[Range]) -> None:
    for (top, left), (bottom, right) in ranges:
        for row in rows[top : bottom + 1]:
            row[left : right + 1] = [_percentage(cell) for cell in row[left : right + 1]]


def _percentage(cell: Cell) -> Cell:
    if isinstance(cell, str):
        return cell
    text = as_text(cell * 100)
    # A fourth decimal keeps 12.345 from looking like twelve thousand.
    return f"{text}0 %" if text[-4:-3] == "." and "e" not in text else f"{text} %"


def _fill_merged(rows: list[list[Cell]], ranges: list[Range]) -> None:
    """A merged cell holds for every row that it spans. Across columns only its text does: a number has one meaning."""
    budget = MAX_CELLS
    for (top, left), (bottom, right) in ranges:
        if top >= len(rows) or left >= len(rows[top]):
            continue
        value = rows[top][left]
        end = min(right + 1, len(rows[top])) if isinstance(value, str) and not parse_number(value) else left + 1
        for row in rows[top : bottom + 1]:
            row[left:end] = [value] * (end - left)
            budget -= end - left
        if budget < 0:
            raise refusal("workbook_too_large")


def _main() -> None:
    data = sys.stdin.buffer.read()
    if sys.platform == "linux":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        ceiling = resource.getrlimit(resource.RLIMIT_AS)[1]
        allowed = min(_LEAST_MEMORY + _MEMORY_PER_BYTE * len(data), _MOST_MEMORY)
        limit = allowed if ceiling == resource.RLIM_INFINITY else min(allowed, ceiling)
        resource.setrlimit(resource.RLIMIT_AS, (limit, limit))
    try:
        answer: dict[str, Any] = {"sheets": _sheets(data)}
    except InputError as error:
        answer = {"refused": error.problems[0].to_json()}
    sys.stdout.write(json.dumps(answer))


if __name__ == "__main__":
    _main()
