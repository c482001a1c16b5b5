"""Windows of samples, live and in a record. Limits are from the standards' tables; the rest is worked out by hand."""

from itertools import pairwise
from random import Random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pumplab.calc.live.next_point import next_step, rows_wanted, stands_at
from pumplab.calc.live.running import stretches
from pumplab.calc.live.steadiness import judge_window
from pumplab.calc.live.window import Series, Window
from pumplab.calc.record.reader import read_record
from pumplab.calc.record.values import Problems
from tests.calc.standards.gbt7784 import records as gbt
from tests.calc.standards.jbt8126 import test_performance as jb
from tests.calc.support import changed, checks, evaluated, make_record, refused

TIMES = np.arange(1, 101) / 10
WAVE = np.resize([1.0, -1.0], 100)
CALM = {"flow": 10.5, "speed": 300, "inlet_pressure": 0, "outlet_pressure": 10, "torque": 1050, "temperature": 20}


def read(record):
    return read_record(record, Problems())


def window_of(record, times=TIMES, end=10, **values):
    columns = {column.name: column for column in record.procedure.columns}
    return Window(0, end, {columns[name]: Series(times, times * 0 + value) for name, value in values.items()})


def broken(record, **values):
    found = judge_window(record, window_of(record, **values))
    assert found.steady == all(each.holds for each in found.criteria)
    return {(each.field.name, each.kind, each.clause) for each in found.criteria if not each.holds}


def sampled(record, share=0.001, drift=0.001, seconds=10):
    """Gives every row a window, whose samples lay within these shares of it."""
    rows = record["readings"]["rows"]

    def ends(row, size):
        return {name: sorted([row[name] * (1 - size), row[name] * (1 + size)]) for name in row if name != "point"}

    record["readings"]["windows"] = [
        {"row": number, "seconds": seconds, "samples": 100, "range": ends(row, share), "drift": ends(row, drift)}
        for number, row in enumerate(rows, 1)
    ]
    return record


def outcomes(record, clause):
    return {check["id"].partition(clause)[2]: check["status"] for check in checks(evaluated(record), f" {clause}")}


@pytest.mark.parametrize(("grade", "swing", "steady"), [("1", 1, True), ("1", 1.01, False), ("2", 2, True)])
def test_table_2_of_gbt_7784_binds_by_grade(grade, swing, steady):
    record = read(gbt.performance(options={"grade": grade}))
    found = broken(record, **CALM | {"flow": 10.5 * (1 + swing / 100 * WAVE)})
    assert found == (set() if steady else {("flow", "fluctuation", "GB/T 7784 4.4.2")})


def test_suction_swings_as_a_share_of_absolute_pressure_and_settling_is_our_own_rule():
    record = read(gbt.performance())
    assert broken(record, **CALM | {"inlet_pressure": 0.012 * WAVE}) == set()
    assert len(broken(record, **CALM | {"inlet_pressure": 0.0125 * WAVE})) == 1
    assert broken(record, **CALM | {"outlet_pressure": 9.5 + TIMES / 10}) == {("outlet_pressure", "change", "Pumplab")}


def test_jbt_8126_asks_for_table_3_over_ten_seconds():
    record, calm = read(jb.pump()), CALM | {"outlet_pressure": 0.2, "speed": 3000}
    assert broken(record, **calm | {"flow": 10 * (1 + 0.06 * WAVE)}) == set()
    assert broken(record, **calm | {"flow": 10 + 0.02 * TIMES}) == {("flow", "change", "JB/T 8126.2 6.5.2")}
    assert {name for name, *_ in broken(record, **calm | {"outlet_pressure": 0.2 + 0.013 * WAVE})} == {"head"}
    brief = judge_window(record, window_of(record, **calm).last(9))
    assert ([fault.code for fault in brief.faults], brief.steady) == (["window.shorter_than"], False)


@pytest.mark.parametrize(
    ("times", "values", "code"),
    [
        (TIMES[::15], {"flow": 10}, "few_samples"),
        (TIMES[:0], {"flow": 10}, "few_samples"),
        (TIMES, {"flow": np.where(TIMES == 5, np.nan, 10)}, "bad_samples"),
        (TIMES[(TIMES < 4) | (TIMES > 5.5)], {"flow": 10}, "hole"),
        (TIMES[:80], {"flow": 10}, "hole"),
        (TIMES[20:], {"flow": 10}, "hole"),
        (TIMES, {"temperature": 20}, "nothing_to_judge"),
        (TIMES, {}, "no_channels"),
    ],
)
def test_what_cannot_be_judged_is_never_steady(times, values, code):
    record = read(make_record("gost17335.performance", {}, []))
    found = judge_window(record, window_of(record, times, **values))
    assert (found.steady, [fault.code for fault in found.faults]) == (False, [f"window.{code}"])


def test_a_window_with_a_hole_can_still_show_a_swing():
    record = read(gbt.performance())
    found = judge_window(record, window_of(record, TIMES[:50], speed=300, flow=10 + WAVE[:50]))
    assert (found.steady, {each.field.name for each in found.criteria}) == (False, {"flow"})


