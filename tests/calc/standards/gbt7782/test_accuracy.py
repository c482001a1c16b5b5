"""Expected values are worked out by hand from 6.4.8 and 6.4.9, or by GTC. The shipped cases add independent ones."""

import pytest
from GTC import type_a, ureal
from hypothesis import given, settings
from hypothesis import strategies as st

from pumplab.presentation.guide import build_guide
from tests.calc.standards.gbt7782.records import RATED, edited, judged, outcome, record
from tests.calc.support import case_record, evaluated, refused, statuses

REPEATS = {100: 3, 75: 2, 50: 2, 30: 1, 10: 1}
FROM_10 = {"rated_turndown_from": "10 %"}


def readings(steady=None, repeat=None, plan=REPEATS):
    """A pump that gives 1 L/h for each % of stroke, so a departure in L/h is one in % of the maximum flow."""
    rows = []
    for series, departures in (("steady", steady or {}), ("repeat", repeat or {})):
        for stroke, repeats in plan.items():
            for off in departures.get(stroke, [0] * (3 if series == "steady" else repeats)):
                rows.append({**RATED, "stroke": stroke, "series": series, "flow": stroke + off})
    return rows


def test_the_three_accuracies_follow_their_formulas():
    document = evaluated(record("accuracy", readings({50: [0.3, -0.1, 0]}, {50: [-0.5, 0.3]}), pump=FROM_10))
    middle = document["points"][2]
    assert [middle[name] for name in ("stability", "repeatability", "linearity")] == pytest.approx([0.2, 0.4, -0.5])
    expected = {"max_flow": 0.1, "slope": 0.1, "intercept": 0, "turndown_from": 10}
    assert document["results"] == pytest.approx(expected, abs=1e-12)


def test_the_line_and_the_uncertainty_agree_with_gtc():
    case = case_record("gbt7782-accuracy", uncertainty={"speed": "0.1 %"})
    rows, document = case["readings"]["rows"], evaluated(case)
    flows = [row["flow"] * 96 / row["speed"] / 1000 for row in rows]
    fit = type_a.line_fit([row["stroke"] / 100 for row in rows], flows)
    assert [document["results"][name] for name in ("intercept", "slope")] == pytest.approx([x.x for x in fit.a_b])
    mean = type_a.estimate([flow for flow, row in zip(flows, rows, strict=True) if row["stroke"] == 100])
    total = ureal(mean.x, 2.5706 * mean.u) * ureal(1, 0.0015) / ureal(1, 0.001)  # Student's t for six readings
    assert document["points"][0]["uncertainty"]["mean_flow"] == pytest.approx(100 * total.u / total.x, rel=1e-3)


@pytest.mark.parametrize(("size", "expected"), [(0.999, "pass"), (1, "pass"), (1.001, "fail 5.3.4")])
@pytest.mark.parametrize("series", ["steady", "repeat"])
def test_one_percent_at_full_stroke(series, size, expected):
    assert outcome("accuracy", readings(**{series: {100: [size, -size, 0]}})) == expected


@pytest.mark.parametrize(("size", "start"), [(1, 10), (1.001, 75)])
@pytest.mark.parametrize("sign", [1, -1])
def test_linearity_alone_ends_the_range(sign, size, start):
    rows = readings({50: [sign * size, -sign * size / 2, -sign * size / 2]})
    assert judged("accuracy", rows)["results"]["turndown_from"] == start


@pytest.mark.parametrize(("bad", "start"), [(100, None), (75, 100), (50, 75), (30, 50), (10, 30)])
def test_the_range_ends_above_the_first_stroke_that_fails(bad, start):
    rows = readings({bad: [1.2, -1.2, 0]})
    assert judged("accuracy", rows)["results"]["turndown_from"] == start
    assert outcome("accuracy", rows, pump={"rated_turndown_from": f"{bad} %"}) == "fail 5.3.4"
    if start:
        assert outcome("accuracy", rows, pump={"rated_turndown_from": f"{start} %"}) == "pass"
        assert outcome("accuracy", rows, pump={"rated_turndown_from": f"{start - 1} %"}) == "fail 5.3.4"


