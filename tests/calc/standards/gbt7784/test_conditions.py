"""Tables 2 to 5, clauses 4.4 and 5, and annex C. The limits and ratios are the published ones."""

import numpy as np
import pytest

from pumplab.calc.standards.gbt7784.outliers import allowed_ratio, grubbs_ratio
from pumplab.calc.uncertainty import student_t
from tests.calc.standards.gbt7784.records import curve, failed, performance, record, row, scattered
from tests.calc.support import evaluated, refused, statuses

BY_MOTOR = {"torque": None, "driver_power": 40}
BY_CURRENT = {"torque": None, "dc_voltage": 400, "dc_current": 100}
BY_TANK = {"flow": None, "volume": 87.5, "time": 30}
BY_SCALE = {"flow": None, "mass": 100, "time": 30}
RIG = {"motor_efficiency": "90 %", "barometric_pressure": "100 kPa"}
grades = pytest.mark.parametrize("grade", [1, 2])


def judged(rows, clause, about="", *, grade=2, rig=None, **sections):
    """At one point, so that nothing warns of other points."""
    rig = {**RIG, **(rig or {})}
    return statuses(
        evaluated(record("rated_point", rows, options={"grade": grade}, rig=rig, **sections)), clause, about
    )


@grades
@pytest.mark.parametrize(
    ("column", "mean", "of", "limits", "cells"),
    [
        ("outlet_pressure", 10, 10, (5, 10), {}),
        ("inlet_pressure", 0, 0.1, (6, 12), {}),
        ("flow", 10, 10, (1, 2), {}),
        ("speed", 300, 300, (1, 2), {"torque": None}),
        ("torque", 1000, 1000, (2, 4), {}),
        ("driver_power", 40, 40, (2, 4), {}),
    ],
)
def test_table_2_can_fail_but_never_passes(grade, column, mean, of, limits, cells):
    for share, fails in ((1, False), (1.01, True)):
        swing = of * limits[grade - 1] / 100 * share
        rows = [row(point=1, **{**cells, column: mean + side * swing}) for side in (-1, 0, 1)]
        assert set(judged(rows, "4.4.2", grade=grade)) == ({"fail", "not_checked"} if fails else {"not_checked"})


def test_counted_strokes_are_free_of_table_2():
    rows = [row(point=1, speed=None, torque=None, strokes=count, time=30) for count in (145, 150, 155)]
    assert judged(rows, "4.4.2") == ["not_checked"]


@grades
@pytest.mark.parametrize(
    ("clause", "column", "about", "limits", "cells", "sections"),
    [
        ("4.5.4", "flow", "Flow", (1, 1.5), {}, {}),
        ("4.5.4", "flow", "Flow", (0.25, 0.25), {}, {"pump": {"kind": "metering"}}),
        ("4.5.4", "outlet_pressure", "Differential", (0.5, 1.5), {}, {}),
        ("4.5.4", "temperature", "temperature", (1, 1.5), {}, {}),
        ("4.5.4", "speed", "speed", (0.2, 0.5), {}, {}),
        ("4.5.4", "torque", "Torque", (1, 2), {}, {}),
        ("4.5.4", "driver_power", "Motor", (1, 2), BY_MOTOR, {}),
        ("4.5.5", "flow", "Flow", (2, 3), {}, {}),
        ("4.5.5", "flow", "Flow", (0.25, 0.5), {}, {"pump": {"kind": "metering"}}),
        ("4.5.5", "speed", "speed", (1, 2), {}, {}),
        ("4.5.5", "temperature", "temperature", (2, 3), {}, {}),
        ("4.5.5", "outlet_pressure", "Differential", (1.5, 3.5), {}, {}),
        ("4.5.5", "torque", "Input power", (2, 3.5), {}, {}),
        ("4.5.5", "torque", "Efficiency", (3, 5), {}, {}),
        ("5.5.3", "dc_current", "(table 5): Motor current", (0.2, 0.5), BY_CURRENT, {}),
        ("5.5.3", "dc_voltage", "(table 5): Motor voltage", (0.2, 0.5), BY_CURRENT, {}),
        ("5.5.3", "driver_power", "table 5", (0.5, 1), BY_MOTOR, {"rig": {"power_meter": "wattmeter"}}),
        ("5.5.3", "driver_power", "table 5", (0.2, 0.5), BY_MOTOR, {"rig": {"power_meter": "digital"}}),
        ("5.1.5", "volume", "tank", (0.5, 0.5), BY_TANK, {}),
        ("5.1.5", "volume", "Volume", (0.05, 0.05), BY_TANK, {"pump": {"kind": "metering"}}),
    ],
)
def test_tables_3_to_5(grade, clause, column, about, limits, cells, sections):
    rows = curve((10,), **cells)
    exact = {name: "0 %" for name in rows[0] if name != "point"}
    for share, status in ((0.99, "pass"), (1, "pass"), (1.01, "fail")):
        stated = {**exact, column: f"{limits[grade - 1] * share} %"}
        assert judged(rows, clause, about, grade=grade, uncertainty=stated, **sections) == [status]


