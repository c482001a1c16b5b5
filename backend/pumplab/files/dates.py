"""Dates and times in the usual spellings. `03/04/2026` has two values until the file or a person gives the order."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from typing import Literal, NamedTuple, TypeAlias

from pumplab.files.grid import Cell

DateOrder: TypeAlias = Literal["dmy", "mdy"]

_CLOCK = re.compile(
    r"(?:(?<![\d:])|^)(?P<before>上午|下午)? ?(?P<hour>\d{1,2})[:时](?P<minute>\d\d)分?"
    r"(?::?(?P<second>\d\d(?:[.,]\d+)?)秒?)? ?(?P<after>[ap]m)? ?"
    r"(?P<zone>z|(?:utc|gmt)?(?P<sign>[+-])(?P<hours>\d\d?):?(?P<minutes>\d\d)?|utc|gmt)?$"
)
_YEAR_FIRST = re.compile(r"(\d{4}) ?[-/.年] ?(\d\d?) ?[-/.月] ?(\d\d?)日?")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d)")
_DAY_AND_NAME = re.compile(r"(?P<day>\d\d?)[ -]?(?P<month>[^\W\d]{3,9})\.?,?[ -]?(?P<year>\d{4}|\d\d)")
_NAME_AND_DAY = re.compile(r"(?P<month>[^\W\d]{3,9})\.? (?P<day>\d\d?),? (?P<year>\d{4})")
_MONTHS = (
    *("jan янв", "feb фев", "mar мар", "apr апр", "may май мая", "jun июн"),
    *("jul июл", "aug авг", "sep сен", "oct окт", "nov ноя", "dec дек"),
)
_SERIAL_EPOCH = date(1899, 12, 30)
_SERIAL_RANGE = (25569, 73051)  # 1970 to 2099
_LONGEST = 60


class Moment(NamedTuple):
    """A cell's date if the day comes first, and if the month does; `None` where it is then no date."""

    day_first: date | None
    month_first: date | None
    clock: time | None

    def day(self, order: DateOrder | None) -> date | None:
        if order is not None:
            return self.day_first if order == "dmy" else self.month_first
        return self.day_first if self.day_first == self.month_first else None


def parse_clock(cell: Cell) -> time | None:
    """A time of day that stands alone in its cell."""
    found = _CLOCK.fullmatch(_plain(cell))
    return _clock(found) if found else None


def parse_moment(cell: Cell) -> Moment | None:
    text = _plain(cell)
    clock = None
    if found := _CLOCK.search(text):
        clock = _clock(found)
        if clock is None:
            return None
        text = text[: found.start()]
    text = text.rstrip("t ,_").removesuffix("г.").rstrip()
    day_first, month_first = _days(text)
    return Moment(day_first, month_first, clock) if day_first or month_first else None


def from_serial(serial: float) -> Moment | None:
    """A spreadsheet's count of days, to the second."""
    if not _SERIAL_RANGE[0] <= serial < _SERIAL_RANGE[1]:
        return None
    moment = datetime.combine(_SERIAL_EPOCH, time()) + timedelta(seconds=round(serial * 86400))
    return Moment(moment.date(), moment.date(), moment.time())


def proven_order(moments: Iterable[Moment | None]) -> DateOrder | None:
    """The order that a column's dates prove, as `25/04/2026` does."""
    orders: set[DateOrder] = {
        "dmy" if moment.day_first else "mdy"
        for moment in moments
        if moment and not (moment.day_first and moment.month_first)
    }
    return orders.pop() if len(orders) == 1 else None


def in_zone(local: datetime, zone: tzinfo, previous: datetime | None) -> datetime | None:
    """A wall-clock time with its offset, or `None` if the clocks skipped it.

    When the clocks go back an hour comes twice; a time is in the second if the log has already passed it.
    """
    moment = local.replace(tzinfo=zone)
    if moment.astimezone(UTC).astimezone(zone).replace(tzinfo=None) != local:
        return None
    if previous is not None and moment.timestamp() < previous.timestamp():
        return moment.replace(fold=1)
    return moment


def _plain(cell: Cell) -> str:
    if not isinstance(cell, str) or len(cell) > _LONGEST:
        return ""
    return " ".join(unicodedata.normalize("NFKC", cell).lower().split())


def _clock(found: re.Match[str]) -> time | None:
    hour, half = int(found["hour"]), found["before"] or found["after"]
    if half and hour <= 12:
        hour = hour % 12 + (12 if half in ("pm", "下午") else 0)
    second, microsecond = divmod(round(float((found["second"] or "0").replace(",", ".")) * 1e6), 10**6)
    offset = timedelta(hours=int(found["hours"] or 0), minutes=int(found["minutes"] or 0))
    try:
        zone = timezone(-offset if found["sign"] == "-" else offset) if found["zone"] else None
        return time(hour, int(found["minute"]), second, microsecond, zone)
    except ValueError:
        return None


def _days(text: str) -> tuple[date | None, date | None]:
    day = None
    if found := _YEAR_FIRST.fullmatch(text):
        day = _date(*found.groups())
    elif found := _YEAR_LAST.fullmatch(text):
        first, mark, second, year = found.groups()
        day = _date(year, second, first)
        # Dates with dots put the day first wherever they are in use.
        if mark != ".":
            return day, _date(year, first, second)
    elif found := _DAY_AND_NAME.fullmatch(text) or _NAME_AND_DAY.fullmatch(text):
        month = next((number for number, names in enumerate(_MONTHS, 1) if found["month"][:3] in names.split()), 0)
        day = _date(found["year"], str(month), found["day"])
    return day, day


def _date(year: str, month: str, day: str) -> date | None:
    full_year = int(year) if len(year) == 4 else 1970 + (int(year) - 70) % 100
    try:
        return date(full_year, int(month), int(day)) if 1900 <= full_year < 2200 else None
    except ValueError:
        return None
