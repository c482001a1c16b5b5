"""Cavitation and self-priming. Limits are from the standard's text; results are worked by hand or by GTC."""

import random

import pytest
from GTC import uncertainty, ureal
from hypothesis import given, settings
from hypothesis import strategies as st

from pumplab.calc.units import convert
from pumplab.presentation.guide import build_guide
from tests.calc.support import case_record, changed, checks, evaluated, make_record, refused, statuses

UNITS = {"speed": "rpm", "inlet_pressure": "kPa", "inlet_vacuum": "kPa", "temperature": "degC"}
FLOWS = (100, 100, 100, 100, 100, 100, 95, 85)


def cavitation(flows=FLOWS, noise=None, outlet=lambda lift: 2, **sections):
    """At 1020 kg/m³, 10 kPa is 1 m. The lifts are 1, 2, 3 … m, so the flow falls through 90 % at 7.5 m."""
    rows = [
        {"flow": flow, "speed": 1000, "inlet_pressure": -10 * lift, "outlet_pressure": outlet(lift), "temperature": 20}
        | {"cavitation_noise": noise is not None and lift >= noise}
        for lift, flow in enumerate(flows, 1)
    ]
    record = make_record(
        "gost17335.cavitation",
        {**UNITS, "flow": "m3/h", "outlet_pressure": "MPa"},
        rows,
        pump={"kind": "gear", "rated_speed": "1000 rpm", "rated_outlet_pressure": "2 MPa", "rated_suction_lift": "5 m"},
        liquid={"name": "water", "density": "1020 kg/m3"},
    )
    return changed(record, **sections)


@pytest.mark.parametrize(("noise", "critical"), [(None, 7.5), (8, 7.5), (7, 7), (4, 4)])
def test_the_sooner_of_the_fall_and_the_noise_is_critical(noise, critical):
    results = evaluated(cavitation(noise=noise))["results"]
    assert results["critical_suction_lift"] == pytest.approx(critical)
    assert results["allowable_suction_lift"] == pytest.approx(critical - 0.5)


@pytest.mark.parametrize(("rated", "verdict"), [(6.99, "pass"), (7, "pass"), (7.01, "fail"), (None, "no_limits")])
def test_rated_suction_lift(rated, verdict):
    assert evaluated(cavitation(pump={"rated_suction_lift": rated and f"{rated} m"}))["verdict"] == verdict


@pytest.mark.parametrize(
    ("rated", "verdicts"),
    [(6.85, "pass pass pass"), (6.95, "fail pass pass"), (7.05, "fail fail pass"), (7.15, "fail fail fail")],
)
def test_rules_on_the_suction_lift(rated, verdicts):
    record = cavitation(pump={"rated_suction_lift": f"{rated} m"}, uncertainty={"inlet_pressure": "1 kPa"})
    found = [evaluated(changed(record, acceptance={"rule": r}))["verdict"] for r in ("guarded", "simple", "widened")]
    assert found == verdicts.split()


@pytest.mark.parametrize(
    ("kind", "count", "status"),
    [
        *(("gear", 5, "fail"), ("screw", 6, "pass"), ("piston", 7, "fail"), ("plunger", 8, "pass")),
        *((None, 5, "fail"), (None, 6, "not_checked"), (None, 8, "pass")),
    ],
)
def test_number_of_points(kind, count, status):
    assert statuses(evaluated(cavitation(FLOWS[-count:], pump={"kind": kind})), "2.4.6.2", "Number of") == [status]


@pytest.mark.parametrize(("last", "verdict"), [(90.01, "invalid"), (90, "pass"), (89.99, "pass")])
def test_the_onset_must_be_reached(last, verdict):
    document = evaluated(cavitation((*FLOWS[:-1], last)))
    assert document["verdict"] == verdict
    assert (document["results"]["critical_suction_lift"] is None) == (verdict == "invalid")


def test_noise_at_the_first_point_proves_nothing():
    assert evaluated(cavitation(noise=1, pump={"rated_suction_lift": "0.1 m"}))["verdict"] == "invalid"


def test_a_dip_that_recovers_only_warns():
    document = evaluated(cavitation((100, 100, 100, 100, 88, 100, 95, 85)))
    assert document["results"]["critical_suction_lift"] == pytest.approx(7.5)
    assert statuses(document, about="recovers") == ["warning"]


@pytest.mark.parametrize(
    ("rated", "outlet", "expected"),
    [
        (2, lambda lift: 1.9, ["pass"]),
        (2, lambda lift: 1.899, ["fail"]),
        (2, lambda lift: 2.101, ["fail"]),
        (0.6, lambda lift: 0.6 - lift / 100, ["pass"]),
        (0.6, lambda lift: 0.6, ["warning", "pass"]),
        (0.6, lambda lift: 0.5, ["fail"]),
    ],
)
def test_the_pressure_is_held(rated, outlet, expected):
    record = cavitation(outlet=outlet, pump={"rated_outlet_pressure": f"{rated} MPa"})
    assert statuses(evaluated(record), "2.4.6.3") == expected


