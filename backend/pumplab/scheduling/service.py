"""Making, moving and cancelling bookings.

Every change to the calendar first takes one turn, so what a check has seen still holds when its transaction commits.
"""

from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, datetime, timedelta

from pumplab.accounts.models import User
from pumplab.benches.models import Bench
from pumplab.calc.messages import Message, message
from pumplab.notices.service import notify
from pumplab.platform.errors import ConflictError, bad_field
from pumplab.platform.work import Work
from pumplab.scheduling.checks import Checker, Finding, Slot, when
from pumplab.scheduling.demands import demands_of, measured_tests
from pumplab.scheduling.hours import HORIZON, Hours
from pumplab.scheduling.models import Booking
from pumplab.scheduling.schemas import BookingEdit, BookingIn, BookingTrial, SlotIn
from pumplab.scheduling.working_time import TURN, working_hours
from pumplab.testing.models import Test
from pumplab.testing.workflow import EDITABLE

MOST_REASONS = 8
_WITHOUT_A_TEST = timedelta(hours=1)


def book(work: Work, form: BookingIn, now: datetime | None = None) -> Booking:
    work.act("booking.create")
    work.take_turn(TURN)
    test = work.chosen(Test, form.test_id, "test_id") if form.test_id else None
    return _settle(work, form, test, None, now or datetime.now(UTC))


def change(work: Work, booking_id: int, form: BookingEdit) -> Booking:
    work.act("booking.update")
    work.take_turn(TURN)
    booking = work.edit(Booking, booking_id, form.version)
    return _settle(work, form, booking.test, booking, datetime.now(UTC))


def cancel(work: Work, booking_id: int, version: int) -> Test | None:
    """Gives the test that it was for."""
    work.act("booking.cancel")
    work.take_turn(TURN)
    booking = work.edit(Booking, booking_id, version)
    _tell(work, "cancelled", Slot.of(booking), working_hours(work))
    test = booking.test
    work.db.delete(booking)
    work.db.flush()
    return test


def try_out(work: Work, form: BookingTrial) -> tuple[Slot, list[Finding]]:
    """What booking would say, with nothing stored."""
    booking = work.chosen(Booking, form.booking_id, "booking_id") if form.booking_id else None
    test = booking.test if booking else work.chosen(Test, form.test_id, "test_id") if form.test_id else None
    slot = _slot(work, form, test, booking)
    return slot, _judge(work, slot, booking, datetime.now(UTC))


def check_span(start: datetime, end: datetime, field: str = "ends_at") -> None:
    if end <= start:
        raise bad_field(field, "scheduling.ends_before_start")
    if end - start > HORIZON:
        raise bad_field(field, "scheduling.too_long")


def refuse(reasons: Sequence[Message]) -> None:
    if reasons:
        more = len(reasons) - MOST_REASONS
        raise ConflictError(*reasons[:MOST_REASONS], *[message("scheduling.more", count=more)] * (more > 0))


def fixed_benches(work: Work, slots: Sequence[Slot]) -> list[Finding]:
    """A test that has readings stays on its bench."""
    moving = [one.test for one in slots if one.test and one.test.bench_id != one.bench.id]
    fixed = measured_tests(work, moving)
    return [
        Finding(message("scheduling.bench_fixed", test=one.number, bench=one.bench.name))
        for one in moving
        if one.id in fixed or one.state not in EDITABLE
    ]


def store(work: Work, slot: Slot, booking: Booking | None, now: datetime) -> Booking:
    """Writes a slot that has been checked. Its test, which the caller has locked, follows it to its bench."""
    booking = booking or Booking()
    for name in Slot.__dataclass_fields__.keys() - {"id"}:
        setattr(booking, name, getattr(slot, name))
    if (test := slot.test) and test.state in EDITABLE:
        if test.bench_id != slot.bench.id:
            test.bench, test.channels = slot.bench, {}
        if slot.engineer and slot.ends_at > now:
            test.engineer = slot.engineer
    work.db.add(booking)
    return booking


def _settle(work: Work, form: SlotIn, test: Test | None, booking: Booking | None, now: datetime) -> Booking:
    if test:
        work.get(Test, test.id, lock=True)
    elif not form.notes:
        raise bad_field("notes", "scheduling.purpose_needed")
    before, slot = Slot.of(booking) if booking else None, _slot(work, form, test, booking)
    findings = _judge(work, slot, booking, now)
    refuse([one.message for one in findings if one.blocks])
    booking = store(work, slot, booking, now)
    if before is None or not _keeps_within(slot, before):
        booking.unsound = False
    booking = work.save(booking)
    if slot.ends_at > now:
        hours = working_hours(work)
        if before is None or before.engineer is not slot.engineer:
            _tell(work, "booked", slot, hours)
            if before:
                _tell(work, "taken_off", before, hours)
        elif (before.bench, before.span) != (slot.bench, slot.span):
            _tell(work, "moved", slot, hours)
    return booking


def _slot(work: Work, form: SlotIn, test: Test | None, booking: Booking | None) -> Slot:
    bench = work.chosen(Bench, form.bench_id, "bench_id")
    engineer = work.chosen(User, form.engineer_id, "engineer_id") if form.engineer_id else None
    end, unattended = form.ends_at, form.unattended
    if end is None or unattended is None:
        hours = working_hours(work)
        duration, usually = _work_of(work, test, booking, hours)
        unattended = usually if unattended is None else unattended
        span = None if unattended or form.overtime else hours.fit(form.starts_at, duration, False)
        end = end or (span[1] if span else form.starts_at + duration)
    check_span(form.starts_at, end)
    slot = Slot(booking.id if booking else None, bench, test, engineer, form.starts_at, end, unattended)
    return replace(slot, overtime=form.overtime, waiver=form.waiver, notes=form.notes)


def _work_of(work: Work, test: Test | None, booking: Booking | None, hours: Hours) -> tuple[timedelta, bool]:
    """How long the work takes, and whether it runs unattended."""
    if booking:
        whole = booking.ends_at - booking.starts_at
        worked = whole if booking.unattended or booking.overtime else hours.worked(booking.starts_at, booking.ends_at)
        return worked or whole, booking.unattended
    if test:
        demand = demands_of(work, [test])[test.id]
        return demand.duration, demand.unattended
    return _WITHOUT_A_TEST, False


def _judge(work: Work, slot: Slot, booking: Booking | None, now: datetime) -> list[Finding]:
    findings = [*fixed_benches(work, [slot]), *Checker(work, [slot], now).findings(slot)]
    if booking is None or not _keeps_within(slot, before := Slot.of(booking)):
        return findings
    # An unsound booking can still be annotated or cut short.
    known = {one.message.code for one in Checker(work, [before], now).findings(before) if one.blocks}
    return [replace(one, blocks=one.blocks and one.message.code not in known) for one in findings]


def _keeps_within(slot: Slot, before: Slot) -> bool:
    same = (slot.bench, slot.engineer, slot.unattended) == (before.bench, before.engineer, before.unattended)
    return same and before.starts_at <= slot.starts_at and slot.ends_at <= before.ends_at


def _tell(work: Work, event: str, slot: Slot, hours: Hours) -> None:
    if slot.engineer:
        words = message(f"notice.booking.{event}", what=slot.label, bench=slot.bench.name, when=when(*slot.span, hours))
        notify(work, [slot.engineer.id], words, f"/calendar?day={hours.day_of(slot.starts_at)}")
