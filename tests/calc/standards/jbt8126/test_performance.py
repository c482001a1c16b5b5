"""A simulated pump whose head and efficiency are known everywhere. Limits are from the standard's text."""

import math
import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pumplab.presentation.guide import build_guide
from tests.calc.support import changed, checks, evaluated, make_record, refused, statuses

UNITS = {
    "flow": "L/min",
    "speed": "rpm",
    "torque": "N*m",
    "inlet_pressure": "kPa",
    "outlet_pressure": "kPa",
    "temperature": "degC",
}
PUMP = {"rated_speed": "3000 rpm", "blade_type": "radial", "blades": 6, "impeller_diameter": "90 mm"}
PUMP |= {"seal_location": "inlet"}
CLASSES = {"flow": 1, "speed": 0.2, "torque": 0.5, "inlet_pressure": 0.5, "outlet_pressure": 0.5, "temperature": 0.5}
CLAUSES = dict(zip(CLASSES, ("6.3.3", "6.3.5", "6.3.6", "6.3.2.2", "6.3.2.2", "6.3.4"), strict=True))
FLOWS = (40, 80, 120, 160, 200, 240)


def efficiency(similar, speed):
    return (60 - 40 * (similar / 170 - 1) ** 2) * (0.7 + 0.3 * speed / 3000)


def row_at(similar, speed):
    """`similar` is the flow at 3000 min⁻¹."""
    flow, head = similar * speed / 3000, (20 - 0.0001 * similar**2) * (speed / 3000) ** 2
    watts = 1000 * 9.81 * flow / 60000 * head / efficiency(similar, speed) * 100
    pressures = {"inlet_pressure": 20, "outlet_pressure": 20 + 9.81 * head}
    return {"flow": flow, "speed": speed, "torque": watts * 30 / math.pi / speed, **pressures, "temperature": 80}


def pump(speeds=(1500, 2250, 3000, 3450), flows=FLOWS, **sections):
    rows = [row_at(flow, speed) for speed in speeds for flow in flows]
    record = make_record(
        "jbt8126.performance",
        dict(UNITS),
        [{"point": number, **row} for number, row in enumerate(rows, 1)],
        pump=PUMP,
        rig={"inlet_diameter": "40 mm", "outlet_diameter": "40 mm"},
        liquid={"name": "water", "density": "1000 kg/m3"},
        instruments={name: {"accuracy_class": value} for name, value in CLASSES.items()},
    )
    return changed(record, **sections)


def repeated(column, count, spread):
    """Point 1 read `count` times; the column (for the head, the pressure rise) spreads by that % of its mean."""
    record = pump()
    first, zero = record["readings"]["rows"].pop(0), 20 if column == "outlet_pressure" else 0
    for sign in (-1, 1, *[0] * (count - 2)):
        record["readings"]["rows"].append({**first, column: zero + (first[column] - zero) * (1 + sign * spread / 200)})
    return record


def test_a_sound_test_leaves_only_the_fluctuation_to_confirm():
    document = evaluated(pump())
    assert document["verdict"] == "no_limits"
    assert [(c["clause"], c["status"]) for c in checks(document) if c["status"] != "pass"] == [
        ("JB/T 8126.2 6.5.1", "not_checked")
    ]
    for found, speed in zip(document["results"]["speeds"], (1500, 2250, 3000, 3450), strict=True):
        expected = (speed, 170 * 0.06 * speed / 3000, efficiency(170, speed))
        assert (found["speed"], found["best_flow"], found["best_efficiency"]) == pytest.approx(expected, rel=1e-3)


def test_lines_of_equal_efficiency_lie_where_the_pump_has_that_efficiency():
    head, power = evaluated(pump())["charts"][0]["panels"]
    assert [sum(trace["role"] == "measured" for trace in panel["traces"]) for panel in (head, power)] == [4, 4]
    lines = [trace for trace in head["traces"] if trace["role"] == "contour"]
    assert len(lines) >= 5
    for line in lines:
        (label,) = filter(None, line["labels"])
        flow = np.array(line["x"]) / 0.06
        speed = 3000 * np.sqrt((np.array(line["y"]) + 0.0001 * flow**2) / 20)
        similar = flow * 3000 / speed
        assert efficiency(similar, speed) == pytest.approx(label["value"], abs=0.05)
        assert 1495 < speed.min() < speed.max() < 3455
        assert 39.9 < similar.min() < similar.max() < 240.1


