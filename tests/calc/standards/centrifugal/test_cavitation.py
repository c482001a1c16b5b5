"""Curves whose critical NPSH is 3 m at 10 m³/h by construction. The budget is checked against GTC."""

import math

import GTC
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.calc.support import changed, evaluated, make_record, refused, statuses

UNITS = {"flow": "m3/h", "speed": "rpm", "inlet_pressure": "kPa", "outlet_pressure": "kPa", "temperature": "degC"}
CURVE = [(9, 100), (8, 100), (7, 100), (6, 100), (5, 100), (4, 100), (3.5, 99), (3.1, 98), (2.9, 96), (2.7, 92)]
"""NPSH in m, and the head in % of 20 m."""
AREA = math.pi * 0.04**2 / 4


def curves(flows=(10,), curve=CURVE, **sections):
    """Each further m³/h adds 0.2 m to the NPSH."""
    rows = []
    for flow in flows:
        for npsh, head in curve:
            inlet = (npsh + 0.2 * (flow - 10) - (flow / 3600 / AREA) ** 2 / 19.62) * 9.81 - 100 + 47
            pressures = {"inlet_pressure": inlet, "outlet_pressure": inlet + 9.81 * head / 5}
            rows.append({"series": f"Q{flow}", "flow": flow, "speed": 3000, **pressures, "temperature": 80})
    record = make_record(
        "centrifugal.cavitation",
        dict(UNITS),
        rows,
        rig={"inlet_diameter": "40 mm", "outlet_diameter": "40 mm", "barometric_pressure": "100 kPa"},
        liquid={"name": "water", "density": "1000 kg/m3", "vapour_pressure": "47 kPa"},
    )
    return changed(record, **sections)


def critical(record):
    return [series["npsh_critical"] for series in evaluated(record)["results"]["series"]]


def test_the_critical_npsh_of_each_series():
    assert critical(curves([8, 10])) == pytest.approx([2.6, 3])
    assert evaluated(curves())["verdict"] == "no_limits"


def test_a_dip_that_recovers_does_not_count():
    assert critical(curves(curve=[(npsh, 95 if npsh == 5 else head) for npsh, head in CURVE])) == pytest.approx([3])


@pytest.mark.parametrize(("last", "verdict"), [(97, "no_limits"), (97.01, "invalid")])
def test_the_head_must_fall_by_3_percent(last, verdict):
    assert evaluated(curves(curve=[*CURVE[:8], (2.9, last)]))["verdict"] == verdict


@pytest.mark.parametrize(("spread", "status"), [(1.2, "pass"), (1.21, "warning"), (3, "warning"), (3.01, "fail")])
def test_the_curve_must_start_level(spread, status):
    curve = [(9, 100 + spread / 2), (8, 100), (7, 100 - spread / 2), *CURVE[3:]]
    assert statuses(evaluated(curves(curve=curve)), about="Spread of head") == [status]


@pytest.mark.parametrize(
    ("column", "drift", "status"),
    [
        ("flow", 2, "pass"),
        ("flow", 2.01, "warning"),
        ("flow", 6, "warning"),
        ("flow", 6.01, "fail"),
        ("speed", 2, "pass"),
        ("speed", 2.01, "fail"),
    ],
)
def test_flow_and_speed_must_be_held(column, drift, status):
    record = curves()
    for row, sign in zip(record["readings"]["rows"][3:5], (1, -1), strict=True):
        row[column] *= 1 + sign * drift / 100
    assert statuses(evaluated(record), about=f"Departure of the {column}") == [status]


