"""Expected values are computed by hand from the standards' tables, or are what the test's own evaluation says."""

import math
import random

import pytest

from pumplab.calc.capability import LEVELS
from pumplab.calc.evaluate import evaluate
from pumplab.calc.messages import InputError
from pumplab.platform.languages import LANGUAGES
from pumplab.presentation.capability import assess
from tests.calc.support import changed, make_record

BENCH = {
    "pump": {
        "kind": "plunger",
        "rated_flow": "10 m3/h",
        "rated_speed": "300 rpm",
        "rated_outlet_pressure": "2 MPa",
        "rated_power": "7 kW",
    },
    "rig": {},
    "liquid": {"name": "water"},
    "instruments": {
        "flow": {"range": "20 m3/h"},
        "inlet_pressure": {"range": ["-0.1 MPa", "0.1 MPa"]},
        "outlet_pressure": {"range": "4 MPa"},
        "speed": {"range": "3000 rpm"},
        "torque": {"range": "500 N*m"},
        "temperature": {"range": "100 degC", "resolution": "0.1 K"},
    },
    "uncertainty": {
        "flow": "0.5 %",
        "inlet_pressure": "1 kPa",
        "outlet_pressure": "5 kPa",
        "speed": "0.1 %",
        "torque": "0.3 %",
        "temperature": "0.1 K",
    },
}
GRADE_1, GRADE_2, GOST, DELIVERY, RELIABILITY, JBT = (level.id for level in LEVELS)


def views(**changes):
    sections = changed(BENCH, **changes)
    for language in LANGUAGES[1:]:
        assert all(line.subject and line.found for view in assess(sections, language) for line in view.lines)
    return {view.id: view for view in assess(sections)}


def statuses(**changes):
    return [view.status for view in views(**changes).values()]


def causes(view):
    return [(line.status, line.columns) for line in view.lines if line.status != "pass"]


@pytest.mark.parametrize(
    ("kind", "offered"),
    [
        ("plunger", [GRADE_1, GRADE_2, GOST, DELIVERY, RELIABILITY]),
        ("gear", [GOST, DELIVERY, RELIABILITY]),
        ("centrifugal", [JBT]),
        ("other", []),
    ],
)
def test_a_good_bench_meets_each_standard_that_suits_the_pump(kind, offered):
    assert {name: view.status for name, view in views(pump={"kind": kind}).items()} == dict.fromkeys(offered, "pass")


@pytest.mark.parametrize(
    ("size", "expected"),
    [("1 %", "ppppp"), ("1.01 %", "fpppp"), ("1.6 %", "ffppp"), ("2.2 %", "ffffp"), ("2.6 %", "fffff")],
)
def test_each_level_has_its_own_limit_on_the_flowmeter(size, expected):
    assert "".join(status[0] for status in statuses(uncertainty={"flow": size})) == expected


def test_a_metering_pump_needs_a_finer_flowmeter():
    assert causes(views(pump={"kind": "metering"})[GRADE_2])[0] == ("fail", ["flow"])


def test_the_largest_share_is_named_first():
    line = views(uncertainty={"inlet_pressure": "12 kPa"})[GRADE_1].lines[0]
    assert (line.clause, line.columns) == ("GB/T 7784 4.5.4", ["inlet_pressure", "outlet_pressure"])
    assert line.found.startswith("0.65")  # √(12² + 5²) = 13 kPa in 2 MPa


def test_what_a_bench_lacks_is_named():
    without = views(instruments={"torque": None}, uncertainty={"torque": None})
    assert causes(without[GOST]) == [("fail", ["torque"])]
    assert without[DELIVERY].status == "pass"
    expired = views(uncertainty={"flow": None}, instruments={"flow": {"range": "20 m3/h", "accuracy_class": 0.1}})
    assert causes(expired[GRADE_2]) == [("fail", ["flow"])]
    assert "no certificate" in expired[GRADE_2].lines[0].found
    assert {view.status for view in assess({})} == {"fail"}


def test_the_range_the_scale_and_the_certificate_must_suit_the_rated_point():
    assert causes(views(instruments={"flow": {"range": "8 m3/h"}})[GOST]) == [("fail", ["flow"])]
    assert causes(views(instruments={"outlet_pressure": {"range": "10 MPa"}})[GOST]) == [("fail", ["outlet_pressure"])]
    table = {"unit": "m3/h", "points": [[1, 0.01], [5, 0.02]]}
    assert causes(views(uncertainty={"flow": table})[GOST]) == [("not_checked", ["flow"])]


