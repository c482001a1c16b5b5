"""Finds the tables in a grid: their headers, what stands above them, and which way their points run."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import islice, pairwise
from typing import NamedTuple

from pumplab.files.grid import Cell, Grid, Line, as_text
from pumplab.files.headers import Heading, Recogniser
from pumplab.files.limits import MAX_COLUMNS, MAX_TABLES, refusal
from pumplab.files.unit_text import is_unit, says_no_unit, splits

_VALUE = re.compile(r"[-+−(]?[.,]?\d(?!/[^\W\d])")
_CHARACTERS_SEARCHED = 50_000
_LINES_ABOVE = 200


@dataclass(frozen=True, slots=True)
class Table:
    grid: Grid
    headings: list[Heading]
    body: list[Line]
    recognised: int
    """How many different columns its headings name."""
    header: list[Line] = field(default_factory=list)
    above: list[Line] = field(default_factory=list)
    across: bool = False
    """Points run across the file. `body` is turned upright, and its numbers count the file's columns."""
    name: str = ""

    def place(self, line: Line, index: int) -> tuple[int, int]:
        """Where a cell is in the file: its line from 1, and its column from 0."""
        return (self.grid.lines[index].number, line.number - 1) if self.across else (line.number, index)


class _Header(NamedTuple):
    merit: tuple[int, int, int]
    """Columns named, units found, and columns named by the main row alone."""
    first: int
    last: int
    headings: list[Heading]


def is_value(cell: Cell) -> bool:
    """Whether a cell starts as a number or a date does."""
    return not isinstance(cell, str) or _VALUE.match(cell) is not None


def find_tables(grid: Grid, recogniser: Recogniser) -> list[Table]:
    tables = _upright(grid, grid.lines, recogniser)
    best = max(table.recognised for table in tables)
    doubtful = best < 2 or not any(_holds_values(table) and not _names_down(table, recogniser) for table in tables)
    if doubtful and len(grid.lines) <= MAX_COLUMNS:
        turned = _upright(grid, _turned(grid.lines), recogniser)
        if max(table.recognised for table in turned) >= max(best, 2) and any(map(_holds_values, turned)):
            tables = [replace(table, across=True) for table in turned]
    if len(tables) > MAX_TABLES:
        raise refusal("too_many_tables", limit=MAX_TABLES)
    if len(tables) == 1:
        return [replace(tables[0], name=grid.name)]
    return [replace(table, name=f"{grid.name} #{count}".strip()) for count, table in enumerate(tables, 1)]


def _holds_values(table: Table) -> bool:
    return any(sum(map(is_value, line.cells)) >= 2 for line in table.body[:20])


def _names_down(table: Table, recogniser: Recogniser) -> bool:
    """Whether its rows begin with the names of quantities, so that `P1` and `P2` above them are points."""
    names = [as_text(line.filled()[0]) for line in table.body[:20]]
    return 2 * sum(not is_value(name) and recogniser.match(Heading(name)) is not None for name in names) > len(names)


def _turned(lines: list[Line]) -> list[Line]:
    width = max(len(line.cells) for line in lines)
    turned = (Line(index + 1, [line.at(index) for line in lines]) for index in range(width))
    return [line for line in turned if line.filled()]


def _upright(grid: Grid, lines: list[Line], recogniser: Recogniser) -> list[Table]:
    found = sorted(_headers(lines, recogniser), key=lambda header: header.merit, reverse=True)
    headers: list[_Header] = []
    for header in found:
        if header.merit[0] >= (2 if headers else 1) and all(
            header.last < other.first or header.first > other.last for other in headers[-4 * MAX_TABLES :]
        ):
            headers.append(header)
    headers = _without_page_headers(sorted(headers, key=lambda header: header.first), lines) or [_by_shape(lines)]
    tables: list[Table] = []
    for header, end in zip(headers, [*(other.first for other in headers[1:]), len(lines)], strict=True):
        body = lines[header.last + 1 : end]
        width = max((len(line.cells) for line in body), default=0)
        headings = header.headings + [Heading("")] * (width - len(header.headings))
        above = [] if tables else lines[: header.first]
        tables.append(Table(grid, headings, body, header.merit[0], lines[header.first : header.last + 1], above))
    return tables


def _without_page_headers(headers: list[_Header], lines: list[Line]) -> list[_Header]:
    """A header that comes again in the midst of its rows, as on each printed page, starts no new table."""
    kept = headers[:1]
    for before, header in pairwise(headers):
        previous = lines[header.first - 1]
        follows_a_row = sum(map(is_value, previous.cells)) >= 2 and previous.number + 1 == lines[header.first].number
        if header.headings != before.headings or not follows_a_row:
            kept.append(header)
    return kept