@pytest.mark.parametrize(("percent", "status"), [(0.5, "pass"), (0.7, "not_checked"), (1.01, "fail")])
def test_a_power_meter_of_unknown_kind(percent, status):
    assert judged(curve((10,), **BY_MOTOR), "5.5.3", uncertainty={"driver_power": f"{percent} %"}) == [status]


@grades
@pytest.mark.parametrize(("percent", "status"), [(0.2, "pass"), (0.21, "fail")])
def test_transformers(grade, percent, status):
    rig = {"transformer_uncertainty": f"{percent} %"}
    assert judged(curve((10,), **BY_MOTOR), "5.5.3", "transformers", grade=grade, rig=rig) == [status]


def test_limits_on_instruments_bind_at_the_rated_point_and_warn_elsewhere():
    document = evaluated(performance(uncertainty={"outlet_pressure": "0.1 MPa", "inlet_pressure": "0 MPa"}))
    assert statuses(document, "4.5.4", "Differential") == ["pass", "warning"]
    assert statuses(document, "4.5.4", "Flow") == ["not_checked"]


@pytest.mark.parametrize(("top", "status"), [(14.9, "fail"), (15, "pass"), (30, "pass"), (30.1, "fail")])
def test_the_middle_third_of_the_scale(top, status):
    ranges = {"outlet_pressure": {"range": ["0 MPa", f"{top} MPa"]}, "torque": {"range": ["0 N*m", f"{top * 105} N*m"]}}
    document = evaluated(performance(instruments=ranges))
    assert statuses(document, "5.2.7") == statuses(document, "5.5.2") == [status]


@pytest.mark.parametrize(("step", "status"), [(0.49, "pass"), (0.5, "fail")])
def test_the_scale_resolves_less_than_half_a_percent(step, status):
    assert judged(curve((10,), **BY_SCALE), "5.1.6", instruments={"mass": {"resolution": f"{step} kg"}}) == [status]


@pytest.mark.parametrize(("kind", "least"), [("plunger", 20), ("metering", 30)])
def test_the_measuring_time(kind, least):
    for time, status in ((least, "pass"), (least - 0.1, "fail")):
        assert judged(curve((10,), **{**BY_TANK, "time": time}), "5.1.8", pump={"kind": kind}) == [status]


@pytest.mark.parametrize(("swing", "status"), [(2, "pass"), (2.01, "fail")])
def test_the_temperature_stays_near_its_mean(swing, status):
    assert judged([row(point=1, temperature=20 + side * swing) for side in (-1, 0, 1)], "4.4.3.3") == [status]


@pytest.mark.parametrize(("temperature", "status"), [(50, "pass"), (50.1, "warning")])
def test_hot_water_only_warns(temperature, status):
    assert judged(curve((10,), temperature=temperature), "4.4.3.1") == [status]


@pytest.mark.parametrize(("needed", "status"), [("9.9 m", "pass"), ("10 m", "fail"), (None, "not_checked")])
def test_the_bench_offers_enough_npsh(needed, status):
    """(100 − 2.34) kPa is 9.97 m of water at 20 °C."""
    assert judged(curve((10,)), "4.4.1.2", pump={"rated_npsh": needed}) == [status]


@pytest.mark.parametrize(("grade", "clauses"), [(1, []), (2, ["4.1.1"])])
def test_a_type_test_needs_grade_1(grade, clauses):
    assert failed(evaluated(performance(options={"grade": grade, "test_kind": "type"}))) == clauses