def test_a_cavitation_test_takes_each_inlet_pressure_once_and_only_at_the_rating():
    record = read(
        gbt.record(
            "cavitation", [gbt.row(10.1, torque=None, oil_temperature=None)], rig={"barometric_pressure": "100 kPa"}
        )
    )
    step = next_step(list(record.procedure.guide(record)))

    def at(inlet, outlet):
        now = window_of(record, flow=10, speed=300, temperature=20, inlet_pressure=inlet, outlet_pressure=outlet)
        return stands_at(step, record, now.as_record(record))

    assert [at(-0.001, 10.1), at(-0.01, 10.1), at(-0.01, 9.9)] == [False, True, False]


def test_samples_let_table_2_pass_or_fail_but_only_for_rows_that_have_them():
    assert set(outcomes(gbt.performance(), "4.4.2").values()) == {"not_checked"}
    record = sampled(gbt.performance())
    assert list(outcomes(record, "4.4.2").values()) == ["pass"] * 5
    del record["readings"]["windows"][3]["range"]["torque"]
    assert list(outcomes(record, "4.4.2").values()) == ["pass"] * 4 + ["not_checked"]
    record["readings"]["windows"][0]["range"]["flow"] = [10.2, 10.5]
    assert outcomes(record, "4.4.2")[".check.fluctuation.of.flow"] == "fail"


def test_a_correction_moves_the_samples_with_their_mean():
    error = {"flow": [{"method": "error", "error": "5 %"}]}
    assert set(outcomes(changed(sampled(gbt.performance()), corrections=error), "4.4.2").values()) == {"pass"}


def test_one_set_of_readings_is_enough_for_jbt_8126_only_when_steady():
    record = sampled(jb.pump())
    assert list(outcomes(record, "6.5.1").values()) == ["pass"] * 5
    assert outcomes(record, "6.5.2")[".change.speed"] == "pass"
    assert outcomes(sampled(jb.pump(), 0.003, 0.003), "6.5.2")[".change.speed"] == "fail"
    assert outcomes(sampled(jb.pump(), seconds=5), "6.5.2")[".change.speed"] == "not_checked"
    assert outcomes(sampled(jb.pump(), 0.021), "6.5.1")[".fluctuation.of.speed"] == "fail"
    del record["readings"]["windows"][2]
    assert list(outcomes(record, "6.5.1").values()) == ["not_checked"]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"row": 16}, "from 1 to 15"),
        ({"row": 2}, "of its own"),
        ({"samples": 7}, "8 “samples”"),
        ({"range": {"flow": [10.6, 10.7]}}, "between them"),
        ({"range": {"leakage": [0, 1]}}, "between them"),
        ({"range": {"flow": 10.5}}, "between them"),
        ({"range": {"volume": [1, 2]}}, "not known here"),
    ],
)
def test_a_window_that_does_not_fit_its_row_is_refused(change, words):
    record = sampled(gbt.performance())
    record["readings"]["windows"][0] |= change
    assert words in refused(record)


def test_the_next_step_is_met_only_where_the_standard_wants_it():
    record = read(gbt.performance(gbt.curve(gbt.STEPS[:-1])))
    step = next_step(list(record.procedure.guide(record)))

    def at(pressure):
        return stands_at(step, record, window_of(record, **CALM | {"outlet_pressure": pressure}).as_record(record))

    assert [at(pressure) for pressure in (7.5, 9.99, 10.1, 10.6)] == [False, False, True, False]
    assert rows_wanted(step, record) == ({"point": "5"}, 3)
    short = read(gbt.performance(gbt.curve((*gbt.STEPS[:-1], 9.7))))
    assert rows_wanted(next_step(list(short.procedure.guide(short))), short) == ({"point": "6"}, 3)


def test_an_open_ended_step_takes_no_flow_twice():
    record = read(jb.pump(speeds=(1500,), flows=(40, 80)))
    step = next_step(list(record.procedure.guide(record)))

    def at(flow, temperature=80):
        return stands_at(
            step, record, window_of(record, flow=flow, speed=1500, temperature=temperature).as_record(record)
        )

    assert [at(2.41), at(3.6), at(3.6, 70)] == [False, True, False]


@settings(max_examples=30, deadline=None, derandomize=True)
@given(st.integers(0, 10**6))
def test_running_time_is_the_time_between_neighbouring_good_samples_of_a_running_pump(seed):
    chance = Random(seed)
    times = np.cumsum([chance.choice([1, 1, 1, 2, 5, 6, 60]) for _ in range(chance.randrange(40))], dtype=float)
    values = np.array([chance.choice([9, 9, 9, 0, np.nan]) for _ in times])
    good = [(time, value) for time, value in zip(times, values, strict=True) if not np.isnan(value)]
    expected = sum(b - a for (a, x), (b, y) in pairwise(good) if x and y and b - a <= 5)
    assert sum(each.end - each.start for each in stretches(Series(times, values), 5)) == expected
