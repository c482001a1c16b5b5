"""When each row of a log was taken, in microseconds since 1970."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from typing import Literal, TypeAlias
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from pumplab.calc.messages import message
from pumplab.files.dates import DateOrder, parse_clock, parse_moment, proven_order
from pumplab.files.findings import Finding, Findings
from pumplab.files.grid import Cell, Line, as_text, clean, quoted
from pumplab.files.layout import Table
from pumplab.files.numbers import DecimalSign, parse_number
from pumplab.files.unit_text import splits
from pumplab.files.views import LogChoices, TimeFormat

Fault: TypeAlias = Literal["not_a_date", "ambiguous_date", "skipped_hour"]

_SECONDS = {"ms": 1e-3, "s": 1.0, "min": 60.0, "h": 3600.0, "unix_s": 1.0, "unix_ms": 1e-3}
_ELAPSED: dict[TimeFormat, str] = {
    "ms": "ms|мс|毫秒",
    "s": "s|secs?|seconds|с|сек|秒",
    "min": "min|мин|分钟",
    "h": "h|ч|小时",
}
_RANGES: dict[TimeFormat, tuple[float, float]] = {
    "unix_s": (6e8, 7e9),
    "unix_ms": (6e11, 7e12),
    "serial": (32874, 73051),
}
_NAMES_TIME = re.compile(r"time|date|epoch|elapsed|^t\b|врем|дата|时间|时刻|日期", re.IGNORECASE)
_WITH_SECONDS = re.compile(r"([^:]*[0-9]:[0-9]{2}:)([0-5][0-9])(?:[.,]([0-9]{1,9}))?(?![0-9])(.*)")
_EPOCH, _SERIAL_EPOCH = datetime(1970, 1, 1, tzinfo=UTC), datetime.combine(date(1899, 12, 30), time())
_MICROSECOND = timedelta(microseconds=1)
_DAY = 86_400_000_000
_SAMPLE = 50


@dataclass(slots=True)
class Clock:
    """Reads rows in the file's order, which settles the hour that comes twice and the day of a bare time."""

    column: int
    format: TimeFormat
    second_column: int | None = None
    """The time of day, if the file keeps it apart from the date."""
    zone: tzinfo = UTC
    order: DateOrder | None = None
    decimal: DecimalSign | None = None
    start: datetime | None = None
    needs_zone: bool = True
    falling: bool = False
    """The newest row comes first."""
    previous: int | None = None
    met_repeated_hour: bool = False
    _days_on: int = 0
    _minutes: dict[str, tuple[int, int] | Fault] = field(default_factory=dict)

    @property
    def needs_start(self) -> bool:
        return self.format in ("time_of_day", *_ELAPSED)

    def cell(self, line: Line) -> Cell:
        if self.second_column is None:
            return line.at(self.column)
        return f"{as_text(line.at(self.column)).strip()} {as_text(line.at(self.second_column)).strip()}"

    def read(self, line: Line) -> int | Fault:
        cell = self.cell(line)
        found = self._written(as_text(cell)) if self.format in ("written", "time_of_day") else self._counted(cell)
        if isinstance(found, str):
            return found
        early, late = found
        if self.format == "time_of_day" and self.previous is not None and late < self.previous - _DAY // 2:
            self._days_on += 1
            self._minutes.clear()
            return self.read(line)
        if early == late:
            return early
        self.met_repeated_hour = True
        if self.falling:
            return late if self.previous is None or late <= self.previous else early
        return early if self.previous is None or early >= self.previous else late

    def _written(self, text: str) -> tuple[int, int] | Fault:
        """Rows of one minute differ only in their seconds, so each minute is parsed once."""
        past = 0
        if len(text) <= 100 and (found := _WITH_SECONDS.fullmatch(text)):
            before, seconds, fraction, after = found.groups()
            text, past = f"{before}00{after}", int(seconds + (fraction or "").ljust(6, "0")[:6])
        if (minute := self._minutes.get(text)) is None:
            if len(self._minutes) > 100:
                self._minutes.clear()
            minute = self._minutes[text] = self._parsed(clean(text))
        return minute if isinstance(minute, str) else (minute[0] + past, minute[1] + past)

    def _parsed(self, text: str) -> tuple[int, int] | Fault:
        if self.format == "time_of_day":
            if self.start is None or (clock := parse_clock(text)) is None:
                return "not_a_date"
            return self._instants(datetime.combine(self.start.date() + timedelta(self._days_on), clock))
        if (moment := parse_moment(text)) is None or (self.second_column is not None and moment.clock is None):
            return "not_a_date"
        day: date | None = moment.day(self.order)
        if day is None:
            return "not_a_date" if self.order else "ambiguous_date"
        return self._instants(datetime.combine(day, moment.clock or time()))

    def _counted(self, cell: Cell) -> tuple[int, int] | Fault:
        number = parse_number(clean(cell) if isinstance(cell, str) else cell)
        value = number and (number.value(self.decimal) if number.ambiguous else number.value(None))
        low, high = _RANGES.get(self.format, (-1e10, 1e10))
        if value is None or not low <= value <= high:
            return "not_a_date"
        if self.format == "serial":
            return self._instants(_SERIAL_EPOCH + timedelta(milliseconds=round(value * 86_400_000)))
        zero = self._instants(self.start) if self.needs_start and self.start else (0, 0)
        if isinstance(zero, str):
            return zero
        instant = zero[0] + round(value * (_SECONDS[self.format] * 1e6))
        return instant, instant

    def _instants(self, local: datetime) -> tuple[int, int] | Fault:
        """The two differ only in the hour that comes twice when the clocks go back."""
        zoned = local.replace(tzinfo=local.tzinfo or self.zone)
        early, late = ((zoned.replace(fold=fold) - _EPOCH) // _MICROSECOND for fold in (0, 1))
        return "skipped_hour" if early > late else (early, late)


def find_clock(table: Table, choices: LogChoices, decimal: DecimalSign | None, findings: Findings) -> Clock | None:
    """The column of times and how to read it. What is still open becomes a question."""
    columns = range(len(table.headings))
    dated = [index for index in columns if _mostly(table, index, parse_moment)]
    timed = [index for index in columns if _mostly(table, index, parse_clock)]
    named = [index for index in columns if _NAMES_TIME.search(table.headings[index].name)]
    column = next(iter([*dated, *timed, *named]), None) if choices.time_column is None else choices.time_column
    if column is None or column not in columns:
        findings.add(Finding(message("log.no_time_column"), settled_by="time"))
        return None
    form = choices.time_format or ("written" if column in dated else "time_of_day" if column in timed else None)
    if (form := form or _counted_format(table, column)) is None:
        findings.about_column(table, column, message("log.unknown_time_format"), "time")
        return None
    clock = Clock(column, form, decimal=decimal, start=choices.start, needs_zone=not form.startswith("unix"))
    if form == "written":
        moments = [moment for line in table.body if (moment := parse_moment(line.at(column)))]
        clock.order = choices.date_order or proven_order(moments)
        clock.needs_zone = not all(moment.clock and moment.clock.tzinfo for moment in moments)
        if timed and all(moment.clock is None for moment in moments):
            clock.second_column = timed[0]
    if clock.needs_start and (choices.start is None or not 1990 <= choices.start.year < 2200):
        clock.start = None
        findings.about_column(table, column, message("log.needs_start"), "time")
    if choices.time_zone:
        try:
            clock.zone = ZoneInfo(choices.time_zone)
        except (ZoneInfoNotFoundError, ValueError, OSError):
            findings.add(Finding(message("file.unknown_zone", zone=quoted(choices.time_zone)), settled_by="time_zone"))
    elif clock.needs_zone:
        findings.about_column(table, column, message("log.needs_zone"), "time_zone")
    times = [found for line in table.body[:_SAMPLE] if isinstance(found := clock.read(line), int)]
    clock.falling = form != "time_of_day" and len(set(times)) > 2 and times == sorted(times, reverse=True)
    return clock


def _mostly(table: Table, index: int, test: Callable[[Cell], object]) -> bool:
    lines = table.body[:_SAMPLE]
    return 2 * sum(test(line.at(index)) is not None for line in lines) > len(lines)


def _counted_format(table: Table, index: int) -> TimeFormat | None:
    """By the size of the first number, or else by the header's unit."""
    heading = table.headings[index]
    written = {heading.unit.strip("[]()"), *(split.unit for split in splits(heading.text[:150]))}
    unit = next((name for name, words in _ELAPSED.items() if any(re.fullmatch(words, one) for one in written)), None)
    first = next(filter(None, (parse_number(line.at(index)) for line in table.body)), None)
    value = (first.value(None) or 0) if first else 0
    form = next((name for name, (low, high) in _RANGES.items() if low <= value <= high), None)
    return form if unit is None or form == f"unix_{unit}" else unit
