"""Working time and the planner. Expected times are worked out by hand, or by trying every quarter of an hour."""

from datetime import UTC, date, datetime, timedelta
from itertools import count
from random import Random
from zoneinfo import ZoneInfo

import pytest

from pumplab.calc.messages import Message
from pumplab.platform.languages import say
from pumplab.scheduling.hours import Hours
from pumplab.scheduling.planner import Limit, Option, Task, attendance, plan

HOUR, QUARTER = timedelta(hours=1), timedelta(minutes=15)
WEEK = {day: [("08:00", "12:00"), ("13:00", "17:00")] for day in range(5)}
BERLIN = Hours(ZoneInfo("Europe/Berlin"), WEEK, {})


def utc(text):
    return datetime.fromisoformat(text).replace(tzinfo=UTC)


def test_attended_work_pauses_over_a_weekend_on_which_the_clocks_change():
    friday = utc("2027-03-26 14:00")  # 15:00 in Berlin, which is UTC+2 from the 28th
    assert BERLIN.fit(friday, 7 * HOUR, False) == (friday, utc("2027-03-29 12:00"))
    assert BERLIN.worked(friday, utc("2027-03-29 12:00")) == 7 * HOUR
    assert BERLIN.fit(friday, 48 * HOUR, True) == (friday, utc("2027-03-28 14:00")), (
        "an endurance run counts real hours"
    )
    assert BERLIN.fit(utc("2027-03-26 16:00"), HOUR, True)[0] == utc("2027-03-29 06:00")
    assert BERLIN.can_end(utc("2027-03-26 16:00"))
    assert not BERLIN.can_start(utc("2027-03-26 16:00"))


def test_a_day_round_the_clock_is_as_long_as_the_clock_makes_it():
    always = Hours(BERLIN.zone, {day: [("00:00", "02:30"), ("03:00", "24:00")] for day in range(7)}, {})
    spring, autumn = (
        always.worked(always.at(d), always.at(d, "24:00")) for d in (date(2027, 3, 28), date(2027, 10, 31))
    )
    assert (spring, autumn) == (23 * HOUR, 23.5 * HOUR)  # The pause is skipped, or has the repeated hour in it.


def test_a_golden_week_with_a_sunday_worked_in_exchange():
    special = {date(2027, 10, day): None for day in range(1, 8)} | {date(2027, 9, 26): 0}
    china = Hours(ZoneInfo("Asia/Shanghai"), WEEK, special)
    assert china.fit(china.at(date(2027, 9, 25)), HOUR, False)[0] == china.at(date(2027, 9, 26), "08:00")
    assert china.fit(china.at(date(2027, 9, 30), "16:00"), 2 * HOUR, False)[1] == china.at(date(2027, 10, 8), "09:00")
    assert Hours(china.zone, {}, {}).fit(utc("2027-01-01"), HOUR, False) is None


def test_a_task_without_a_place_says_why_and_holds_up_what_follows_it():
    monday = utc("2027-03-01 07:00")
    lapse = Message("scheduling.calibration_ends", {"tag": "FT-1", "channel": "Flow", "day": "2027-03-01"})
    bench = [Option(1, "A", Limit(utc("2027-03-01 23:00"), lapse))]
    tasks = [
        Task(1, "T-1", 1, HOUR, False, monday, bench, after=[2]),
        Task(2, "T-2", 1, 9 * HOUR, False, monday, bench),
        Task(3, "T-3", 2, 8 * HOUR, False, monday, bench),
        Task(4, "T-4", 3, HOUR, False, monday, bench, after=[4]),
    ]
    found = plan(tasks, [], BERLIN)
    assert list(found.placed) == [3]
    assert {key: say(why[0]) for key, why in found.unplaced.items()} == {
        1: "It must follow T-2, for which there is no slot.",
        2: "A has no slot in time: FT-1 (Flow) is calibrated only until 2027-03-01.",
        4: "It must follow T-4, for which there is no slot.",
    }


@pytest.mark.parametrize("seed", range(12))
def test_each_slot_is_feasible_and_none_could_end_earlier(seed):
    chance, start = Random(seed), utc("2027-03-24 07:00")
    busy = []
    for _ in range(8):
        since = start + chance.randrange(400) * QUARTER
        busy.append(((chance.choice(["bench", "engineer"]), chance.randint(1, 2)), (since, since + 5 * HOUR)))
    limit = Limit(start + 130 * HOUR, Message("scheduling.plan.never_free"))
    tasks = [
        Task(
            id=number,
            name=str(number),
            pump_id=chance.randint(1, 6),
            duration=chance.randint(1, 44) * QUARTER,
            unattended=chance.random() < 0.25,
            earliest=start + chance.randrange(40) * QUARTER,
            options=[Option(one, "", limit if one == 3 else None) for one in chance.sample([1, 2, 3], 2)],
            engineers=chance.sample([1, 2], chance.randint(0, 2)),
            after=chance.sample(range(number), min(number, chance.randint(0, 1))),
        )
        for number in range(14)
    ]
    placed = plan(tasks, busy, BERLIN).placed

    def uses(task, bench, engineer, span):
        own = [(("bench", bench), span), (("pump", task.pump_id), span)]
        return own + [(("engineer", engineer), attendance(*span, task.unattended))] * bool(engineer)

    def feasible(task, span):
        return {
            (option.bench_id, engineer)
            for option in task.options
            for engineer in task.engineers or [None]
            if not option.limit or span[1] <= option.limit.until
            if not any(
                what == other and a < d and c < b
                for what, (a, b) in uses(task, option.bench_id, engineer, span)
                for other, (c, d) in busy
            )
        }

    for task in tasks:
        earlier = [*task.after, *(one.id for one in tasks[: task.id] if one.pump_id == task.pump_id)]
        slot, ready = placed[task.id], max([task.earliest, *(placed[one].end for one in earlier)])
        spans = (BERLIN.fit(ready + step * QUARTER, task.duration, task.unattended) for step in count())
        first = next(span for span in spans if feasible(task, span))
        assert (slot.start, slot.end) == first
        assert (slot.bench_id, slot.engineer_id) in feasible(task, first)
        busy += uses(task, slot.bench_id, slot.engineer_id, first)
