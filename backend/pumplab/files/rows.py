"""Turns the lines of a table into rows of values, a column at a time."""

from collections.abc import Mapping

from pumplab.calc.messages import message
from pumplab.files.cells import parse_boolean, parse_choice
from pumplab.files.dates import parse_clock
from pumplab.files.findings import column_name, listed, row_name
from pumplab.files.grid import Cell, as_text, quoted
from pumplab.files.headers import Match
from pumplab.files.moments import read_moments
from pumplab.files.numbers import is_placeholder, parse_number
from pumplab.files.quantities import Reading, read_numbers, to_gauge
from pumplab.files.spreadsheet import revived
from pumplab.files.targets import EXCLUDED, Target
from pumplab.presentation.views import CellValue

Row = dict[str, CellValue]


def read_rows(reading: Reading, matches: Mapping[int, Match]) -> tuple[list[Row], dict[str, list[CellValue]]]:
    """One row for each line, less the cells that could not be read; and converted pressures as the file has them."""
    rows: list[Row] = [{} for _ in reading.lines]
    originals: dict[str, list[CellValue]] = {}
    clocks = _clock_columns(reading, matches)
    for index, found in matches.items():
        name = found.target.name
        if clocks.get(name) == index:
            continue
        cells = _filled_cells(reading, index, matches)
        values: Mapping[int, CellValue]
        if found.target.kind == "datetime":
            values = read_moments(reading, index, cells, clocks.get(name))
        elif found.target.numeric:
            numbers = read_numbers(reading, index, found, cells)
            values = _whole(reading, index, numbers) if found.target.kind == "integer" else numbers
            if (gauge := to_gauge(reading, index, found, numbers)) is not numbers:
                values, originals[name] = gauge, [numbers.get(row) for row in range(len(rows))]
        else:
            values = _words(reading, index, found, cells)
        for row, value in values.items():
            rows[row][name] = value
    return rows, originals


def _clock_columns(reading: Reading, matches: Mapping[int, Match]) -> dict[str, int]:
    """Where two columns fill one moment, the one with the time of day."""
    clocks = {}
    for name in {found.target.name for found in matches.values() if found.target.kind == "datetime"}:
        if len(pair := [index for index, found in matches.items() if found.target.name == name]) == 2:
            clocks[name] = max(
                pair, key=lambda at: sum(parse_clock(line.at(at)) is not None for line in reading.lines[:20])
            )
    return clocks


def _filled_cells(reading: Reading, index: int, matches: Mapping[int, Match]) -> dict[int, Cell]:
    table, target = reading.table, matches[index].target
    cells, gaps = {}, []
    for row, line in enumerate(reading.lines):
        if not _is_blank(cell := line.at(index), target):
            cells[row] = cell
        elif target.needed(
            {other.target.name for at, other in matches.items() if not _is_blank(line.at(at), other.target)}
        ):
            what = message("file.no_value", text=quoted(cell)) if cell != "" else message("file.empty_cell")
            reading.findings.about_cell(table, line, index, what)
        elif target.name not in ("remark", EXCLUDED):
            gaps.append(line)
    if gaps:
        lines = listed([row_name(table, line) for line in gaps])
        reading.findings.note("gaps", column=column_name(table, index), lines=lines)
    return cells


def _is_blank(cell: Cell, target: Target) -> bool:
    if target.name == EXCLUDED and (is_placeholder(cell) or parse_boolean(cell) is False):
        return True
    if not is_placeholder(cell):
        return cell == ""
    free_text = target.kind == "text" and target.name != "point"
    return as_text(cell).startswith("#") if free_text else parse_choice(cell, target) is None


def _whole(reading: Reading, index: int, numbers: dict[int, float]) -> dict[int, int]:
    for row, number in numbers.items():
        if not number.is_integer():
            line = reading.lines[row]
            reading.findings.about_cell(
                reading.table, line, index, message("file.not_whole", text=quoted(line.at(index)))
            )
    return {row: int(number) for row, number in numbers.items() if number.is_integer()}


def _words(reading: Reading, index: int, found: Match, cells: dict[int, Cell]) -> dict[int, CellValue]:
    target = found.target
    if target.kind == "text":
        if reading.table.grid.separator is not None:
            cells = {row: revived(cell) if isinstance(cell, str) else cell for row, cell in cells.items()}
        return {row: _label(cell) if target.name == "point" else as_text(cell) for row, cell in cells.items()}
    known = {
        cell: parse_boolean(cell) if target.kind == "boolean" else parse_choice(cell, target)
        for cell in set(cells.values())
    }
    for row, cell in cells.items():
        if known[cell] is None:
            code = "file.not_yes_or_no" if target.kind == "boolean" else "file.not_a_choice"
            what = message(code, text=quoted(cell), choices=list(target.choices))
            reading.findings.about_cell(reading.table, reading.lines[row], index, what)
    return {row: known[cell] for row, cell in cells.items() if known[cell] is not None}


def _label(cell: Cell) -> int | str:
    """Point `3`, `3.0` and a workbook's number 3 are one point; `1.10` and `1.1` are two."""
    number = parse_number(cell)
    value = number.value(None) if number else None
    return int(value) if value is not None and value.is_integer() and 0 <= value < 1e9 else as_text(cell)
