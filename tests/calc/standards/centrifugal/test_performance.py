"""A simulated pump: H = 32 − 0.004·Q², and η peaks at 72 % and 45 m³/h. Budgets are checked against GTC."""

import math

import GTC
import pytest

from pumplab.presentation.guide import build_guide
from tests.calc.support import changed, checks, evaluated, make_record, refused, statuses

UNITS = {"flow": "m3/h", "inlet_pressure": "kPa", "outlet_pressure": "kPa", "torque": "N*m", "speed": "rpm"}


def row_at(flow, noise=0.0):
    head = (32 - 0.004 * flow**2) * (1 + noise)
    kilowatts = 9.81 * (32 - 0.004 * flow**2) / 3600 / (0.72 * (2 / 45 - flow / 45**2)) * (1 - noise)
    inlet = -5 - 0.008 * flow**2
    torque = kilowatts * 30000 / math.pi / 2900
    return {
        "flow": flow,
        "inlet_pressure": inlet,
        "outlet_pressure": inlet + 9.81 * head,
        "torque": torque,
        "speed": 2900,
    }


def pump(flows=range(0, 66, 5), **sections):
    record = make_record(
        "centrifugal.performance",
        dict(UNITS),
        [row_at(flow, 0.003 * math.sin(flow)) for flow in flows],
        pump={"rated_speed": "2900 rpm"},
        rig={"inlet_diameter": "80 mm", "outlet_diameter": "80 mm"},
        liquid={"density": "1000 kg/m3"},
    )
    return changed(record, **sections)


def test_a_sound_test_has_no_warning_and_finds_the_best_point():
    document = evaluated(pump())
    assert (document["verdict"], document["checks"]) == ("no_limits", [])
    best = document["results"]["best_efficiency"]
    assert (best["flow"], best["efficiency"], best["head"]) == pytest.approx((45, 72, 23.9), rel=0.015)


def test_the_best_point_does_not_follow_a_low_torque():
    for share in (0.96, 0.85):
        record = pump()
        record["readings"]["rows"][7]["torque"] *= share
        best = evaluated(record)["results"]["best_efficiency"]
        assert (best["flow"], best["efficiency"]) == pytest.approx((45, 72), rel=0.02)


def test_a_best_point_at_the_end_of_the_range_says_so():
    assert evaluated(pump(range(0, 31, 5)))["results"]["best_efficiency"]["at_end_of_range"] is True


def test_affinity_laws_and_service_density():
    record = pump(pump={"rated_speed": "1450 rpm", "service_density": "800 kg/m3"})
    document = evaluated(record)
    point = document["points"][5]
    converted = [point[f"{name}_at_rated_speed"] for name in ("flow", "head", "power")]
    assert converted == pytest.approx([point["flow"] / 2, point["head"] / 4, point["input_power"] / 10])
    assert statuses(document, about="Test speed") == ["warning"]


def test_without_a_rated_speed_a_band_at_rated_speed_cannot_be_judged():
    band = {"quantity": "efficiency", "units": ["m3/h", "%"], "curve": [[0, 1], [70, 1]], "plus": "9000 %"}
    assert evaluated(pump(acceptance={"bands": [band]}))["verdict"] == "pass"
    assert evaluated(pump(pump={"rated_speed": None}, acceptance={"bands": [band]}))["verdict"] == "invalid"


@pytest.mark.parametrize(("cell", "head"), [(False, 10.5), (True, 10)])
def test_a_differential_cell_already_includes_the_heights(cell, head):
    readings = {
        "units": {"flow": "L/s", "differential_pressure": "kPa"},
        "rows": [{"flow": 1, "differential_pressure": 98.1}],
    }
    record = pump(rig={"differential_cell": cell, "outlet_gauge_height": "0.5 m"}, readings=readings)
    assert evaluated(record)["points"][0]["head"] == pytest.approx(head)