def _headers(lines: list[Line], recogniser: Recogniser) -> Iterator[_Header]:
    budget = _CHARACTERS_SEARCHED
    for position, line in enumerate(lines):
        if position > _LINES_ABOVE and any(map(is_value, line.cells)):
            continue
        values = sum(is_value(cell) and not recogniser.is_label(as_text(cell)) for cell in line.cells)
        if 2 * values >= len(line.filled()):
            continue
        yield _header_at(lines, position, recogniser, values)
        budget -= sum(min(len(as_text(cell)), 150) for cell in line.filled())
        if budget < 0:
            return


def _header_at(lines: list[Line], position: int, recogniser: Recogniser, values: int) -> _Header:
    line = lines[position]
    plain = [Heading(as_text(cell)) for cell in line.cells]
    headings, first, last = plain, position, position
    if position + 1 < len(lines) and _is_row_of_units(below := lines[position + 1], line):
        last += 1
        headings = [
            Heading(as_text(line.at(index)), unit="" if below.at(index) == line.at(index) else as_text(below.at(index)))
            for index in range(max(len(line.cells), len(below.cells)))
        ]
    if position and (above := lines[position - 1]).number == line.number - 1 and not any(map(is_value, above.cells)):
        grouped = _grouped(above, headings)
        is_title = len(set(above.filled())) == 1 and above.cells.index(above.filled()[0]) <= _first_filled(line)
        if not is_title or _merit(grouped, recogniser) > _merit(headings, recogniser):
            headings, first = grouped, first - 1
    named, units = _merit(headings, recogniser)
    return _Header((named - values, units, _merit(plain, recogniser)[0]), first, last, headings)


def _first_filled(line: Line) -> int:
    return line.cells.index(line.filled()[0])


def _merit(headings: list[Heading], recogniser: Recogniser) -> tuple[int, int]:
    matches = [found for heading in headings if heading.text and (found := recogniser.match(heading))]
    return len({found.target.name for found in matches}), sum(found.unit is not None for found in matches)


def _is_row_of_units(line: Line, header: Line) -> bool:
    cells = [cell for index, cell in enumerate(line.cells) if cell not in ("", header.at(index))]
    if any(is_value(cell) and cell != "1" for cell in cells):
        return False
    texts = [as_text(cell) for cell in cells if not says_no_unit(as_text(cell))]
    if cells and not texts:
        return "1" not in cells  # Only dashes: the units are in the header.
    units = sum(is_unit(text) or text[0] == "[" for text in texts)
    return units > 0 and 2 * units >= len(texts)


def _grouped(above: Line, headings: list[Heading]) -> list[Heading]:
    """A cell of the upper row also stands over the columns to its right, as merged cells are saved."""
    grouped, running = [], ""
    for index in range(max(len(headings), len(above.cells))):
        heading = headings[index] if index < len(headings) else Heading("")
        group = as_text(above.at(index))
        if heading.text in ("", group):
            grouped.append(heading._replace(text=group))
            running = ""
        elif is_unit(heading.text) and any(split.marked and is_unit(split.unit) for split in splits(group)):
            grouped.append(Heading(group, unit=heading.text))
            running = ""
        else:
            running = group or running
            grouped.append(heading._replace(group=running))
    return grouped


def _by_shape(lines: list[Line]) -> _Header:
    """No heading is known, so the header is the line of words over the first full row of values, if there is one."""
    counts = [sum(map(is_value, line.cells)) for line in islice(lines, _LINES_ABOVE)]
    if not any(counts):
        return _Header((0, 0, 0), 0, 0, [Heading(as_text(cell)) for cell in lines[0].cells])
    start = next(position for position, count in enumerate(counts) if 2 * count > max(counts))
    if start == 0 or 2 * len(lines[start - 1].filled()) < len(lines[start].filled()):
        return _Header((0, 0, 0), start, start - 1, [])
    names, units = lines[start - 1], Line(0, [])
    if start >= 2 and _is_row_of_units(names, lines[start - 2]):
        names, units = lines[start - 2], names
    headings = [Heading(as_text(cell), unit=as_text(units.at(index))) for index, cell in enumerate(names.cells)]
    return _Header((0, 0, 0), start - 1 - bool(units.cells), start - 1, headings)