@pytest.mark.parametrize("rating", ["rated_flow", "rated_speed", "rated_outlet_pressure", "rated_power", "kind"])
def test_a_missing_rating_is_named_and_hides_no_other_fault(rating):
    view = views(pump={rating: None})[GRADE_1]
    assert causes(view) == [("not_checked", [])]
    assert rating.rpartition("_")[2].replace("kind", "") in view.lines[0].subject.lower()
    assert views(pump={rating: None}, uncertainty={"temperature": "1 K"})[GRADE_1].status == "fail"


def test_a_class_is_judged_without_any_rating():
    found = views(pump={"kind": "centrifugal", "rated_flow": None}, instruments={"flow": {"accuracy_class": 1.5}})
    assert causes(found[JBT]) == [("fail", ["flow"]), ("not_checked", [])]


def test_the_better_way_counts_and_a_tank_must_be_large_enough():
    uncertainty = {"flow": "3 %", "volume": "0.2 %", "time": "0.02 s"}
    large = views(instruments={"volume": {"range": "100 L"}, "time": {}}, uncertainty=uncertainty)[GOST]
    assert large.status == "pass"
    assert "36\N{NO-BREAK SPACE}s" in large.note
    small = views(instruments={"flow": None, "volume": {"range": "50 L"}, "time": {}}, uncertainty=uncertainty)[GOST]
    assert causes(small) == [("fail", ["volume"])]


def test_a_direct_acting_pump_needs_its_drive_measured_and_no_power():
    found = views(pump={"kind": "direct_acting", "rated_power": None})
    assert causes(found[GOST]) == causes(found[DELIVERY]) == [("fail", ["drive_flow"]), ("fail", ["drive_pressure"])]


def test_bad_sections_are_refused():
    with pytest.raises(InputError):
        assess(changed(BENCH, pump={"rated_flow": "10 kPa"}))


@pytest.mark.parametrize("level", LEVELS, ids=lambda level: level.id)
def test_it_promises_exactly_what_the_test_itself_accepts(level):
    """Random benches, each against the evaluation of a real record that has five points, read three times."""
    chance, seen = random.Random(level.id), set()
    units = {"flow": "m3/h", "inlet_pressure": "MPa", "outlet_pressure": "MPa", "speed": "rpm", "temperature": "degC"}
    rig = {"motor_efficiency": "87.5 %", "lever_arm": "0.5 m", "power_meter": "digital"}
    torque = 7000 / (300 * math.pi / 30)
    powers = [
        ("torque", torque, "N*m"),
        ("force", 2 * torque, "N"),
        ("input_power", 7, "kW"),
        ("driver_power", 8, "kW"),
    ]
    for power, value, unit in powers * 8:
        instruments = {"torque": None, power: {"range": f"{value * chance.choice([2, 2, 2, 4])} {unit}"}}
        instruments["outlet_pressure"] = {"range": f"{chance.choice([4, 4, 4, 6, 2.5])} MPa"}
        sections = changed(BENCH, pump={"kind": level.procedure.pump_kinds[0]}, rig=rig, instruments=instruments)
        sizes = [0.1] * 14 + [0.2, 0.4, 0.5, 0.8, 1.2, 1.6, 2.2, 3]
        sections["uncertainty"] = {name: f"{chance.choice(sizes)} %" for name in sections["instruments"]}
        at_rated = {"inlet_pressure": 0, "speed": 300, "temperature": level.temperature}
        rows = [
            {"point": step, "flow": 15 - step, "outlet_pressure": 0.4 * step, power: value * step / 5, **at_rated}
            for step in [1, 2, 3, 4, 5] * 3
        ]
        if level.id == DELIVERY:
            rows = [{name: cell for name, cell in row.items() if name != power} for row in rows]
        options = {path.partition(".")[2]: choice for path, choice in level.options.items()}
        test = evaluate(make_record(level.procedure.id, {**units, power: unit}, rows, options=options, **sections))
        refused = [each for each in test.checks if each.status == "fail" and each.clause.startswith(level.clauses)]
        view = next(view for view in assess(sections) if view.id == level.id)
        assert sorted(line.clause for line in view.lines if line.status == "fail") == sorted(c.clause for c in refused)
        assert all(line.columns for line in view.lines)
        seen.add(view.status)
    assert seen == {"pass", "fail"}
