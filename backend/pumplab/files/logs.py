"""A logger's file as times and numbers. The one reader finds its table, from the first lines; the rest is streamed."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pumplab.calc.fields import Array
from pumplab.calc.messages import Message, message
from pumplab.files.findings import Finding, Findings, column_name, listed, row_name
from pumplab.files.grid import Cell, Line, as_text, clean, quoted
from pumplab.files.headers import Recogniser
from pumplab.files.layout import Table, find_tables
from pumplab.files.limits import MAX_LOG_CHANNELS, refusal
from pumplab.files.log_clock import Clock, find_clock
from pumplab.files.log_columns import LogColumn, map_columns
from pumplab.files.log_lines import Head, Pieces, read_head, stretches
from pumplab.files.numbers import DecimalSign, is_placeholder, parse_number
from pumplab.files.quantities import Reading
from pumplab.files.tables import choose_table
from pumplab.files.targets import Target
from pumplab.files.views import LogChoices

BAD, NOT_SAMPLED = np.nan, np.inf

_PLAIN = {".": re.compile(r"[0-9eE+\-. ]*"), ",": re.compile(r"[0-9eE+\-, \n]*"), None: re.compile(r"[0-9+\- ]*")}
_LARGEST = 1e100
_EARLIEST = datetime(1990, 1, 2, tzinfo=UTC).timestamp() * 1e6
_TIME = Target("at", "datetime", "time")


class Frames(NamedTuple):
    """In order of time. `values` has a column for each `LogColumn`."""

    times: NDArray[np.int64]
    values: Array


@dataclass(slots=True)
class Log:
    pieces: Pieces
    head: Head
    table: Table
    table_names: list[str]
    choices: LogChoices
    findings: Findings
    decimal: DecimalSign | None
    clock: Clock | None
    columns: list[LogColumn]
    _counts: Counter[tuple[str, int | None]] = field(default_factory=Counter)
    _firsts: dict[tuple[str, int | None], Line] = field(default_factory=dict)

    def frames(self, latest: datetime, *, head_only: bool = False) -> Iterator[Frames]:
        """Stops after the first stretch that has a problem. Once it is through, the notes are complete."""
        if self.clock is None or self.findings.problems:
            return
        in_head = head_only and not self.head.whole
        width = Counter(len(line.cells) for line in self.table.body).most_common(1)[0][0]
        for stretch in [self.table.body] if in_head else stretches(self.pieces, self.head, self.table):
            lines, times = self._timed(self.clock, stretch, width, latest.timestamp() * 1e6)
            values = np.column_stack([self._numbers(column, lines) for column in self.columns])
            if self.findings.problems:
                return
            if lines:
                step = -1 if self.clock.falling else 1
                yield Frames(np.array(times, np.int64)[::step], values[::step])
        self._sum_up(self.clock)

    def _timed(self, clock: Clock, stretch: list[Line], width: int, latest: float) -> tuple[list[Line], list[int]]:
        lines, times = [], []
        for line in stretch:
            time = clock.read(line)
            if isinstance(time, str):
                self._untimed(clock, line, time)
            elif len(line.cells) != width and self._is_ragged(line, width):
                self._fault(line, None, message("file.ragged", found=len(line.cells), expected=width))
            elif not _EARLIEST <= time <= latest:
                self._fault(line, clock.column, message("log.time_out_of_range", text=quoted(clock.cell(line))))
            elif clock.previous is not None and (time > clock.previous if clock.falling else time < clock.previous):
                self._fault(line, clock.column, message("log.out_of_order", text=quoted(clock.cell(line))))
                clock.previous = clock.previous if self.choices.pass_faults else time
            else:
                if time == clock.previous:
                    self._count("same_time", None, line)
                clock.previous = time
                lines.append(line)
                times.append(time)
        return lines, times

    def _is_ragged(self, line: Line, width: int) -> bool:
        if len(line.cells) < width:
            return len(line.cells) <= max(column.index for column in self.columns) or self.table.grid.separator == " "
        return any(as_text(cell).strip() for cell in line.cells[width:])

    def _untimed(self, clock: Clock, line: Line, fault: str) -> None:
        cells = [clean(cell) if isinstance(cell, str) else cell for cell in line.cells]
        what = message(f"file.{fault}", text=quoted(clock.cell(line)), zone=str(clock.zone))
        filled = [cell for cell in cells if cell != ""]
        if fault == "ambiguous_date":
            if not self.findings.problems:
                self.findings.about_cell(self.table, line, clock.column, what, "date_order")
        elif any(cells == header.cells for header in self.table.header):
            self._count("not_rows", None, line)
        elif fault != "not_a_date" or any(map(parse_number, filled)):
            self._fault(line, clock.column, what)
        elif filled:
            self._count("not_rows", None, line)

    def _fault(self, line: Line, index: int | None, what: Message) -> None:
        if self.choices.pass_faults:
            self._count("left_out", None, line)
        elif index is None:
            self.findings.about_row(self.table, line, what)
        else:
            self.findings.about_cell(self.table, line, index, what)

    def _numbers(self, column: LogColumn, lines: list[Line]) -> Array:
        cells = [line.at(column.index) for line in lines]
        values = self._plain_numbers(cells)
        if values is None:
            values = np.array([self._number(column.index, *pair) for pair in zip(lines, cells, strict=True)], float)
        if (column.sign, column.offset) == (1, 0):
            return values
        return np.where(np.isfinite(values), column.sign * values + column.offset, values)

    def _plain_numbers(self, cells: list[Cell]) -> Array | None:
        """A whole column at once, if it holds nothing that needs a second look."""
        texts = [cell for cell in cells if isinstance(cell, str)]
        if cells and len(texts) == len(cells) and _PLAIN[self.decimal].fullmatch("".join(texts)):
            with suppress(ValueError):
                pointed = [text.replace(",", ".") for text in texts] if self.decimal == "," else texts
                values = np.fromiter(map(float, pointed), float, len(cells))
                return values if np.abs(values).max() <= _LARGEST else None
        return None

    def _number(self, index: int, line: Line, cell: Cell) -> float:
        cell = clean(cell) if isinstance(cell, str) else cell
        if cell == "":
            self._count("empty", index, line)
            return NOT_SAMPLED
        what = None if cell == "bad" or is_placeholder(cell) else "file.not_a_number"
        if what and (number := parse_number(cell)):
            value = number.value(self.choices.decimal)
            if value is None and number.ambiguous:
                small, large = sorted((number.with_point or 0.0, number.with_comma or 0.0), key=abs)
                # The file's own sign settles a fraction. Loggers do not group digits, so a person must say so.
                if number.value(self.decimal) == small:
                    return small
                if not self.findings.problems:
                    asked = message("file.ambiguous_number", text=quoted(cell), small=small, large=int(large))
                    self.findings.about_cell(self.table, line, index, asked, "decimal")
                return BAD
            if value is not None and abs(value) <= _LARGEST:
                return value
        if what and not self.choices.pass_faults:
            self.findings.about_cell(self.table, line, index, message(what, text=quoted(cell)))
        self._count("bad", index, line)
        return BAD

    def _count(self, matter: str, index: int | None, line: Line) -> None:
        self._counts[matter, index] += 1
        self._firsts.setdefault((matter, index), line)

    def _sum_up(self, clock: Clock) -> None:
        for (matter, index), line in self._firsts.items():
            text = quoted(" ".join(map(as_text, line.cells[:20])) if index is None else line.at(index))
            where = "" if index is None else column_name(self.table, index)
            count, place = self._counts[matter, index], row_name(self.table, line)
            self.findings.notes.append(message(f"log.note.{matter}", count=count, place=place, text=text, column=where))
        if clock.met_repeated_hour:
            self.findings.notes.append(message("log.note.repeated_hour", zone=str(clock.zone)))


def open_log(pieces: Pieces, targets: Sequence[Target], choices: LogChoices) -> Log:
    """Reads no more than the first lines of a text. Raises only if the file holds no table at all."""
    head, findings, recogniser = read_head(pieces, choices.encoding), Findings(), Recogniser([*targets, _TIME])
    tables = [table for grid in head.source.grids if grid.lines for table in find_tables(grid, recogniser)]
    if head.source.decoded:
        # A logger that is started again writes its header again, and the table goes on.
        longest = max(tables, key=lambda one: len(one.body))
        tables = [next(one for one in tables if one is longest or (one.headings == longest.headings and one.body))]
    table = choose_table(tables, choices.sheet, findings)
    if not table.body:
        raise refusal("no_rows")
    reading = Reading(table, table.body, frozenset(), choices, findings)
    decimal = choices.decimal or reading.decimal or ("." if table.grid.separator == "," else None)
    clock = find_clock(table, choices, decimal, findings)
    times = (clock.column, clock.second_column) if clock else (choices.time_column,)
    columns = map_columns(reading, recogniser, times)
    if not 0 < len(columns) <= MAX_LOG_CHANNELS:
        findings.add(Finding(message("log.channel_count", limit=MAX_LOG_CHANNELS), settled_by="columns"))
    _account_for_the_rest(head, table, {*times, *(column.index for column in columns)}, findings)
    names = [one.name for one in tables if one.name]
    return Log(pieces, head, table, names, choices, findings, decimal, clock, columns)


def _account_for_the_rest(head: Head, table: Table, used: set[int | None], findings: Findings) -> None:
    first = (table.header or table.body)[0].number
    if not table.across and (above := [line for line in table.grid.lines if line.number < first]):
        findings.note("above", count=len(above), text=quoted(" ".join(map(as_text, above[0].filled()))))
    unused = [
        column_name(table, index)
        for index, heading in enumerate(table.headings)
        if index not in used and (str(heading) or any(line.at(index) != "" for line in table.body))
    ]
    if unused:
        findings.note("unused", columns=listed(unused))
    if (decoded := head.source.decoded) and decoded.inferred:
        garbled = next((text for text in map(str, table.headings) if not text.isascii()), None)
        if decoded.doubtful and garbled:
            findings.add(Finding(message("file.doubtful_encoding", text=quoted(garbled)), settled_by="encoding"))
        else:
            findings.note("encoding", encoding=decoded.encoding)
