"""Keeps the calendar true as the laboratory changes around it."""

from collections import defaultdict
from datetime import UTC, datetime

from sqlalchemy import select, update

from pumplab.calc.messages import message
from pumplab.notices.service import notify, users_with
from pumplab.platform.work import Role, Work
from pumplab.scheduling.checks import Slot, standing_findings, when
from pumplab.scheduling.models import Booking
from pumplab.scheduling.working_time import TURN, working_hours
from pumplab.testing.models import State, Test

MOST_TOLD_SINGLY = 3


def flag_unsound(work: Work, around: Test | None = None) -> None:
    """Marks the bookings that can no longer go ahead, and tells their engineers and the managers once.

    After a change to one test's booking, only those of its pump need looking at.
    """
    now = datetime.now(UTC)
    watched = select(Booking).where((Booking.ends_at > now) | Booking.unsound).order_by(Booking.starts_at, Booking.id)
    if around:
        watched = watched.join(Booking.test).where(Test.pump_id == around.pump_id)
    bookings = work.db.scalars(watched).all()
    reasons = {
        booking_id: findings[0].message
        for booking_id, findings in standing_findings(work, bookings, now).items()
        if findings and findings[0].blocks
    }
    changed = [one for one in bookings if one.unsound != (one.id in reasons)]
    if not changed:
        return
    # The version stays, so that a manager who is moving the booking is not refused for this.
    work.db.execute(update(Booking).where(Booking.id.in_(one.id for one in changed)).values(unsound=~Booking.unsound))
    hours, managers, news = working_hours(work), users_with(work, Role.MANAGER), defaultdict(list)
    for booking in changed:
        for reader in {booking.engineer_id, *managers} if booking.id in reasons else ():
            news[reader].append(booking)
    for reader, own in news.items():
        if len(own) > MOST_TOLD_SINGLY:
            words = message("notice.booking.many_unsound", count=len(own), why=reasons[own[0].id])
            notify(work, [reader], words, f"/calendar?day={hours.day_of(own[0].starts_at)}")
            continue
        for one in own:
            slot = Slot.of(one)
            words = message(
                "notice.booking.unsound", what=slot.label, when=when(*slot.span, hours), why=reasons[one.id]
            )
            notify(work, [reader], words, f"/calendar?day={hours.day_of(one.starts_at)}&booking={one.id}")


def watch_bookings(work: Work) -> None:
    work.act("booking.flag")
    work.take_turn(TURN)
    flag_unsound(work)


def free_benches(work: Work) -> None:
    """Gives back what is left of the bookings of approved and aborted tests."""
    work.act("booking.release")
    work.take_turn(TURN)
    now = datetime.now(UTC).replace(second=0, microsecond=0)
    over = Test.state.in_((State.APPROVED, State.ABORTED))
    for booking in work.db.scalars(select(Booking).join(Booking.test).where(Booking.ends_at > now, over)):
        if booking.starts_at < now:
            booking.ends_at = now
        else:
            work.db.delete(booking)
