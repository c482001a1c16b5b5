"""The performance, regulation and rated-point tests. Expected values are computed independently unless said."""

from copy import deepcopy

import numpy as np
import pytest
from GTC import reporting, type_a, ureal
from hypothesis import given, settings
from hypothesis import strategies as st

from pumplab.calc.standards.gbt7784.envelopes import Ellipses
from pumplab.presentation.guide import build_guide
from tests.calc.standards.gbt7784.records import STEPS, curve, failed, performance, record, row, scattered
from tests.calc.support import case_record, changed, evaluated, refused, statuses

quick = settings(max_examples=15, derandomize=True, deadline=None, database=None)


@pytest.mark.parametrize(
    ("pressures", "clauses"),
    [
        (STEPS, []),
        (STEPS[::-1], []),
        ((2, 3, 4.5, 8, 10.5), []),
        ((0.5, 3.01, 5, 7.5, 10), ["4.6.4.2"]),
        ((0.5, 2.5, 4.49, 7.5, 10), ["4.6.4.2"]),
        ((0.5, 2.5, 5, 10), ["4.6.4.2"]),
        ((0.5, 2.5, 5, 7.5, 10.51), ["4.6.4.2"]),
        ((2, 5, 7.5, 10), ["4.6.4.2"]),
        ((2.01, 2.5, 5, 7.5, 10), ["4.3.8"]),
        ((0.5, 2.5, 5, 7.5, 9.99), ["4.4.1.3"]),
        ((0.5, 2.5, 5, 7.5, 9.99, 10.3), []),
    ],
)
def test_the_steps(pressures, clauses):
    document = evaluated(performance(curve(pressures)))
    assert failed(document) == clauses
    assert document["verdict"] == ("invalid" if clauses else "pass")


@pytest.mark.parametrize(("lowest", "status"), [(1, "pass"), (1.01, "fail")])
def test_the_least_pressure_of_a_small_pump_is_a_quarter_of_its_rating(lowest, status):
    small = performance(curve((lowest, 1.1, 2, 3, 4)), pump={"rated_outlet_pressure": "4 MPa"})
    assert statuses(evaluated(small), "4.3.8") == [status]


def test_both_the_outlet_and_the_differential_pressure_must_reach_their_ratings():
    assert statuses(evaluated(performance(curve(inlet_pressure=0.1))), "4.4.1.3") == ["pass", "fail"]
    boosted = performance(curve((*STEPS[:-1], 9.9)), pump={"rated_inlet_pressure": "0.2 MPa"})
    assert statuses(evaluated(boosted), "4.4.1.3") == ["fail", "pass"]


def test_nothing_is_extrapolated():
    result = evaluated(performance(curve((*STEPS[:-1], 9.9))))["results"]["rated_point"]
    assert result == {"flow": None, "band_low": None, "band_high": None, "zone": None}


@pytest.mark.parametrize("rows", [curve(repeats=2), curve(torque=None), scattered("torque", [1050, 1050, None])])
def test_every_quantity_needs_three_readings(rows):
    assert failed(evaluated(performance(rows))) == ["4.6.4.2"]


@pytest.mark.parametrize(("speed", "status"), [(194, "warning"), (195, "pass"), (321, "pass"), (322, "warning")])
def test_the_speed_range_only_warns(speed, status):
    document = evaluated(performance(curve(speed=speed, flow=10.5 * speed / 300)))
    assert (statuses(document, "4.4.4.2"), document["verdict"]) == ([status], "pass")


@pytest.mark.parametrize(
    ("cells", "rig"),
    [
        ({"input_power": 36}, {}),
        ({"torque": 36 * 30000 / np.pi / 1500}, {"drive_ratio": 5}),
        ({"force": 36 * 30000 / np.pi / 300 / 2 + 10}, {"lever_arm": "2 m", "tare_force": "10 N"}),
        ({"driver_power": 40}, {"motor_efficiency": "90 %"}),
        ({"wattmeter_a": 45, "wattmeter_b": 35}, {"motor_efficiency": "90 %", "wattmeter_constant": "500 W"}),
        ({"dc_voltage": 400, "dc_current": 100}, {"motor_efficiency": "90 %"}),
        ({"input_power": 36, "flow": None, "volume": 87.5, "time": 30, "speed": None, "strokes": 150}, {}),
        ({"input_power": 36, "flow": None, "mass": 87.5 * 0.9982, "time": 30}, {}),
        ({"input_power": 36, "speed": None, "motor_speed": 1500}, {"drive_ratio": 5}),
    ],
)
def test_every_method_gives_the_same_efficiency(cells, rig):
    point = evaluated(performance(curve(**{"torque": None, **cells}), rig=rig))["points"][-1]
    assert point["efficiency"] == pytest.approx(100 * 10 * 10.5 / 3.6 / 36, rel=1e-4)
    assert point["flow_at_rated_speed"] == pytest.approx(10.5, rel=1e-4)


def test_the_uncertainty_agrees_with_gtc():
    case = case_record("gbt7784-flowmeter-torque")
    rows, point = case["readings"]["rows"][-3:], evaluated(case)["points"][-1]

    def at_95(name, percent):
        mean = type_a.estimate([each[name] for each in rows])
        return ureal(mean.x, mean.u * reporting.k_factor(2)) + ureal(0, mean.x * percent / 100)

    flow, speed, torque = at_95("flow", 0.5), at_95("motor_speed", 0.1), at_95("torque", 0.5)
    gauges = at_95("outlet_pressure", 0.4) - at_95("inlet_pressure", 0.4) / 1000
    pressure = gauges - gauges.x + point["differential_pressure"]
    expected = {
        "efficiency": flow * pressure / (torque * speed),
        "flow_at_rated_speed": flow / speed,
        "input_power": torque * speed,
        "power_at_rated_speed": torque,
    }
    for name, value in expected.items():
        assert point["uncertainty"][name] == pytest.approx(100 * value.u / value.x, rel=1e-4)


