"""Expected values are computed independently: by hand, or in exact rational arithmetic."""

import random
from fractions import Fraction

import numpy as np
import pytest

from pumplab.calc.corrections import UncertaintyTable, correction_curve, fit_polynomial
from pumplab.platform.languages import LANGUAGES
from pumplab.presentation.sheet import build_sheet
from tests.calc.support import CASES, case_record, checks, evaluated, make_record, refused

UNITS = {"flow": "L/min", "inlet_pressure": "kPa", "outlet_pressure": "kPa", "temperature": "degC"}
METER = {"certificate": "C-12", "method": "interpolation", "unit": "m3/h", "points": [[6, 6.3], [18, 17.7]]}


def record(flows, *entries, column="flow", **sections):
    rows = [{"flow": flow, "inlet_pressure": -10, "outlet_pressure": 300, "temperature": 20} for flow in flows]
    sections |= {"liquid": {"name": "water"}, "corrections": {column: list(entries)}}
    return make_record("centrifugal.performance", UNITS, rows, **sections)


def flows(given):
    return [point["flow"] for point in evaluated(given)["points"]]


def exact_fit(xs, ys, degree):
    size = range(degree + 1)
    rows = [
        [sum(x ** (i + j) for x in xs) for j in size] + [sum(y * x**i for x, y in zip(xs, ys, strict=True))]
        for i in size
    ]
    for i in size:
        pivot = [cell / rows[i][i] for cell in rows[i]]
        rows = [[a - row[i] * b for a, b in zip(row, pivot, strict=True)] for row in rows]
        rows[i] = pivot
    return [float(row[-1]) for row in rows]


@pytest.mark.parametrize(("degree", "start", "step"), [(1, 0, 25), (2, 150_000, 150_000), (3, 300, 10), (5, 1, 1)])
def test_the_fit_equals_exact_least_squares(degree, start, step):
    chance = random.Random(degree)
    xs = [Fraction(start + step * (index % 12)) for index in range(24)]
    ys = [x * Fraction(1003, 1000) + Fraction(chance.randint(-500, 500), 1000) * step for x in xs]
    found = fit_polynomial([float(x) for x in xs], [float(y) for y in ys], degree)
    assert found == pytest.approx(exact_fit(xs, ys, degree), rel=1e-9, abs=0)


def test_interpolation_works_across_units_and_keeps_the_raw_readings():
    given = record([100, 150, 300], METER)
    document = evaluated(given)
    assert flows(given) == pytest.approx([6.3, 9.15, 17.7])
    assert not checks(document, about="calibrated range")
    for language in LANGUAGES:
        sheet = build_sheet(given, document, language)
        assert "C-12" in sheet.conditions[-1].facts[0].text
    table = build_sheet(given, document).tables[-1]
    assert [cell.text for cell in table.rows[1]] == ["2", "150", "152.50"]


def test_outside_the_range_the_nearest_end_serves_and_the_row_is_flagged():
    given = record([0, 50, 200, 400], METER)
    document = evaluated(given)
    assert flows(given) == pytest.approx([0, 3.3, 12, 23.7])
    assert [note["row"] for note in document["row_notes"] if note["column"] == "flow"] == [1, 2, 4]
    (check,) = checks(document, about="calibrated range")
    assert check["status"] == "warning"
    assert "1–2, 4" in check["message"]


def test_none_only_flags():
    given = record([150, 400], {**METER, "method": "none"})
    assert flows(given) == pytest.approx([9, 24])
    assert checks(evaluated(given), about="calibrated range")


def test_a_polynomial_is_not_extrapolated():
    points = [[x, x + x * x / 1000] for x in (6, 10, 14, 18)]
    given = record([200, 500], {**METER, "method": "polynomial", "degree": 2, "points": points})
    assert flows(given) == pytest.approx([12.144, 30.324])
    assert correction_curve(points, "polynomial", 2, 3)[1] == pytest.approx([0.036, 0.144, 0.324])


def test_rising_and_falling_runs_are_averaged():
    points = [[6, 6.1], [18, 18], [6, 6.3]]
    assert flows(record([100], {**METER, "points": points})) == pytest.approx([6.2])