@pytest.mark.parametrize(
    ("flows", "pump", "verdict"),
    [
        ((8, 10, 12), {"rated_npsh": "3 m"}, "pass"),
        ((8, 10, 12), {"rated_npsh": "2.99 m"}, "fail"),
        ((8, 12), {"rated_npsh": "3.2 m", "rated_flow": "11 m3/h"}, "pass"),
        ((8, 12), {"rated_npsh": "3.19 m", "rated_flow": "11 m3/h"}, "fail"),
        ((8, 10), {"rated_npsh": "9 m", "rated_flow": "11 m3/h"}, "invalid"),
        ((10,), {"rated_npsh": "3.63 m", "rated_speed": "3300 rpm", "rated_flow": "11 m3/h"}, "pass"),
        ((10,), {"rated_npsh": "3.62 m", "rated_speed": "3300 rpm", "rated_flow": "11 m3/h"}, "fail"),
        ((10,), {"rated_npsh": "20 m", "rated_speed": "3800 rpm"}, "invalid"),
    ],
)
def test_the_rated_npsh_binds_at_the_rated_flow_and_speed(flows, pump, verdict):
    assert evaluated(curves(flows, pump=pump))["verdict"] == verdict


def test_without_the_inlet_bore_nothing_passes():
    assert evaluated(curves(pump={"rated_npsh": "9 m"}, rig={"inlet_diameter": None}))["verdict"] == "invalid"
    assert "barometric_pressure" in refused(curves(rig={"barometric_pressure": None}))


@pytest.mark.parametrize(("top", "verdict"), [(3.4, "pass"), (3.39, "fail")])
def test_a_band_on_the_critical_npsh(top, verdict):
    band = {"quantity": "npsh_at_rated_speed", "units": ["m3/h", "m"], "curve": [[8, 3], [12, top]], "plus": "0 %"}
    assert evaluated(curves([8, 10, 12], acceptance={"bands": [band]}))["verdict"] == verdict


def test_each_series_may_number_its_points_afresh():
    record = curves([8, 10])
    for index, row in enumerate(record["readings"]["rows"]):
        row["point"] = index % 10 + 1
    record["readings"]["rows"] *= 2
    assert len(evaluated(record)["points"]) == 20
    assert critical(record) == pytest.approx([2.6, 3])


def test_a_vacuum_gauge_and_a_differential_gauge_give_the_same():
    by_vacuum, by_cell = curves(curve=CURVE[3:]), curves(curve=CURVE[3:])
    by_vacuum["rig"]["barometric_pressure"] = "110 kPa"
    by_vacuum["readings"]["units"]["inlet_vacuum"] = by_cell["readings"]["units"]["differential_pressure"] = "kPa"
    for one, other in zip(by_vacuum["readings"]["rows"], by_cell["readings"]["rows"], strict=True):
        one.update(inlet_vacuum=10 - one.pop("inlet_pressure"), outlet_pressure=one["outlet_pressure"] - 10)
        other["differential_pressure"] = other.pop("outlet_pressure") - other["inlet_pressure"]
    assert critical(by_vacuum) + critical(by_cell) == pytest.approx([3, 3])


def test_too_many_series_are_refused():
    assert "at most 50 series" in refused(curves(range(5, 56), CURVE[:1]))


def test_the_budget_agrees_with_gtc():
    """Table A.1 gives the vapour pressure a slope of 1.92 kPa/K at 80 °C."""
    stated = {"flow": "2 %", "inlet_pressure": "0.3 kPa", "temperature": "0.2 degC"}
    point = evaluated(curves(liquid={"vapour_pressure": None}, uncertainty=stated))["points"][0]
    npsh = (GTC.ureal(0, 0.3) - 1.92 * GTC.ureal(0, 0.2)) / 9.81 + (GTC.ureal(10, 0.2) / 3600 / AREA) ** 2 / 19.62
    assert point["uncertainty"]["npsh"] * point["npsh"] / 100 == pytest.approx(npsh.u, rel=3e-3)


@settings(max_examples=20, derandomize=True, deadline=None, database=None)
@given(limit=st.floats(2.8, 3.2))
def test_the_rules_differ_by_the_uncertainty(limit):
    """0.981 kPa is 0.1 m."""
    record = curves(pump={"rated_npsh": f"{limit:.2f}5 m"}, uncertainty={"inlet_pressure": "0.981 kPa", "flow": "0 %"})
    for rule, least in (("guarded", 3.1), ("simple", 3), ("widened", 2.9)):
        verdict = evaluated(changed(record, acceptance={"rule": rule}))["verdict"]
        assert verdict == ("pass" if float(f"{limit:.2f}5") > least else "fail")