@pytest.mark.parametrize(("most", "status"), [(0.25, "pass"), (0.24, "fail")])
def test_the_agreed_limit_on_scatter(most, status):
    """t·s/√n = 4.303 × 0.01 / √3, which is 0.248 % of 10."""
    rows, limits = [row(point=1, flow=flow) for flow in (9.99, 10, 10.01)], {"random_uncertainty": f"{most} %"}
    assert judged(rows, "C.3", "Random uncertainty: Flow", acceptance={"limits": limits}) == [status]


def test_tables_c1_and_c3_agree_with_their_distributions():
    counts = np.arange(3.0, 21)
    printed = "4.30 3.18 2.78 2.57 2.45 2.36 2.31 2.26 2.23 2.20 2.18 2.16 2.14 2.13 2.12 2.11 2.10 2.09"
    assert student_t(counts - 1) == pytest.approx([float(t) for t in printed.split()], abs=0.0051)
    # Table C.3 was rounded twice: 2.3547 at eleven readings is printed as 2.36.
    assert allowed_ratio(counts) == pytest.approx(grubbs_ratio(counts), abs=0.0055)


def with_flows(flows, excluded=(), **sections):
    rows = scattered("flow", flows)
    for number in excluded:
        rows[number - 1]["excluded"] = "Air in the meter"
    return evaluated(performance(rows, **sections))


ONE_STRAY = (10.5, 10.501, 10.499, 10.5, 10.56)


def test_an_outlier_is_proposed_and_still_counts():
    document = with_flows(ONE_STRAY)
    assert [(note["row"], note["column"], note["kind"]) for note in document["row_notes"]] == [(17, "flow", "outlier")]
    assert document["points"][-1]["flow"] == pytest.approx(10.512)
    assert (statuses(document, "C.3"), document["verdict"]) == (["warning"], "pass")


@pytest.mark.parametrize(
    ("flows", "resolution", "rows"),
    [
        ((10.5, 10.5, 10.5, 10.44), None, [16]),
        ((10.5, 10.5, 10.56), None, []),
        ((10.49, 10.5, 10.5, 10.51, 10.552), None, [17]),  # R = 1.713
        ((10.49, 10.5, 10.5, 10.51, 10.55), None, []),  # R = 1.706
        ((10.5, 10.5, 10.5, 10.6), "0.1 m3/h", []),
        ((10.5, 10.5, 10.5, 10.7), "0.1 m3/h", [16]),
        ((10.1,) * 7, None, []),
    ],
)
def test_which_rows_are_proposed(flows, resolution, rows):
    instruments = {"flow": {"resolution": resolution}} if resolution else {}
    assert with_flows(flows, instruments=instruments)["results"]["outlier_rows"] == rows


def test_an_outlier_may_be_excluded():
    document = with_flows(ONE_STRAY, [17])
    assert document["points"][-1]["flow"] == pytest.approx(10.5)
    assert (statuses(document, "C.3"), document["verdict"]) == (["pass", "pass"], "pass")


def test_a_second_outlier_is_tested_without_the_first():
    flows = (10.5, 10.5, 10.5, 10.5, 10.51, 10.7)
    assert with_flows(flows, [17, 18])["verdict"] == "pass"
    assert with_flows(flows, [17])["verdict"] == "invalid"


@pytest.mark.parametrize(
    ("flows", "excluded"),
    [(ONE_STRAY, [14]), (ONE_STRAY, [14, 17]), ((10.5, 10.5, 10.56), [15]), (ONE_STRAY, range(13, 18))],
)
def test_an_improper_exclusion_never_passes(flows, excluded):
    document = with_flows(flows, excluded)
    assert "C.3" in failed(document)
    assert document["verdict"] == "invalid"


def test_a_whole_spare_point_cannot_be_excluded():
    rows = [*curve(), *[row(9, point=6, flow=9, excluded="Looks low")] * 3]
    assert statuses(evaluated(performance(rows)), "C.3") == ["fail", "fail"]


def test_an_exclusion_needs_a_reason():
    assert "reason" in refused(performance([*curve(), row(point=5, excluded=True)]))
