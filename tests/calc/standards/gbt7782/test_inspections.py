"""Limits are read from the published tables 1, 2 and 7, and clauses 5.1 and 5.2."""

import pytest

from pumplab.presentation.guide import build_guide
from tests.calc.standards.gbt7782.records import at, edited, judged, outcome, record
from tests.calc.support import evaluated, refused, statuses

HELD = {"item": "pump_head", "test_pressure": 6, "duration": 30, "satisfactory": True}
SEATS = [{"item": side, "duration": 3, "satisfactory": True} for side in ("inlet", "outlet")]
DRIED = {"oven_temperature": 80, "drying_time": 60, "cooling_time": 30, "residue": 50}
ADJUSTED = [
    {"item": "big_end", "contact_area": 60},
    {"item": "small_end", "contact_area": 60},
    {"item": "zero", "stroke_error": 0.2},
    {"item": "setting", "stroke_error": 0.1},
    {"item": "repeat", "stroke_error": -0.2},
    {"item": "response", "response_angle": 3.6},
]
STROKE_50 = {"stroke_length": "50 mm"}
DIAPHRAGM = {"kind": "diaphragm"}


@pytest.mark.parametrize(("rated", "needed"), [(4, 6), (16, 24), (17, 24), (20, 26)])
def test_table_1(rated, needed):
    assert outcome("hydrostatic", [{**HELD, "test_pressure": needed}], pump=at(rated)) == "pass"
    assert outcome("hydrostatic", [{**HELD, "test_pressure": needed - 0.01}], pump=at(rated)) == "invalid 5.2.2"
    assert f"{needed}" in build_guide(record("hydrostatic", [], pump=at(rated))).steps[0].text


@pytest.mark.parametrize(
    ("rows", "pump", "expected"),
    [
        ([{**HELD, "duration": 29.9}], {}, "invalid 5.2.2"),
        ([{**HELD, "satisfactory": False}], {}, "fail 5.2.2"),
        ([HELD, {**HELD, "test_pressure": None}], {}, "invalid 5.2.2"),
        ([HELD, {**HELD, "satisfactory": None}], {}, "invalid 5.2.2"),
        ([{**HELD, "item": "other"}], {}, "invalid"),
        ([HELD], {"cylinders": 2}, "invalid 5.2.2"),
        ([HELD], {"hydrostatic_pressure": "7 MPa"}, "invalid 5.2.2"),
        ([{**HELD, "test_pressure": 5}], {"hydrostatic_pressure": "5 MPa"}, "invalid 5.2.2"),
    ],
)
def test_hydrostatic(rows, pump, expected):
    assert outcome("hydrostatic", rows, pump=pump) == expected


def test_valve_seats():
    assert outcome("valve_seat", SEATS) == "pass"
    assert outcome("valve_seat", edited(SEATS, 1, duration=2.9)) == "invalid 5.2.1"
    assert outcome("valve_seat", edited(SEATS, 1, satisfactory=False)) == "fail 5.2.1"
    assert outcome("valve_seat", SEATS[:1]) == "invalid"
    assert outcome("valve_seat", SEATS * 2, pump={"cylinders": 3}) == "invalid 5.2.1"


@pytest.mark.parametrize(
    ("frame", "limit"), [("0.4", 100), ("1.6", 200), ("5", 500), ("12.5", 800), ("25", 800), ("50", 1000)]
)
def test_table_2_is_strict(frame, limit):
    assert outcome("cleanliness", [{**DRIED, "residue": limit - 0.1}], pump={"frame": frame}) == "pass"
    document = judged("cleanliness", [{**DRIED, "residue": limit / 2}] * 2, pump={"frame": frame})
    assert statuses(document, "5.2.3") == ["fail"] + ["warning"] * (frame == "25")