def test_the_guide_follows_the_test():
    assert [step.done for step in build_guide(cavitation(FLOWS[:6])).steps] == [False, True, True, False]
    assert all(step.done for step in build_guide(case_record("gost17335-suction-lift")).steps)


RISING, FALLING = (5, 20, 30, 40, 55), (54, 40, 30, 20, 5)


def priming(rising=RISING, falling=FALLING, cells=None, **sections):
    """At 100 kPa and 1033 kg/m³, 10 kPa is 1 m. The air flow at suction is 10 m³/h rising, and 12 falling."""
    rows = [
        {"series": series, "air_flow": flow * (1 - vacuum / 100), "inlet_pressure": -vacuum, "speed": 1000}
        | {"temperature": 20, **(cells or {})}
        for series, flow, vacuums in (("rising", 10, rising), ("falling", 12, falling))
        for vacuum in vacuums
    ]
    record = make_record(
        "gost17335.self_priming",
        {**UNITS, "air_flow": "m3/h", "air_volume": "L", "time": "s", "orifice_pressure": "Pa", "duration": "min"},
        rows,
        pump={"rated_speed": "1000 rpm", "rated_priming_height": "5 m"},
        rig={"barometric_pressure": "100 kPa", "air_orifice_flow": "19 m3/h"},
        liquid={"name": "water", "density": "1033 kg/m3"},
    )
    return changed(record, **sections)


@pytest.mark.parametrize(("least", "verdict"), [(None, "no_limits"), (11, "pass"), (11.01, "fail")])
def test_air_flow_at_the_rated_height(least, verdict):
    document = evaluated(priming(acceptance={"limits": {"air_flow": least and f"{least} m3/h"}}))
    assert (document["verdict"], document["results"]["air_flow_at_rated_height"]) == (verdict, pytest.approx(11))


@pytest.mark.parametrize(
    ("rising", "falling"),
    [
        ((5.01, *RISING[1:]), FALLING),
        ((*RISING[:-1], 54.99), FALLING),
        ((5, 20, 40, 55), FALLING),
        (RISING, FALLING[:-1]),
        (RISING, (49, *FALLING[1:])),
        (RISING, ()),
    ],
)
def test_each_demand_of_2_4_7_2(rising, falling):
    document = evaluated(priming(rising, falling))
    assert document["verdict"] == "invalid"
    assert "fail" in statuses(document, "2.4.7.2")


@pytest.mark.parametrize("cells", [{"air_volume": 95, "time": 36}, {"orifice_pressure": 250}])
def test_other_ways_to_measure_air(cells):
    point = evaluated(priming(cells={"air_flow": None, **cells}))["points"][0]
    assert point["air_flow_at_suction"] == pytest.approx(10)


@pytest.mark.parametrize(("accuracy", "status"), [(4, "pass"), (4.1, "fail")])
def test_class_of_the_gas_meter(accuracy, status):
    record = priming(cells={"air_flow": None, "air_volume": 95, "time": 36})
    record["instruments"] = {"air_volume": {"accuracy_class": accuracy}}
    assert statuses(evaluated(record), "2.3.7") == [status]


def test_one_speed_serves_all_and_the_series_can_be_told_from_the_order():
    record = priming(cells={"speed": None, "series": None}, uncertainty={"speed": "0.5 %"})
    assert "fail" in statuses(evaluated(record), "2.4.7.1")
    record["readings"]["rows"][0]["speed"] = 950
    document = evaluated(record)
    assert document["verdict"] == "no_limits"
    assert document["results"]["air_flow_at_rated_height"] == pytest.approx(11 / 0.95)
    assert {point["uncertainty"]["air_flow_at_suction"] for point in document["points"]} == {0.5}


def test_the_air_flows_budget_agrees_with_gtc():
    document = evaluated(priming(uncertainty={"air_flow": "2 %", "speed": "0.5 %", "inlet_pressure": "0.6 kPa"}))
    flow = ureal(4.5, 0.09) * 100 / (100 - ureal(55, 0.6)) * 1000 / ureal(1000, 5)
    budget = next(b for b in document["budgets"] if (b["point"], b["quantity"]) == (5, "air_flow_at_suction"))
    total = sum((line["percent"] * line["sensitivity"]) ** 2 for line in budget["lines"]) ** 0.5
    assert total == pytest.approx(100 * uncertainty(flow) / 10)
    assert budget["percent"] == 2.5


@pytest.mark.parametrize(("row", "minutes", "verdict"), [(4, 10, "pass"), (4, 9.9, "fail"), (3, 10, "invalid")])
def test_allowable_duration_counts_only_at_the_rated_height(row, minutes, verdict):
    record = priming(acceptance={"limits": {"priming_duration": "10 min"}})
    record["readings"]["rows"][row]["duration"] = minutes
    assert evaluated(record)["verdict"] == verdict


def test_self_priming_needs_the_barometer():
    assert "barometric_pressure" in refused(priming(rig={"barometric_pressure": None}))


