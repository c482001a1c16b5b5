"""Working time. Pure: hours are on the laboratory's clock, and every instant that goes in or out is in UTC."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

Span = tuple[datetime, datetime]
"""From the first instant up to, but without, the second."""

DAY = timedelta(days=1)
HORIZON = timedelta(days=3 * 366)
"""No booking is longer, and no search looks further."""


class Hours:
    def __init__(
        self, zone: ZoneInfo, week: Mapping[int, Sequence[tuple[str, str]]], special: Mapping[date, int | None]
    ) -> None:
        """`week` has each weekday's periods, as `("08:00", "24:00")`. A `special` day keeps a weekday's, or none."""
        self.zone, self._week, self._special = zone, week, special
        self._days: dict[date, list[Span]] = {}

    def day_of(self, instant: datetime) -> date:
        return instant.astimezone(self.zone).date()

    def at(self, day: date, clock: str = "00:00") -> datetime:
        since_midnight = timedelta(hours=int(clock[:2]), minutes=int(clock[3:]))
        return (datetime.combine(day, time(), self.zone) + since_midnight).astimezone(UTC)

    def on(self, day: date) -> list[Span]:
        if day not in self._days:
            weekday = self._special.get(day, day.weekday())
            spans: list[Span] = []
            for opens, closes in sorted(() if weekday is None else self._week.get(weekday, ())):
                # A time that the clock skips falls an hour later, where the next period may have begun.
                start, end = max([self.at(day, opens), *(end for _, end in spans)]), self.at(day, closes)
                if start < end:
                    spans.append((start, end))
            self._days[day] = spans
        return self._days[day]

    def between(self, start: datetime, end: datetime) -> Iterator[Span]:
        """The working periods, cut to fit."""
        day, last = self.day_of(start), self.day_of(end)
        while day <= last:
            for opens, closes in self.on(day):
                if opens < end and start < closes:
                    yield max(opens, start), min(closes, end)
            day += DAY

    def worked(self, start: datetime, end: datetime) -> timedelta:
        return sum((closes - opens for opens, closes in self.between(start, end)), timedelta())

    def can_start(self, instant: datetime) -> bool:
        return any(opens <= instant < closes for opens, closes in self.on(self.day_of(instant)))

    def can_end(self, instant: datetime) -> bool:
        return self.can_start(instant - timedelta.resolution)

    def fit(self, earliest: datetime, duration: timedelta, unattended: bool) -> Span | None:
        """The first span that holds the work. Attended work pauses outside working hours; the rest runs on."""
        start, left = None, duration
        for opens, closes in self.between(earliest, earliest + HORIZON):
            start = start or opens
            if unattended or opens + left <= closes:
                return start, opens + left
            left -= closes - opens
        return None