@pytest.mark.parametrize("rule", ["guarded", "simple"])
def test_a_residue_on_the_limit_fails_with_an_uncertainty_too(rule):
    sections = {"pump": {"frame": "0.4"}, "uncertainty": {"residue": "1 mg"}, "acceptance": {"rule": rule}}
    assert outcome("cleanliness", [{**DRIED, "residue": 100}], **sections) == "fail 5.2.3"
    assert judged("cleanliness", [{**DRIED, "residue": 99.5}], **sections)["verdict"] == {"guarded": "fail"}.get(
        rule, "pass"
    )


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ({"oven_temperature": 75}, "pass"),
        ({"oven_temperature": 85}, "pass"),
        ({"oven_temperature": 74.9}, "invalid 6.2.12"),
        ({"oven_temperature": 85.1}, "invalid 6.2.12"),
        ({"drying_time": 59}, "invalid 6.2.12"),
        ({"cooling_time": 29}, "invalid 6.2.12"),
        ({"cooling_time": None}, "invalid 6.2.12"),
        ({"residue": None, "gross_mass": 20.099, "tare_mass": 20}, "pass"),
        ({"residue": None, "gross_mass": 20.1, "tare_mass": 20}, "fail 5.2.3"),
    ],
)
def test_preparing_and_weighing_the_residue(cells, expected):
    assert outcome("cleanliness", [{**DRIED, **cells}], pump={"frame": "0.4"}) == expected


def test_cleanliness_needs_a_frame_or_an_agreed_limit():
    assert outcome("cleanliness", [DRIED]) == "invalid"
    assert outcome("cleanliness", [DRIED], acceptance={"limits": {"residue": "60 mg"}}) == "pass"
    assert "gross_mass" in refused(record("cleanliness", [{"gross_mass": 19, "tare_mass": 20}]))


@pytest.mark.parametrize(
    ("index", "cells", "expected"),
    [
        (0, {}, "pass"),
        (0, {"contact_area": 59.9}, "fail 5.1.2"),
        (1, {"contact_area": 59.9}, "fail 5.1.2"),
        (3, {"stroke_error": 0.101}, "fail 5.1.7"),
        (3, {"stroke_error": -0.101}, "fail 5.1.7"),
        (4, {"stroke_error": 0.201}, "fail 5.1.7"),
        (4, {"stroke_error": -0.201}, "fail 5.1.7"),
        (5, {"response_angle": 3.61}, "fail 5.1.7"),
        (3, {"stroke_error": None}, "invalid 5.1.7"),
    ],
)
def test_stroke_adjustment(index, cells, expected):
    assert outcome("stroke_adjustment", edited(ADJUSTED, index, **cells), pump=STROKE_50) == expected


@pytest.mark.parametrize(("length", "limit"), [(50, 0.5), (50.1, 0.3)])
@pytest.mark.parametrize("sign", [1, -1])
def test_the_zero_error_must_be_less_than_its_limit(length, limit, sign):
    pump = {"stroke_length": f"{length} mm"}
    assert outcome("stroke_adjustment", edited(ADJUSTED, 2, stroke_error=sign * (limit - 0.001)), pump=pump) == "pass"
    assert outcome("stroke_adjustment", edited(ADJUSTED, 2, stroke_error=sign * limit), pump=pump) == "fail 5.1.6"


def test_errors_from_the_plungers_travel():
    travels = [("zero", None, 0.1), ("setting", 50, 25.04), ("repeat", 50, 24.95)]
    rows = [*ADJUSTED[:2], ADJUSTED[5], *({"item": i, "stroke": s, "plunger_travel": t} for i, s, t in travels)]
    document = evaluated(record("stroke_adjustment", rows, pump=STROKE_50))
    assert document["verdict"] == "pass"
    errors = [document["results"][f"{name}_error"] for name in ("zero", "setting", "repeat")]
    assert errors == pytest.approx([0.2, 0.08, -0.18])
    assert outcome("stroke_adjustment", edited(rows, -1, stroke=30), pump=STROKE_50) == "invalid 5.1.7"


@pytest.mark.parametrize(("error", "expected"), [(0.1, "pass"), (0.11, "fail 5.1.7")])
def test_a_handwheel_takes_the_place_of_the_dial(error, expected):
    rows = [*ADJUSTED[:3], {"item": "handwheel", "stroke_error": error}]
    assert outcome("stroke_adjustment", rows, pump={**STROKE_50, "stroke_indicator": "handwheel"}) == expected
    assert judged("stroke_adjustment", rows, pump=STROKE_50)["verdict"] == "invalid"


def lifts(opening, line, reseating=0.9):
    lift = {"item": "chamber", "opening_pressure": opening, "reseating_pressure": reseating * opening}
    return [*[{**lift, "satisfactory": True}] * 3, {"item": "line", "opening_pressure": line}]


