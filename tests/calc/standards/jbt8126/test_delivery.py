"""The seal and rotation tests. Limits are from the standard's text."""

import pytest

from pumplab.presentation.guide import build_guide
from tests.calc.standards.jbt8126.test_performance import PUMP
from tests.calc.support import changed, evaluated, make_record, refused

UNITS = {"speed": "rpm", "test_pressure": "kPa", "duration": "min", "temperature": "degC"}
UNITS |= {"settling_time": "s", "time": "s", "air_leakage": "mL/min"}
RUNNING = {"item": "running", "speed": 3000, "duration": 3, "temperature": 20, "satisfactory": True}
STATIC = {"item": "static", "test_pressure": 50, "duration": 3, "temperature": 20, "satisfactory": True}
AIR = {"item": "air", "test_pressure": 50, "settling_time": 10, "time": 5, "air_leakage": 10}
BY_HAND = {"item": "by_hand", "satisfactory": True}
HEARD = {"item": "running", "speed": 3000, "satisfactory": True}


def seal(*rows, **sections):
    return changed(make_record("jbt8126.seal", UNITS, list(rows), pump=PUMP, liquid={"name": "water"}), **sections)


def verdict(record):
    return evaluated(record)["verdict"]


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ([RUNNING, STATIC], "pass"),
        ([AIR], "pass"),
        ([RUNNING], "invalid"),
        ([STATIC], "invalid"),
        ([AIR, STATIC], "invalid"),
        ([RUNNING, STATIC | {"satisfactory": False}], "fail"),
        ([RUNNING | {"satisfactory": False, "duration": 0.5}], "fail"),
        ([RUNNING | {"duration": 2.99}, STATIC], "invalid"),
        ([RUNNING | {"duration": 1.5}, RUNNING | {"duration": 1.5}, STATIC], "invalid"),
        ([RUNNING | {"speed": 2940}, STATIC], "pass"),
        ([RUNNING | {"speed": 2939}, STATIC], "invalid"),
        ([RUNNING | {"speed": 3061}, STATIC], "invalid"),
        ([RUNNING, STATIC | {"duration": 2.99}], "invalid"),
        ([RUNNING, STATIC | {"test_pressure": 49.9}], "invalid"),
        ([AIR | {"air_leakage": 10.01}], "fail"),
        ([AIR | {"air_leakage": 10.01}, AIR], "fail"),
        ([AIR | {"satisfactory": False}], "fail"),
        ([AIR | {"test_pressure": 49.9}], "invalid"),
        ([AIR | {"settling_time": 9.9}], "invalid"),
        ([AIR | {"time": 4.9}], "invalid"),
    ],
)
def test_seal(rows, expected):
    assert verdict(seal(*rows)) == expected


def test_no_trial_passes_with_a_value_missing():
    for row, others in ((RUNNING, [STATIC]), (STATIC, [RUNNING]), (AIR, [])):
        for column in row.keys() - {"item"}:
            assert verdict(seal(row | {column: None}, *others)) == "invalid", column


@pytest.mark.parametrize(("allowed", "not_allowed"), [(0, -0.1), (40, 40.1), (78, 77.9), (82, 82.1)])
def test_the_waters_temperature(allowed, not_allowed):
    assert verdict(seal(RUNNING, STATIC | {"temperature": allowed})) == "pass"
    assert verdict(seal(RUNNING, STATIC | {"temperature": not_allowed})) == "invalid"


@pytest.mark.parametrize(("pressure", "expected"), [(240, "pass"), (239.9, "invalid")])
def test_a_seal_at_the_outlet_takes_half_as_much_again_as_the_rated_pressure(pressure, expected):
    ratings = {"seal_location": "outlet", "rated_outlet_pressure": "160 kPa"}
    record = seal(RUNNING, STATIC | {"test_pressure": pressure}, pump=ratings)
    assert verdict(record) == expected
    assert "240\N{NO-BREAK SPACE}kPa" in build_guide(record).steps[1].text


def test_the_static_pressure_is_never_guessed():
    assert "seal_location" in refused(seal(RUNNING, STATIC, pump={"seal_location": None}))
    assert "rated_outlet_pressure" in refused(seal(RUNNING, STATIC, pump={"seal_location": "outlet"}))


def test_the_air_leakage_follows_the_decision_rule_and_the_gauge_its_class():
    record = seal(AIR | {"air_leakage": 9.8}, uncertainty={"air_leakage": "0.3 mL/min"})
    assert (verdict(record), verdict(changed(record, acceptance={"rule": "guarded"}))) == ("pass", "fail")
    assert verdict(changed(record, instruments={"test_pressure": {"accuracy_class": 0.6}})) == "invalid"


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ([BY_HAND, HEARD], "pass"),
        ([BY_HAND], "invalid"),
        ([HEARD], "invalid"),
        ([BY_HAND | {"satisfactory": False, "finding": "rubs"}], "fail"),
        ([BY_HAND, HEARD | {"satisfactory": False}], "fail"),
        ([BY_HAND, HEARD | {"satisfactory": None}], "invalid"),
        ([BY_HAND, HEARD | {"speed": None}], "invalid"),
        ([BY_HAND, HEARD | {"speed": 3060}], "pass"),
        ([BY_HAND, HEARD | {"speed": 3061}], "invalid"),
    ],
)
def test_rotation(rows, expected):
    assert verdict(make_record("jbt8126.rotation", {"speed": "rpm"}, rows, pump=PUMP)) == expected


def test_the_run_may_be_left_out_by_agreement():
    waiver = [{"clause": "JB/T 8126.2 7.3.2.2", "reason": "Heard in the type test"}]
    assert verdict(make_record("jbt8126.rotation", {}, [BY_HAND], pump=PUMP, deviations=waiver)) == "pass"


def test_the_answer_must_belong_to_the_run_at_the_rated_speed():
    rows = [BY_HAND, {"item": "running", "speed": 3000}, {"item": "running", "satisfactory": True}]
    record = make_record("jbt8126.rotation", {"speed": "rpm"}, rows, pump={"rated_speed": "3000 rpm"})
    assert verdict(record) == "invalid"
