"""Bench use, turnaround and first-pass yield, by week or by month."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from itertools import accumulate
from statistics import median
from typing import Literal, NamedTuple

from dateutil.relativedelta import relativedelta
from sqlalchemy import func, select

from pumplab.accounts.service import laboratory
from pumplab.benches.models import Bench
from pumplab.overview import selections
from pumplab.overview.schemas import BenchUse, Figures, Performance, SlotQuery
from pumplab.platform.schemas import Ref
from pumplab.platform.work import Work
from pumplab.pumps.models import Pump
from pumplab.scheduling.hours import DAY, Hours, Span
from pumplab.scheduling.models import Booking
from pumplab.scheduling.working_time import working_hours
from pumplab.testing.models import Step, Test

Period = Literal["week", "month"]
PERIODS = 12
HOUR = timedelta(hours=1)


class _Approved(NamedTuple):
    day: date
    turnaround: int | None
    first_attempt: bool
    passed: bool


class _Clock:
    """Working hours within one span, summed once, so that each of thousands of bookings costs two look-ups."""

    def __init__(self, hours: Hours, span: Span) -> None:
        self._spans = list(hours.between(*span))
        self._opens = [opens for opens, _ in self._spans]
        self._before = [0.0, *accumulate((closes - opens) / HOUR for opens, closes in self._spans)]

    def worked(self, one: Span, within: Span) -> float:
        return max(self._until(min(one[1], within[1])) - self._until(max(one[0], within[0])), 0.0)

    def _until(self, instant: datetime) -> float:
        if (index := bisect_right(self._opens, instant) - 1) < 0:
            return 0.0
        opens, closes = self._spans[index]
        return self._before[index] + (min(instant, closes) - opens) / HOUR


@dataclass(frozen=True)
class _BenchTime:
    bench: Ref
    since: datetime
    """The start of the day on which it was entered, or first booked if that is earlier."""
    booked: list[Span]

    def use(self, clock: _Clock, span: Span) -> BenchUse:
        within = [one for one in self.booked if one[1] > span[0] and one[0] < span[1]]
        return BenchUse(
            bench=self.bench,
            bookings=len(within),
            booked_hours=sum(clock.worked(one, span) for one in within),
            working_hours=clock.worked((self.since, span[1]), span),
        )


def periods_up_to(today: date, period: Period) -> list[tuple[date, date]]:
    """The first and last day of each. Weeks begin on Monday, and the present period ends today."""
    first = today - DAY * today.weekday() if period == "week" else today.replace(day=1)
    step = relativedelta(weeks=1) if period == "week" else relativedelta(months=1)
    starts = [first - step * back for back in reversed(range(PERIODS))]
    return list(zip(starts, [*(start - DAY for start in starts[1:]), today], strict=True))


def turnaround(received_on: date | None, approved_on: date) -> int | None:
    return None if received_on is None else max((approved_on - received_on).days, 0)


def performance(work: Work, period: Period) -> Performance:
    hours, today = working_hours(work), laboratory(work).today()
    periods = periods_up_to(today, period)
    first = periods[0][0]
    whole = selections.span_of(hours, first, today)
    clock, benches, approved = _Clock(hours, whole), _benches(work, hours, first, today), _approved(work, hours, whole)

    def figures(since: date, until: date) -> Figures:
        uses = [bench.use(clock, selections.span_of(hours, since, until)) for bench in benches]
        return _figures(since, until, [one for one in approved if since <= one.day <= until], uses)

    return Performance(
        periods=[figures(*days) for days in periods],
        whole=figures(first, today),
        benches=[bench.use(clock, whole) for bench in benches],
    )


def _figures(since: date, until: date, approved: Sequence[_Approved], uses: Sequence[BenchUse]) -> Figures:
    days = [one.turnaround for one in approved if one.turnaround is not None]
    return Figures(
        since=since,
        until=until,
        approved=len(approved),
        median_days=median(days) if days else None,
        longest_days=max(days, default=None),
        first_attempts=sum(one.first_attempt for one in approved),
        first_passes=sum(one.first_attempt and one.passed for one in approved),
        bookings=sum(use.bookings for use in uses),
        booked_hours=sum(use.booked_hours for use in uses),
        working_hours=sum(use.working_hours for use in uses),
    )


def _approved(work: Work, hours: Hours, span: Span) -> list[_Approved]:
    columns = (Step.created_at, Pump.received_on, selections.is_first_attempt(), Test.verdict)
    return [
        _Approved(hours.day_of(at), turnaround(received_on, hours.day_of(at)), bool(first), verdict == "pass")
        for at, received_on, first, verdict in work.db.execute(selections.approvals(span).with_only_columns(*columns))
    ]


def _benches(work: Work, hours: Hours, since: date, until: date) -> list[_BenchTime]:
    first_booked = select(func.min(Booking.starts_at)).where(Booking.bench_id == Bench.id).scalar_subquery()
    entered = select(Bench.id, Bench.name, func.least(Bench.created_at, first_booked)).order_by(Bench.name)
    benches = {
        bench_id: _BenchTime(Ref(id=bench_id, label=name), hours.at(hours.day_of(at)), [])
        for bench_id, name, at in work.db.execute(entered)
    }
    booked = selections.bookings(hours, SlotQuery(since=since, until=until)).where(Booking.bench_id.in_(benches))
    for bench_id, start, end in work.db.execute(
        booked.with_only_columns(Booking.bench_id, Booking.starts_at, Booking.ends_at)
    ):
        benches[bench_id].booked.append((start, end))
    return list(benches.values())