def test_a_rated_range_below_the_strokes_measured_cannot_be_judged():
    assert outcome("accuracy", readings(), pump={"rated_turndown_from": "5 %"}) == "invalid"
    assert outcome("accuracy", readings(plan={**REPEATS, 5: 1}), pump={"rated_turndown_from": "5 %"}) == "pass"


@pytest.mark.parametrize("stroke", REPEATS)
def test_each_stroke_needs_its_readings(stroke):
    assert outcome("accuracy", readings({stroke: [0, 0]})) == "invalid 6.2.7.1"
    assert outcome("accuracy", readings(repeat={stroke: [0] * (REPEATS[stroke] - 1)})) == "invalid 6.2.7.2"
    without = readings(plan={key: count for key, count in REPEATS.items() if key != stroke})
    assert outcome("accuracy", without, pump=FROM_10) == "invalid 6.2.7.1"


def test_short_strokes_without_a_normal_flow_are_left_out():
    rows, declared = readings(plan={100: 3, 75: 2, 50: 2, 30: 1}), {"normal_flow_from": "30 %"}
    from_30 = {"rated_turndown_from": "30 %"}
    assert "not_checked" in statuses(judged("accuracy", rows, pump=from_30), "6.2.7.4")
    assert statuses(judged("accuracy", rows, pump=from_30, options=declared), "6.2.7.4") == ["pass"]
    assert outcome("accuracy", rows, pump=from_30, options=declared) == "pass"
    assert outcome("accuracy", rows, pump=FROM_10, options=declared) == "fail 5.3.4"
    assert outcome("accuracy", readings(plan={100: 3, 75: 2})) == "invalid 6.2.7.4"


def test_solids_lift_the_limit_and_an_agreement_only_tightens_it():
    rows, solids = readings({100: [1.5, -1.5, 0]}), {"carries_solids": True}
    loose, tight = ({"limits": {"metering_accuracy": limit}} for limit in ("2 %", "0.5 %"))
    assert outcome("accuracy", rows, pump=solids) == "no_limits"
    assert outcome("accuracy", rows, pump=solids, acceptance=loose) == "pass"
    assert outcome("accuracy", rows, acceptance=loose) == "fail 5.3.4"
    assert outcome("accuracy", readings({100: [0.6, -0.6, 0]}), acceptance=tight) == "fail 5.3.4"


@pytest.mark.parametrize(
    ("cells", "sections", "expected"),
    [
        ({"outlet_pressure": 4}, {}, "pass"),
        ({"outlet_pressure": 3.999}, {}, "invalid 4.4.1.3"),
        ({"outlet_pressure": 3.999}, {"rig": {"outlet_gauge_height": "0.2 m"}}, "pass"),
        ({"inlet_pressure": 0.06}, {}, "invalid 4.4.1.3"),
        ({"speed": 95}, {}, "pass"),
        ({"speed": 94.9}, {}, "invalid 4.4.4.1"),
        ({"temperature": 40}, {}, "pass"),
        ({"temperature": 40.1}, {}, "invalid 6.1.2"),
        ({}, {"liquid": {"name": "oil"}}, "invalid 6.1.2"),
        ({"time": 30}, {}, "pass"),
        ({"time": 29.9}, {}, "invalid 5.1.8"),
        ({}, {"uncertainty": {"flow": "0.25 %"}}, "pass"),
        ({}, {"uncertainty": {"flow": "0.251 %"}}, "invalid 4.5.4"),
        ({}, {"options": {"test_kind": "type", "grade": 1}}, "pass"),
        ({}, {"options": {"test_kind": "type"}}, "invalid 6.7.3"),
        ({}, {"options": {"test_kind": "periodic"}}, "invalid 6.7.3"),
        ({}, {"options": {"test_kind": "delivery"}}, "pass"),
    ],
)
def test_conditions(cells, sections, expected):
    assert outcome("accuracy", [{**row, **cells} for row in readings()], **sections) == expected


