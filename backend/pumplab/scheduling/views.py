"""Bookings as the calendar shows them."""

from collections.abc import Sequence
from datetime import UTC, datetime, timedelta

from sqlalchemy import select

from pumplab.accounts.models import User
from pumplab.benches.models import Bench
from pumplab.notices.service import users_with
from pumplab.platform.languages import Language, say
from pumplab.platform.work import Role, Work
from pumplab.scheduling.checks import Finding, standing_findings
from pumplab.scheduling.demands import demands_of
from pumplab.scheduling.hours import DAY
from pumplab.scheduling.models import Booking, Downtime, Holiday
from pumplab.scheduling.schemas import (
    BookedTest,
    BookingOut,
    CalendarOut,
    CalendarQuery,
    DayOut,
    FindingOut,
    SpanOut,
    UnbookedOut,
)
from pumplab.scheduling.working_time import working_hours
from pumplab.testing.models import Test


def describe_test(test: Test, language: Language) -> BookedTest:
    pump = test.pump
    own = {"id": test.id, "number": test.number, "state": test.state, "title": say(f"{test.procedure}.title", language)}
    about = {"pump": pump, "serial": pump.serial, "order": pump.order, "customer": pump.customer}
    terms = {"due_on": pump.order.due_on, "witnessed": test.procedure in pump.order.witness_points}
    return BookedTest.model_validate(own | about | terms)


def describe_findings(findings: Sequence[Finding], language: Language) -> list[FindingOut]:
    return [
        FindingOut(code=one.message.code, text=say(one.message, language), blocks=one.blocks, booking_id=one.booking_id)
        for one in findings
    ]


def describe_bookings(work: Work, bookings: Sequence[Booking]) -> list[BookingOut]:
    findings, views = standing_findings(work, bookings, datetime.now(UTC)), []
    for one in bookings:
        derived = {
            "test": one.test and describe_test(one.test, work.language),
            "findings": describe_findings(findings.get(one.id, ()), work.language),
        }
        own = {name: getattr(one, name) for name in BookingOut.model_fields if name not in derived}
        views.append(BookingOut.model_validate(own | derived))
    return views


def describe_unbooked(work: Work, tests: Sequence[Test]) -> list[UnbookedOut]:
    demands = demands_of(work, tests)
    missed = set(work.db.scalars(select(Booking.test_id).where(Booking.test_id.in_(one.id for one in tests))))
    return [
        UnbookedOut.model_validate(
            {
                "id": one.id,
                "test": describe_test(one, work.language),
                "bench": one.bench,
                "engineer": one.engineer,
                "minutes": demands[one.id].duration // timedelta(minutes=1),
                "unattended": demands[one.id].unattended,
                "missed": one.id in missed,
            }
        )
        for one in tests
    ]


def describe_calendar(work: Work, asked: CalendarQuery) -> CalendarOut:
    hours, dates = working_hours(work), [asked.first_day + DAY * passed for passed in range(asked.days)]
    named = select(Holiday).where(Holiday.first_day <= dates[-1], Holiday.last_day >= dates[0])
    holidays = work.db.scalars(named).all()
    days = [
        DayOut(
            day=day,
            starts_at=hours.at(day),
            ends_at=hours.at(day + DAY),
            working=[SpanOut(starts_at=opens, ends_at=closes) for opens, closes in hours.on(day)],
            name=next((one.name for one in holidays if one.first_day <= day <= one.last_day), ""),
        )
        for day in dates
    ]
    start, end = days[0].starts_at, days[-1].ends_at
    shown = select(Booking).where(Booking.ends_at > start, Booking.starts_at < end)
    bookings = work.db.scalars(shown.order_by(Booking.starts_at, Booking.id)).all()
    people = {*users_with(work, Role.ENGINEER), *(one.engineer_id for one in bookings if one.engineer_id)}
    return CalendarOut.model_validate(
        {
            "days": days,
            "benches": work.db.scalars(select(Bench).order_by(Bench.name)).all(),
            "engineers": work.db.scalars(select(User).where(User.id.in_(people)).order_by(User.name, User.id)).all(),
            "bookings": describe_bookings(work, bookings),
            "downtimes": work.db.scalars(select(Downtime).where(Downtime.overlaps(start, end))).all(),
        }
    )