@pytest.mark.parametrize(("rated", "least", "most"), [(4, 4.4, 5), (1, 1.2, 1.25), (0.8, 1, 1)])
def test_the_chamber_valves_opening_pressure(rated, least, most):
    found = [
        outcome("relief", lifts(opening, 1.2 * rated), pump=at(rated, **DIAPHRAGM))
        for opening in (least - 0.001, least, most, most + 0.001)
    ]
    assert found == ["fail 5.2.4", "pass", "pass", "fail 5.2.4"]


def test_below_0_8_mpa_the_highest_opening_pressure_is_agreed():
    pump, agreed = at(0.5, **DIAPHRAGM), {"limits": {"highest_opening_pressure": "0.8 MPa"}}
    assert outcome("relief", lifts(0.7, 0.6), pump=pump) == "invalid"
    found = [outcome("relief", lifts(each, 0.6), pump=pump, acceptance=agreed) for each in (0.69, 0.7, 0.8, 0.81)]
    assert found == ["fail 5.2.4", "pass", "pass", "fail 5.2.4"]


@pytest.mark.parametrize(
    ("name", "rows", "gauge"),
    [("relief", lifts(4.5, 4.8), "opening_pressure"), ("hydrostatic", [HELD], "test_pressure")],
)
def test_the_gauge_and_the_grade(name, rows, gauge):
    assert outcome(name, rows, uncertainty={gauge: "1.5 %"}) == "pass"
    assert outcome(name, rows, uncertainty={gauge: "1.51 %"}) == "invalid 4.5.4"
    assert outcome(name, rows, uncertainty={gauge: "0.51 %"}, options={"grade": 1}) == "invalid 4.5.4"
    for kind in ("type", "periodic"):
        assert outcome(name, rows, options={"test_kind": kind}) == "invalid 6.7.3"


def test_reseating_and_the_three_trials():
    rows = lifts(4.5, 4.8)
    assert outcome("relief", lifts(4.5, 4.8, 0.8), pump=DIAPHRAGM) == "pass"
    assert outcome("relief", lifts(4.5, 4.8, 0.799), pump=DIAPHRAGM) == "fail 5.2.4"
    assert outcome("relief", rows[1:], pump=DIAPHRAGM) == "invalid 6.2.4"
    assert outcome("relief", rows[:3], pump=DIAPHRAGM) == "invalid"
    assert outcome("relief", rows[3:], pump=DIAPHRAGM) == "invalid 6.2.4"
    assert outcome("relief", edited(rows, 0, satisfactory=False), pump=DIAPHRAGM) == "fail 6.2.4"
    assert "reseating_pressure" in refused(record("relief", lifts(4.5, 4.8, 1.1)))


@pytest.mark.parametrize(("vacuum", "warned"), [(80, False), (79, True)])
def test_the_compensating_valve_only_warns(vacuum, warned):
    rows = [*lifts(4.5, 4.8), {"item": "compensating", "vacuum_degree": vacuum, "satisfactory": True}]
    document = judged("relief", rows, pump=DIAPHRAGM)
    assert (document["verdict"], "warning" in statuses(document, "5.2.4")) == ("pass", warned)


@pytest.mark.parametrize(
    ("rated", "setting", "floor"),
    [(0.2, 0.24, 0), (5, 6, 0), (5.1, 6, 6), (10, 11.5, 6), (20, 23, 6), (20.5, 23, 23), (50, 55, 23)],
)
def test_table_7(rated, setting, floor):
    def status(pressure):
        return statuses(judged("relief", [{"item": "line", "opening_pressure": pressure}], pump=at(rated)), "6.1.7")[0]

    least, most = max(setting - 0.05 * rated, floor), setting + 0.05 * rated
    found = [status(pressure) for pressure in (least - 0.001, least, most, most + 0.001)]
    assert found == ["fail", "pass", "pass", "fail"]


@pytest.mark.parametrize("rated", [0.19, 51])
def test_outside_table_7_the_setting_is_agreed(rated):
    rows = [{"item": "line", "opening_pressure": 1.1 * rated}]
    agreed = {"limits": {"line_valve_pressure": f"{1.1 * rated} MPa"}}
    assert statuses(judged("relief", rows, pump=at(rated)), "6.1.7")[0] == "not_checked"
    assert statuses(judged("relief", rows, pump=at(rated), acceptance=agreed), "6.1.7")[0] == "pass"