@pytest.mark.parametrize(("swing", "expected"), [(2, "pass"), (2.1, "invalid 6.1.2")])
def test_the_water_stays_within_two_degrees_of_its_mean(swing, expected):
    rows = edited(edited(readings(), 5, temperature=20 + swing), 6, temperature=20 - swing)
    assert outcome("accuracy", rows) == expected


@pytest.mark.parametrize(
    ("inlet", "status"), [(0.0149, "warning"), (0.015, "pass"), (0.02, "pass"), (0.021, "warning")]
)
def test_a_forced_refill_asks_for_a_flooded_inlet(inlet, status):
    rows = [{**row, "inlet_pressure": inlet} for row in readings()]
    assert statuses(judged("accuracy", rows, pump={"forced_refill": True}), "6.1.6") == [status]


def test_every_measuring_method_gives_the_same_line():
    rows, liquid = readings({50: [0.3, -0.1, 0]}), {"density": "1000 kg/m3"}
    ways = [
        lambda row: {"flow": None, "volume": row["flow"] * 10, "time": 36, "speed": None, "strokes": 60},
        lambda row: {"flow": None, "mass": row["flow"] * 10.2, "time": 36, "speed": None, "motor_speed": 1530},
        lambda row: {"speed": None},
    ]
    for way in ways:
        document = judged("accuracy", [row | way(row) for row in rows], liquid=liquid, rig={"drive_ratio": 15})
        assert document["results"] == pytest.approx(judged("accuracy", rows)["results"])


def test_a_row_without_a_flow_or_a_pump_without_delivery_never_passes():
    assert (
        outcome("accuracy", [*readings(), {**RATED, "stroke": 50, "series": "repeat", "flow": None}])
        == "invalid 6.2.7.1"
    )
    assert outcome("accuracy", [{**row, "flow": 0} for row in readings()]) == "invalid"
    assert "stroke" in refused(record("accuracy", edited(readings(), 0, stroke=0)))


@settings(max_examples=15, derandomize=True, deadline=None, database=None)
@given(st.permutations(range(24)), st.sampled_from([("L/min", 1 / 60), ("gph", 1 / 3.785411784), ("mL/h", 1000)]))
def test_units_and_the_order_of_rows_change_nothing(order, unit):
    case = case_record("gbt7782-accuracy-sags-at-short-stroke")
    rows = [{**row, "mass": None, "flow": row["mass"] * 0.06} for row in case["readings"]["rows"]]
    other = record("accuracy", [{**rows[i], "flow": rows[i]["flow"] * unit[1]} for i in order], pump=case["pump"])
    other["readings"]["units"]["flow"] = unit[0]
    one, two = judged("accuracy", rows, pump=case["pump"]), evaluated(other)
    assert two["verdict"] == one["verdict"] == "fail"
    assert two["results"] == pytest.approx(one["results"])
    assert [point["linearity"] for point in two["points"]] == pytest.approx([p["linearity"] for p in one["points"]])


def test_the_chart_marks_the_range_only_if_there_is_one():
    def spans(rows):
        panels = judged("accuracy", rows)["charts"][0]["panels"]
        return [(min(trace["x"]), max(trace["x"])) for trace in panels[1]["traces"] if trace["role"] == "band"]

    assert spans(readings({30: [1.2, -1.2, 0]})) == [(50, 100)]
    assert spans(readings({100: [1.2, -1.2, 0]})) == []


def test_the_guide_counts_the_readings():
    steps = build_guide(record("accuracy", readings()[:16])).steps
    assert [step.done for step in steps] == [True] * 5 + [False] * 5
    assert steps[5].values == {"stroke": 100, "series": "repeat"}
    assert "1 so far" in steps[5].text