@settings(max_examples=10, derandomize=True, deadline=None, database=None)
@given(
    st.sampled_from(["gost17335-self-priming", "gost17335-suction-lift", "gost17335-suction-lift-noise-comes-first"]),
    st.sampled_from(["mmHg", "kgf/cm2", "psi"]),
    st.integers(),
)
def test_units_a_vacuum_gauge_and_the_order_of_rows_change_nothing(name, unit, seed):
    record = case_record(name)
    before = evaluated(record)
    record["readings"]["units"]["inlet_vacuum"] = unit
    for row in record["readings"]["rows"]:
        row["inlet_vacuum"] = convert(-row.pop("inlet_pressure"), "kPa", unit, "pressure")
    random.Random(seed).shuffle(record["readings"]["rows"])
    after = evaluated(record)
    assert (after["verdict"], after["results"]) == (before["verdict"], pytest.approx(before["results"]))


def timed(cells=None, limits=None, **sections):
    return make_record(
        "gost17335.priming_time",
        {"installed_height": "m", "time": "s", "inlet_vacuum": "kPa"},
        [{"installed_height": 5, "time": 20}, {"installed_height": 5, "time": 30, **(cells or {})}],
        pump={"rated_priming_height": "5 m"},
        acceptance={"limits": {"priming_time": "30 s", **(limits or {})}},
        **sections,
    )


@pytest.mark.parametrize(
    ("cells", "limits", "verdict"),
    [
        ({}, {}, "pass"),
        ({"time": 30.1}, {}, "fail"),
        ({"time": None, "primed": False}, {}, "fail"),
        ({"time": None}, {}, "invalid"),
        ({"installed_height": 4.99}, {}, "invalid"),
        ({"installed_height": None}, {}, "invalid"),
        ({"installed_height": 4}, {"priming_height": "4 m"}, "pass"),
        ({"installed_height": None, "inlet_vacuum": 40}, {"vessel_vacuum": "40 kPa"}, "pass"),
        ({"installed_height": None, "inlet_vacuum": 39.9}, {"vessel_vacuum": "40 kPa"}, "invalid"),
        ({"installed_height": None, "inlet_vacuum": 40}, {"vessel_volume": "50.1 L"}, "invalid"),
        ({}, {"priming_time": None}, "no_limits"),
    ],
)
def test_time_to_prime(cells, limits, verdict):
    assert evaluated(timed(cells, limits, rig={"vessel_volume": "50 L"}))["verdict"] == verdict


def test_the_longest_time_is_the_result():
    document = evaluated(timed())
    assert document["results"]["priming_time"] == 30
    assert "row 2" in checks(document, "2.4.13.1", "Time to prime")[0]["message"]


@pytest.mark.parametrize(
    ("error", "rated", "verdict"),
    [(1.1, 7.1, "pass"), (1.3, 7.1, "invalid"), (20, 8.9, "invalid"), (20, 9.1, "fail"), (20, 6.9, "pass")],
)
def test_a_coarse_inlet_gauge_cannot_lend_a_pump_its_suction_lift(error, rated, verdict):
    """20 kPa is 1 % of the pump pressure, which table 2 allows, and yet 2 m of lift."""
    record = cavitation(pump={"rated_suction_lift": f"{rated} m"}, uncertainty={"inlet_pressure": f"{error} kPa"})
    assert evaluated(record)["verdict"] == verdict


@pytest.mark.parametrize(("error", "verdict"), [(4, "pass"), (4.1, "invalid")])
def test_a_coarse_air_meter_cannot_lend_a_pump_its_air_flow(error, verdict):
    record = priming(acceptance={"limits": {"air_flow": "11.3 m3/h"}}, uncertainty={"air_flow": f"{error} %"})
    assert evaluated(record)["verdict"] == verdict


@pytest.mark.parametrize(("third", "verdict"), [(96, "pass"), (88, "invalid")])
def test_the_flow_must_not_have_fallen_among_the_reference_points(third, verdict):
    record = cavitation((100, 100, third, third, third, third, third, 80))
    assert evaluated(record)["verdict"] == verdict


def test_a_row_typed_twice_is_one_point():
    record = cavitation(FLOWS[-5:])
    record["readings"]["rows"].append(record["readings"]["rows"][-1])
    assert statuses(evaluated(record), "2.4.6.2", "Number of") == ["fail"]
    assert evaluated(priming(falling=(54, 54, 30, 5, 5)))["verdict"] == "invalid"


def test_a_falling_series_that_stops_half_way_warns():
    assert statuses(evaluated(priming(falling=(54, 50, 45, 40, 30))), "2.4.7.2", "at the end") == ["warning"]
    assert statuses(evaluated(priming()), "2.4.7.2", "at the end") == []


def test_a_density_in_the_wrong_unit_is_refused():
    """It would make the suction lift a thousand times too high, and pass."""
    assert "liquid.density" in refused(cavitation(liquid={"density": "1.02 kg/m3"}))