def test_budgets_agree_with_gtc():
    stated = {
        "flow": "1 %",
        "inlet_pressure": "0.5 kPa",
        "outlet_pressure": "0.4 %",
        "torque": "0.1 N*m",
        "speed": "0.3 %",
    }
    record = pump([40], pump={"rated_speed": "3000 rpm"}, rig={"outlet_diameter": "40 mm"}, uncertainty=stated)
    (row,) = record["readings"]["rows"]
    sizes = (0.4, 0.5, 0.004 * row["outlet_pressure"], 0.1, 8.7)
    flow, inlet, outlet, torque, speed = (GTC.ureal(row[name], size) for name, size in zip(stated, sizes, strict=True))
    velocities = [flow / 3600 / (math.pi * bore**2 / 4) for bore in (0.08, 0.04)]
    head = (outlet - inlet) / 9.81 + (velocities[1] ** 2 - velocities[0] ** 2) / (2 * 9.81)
    power = math.pi / 30000 * torque * speed
    efficiency = 100 * 9.81 * flow / 3600 * head / power
    expected = {"head": head, "efficiency": efficiency, "flow_at_rated_speed": flow * 3000 / speed}
    expected |= {"head_at_rated_speed": head * (3000 / speed) ** 2, "power_at_rated_speed": power * (3000 / speed) ** 3}
    document = evaluated(record)
    for name, result in expected.items():
        assert document["points"][0][name] == pytest.approx(result.x)
        assert document["points"][0]["uncertainty"][name] == pytest.approx(100 * result.u / result.x)
    budget = next(budget for budget in document["budgets"] if budget["quantity"] == "efficiency")
    shares = {line["source"]: line["share"] for line in budget["lines"]}
    assert shares["term.torque"] == pytest.approx(100 * (GTC.component(efficiency, torque) / efficiency.u) ** 2)
    assert sum(shares.values()) == pytest.approx(100)


def test_repeated_rows_add_their_scatter_and_an_excluded_one_does_not():
    rows = [{**row_at(40), "flow": flow, "point": "A"} for flow in (39, 40, 41)]
    document = evaluated(pump(readings={"rows": [*rows, {**rows[0], "flow": 4, "excluded": "valve slipped"}]}))
    (point,) = document["points"]
    assert (point["point"], point["flow"]) == ("A", 40)
    assert point["uncertainty"]["flow"] == pytest.approx(100 * 4.3027 / math.sqrt(3) / 40, rel=1e-4)


@pytest.mark.parametrize(
    ("column", "factor", "cause"),
    [("inlet_pressure", -1, "wrong sign"), ("outlet_pressure", 0.1, "factor of about 10"), ("torque", 1.4, "a slip")],
)
def test_a_stray_reading_is_named_with_its_likely_cause(column, factor, cause):
    record = pump()
    record["readings"]["rows"][8][column] *= factor
    document = evaluated(record)
    (warning,) = checks(document, about="far off")
    assert "row 9" in warning["message"]
    assert cause in warning["message"]
    assert [(note["row"], note["column"]) for note in document["row_notes"]] == [(9, column)]


@pytest.mark.parametrize(("units", "words"), [({"flow": "L/s"}, "exceeds 100"), ({"torque": "kN*m"}, "very low")])
def test_a_wrong_unit_warns(units, words):
    assert statuses(evaluated(pump(readings={"units": {**UNITS, **units}})), about=words) == ["warning"]


def test_without_bores_the_velocity_head_is_zero_with_a_warning():
    assert statuses(evaluated(pump(rig={"inlet_diameter": None})), about="Velocity head") == ["warning"]


def test_the_guide_suggests_flows_from_the_rating():
    guide = build_guide(pump([0, 20, 41], pump={"rated_flow": "40 m3/h"}))
    assert [step.done for step in guide.steps] == [True, False, True, False, True, False]


def test_a_long_record_keeps_its_checks_and_charts_bounded():
    document = evaluated(pump([index / 50 for index in range(3000)], uncertainty={"flow": "1 %"}))
    assert len(document["points"]) == 3000
    assert max(len(trace["x"]) for panel in document["charts"][0]["panels"] for trace in panel["traces"]) <= 1000
    assert len(document["budgets"]) < 200


def test_the_reviewer_must_agree_to_an_exclusion_that_a_verdict_rests_on():
    band = {"quantity": "head", "units": ["m3/h", "m"], "curve": [[40, 25.6]], "minus": "3 %"}
    record = pump(acceptance={"bands": [band]})
    record["readings"]["rows"][8]["outlet_pressure"] -= 20
    assert evaluated(record)["verdict"] == "fail"
    record["readings"]["rows"][8]["excluded"] = "Air in the gauge line"
    document = evaluated(record)
    assert (document["verdict"], statuses(document, about="left out of the verdict")) == ("pass", ["not_checked"])


def test_a_service_density_in_the_wrong_unit_is_refused():
    assert "service_density" in refused(pump(pump={"service_density": "0.85 kg/m3"}))
