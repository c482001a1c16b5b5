"""The demonstration's calendar: the weeks behind it, and the weeks ahead."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import UTC, date, datetime, timedelta

from sqlalchemy import func, select

from pumplab.calc.messages import Message
from pumplab.customers.models import Order
from pumplab.demo.cast import Cast
from pumplab.pumps.models import Pump
from pumplab.scheduling import planner
from pumplab.scheduling.demands import demands_of
from pumplab.scheduling.downtime import take_down
from pumplab.scheduling.hours import DAY, Span
from pumplab.scheduling.plans import accept
from pumplab.scheduling.proposal import propose
from pumplab.scheduling.schemas import BookingIn, DowntimeIn, HolidayIn, PlanIn, PlannedSlot, PlanRequest, Wish
from pumplab.scheduling.service import book
from pumplab.scheduling.working_time import add_holiday, working_hours
from pumplab.testing.models import Reading, State, Test

HOUR = timedelta(hours=1)
# The bench, the day on which it begins (today is 0), its working hours, and what it is.
_OTHER_WORK = (
    ("W1", -50, 36, "Impeller trimming trials"),
    ("W1", -37, 45, "Seal development runs"),
    ("W1", -23, 27, "Flowmeter check against the master meter"),
    ("W1", -9, 18, "Training of new engineers"),
    ("W2", -47, 54, "Production audit runs"),
    ("W2", -30, 45, "Motor comparison for a customer"),
    ("W2", -17, 36, "Production audit runs"),
    ("W2", -4, 27, "Noise survey of the hall"),
    ("R1", -48, 63, "Valve development runs"),
    ("R1", -31, 45, "Packing wear study"),
    ("M1", -51, 45, "Diaphragm material trials"),
    ("M1", -5, 14, "Scale check with test weights"),
    ("C1", -44, 54, "Thermostat housing trials"),
    ("C1", -29, 36, "Coolant ageing study"),
    ("O1", -50, 54, "Oil temperature study"),
    ("O2", 2, 18, "Run-in of repaired pumps"),
    ("O1", 1, 18, "Oil change and filter flush"),
    ("O1", 7, 27, "Viscosity trials"),
    ("W2", 8, 18, "Production audit runs"),
    ("W1", 9, 18, "Interlaboratory comparison"),
)


def record_the_past(cast: Cast, today: date, benches: Mapping[str, int]) -> None:
    """Books the tests that have been measured, on the days of their readings, and other work in the gaps."""
    work, now = cast.manager.system, datetime.now(UTC)
    hours = working_hours(work)
    read = select(Test, func.min(Reading.taken_at), func.max(Reading.taken_at)).join(Reading).group_by(Test.id)
    measured = {test: (first, last) for test, first, last in work.db.execute(read.order_by(Test.id))}
    demands, tasks = demands_of(work, measured), []
    # Long runs come first, and the short tests fit around them.
    for test, (first, last) in sorted(measured.items(), key=lambda one: not demands[one[0].id].unattended):
        demand, morning = demands[test.id], hours.at(hours.day_of(first))
        lasts = demand.duration
        if demand.unattended:
            lasts = demand.duration if test.state == State.RUNNING else HOUR * ((last - first) // HOUR + 1)
        until = (
            now + lasts if test.state == State.RUNNING and demand.unattended else min(now, morning + lasts + 4 * DAY)
        )
        option = planner.Option(test.bench_id, "", planner.Limit(until, Message("scheduling.over")))
        engineers = [test.engineer_id] if test.engineer_id else []
        # Each stands as a pump of its own, so that its readings date it, and not its place in this list.
        tasks.append(planner.Task(test.id, "", test.id, lasts, demand.unattended, morning, [option], engineers))
    other = {-number: one for number, one in enumerate(_OTHER_WORK, 1)}
    for key, (bench, day, length, _) in other.items():
        options = [planner.Option(benches[bench], "")]
        tasks.append(planner.Task(key, "", key, length * HOUR, False, hours.at(today + day * DAY), options))
    placed, by_order = planner.plan(tasks, [], hours).placed, defaultdict(list)
    for test in measured:
        if slot := placed.get(test.id):
            by_order[test.pump.order_id].append(_planned(test, slot, demands[test.id].unattended))
    for order_id, slots in by_order.items():
        cast.manager.does(accept, order_id, PlanIn(slots=slots))
    for key, (*_, notes) in other.items():
        slot = placed[key]
        cast.manager.does(book, BookingIn(bench_id=slot.bench_id, starts_at=slot.start, ends_at=slot.end, notes=notes))


def _planned(test: Test, slot: planner.Placement, unattended: bool) -> PlannedSlot:
    where = {"test_id": test.id, "bench_id": slot.bench_id, "engineer_id": slot.engineer_id}
    return PlannedSlot.model_validate(where | {"starts_at": slot.start, "ends_at": slot.end, "unattended": unattended})


def plan_ahead(cast: Cast, today: date, benches: Mapping[str, int], orders: Sequence[Order]) -> None:
    """Plans the orders. Then the metering bench goes down under two of their bookings."""
    does, work = cast.manager.does, cast.manager.system
    friday = today + DAY * (25 - today.weekday())
    does(add_holiday, HolidayIn(name="Laboratory's anniversary", first_day=friday, last_day=friday))
    sunday = friday + 2 * DAY
    does(add_holiday, HolidayIn(name="Worked in exchange", first_day=sunday, last_day=sunday, works_as=4))
    on_the_bench: list[Span] = []
    for order in orders:
        tests = work.db.execute(select(Test.id, Test.bench_id).join(Pump).where(Pump.order_id == order.id)).all()
        wishes = [Wish(test_id=test_id, bench_id=bench_id) for test_id, bench_id in sorted(tests)]
        if wishes[-1].bench_id == benches["W1"]:
            # This one will be flagged, when the bench's flowmeter is found to have drifted.
            wishes[-1].bench_id = benches["W2"]
        slots = [line.slot for line in propose(work, order.id, PlanRequest(wishes=wishes)).lines if line.slot]
        does(accept, order.id, PlanIn(slots=slots))
        on_the_bench += [(one.starts_at, one.ends_at) for one in slots if one.bench_id == benches["M1"]]
    (start, _), (_, end) = sorted(on_the_bench)[13:15]
    repair = DowntimeIn(bench_id=benches["M1"], starts_at=start, ends_at=end, reason="Diverter valve to be replaced")
    cast.engineer.does(take_down, repair)