def test_one_speed_has_no_such_lines():
    traces = evaluated(pump([3000]))["charts"][0]["panels"][0]["traces"]
    assert {trace["role"] for trace in traces} == {"measured", "fit"}


@pytest.mark.parametrize(
    ("speeds", "about", "status"),
    [
        ((1500, 1530, 2250, 3000), "Test speeds", "fail"),
        ((1500, 1531, 2250, 3000), "Test speeds", "pass"),
        ((1500, 2000, 2500, 3060), "nearest the rated", "pass"),
        ((1500, 2000, 2500, 3061), "nearest the rated", "fail"),
        ((1500, 2000, 2500, 2939), "nearest the rated", "fail"),
        ((1199, 2000, 3000, 3602), "share of the rated", "pass"),
        ((1170, 2000, 3000, 3600), "share of the rated", "warning"),
        ((1200, 2000, 3000, 3700), "share of the rated", "warning"),
    ],
)
def test_speeds(speeds, about, status):
    assert statuses(evaluated(pump(speeds)), "7.1.1.1", about) == [status]


@pytest.mark.parametrize(
    ("flows", "expected"),
    [
        (FLOWS[:5], ["fail", "pass"]),
        ((*FLOWS[:5], 200.5), ["fail", "pass"]),
        ((40, 50, 60, 70, 80, 240), ["pass", "warning"]),
    ],
)
def test_six_different_and_even_flows(flows, expected):
    assert statuses(evaluated(pump(flows=flows)), "7.1.1.2") == expected


@pytest.mark.parametrize(("value", "status"), [(77.9, "fail"), (78, "pass"), (82, "pass"), (82.1, "fail")])
def test_temperature(value, status):
    record = pump()
    record["readings"]["rows"][5]["temperature"] = value
    assert statuses(evaluated(record), "6.2.1") == [status]
    coolant = evaluated(changed(record, liquid={"name": "water with 40 % glycol"}))
    assert statuses(coolant, "6.2.1") == [status.replace("fail", "warning")]
    assert statuses(coolant, "6.1.1") == ["not_checked"]


@pytest.mark.parametrize("column", CLASSES)
def test_each_instruments_class(column):
    document = evaluated(pump(instruments={column: {"accuracy_class": CLASSES[column] + 0.01}}))
    assert [c["clause"] for c in checks(document) if c["status"] == "fail"] == [f"JB/T 8126.2 {CLAUSES[column]}"]


@pytest.mark.parametrize("column", ["flow", "speed", "torque", "temperature"])
def test_without_a_class_the_uncertainty_stands_in(column):
    for stated, status in ((CLASSES[column], "pass"), (CLASSES[column] + 0.01, "fail"), (None, "not_checked")):
        record = pump(instruments={column: None}, uncertainty={column: stated and f"{stated} %"})
        assert statuses(evaluated(record), CLAUSES[column]) == [status, *["warning"] * (status == "fail")]


@pytest.mark.parametrize(
    ("size", "rated_flow", "status"), [(0.85, None, "pass"), (0.86, None, "fail"), (0.86, "80 L/min", "pass")]
)
def test_the_pressure_limit_binds_the_difference_at_the_rated_or_middle_flow(size, rated_flow, status):
    """At 160 L/min the difference is 171.1 kPa, of which 0.5 % is 0.855."""
    record = pump(
        pump={"rated_flow": rated_flow},
        instruments={"inlet_pressure": None, "outlet_pressure": None},
        uncertainty={"inlet_pressure": "0 kPa", "outlet_pressure": f"{size} kPa"},
    )
    assert statuses(evaluated(record), "6.3.2.2") == [status, "warning"]


@pytest.mark.parametrize(
    ("counts", "general", "of_speed"),
    [
        ((2,), 1.2, 0.4),
        ((3, 4), 1.8, 0.6),
        ((5, 6), 3.5, 1.0),
        ((7, 8), 4.5, 1.4),
        ((9, 12), 5.8, 1.6),
        ((13, 20), 5.9, 1.8),
        ((21,), 6.0, 2.0),
    ],
)
def test_each_row_of_table_3(counts, general, of_speed):
    for count in counts:
        for column, name, most in (("flow", "Flow", general), ("speed", "Pump speed", of_speed)):
            for spread, status in ((most, "pass"), (most + 0.01, "fail")):
                assert statuses(evaluated(repeated(column, count, spread)), "6.5.1", f"readings: {name}") == [status]


