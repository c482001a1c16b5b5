"""Stores the plan that the manager accepts."""

from collections import Counter
from datetime import UTC, datetime

from sqlalchemy import select, text

from pumplab.accounts.models import User
from pumplab.benches.models import Bench
from pumplab.calc.messages import message
from pumplab.customers.models import Order
from pumplab.notices.service import notify
from pumplab.platform.errors import OutdatedError, bad_field
from pumplab.platform.work import Work
from pumplab.scheduling import service
from pumplab.scheduling.checks import Checker, Slot, clock
from pumplab.scheduling.models import Booking
from pumplab.scheduling.schemas import PlanIn
from pumplab.scheduling.working_time import TURN
from pumplab.testing.models import Test


def accept(work: Work, order_id: int, form: PlanIn, now: datetime | None = None) -> list[Booking]:
    """Checks every slot again, and stores them all or none."""
    work.act("booking.plan")
    work.take_turn(TURN)
    order, now = work.get(Order, order_id), now or datetime.now(UTC)
    named = select(Test).where(Test.id.in_(one.test_id for one in form.slots)).order_by(Test.id)
    locked = named.with_for_update(of=Test, key_share=True).execution_options(populate_existing=True)
    tests = {one.id: one for one in work.db.scalars(locked) if one.pump.order_id == order.id}
    benches = {one.id: one for one in work.db.scalars(select(Bench))}
    people = {one.id: one for one in work.db.scalars(select(User).where(User.customer_id.is_(None)))}
    slots: dict[Slot, Booking | None] = {}
    for index, line in enumerate(form.slots):
        at = f"slots.{index}"
        for name, known in (("test_id", tests), ("bench_id", benches), ("engineer_id", {None, *people})):
            if getattr(line, name) not in known:
                raise bad_field(f"{at}.{name}", "input.unknown_item")
        service.check_span(line.starts_at, line.ends_at, f"{at}.ends_at")
        old = work.find(Booking, line.booking_id or 0)
        if line.booking_id and (old is None or (old.version, old.test_id) != (line.version, line.test_id)):
            raise OutdatedError
        where = (benches[line.bench_id], tests.pop(line.test_id), people.get(line.engineer_id or 0))
        waiver = old.waiver if old and old.bench_id == line.bench_id else ""
        notes = old.notes if old else ""
        slots[Slot(line.booking_id, *where, line.starts_at, line.ends_at, line.unattended, False, waiver, notes)] = old
    checker = Checker(work, list(slots), now)
    service.refuse(
        [one.message for one in service.fixed_benches(work, list(slots))]
        + [
            message("scheduling.plan.refused", what=slot.label, why=one.message)
            for slot in slots
            for one in checker.findings(slot)
            if one.blocks
        ]
    )
    readers = {one.engineer_id for one in slots.values() if one} | {one.engineer_id for one in form.slots}
    # Bookings may take each other's places.
    work.db.execute(text("SET CONSTRAINTS no_double_booking DEFERRED"))
    bookings = [service.store(work, slot, old, now) for slot, old in slots.items()]
    for booking in bookings:
        booking.unsound = False
    work.db.flush()
    work.db.execute(text("SET CONSTRAINTS no_double_booking IMMEDIATE"))
    counts, first = Counter(one.engineer_id for one in form.slots), min(one.starts_at for one in slots)
    for reader in readers:
        words = message(
            "notice.booking.planned", order=order.number, count=counts[reader], at=clock(first, checker.hours)
        )
        notify(work, [reader], words, f"/calendar?day={checker.hours.day_of(first)}&order={order.id}")
    return bookings
