"""Regulation and the rated point. Limits are from the standard's text; results are worked by hand."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pumplab.presentation.guide import build_guide
from tests.calc.support import changed, evaluated, make_record, statuses

UNITS = {"flow": "m3/h", "speed": "rpm", "inlet_pressure": "MPa", "outlet_pressure": "MPa", "temperature": "degC"}
PUMP = {"rated_speed": "1000 rpm", "rated_outlet_pressure": "1.8 MPa", "rated_flow": "20 m3/h"}
ROW = {"flow": 19, "speed": 950, "inlet_pressure": 0, "outlet_pressure": 1.8, "temperature": 20}
STEPS = (10, 25, 50, 75, 100)


def record_of(name, rows, units=None, **sections):
    record = make_record(
        f"gost17335.{name}",
        {**UNITS, "setting": "%", "drive_pressure": "MPa", **(units or {})},
        [{**ROW, **row} for row in rows],
        pump=PUMP,
        liquid={"name": "water"},
    )
    return changed(record, **sections)


def regulation(shares=STEPS, by=lambda share: {"setting": share}, **sections):
    rows = [{"flow": 0.19 * share, "input_power": 0.125 * share, **by(share)} for share in shares]
    return record_of("regulation", rows, {"input_power": "kW"}, **sections)


def test_a_setting_is_reduced_to_the_rated_speed_and_a_speed_is_not():
    document = evaluated(regulation())
    assert document["verdict"] == "no_limits"
    assert document["points"][2]["flow_at_rated_speed"] == pytest.approx(10)
    assert document["points"][2]["efficiency"] == pytest.approx(76)
    document = evaluated(regulation(by=lambda share: {"speed": 10 * share}))
    assert document["verdict"] == "no_limits"
    assert [point["setting"] for point in document["points"]] == pytest.approx(STEPS)
    assert [panel["y"]["field"]["name"] for panel in document["charts"][0]["panels"]][:2] == ["flow", "input_power"]


@pytest.mark.parametrize(
    ("shares", "least", "status"),
    [
        ((10, 30, 45, 80, 95), None, "pass"),
        ((10, 30.1, 50, 75, 100), None, "fail"),
        ((10, 25, 50, 75, 94.9), None, "fail"),
        ((25, 50, 75, 100), None, "fail"),
        ((40, 50, 75, 100), "40 %", "pass"),
        ((50, 75, 100), "40 %", "fail"),
        (STEPS, "0 %", "fail"),
    ],
)
def test_steps_of_the_parameter(shares, least, status):
    record = regulation(shares, pump={"least_setting": least})
    assert statuses(evaluated(record), "2.4.5.2", "Steps") == [status]
    assert all(step.done for step in build_guide(record).steps) == (status == "pass")


@pytest.mark.parametrize(
    ("cells", "clause"),
    [({"outlet_pressure": 1.7}, "2.4.5.2"), ({"speed": 899}, "2.4.1.1"), ({"input_power": None}, "2.4.5.1")],
)
def test_conditions_of_regulation(cells, clause):
    assert "fail" in statuses(evaluated(regulation(by=lambda share: {"setting": share, **cells})), clause)


@pytest.mark.parametrize(("top", "verdict"), [(20, "pass"), (20.1, "fail")])
def test_a_band_along_the_parameter(top, verdict):
    band = {"quantity": "flow_at_rated_speed", "units": ["%", "m3/h"], "curve": [[0, 0], [100, top]], "minus": "0 %"}
    assert evaluated(regulation(acceptance={"bands": [band]}))["verdict"] == verdict


@pytest.mark.parametrize(("shares", "verdict"), [(STEPS, "pass"), (STEPS[:-1], "invalid")])
def test_pump_pressure_on_the_drives_pressure(shares, verdict):
    band = {"quantity": "differential_pressure", "units": ["MPa", "MPa"], "curve": [[0, 0], [1, 1.8]], "minus": "1 %"}
    record = regulation(
        shares,
        lambda share: {"drive_pressure": share / 100, "outlet_pressure": 0.018 * share, "flow": None},
        pump={"kind": "direct_acting", "rated_drive_pressure": "1 MPa"},
        options={"vary_drive_pressure": True},
        acceptance={"bands": [band]},
    )
    document = evaluated(record)
    assert document["verdict"] == verdict
    assert document["charts"][0]["x"]["field"]["name"] == "drive_pressure"


@pytest.mark.parametrize(
    ("cells", "limits", "verdict"),
    [
        ({}, {}, "pass"),
        ({"flow": 18.99}, {}, "fail"),
        ({"flow": 18.05}, {"flow_minus": "5 %"}, "pass"),
        ({"flow": 18.04}, {"flow_minus": "5 %"}, "fail"),
        ({"flow": 20.9}, {"flow_plus": "10 %"}, "pass"),
        ({"flow": 20.91}, {"flow_plus": "10 %"}, "fail"),
        ({"outlet_pressure": 1.71}, {}, "pass"),
        ({"outlet_pressure": 1.709}, {}, "invalid"),
        ({"inlet_pressure": 0.005}, {}, "pass"),
        ({"inlet_pressure": 0.0051}, {}, "invalid"),
        ({"speed": None}, {}, "invalid"),
    ],
)
def test_flow_at_rated_conditions(cells, limits, verdict):
    record = record_of("rated_point", [cells], pump={"rated_inlet_pressure": "0 MPa"}, acceptance={"limits": limits})
    assert evaluated(record)["verdict"] == verdict


@pytest.mark.parametrize(
    ("shares", "least", "verdict"),
    [
        ((20, 60, 100), None, "pass"),
        ((20, 65, 100), "20 %", "pass"),
        ((20, 66, 100), "20 %", "invalid"),
        ((20, 60), None, "invalid"),
        ((100,), "20 %", "invalid"),
    ],
)
def test_an_adjustable_pump_needs_three_settings(shares, least, verdict):
    rows = [{"setting": share, "flow": 0.19 * share} for share in shares]
    assert evaluated(record_of("rated_point", rows, pump={"least_setting": least}))["verdict"] == verdict


def test_three_speeds_of_a_pump_that_speed_regulates():
    rows = [{"speed": speed, "flow": 0.02 * speed} for speed in (300, 650, 1000)]
    document = evaluated(record_of("rated_point", rows, pump={"regulated_by": "speed"}))
    assert (document["verdict"], document["results"]["flow_at_rated_point"]) == ("pass", pytest.approx(20))


@settings(max_examples=15, derandomize=True, deadline=None, database=None)
@given(st.floats(18.5, 19.5), st.floats(0, 2))
def test_a_stricter_rule_never_passes_more(flow, error):
    record = record_of("rated_point", [{"flow": flow}], uncertainty={"flow": f"{error:.2f} %"})
    rules = ("guarded", "simple", "widened")
    passed = [evaluated(changed(record, acceptance={"rule": rule}))["verdict"] == "pass" for rule in rules]
    assert passed == sorted(passed)