def test_one_point_is_an_offset_also_in_a_unit_with_its_own_zero():
    entry = {"method": "polynomial", "degree": 2, "unit": "degF", "points": [[100, 100.9]]}
    document = evaluated(record([100], entry, column="temperature"))
    assert document["corrections"]["corrected"]["temperature"] == pytest.approx([20.5])
    assert not document["row_notes"]


def test_each_row_takes_its_own_certificate_and_then_the_known_error():
    later = {**METER, "points": [[12, 13]], "rows": [2]}
    error = {"method": "error", "error": "1.2 %", "rows": [2, 3]}
    assert flows(record([100] * 3, error, {**METER, "rows": [1]}, later)) == pytest.approx([6.3, 7 / 1.012, 6 / 1.012])
    assert flows(record([100], {"method": "error", "error": "−5 L/min"})) == pytest.approx([6.3])


def test_a_wattmeter_is_corrected_on_all_its_scales():
    given = record([100], {"method": "error", "error": "25 %"}, column="wattmeter_a")
    given["rig"] = {"wattmeter_constant": "10 W", "motor_efficiency": "100 %"}
    given["readings"]["rows"][0] |= {"wattmeter_a": 50, "wattmeter_b": 50, "wattmeter_c": 25}
    assert evaluated(given)["points"][0]["input_power"] == pytest.approx(1.0)


def test_a_known_error_turns_a_verdict():
    name = "gost17335-inside-band"
    column = next(each for each in ("flow", "volume") if each in CASES[name]["record"]["readings"]["units"])
    assert evaluated(case_record(name))["verdict"] == "pass"
    assert (
        evaluated(case_record(name, corrections={column: [{"method": "error", "error": "30 %"}]}))["verdict"] == "fail"
    )


def test_a_table_of_uncertainty_never_shrinks_beyond_its_ends():
    table = UncertaintyTable(np.array([10.0, 20.0]), np.array([0.1, 0.3]))
    found = table.at(np.array([0, 5, 15, 40, np.nan]))
    assert found == pytest.approx([0.1, 0.1, 0.2, 0.6, np.nan], nan_ok=True)


def test_the_largest_uncertainty_counts():
    stated = ["1 %", {"unit": "L/min", "points": [[300, 2], [100, 1], [100, 2]]}]
    given = record([100, 300], {**METER, "method": "none"}, {"method": "error", "error": "0 %"})
    given["uncertainty"] = {"flow": stated}
    assert [point["uncertainty"]["output_power"] for point in evaluated(given)["points"]] == pytest.approx([2, 1])


@pytest.mark.parametrize(
    ("entries", "words"),
    [
        ([METER, METER], "same row"),
        ([{**METER, "rows": [1]}, {**METER, "rows": [1]}], "same row"),
        ([{**METER, "rows": [2]}], "names row 2"),
        ([{**METER, "rows": [0]}], "counted from 1"),
        ([{**METER, "method": "polynomial", "degree": 2}], "at least 3"),
        ([{**METER, "method": "spline"}], "spline"),
        ([{**METER, "unit": "kPa"}], "kPa"),
        ([{**METER, "unit": None}], "“unit”"),
        ([{**METER, "points": [[1, 2, 3]]}], "pairs of numbers"),
        ([{**METER, "points": [[1, "x"]]}], "x"),
        ([{**METER, "pionts": 1}], "points"),
        ([{"method": "error", "error": "-100 %"}], "−100"),
        ([{"method": "error", "error": "±1 %"}], "one sign"),
        ([{}], "“method”"),
    ],
)
def test_bad_corrections_are_refused_with_their_path(entries, words):
    text = refused(record([100], *entries))
    assert words in text
    assert "corrections.flow" in text


def test_a_correction_may_not_make_a_reading_impossible():
    given = record([100], {"method": "error", "error": "3000 rpm"}, column="speed")
    given["readings"] = {"units": {**UNITS, "speed": "rpm"}, "rows": [{**given["readings"]["rows"][0], "speed": 2900}]}
    assert "impossible" in refused(given)