@pytest.mark.parametrize(("column", "name"), [("outlet_pressure", "Head"), ("torque", "Torque"), ("torque", "Input")])
def test_table_3_covers_head_torque_and_power(column, name):
    for spread, status in ((1.8, "pass"), (1.81, "fail")):
        assert statuses(evaluated(repeated(column, 3, spread)), "6.5.1", f"readings: {name}") == [status]


@pytest.mark.parametrize(
    ("column", "swing", "status"),
    [("flow", 6, "not_checked"), ("flow", 6.01, "fail"), ("speed", 2, "not_checked"), ("speed", 2.01, "fail")],
)
def test_rows_can_fail_table_2_but_not_pass_it(column, swing, status):
    assert statuses(evaluated(repeated(column, 3, 2 * swing)), "6.5.1", "Fluctuation") == [status]


def test_single_rows_may_not_be_dropped():
    record = pump()
    record["readings"]["rows"][0]["excluded"] = "an outlier"
    assert "does not allow" in refused(record)


@pytest.mark.parametrize("column", ["flow", "speed", "torque", "outlet_pressure"])
def test_a_missing_reading_makes_the_test_invalid(column):
    record = pump(flows=(*FLOWS, 280))
    del record["readings"]["rows"][8][column]
    assert statuses(evaluated(record), "7.1.1.3") == ["fail"]


@pytest.mark.parametrize("row", [9, 15])
def test_a_stray_reading_warns_once_with_or_without_bands(row):
    band = {"quantity": "head", "units": ["L/min", "m"], "curve": [[160, 17]], "minus": "3 %"}
    for bands in ([], [band]):
        record = pump(acceptance={"bands": bands})
        record["readings"]["rows"][row - 1]["torque"] *= 10
        document = evaluated(record)
        assert [(note["row"], note["column"]) for note in document["row_notes"]] == [(row, "torque")]
        assert [point["point"] for point in document["points"] if point.get("suspect")] == [row]
        assert statuses(document, about="far off") == ["warning"]


def test_bands_judge_the_points_at_the_rated_speed():
    """Slower points are 8 to 15 % less efficient, and would fail this band."""
    band = {"quantity": "efficiency", "units": ["L/min", "%"], "curve": [[150, 59], [210, 57]], "minus": "2 %"}
    document = evaluated(pump(acceptance={"bands": [band]}))
    assert document["verdict"] == "pass"
    assert [point["point"] for point in document["points"] if point["zones"]] == [16, 17]
    point = {"quantity": "head_at_rated_speed", "units": ["L/min", "m"], "curve": [[160, 18]], "minus": "3 %"}
    assert evaluated(pump(acceptance={"bands": [band, point]}))["verdict"] == "fail"
    waiver = [{"clause": "JB/T 8126.2 7.1.1.1", "reason": "agreed"}]
    assert evaluated(pump([1500, 2250], acceptance={"bands": [band]}, deviations=waiver))["verdict"] == "invalid"


@settings(max_examples=10, derandomize=True, deadline=None, database=None)
@given(seed=st.integers(0, 1000), spread=st.floats(0, 5))
def test_units_and_the_order_of_rows_change_nothing(seed, spread):
    record = repeated("flow", 5, spread)
    other = changed(record)
    random.Random(seed).shuffle(other["readings"]["rows"])
    other["readings"]["units"] |= {"flow": "m3/h", "temperature": "degF", "outlet_pressure": "bar"}
    for row in other["readings"]["rows"]:
        row.update(flow=row["flow"] * 0.06, temperature=176, outlet_pressure=row["outlet_pressure"] / 100)
    first, second = evaluated(record), evaluated(other)
    assert statuses(first) == statuses(second)
    one, two = ({point["point"]: point["efficiency"] for point in each["points"]} for each in (first, second))
    assert one == pytest.approx(two)


def test_the_guide_keeps_the_speeds_begun_and_suggests_the_rest():
    steps = build_guide(pump([2000])).steps[1:]
    assert [(step.text[3:7], step.done) for step in steps] == [
        ("1500", False),
        ("2000", True),
        ("3000", False),
        ("3450", False),
    ]
