"""Reads one line of a logger's file: the header, or a row's time and values. Nothing ambiguous is guessed."""

import codecs
import csv
import re
import unicodedata
from dataclasses import dataclass
from datetime import UTC, datetime, tzinfo
from decimal import Decimal
from typing import Annotated, Literal
from zoneinfo import ZoneInfo

from pydantic import AfterValidator, BeforeValidator, Field

from pumplab.agent import wire
from pumplab.agent.config import Location, Options, Source
from pumplab.agent.drivers.base import Bad, Readings

_NUMBERS = {mark: re.compile(rf"[+-]?(\d+[{mark}]?\d*|[{mark}]\d+)([eE][+-]?\d+)?", re.ASCII) for mark in ".,"}
_EPOCH_UNITS = {"unix": 1_000_000, "unix_ms": 1000}
_SETBACK = 60_000_000


def zone(name: str) -> tzinfo:
    try:
        return (datetime.strptime(name, "%z").tzinfo or UTC) if name[:1] in "+-" else ZoneInfo(name)
    except (ValueError, LookupError, OSError):
        raise ValueError('must be a zone such as "Asia/Shanghai" or "UTC", or an offset such as "+03:00"') from None


def _known_zone(name: str) -> str:
    zone(name)
    return name


def _known_encoding(name: str) -> str:
    try:
        "a".encode(name)
    except LookupError:
        raise ValueError("must be an encoding such as utf-8, utf-16-le, gb18030, cp1251 or cp1252") from None
    return codecs.lookup(name).name


def _listed(names: object) -> object:
    return [names] if isinstance(names, str) else names


class LogOptions(Options):
    path: Location
    time_column: Annotated[tuple[str, ...], BeforeValidator(_listed), Field(min_length=1)]
    time_format: Annotated[str, Field(pattern=r"^(iso|unix|unix_ms|.*%[Yy].*)$")] = "iso"
    timezone: Annotated[str, AfterValidator(_known_zone)] | None = None
    encoding: Annotated[str, AfterValidator(_known_encoding)] = "utf-8"
    delimiter: Annotated[str, Field(min_length=1, max_length=1)] | None = None
    decimal: Literal[".", ","] = "."


class ColumnOptions(Options):
    column: str | None = None


class SettingError(ValueError):
    """The configuration does not fit the file. Reading waits at this line, so that nothing is lost meanwhile."""


class LineError(ValueError):
    """This line cannot be read."""


@dataclass(frozen=True, slots=True)
class Header:
    delimiter: str
    width: int
    time: tuple[int, ...]
    channels: dict[str, int]


def split(line: str, delimiter: str) -> list[str]:
    try:
        return [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])]
    except csv.Error as error:
        raise LineError(str(error)) from None


def _key(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


class RowReader:
    def __init__(self, source: Source, options: LogOptions) -> None:
        self.options = options
        self._zone = zone(options.timezone) if options.timezone else None
        self._columns = {name: each.column or name for name, each in source.channel_options(ColumnOptions).items()}

    def header(self, line: str) -> Header | None:
        """The line is a header if it names the time's column. It must then name the others too."""
        times = [_key(name) for name in self.options.time_column]
        if times[0] not in _key(line):
            return None
        splits = {each: split(line, each) for each in self.options.delimiter or ";\t,|"}
        delimiter = max(splits, key=lambda each: (times[0] in map(_key, splits[each]), len(splits[each])))
        names = [_key(cell) for cell in splits[delimiter]]
        if times[0] not in names:
            return None
        if any(name[:1].isdigit() for name in names) and {*map(_key, self._columns.values())}.isdisjoint(names):
            return None  # a title such as "Date;2026-03-01"
        for wanted in (*self.options.time_column, *self._columns.values()):
            if (count := names.count(_key(wanted))) != 1:
                hint = " Give the file's encoding." if "\ufffd" in line else ""
                how = "more than one column" if count else "no column"
                raise SettingError(f'there is {how} "{wanted}".{hint} The columns are {", ".join(splits[delimiter])}.')
        width = max(index for index, name in enumerate(names, 1) if name)
        channels = {channel: names.index(_key(column)) for channel, column in self._columns.items()}
        return Header(delimiter, width, tuple(map(names.index, times)), channels)

    def time(self, text: str, previous: int | None) -> int:
        """Rows that share a time are set a microsecond apart, to keep their order."""
        form = self.options.time_format
        try:
            if form in _EPOCH_UNITS:
                time = round(Decimal(text[:40].replace(",", ".")).min(Decimal(10**15)) * _EPOCH_UNITS[form])
            elif form == "iso" and not re.match(r"[\d-]{8,10}\D\d", text):
                raise ValueError
            else:
                time = self._instant(datetime.fromisoformat(text) if form == "iso" else _parse(text, form), previous)
        except SettingError:
            raise
        except (ValueError, ArithmeticError):
            advice = 'Check time_format; one example is "%d.%m.%Y %H:%M:%S".'
            raise LineError(f'"{text[:40]}" is not a time in the format {form}. {advice}') from None
        if not wire.EARLIEST <= time < wire.LATEST:
            raise LineError(f'"{text[:40]}" is not a time in the years 2000 to 2199.')
        return previous + 1 if previous is not None and time <= previous < time + 1000 else time

    def _instant(self, moment: datetime, previous: int | None) -> int:
        if moment.tzinfo:
            return wire.microseconds(moment)
        if self._zone is None:
            raise SettingError('the times name no zone. Give the logger\'s, such as timezone = "Europe/Moscow".')
        first, second = (wire.microseconds(moment.replace(tzinfo=self._zone, fold=fold)) for fold in (0, 1))
        if second < first:
            advice = 'If the logger keeps winter time, give its offset, such as timezone = "+01:00".'
            raise SettingError(f"{moment} does not exist in {self._zone}. {advice}")
        # The hour that comes twice in autumn: it is the second once the times have jumped back.
        return second if previous is not None and first < previous - _SETBACK else first

    def values(self, header: Header, cells: list[str], *, cut: bool, trust_mark: bool) -> Readings:
        """An empty cell is absent, and words are bad. In a `cut` line, the last cell may have lost digits."""
        mark = self.options.decimal
        other = "," if mark == "." else "."
        found: dict[str, float | Bad] = {}
        for channel, index in header.channels.items():
            if cut and index >= len(cells) - 1:
                found[channel] = Bad("The line is cut short.")
            elif index < len(cells) and (cell := cells[index].replace("−", "-")):
                if len(cell) < 100 and _NUMBERS[mark].fullmatch(cell):
                    found[channel] = float(cell.replace(",", "."))
                elif not trust_mark and len(cell) < 100 and _NUMBERS[other].fullmatch(cell):
                    raise SettingError(f'if "{other}" is the decimal mark in {cell}, give decimal = "{other}".')
                else:
                    found[channel] = Bad(f'The log has "{cell[:40]}".')
        return found


def _parse(text: str, form: str) -> datetime:
    return datetime.strptime(text, form)  # noqa: DTZ007 - the caller gives the zone