def test_the_envelope_of_a_straight_curve_is_the_tangent_of_its_ellipses():
    line = Ellipses(np.array([0.0, 10.0]), np.array([20.0, 0.0]), np.full(2, 0.2), np.full(2, 0.3))
    low, high = line.envelopes(np.array([5.0, 10.3]))
    assert (low[0], high[0]) == pytest.approx((10 - np.hypot(0.3, 2 * 0.2), 10 + np.hypot(0.3, 2 * 0.2)), abs=1e-4)
    assert np.isnan([low[1], high[1]]).all()


@pytest.mark.parametrize("procedure", ["performance", "rated_point"])
@pytest.mark.parametrize(
    ("rated", "zone", "passing"),
    [
        (9.9, "clear_pass", 3),
        (9.91, "marginal_pass", 2),
        (10, "marginal_pass", 2),
        (10.01, "marginal_fail", 1),
        (10.1, "marginal_fail", 1),
        (10.11, "clear_fail", 0),
    ],
)
def test_zones_and_rules(procedure, rated, zone, passing):
    rows = curve(STEPS if procedure == "performance" else (10,), flow=10)
    plain = record(procedure, rows, pump={"rated_flow": f"{rated} m3/h"}, uncertainty={"flow": "1 %"})
    for place, rule in enumerate(("widened", "simple", "guarded")):
        document = evaluated(changed(plain, acceptance={"rule": rule}))
        assert document["results"]["rated_point"]["zone"] == zone
        assert document["verdict"] == ("pass" if place < passing else "fail")


def test_a_band_on_the_volumetric_efficiency_is_judged_and_drawn():
    band = {"quantity": "volumetric_efficiency", "units": ["MPa", "%"], "curve": [[0, 99], [17, 97]], "minus": "1 %"}
    document = evaluated(case_record("gbt7784-flowmeter-torque", acceptance={"bands": [band]}))
    assert (document["verdict"], failed(document)) == ("fail", ["4.5.8"])
    assert [chart["id"] for chart in document["charts"]] == ["performance", "band_volumetric_efficiency"]


@quick
@given(order=st.permutations(range(15)))
def test_neither_units_nor_the_order_of_rows_change_a_result(order):
    case = case_record("gbt7784-scale-short-of-rated-flow")
    other = deepcopy(case)
    other["readings"]["units"] |= {"outlet_pressure": "bar", "mass": "g", "temperature": "degF"}
    other["readings"]["rows"] = [other["readings"]["rows"][index] for index in order]
    for each in other["readings"]["rows"]:
        each.update(outlet_pressure=each["outlet_pressure"] * 10, mass=each["mass"] * 1000)
        each.update(temperature=each["temperature"] * 1.8 + 32)
    first, second = evaluated(case), evaluated(other)
    assert second["results"]["rated_point"] == pytest.approx(first["results"]["rated_point"])
    assert [check["status"] for check in second["checks"]] == [check["status"] for check in first["checks"]]


def test_the_guide_follows_the_readings():
    steps = build_guide(performance(curve(STEPS[:3])[:-1])).steps
    assert [step.done for step in steps] == [True, True, False, False, False]
    assert "7.5" in steps[3].text
    assert all(step.done for step in build_guide(performance()).steps)
    assert [step.done for step in build_guide(performance([])).steps] == [False] * 5


def test_an_inlet_rating_above_the_outlet_rating_is_refused():
    assert "must be below" in refused(performance(pump={"rated_inlet_pressure": "10 MPa"}))


@pytest.mark.parametrize(
    ("cells", "clauses"),
    [
        ({"torque": None}, []),
        ({"speed": 285}, []),
        ({"speed": 284}, ["4.4.4.1"]),
        ({"speed": 315}, []),
        ({"speed": 316, "flow": 11}, ["4.4.4.1"]),
        ({"outlet_pressure": 9.99}, ["4.4.1.3"]),
        ({"outlet_pressure": 10.5}, []),
        ({"outlet_pressure": 10.51}, ["4.6.10"]),
        ({"outlet_pressure": 10.1, "inlet_pressure": 0.012}, []),
        ({"outlet_pressure": 10.1, "inlet_pressure": 0.0121}, ["4.6.10"]),
    ],
)
def test_the_rated_point_is_checked_at_rated_conditions(cells, clauses):
    rating = {"pump": {"rated_inlet_pressure": "0 MPa"}, "rig": {"barometric_pressure": "100 kPa"}}
    document = evaluated(record("rated_point", curve((10,), **cells), **rating))
    assert (failed(document), document["verdict"]) == (clauses, "invalid" if clauses else "pass")


@pytest.mark.parametrize(
    ("speeds", "verdict"),
    [
        ((100, 150, 200, 250, 300), "no_limits"),
        ((294, 256, 200, 144, 106), "no_limits"),
        ((100, 150, 207, 250, 300), "invalid"),
        ((100, 150, 250, 300), "invalid"),
    ],
)
def test_regulation_needs_five_evenly_spread_speeds(speeds, verdict):
    regulation = record("regulation", [row(speed=n, flow=n / 30) for n in speeds], pump={"lowest_speed": "100 rpm"})
    document = evaluated(regulation)
    assert document["verdict"] == verdict
    assert document["charts"][0]["x"]["field"]["name"] == "speed"
    assert all(step.done for step in build_guide(regulation).steps) == (verdict == "no_limits")
