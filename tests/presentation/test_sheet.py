from zoneinfo import ZoneInfo

import pytest

from pumplab.presentation.display import rounded
from pumplab.presentation.guide import build_guide, merely_unfinished
from pumplab.presentation.sheet import build_sheet
from tests.calc.support import case_record, evaluated, make_record

RECORD = case_record("gost17335-inside-only-by-envelope")
DOCUMENT = evaluated(RECORD)


@pytest.mark.parametrize(
    ("value", "uncertainty", "text"),
    [
        (1.23456, 0.026, "1.235 ± 0.026"),
        (1.23456, 0.0996, "1.23 ± 0.10"),
        (-0.001, 2.5, "0.0 ± 2.5"),
        (98765.4, 0, "98765"),
    ],
)
def test_the_uncertainty_has_two_figures_and_the_value_matches(value, uncertainty, text):
    assert rounded(value, uncertainty, "en") == text


@pytest.mark.parametrize(
    ("system", "units", "first_flow"),
    [
        ("standard", ["MPa", "L/s", "kW"], "4.084 ± 0.065"),
        ("si", ["MPa", "m³/h", "kW"], "14.70 ± 0.24"),
        ("mkgss", ["kgf/cm²", "m³/h", "kW"], "14.70 ± 0.24"),
        ("us", ["psi", "US gpm", "hp"], "64.7 ± 1.0"),
    ],
)
def test_tables_charts_and_checks_share_one_system_of_units(system, units, first_flow):
    sheet = build_sheet(RECORD, DOCUMENT, "en", system)
    table, chart = sheet.tables[0], sheet.charts[0]
    assert [heading.unit for heading in table.headings[1:4]] == units
    assert table.rows[0][2].text == first_flow
    assert [chart.x.unit, chart.panels[0].y.unit] == units[:2]
    measured = next(trace for trace in chart.panels[0].traces if trace.role == "measured")
    assert measured.y[0] == pytest.approx(float(first_flow.split()[0]), rel=1e-3)
    assert sheet.checks[0].required.endswith(units[1])


def test_fahrenheit_has_an_offset_but_a_difference_has_none():
    found = {check.subject: check.found for check in build_sheet(RECORD, DOCUMENT, "en", "us").checks}
    assert (found["Liquid temperature"], found["Change in liquid temperature"]) == ("107.2\xa0°F", "1.5\xa0K")


def test_the_sheet_shows_what_was_stored_and_never_recalculates():
    record = case_record("gost17335-inside-only-by-envelope", pump={"rated_speed": "100 rpm"})
    sheet = build_sheet(record, DOCUMENT, "ru")
    assert (sheet.verdict_label, sheet.standard) == ("Соответствует", "ГОСТ 17335-79")
    assert (sheet.tables[0].rows[4][2].text, sheet.tables[0].rows[4][2].zone) == ("3,550 ± 0,057", "marginal_fail")
    assert [cell.text for cell in sheet.readings.rows[0][:3]] == ["1", "1", "4,00065"]


def test_the_budget_puts_the_largest_share_first():
    budget = next(
        b for b in build_sheet(RECORD, DOCUMENT).budgets if b.decisive and b.quantity == "Flow at rated speed"
    )
    assert [(line.source, line.sensitivity) for line in budget.lines] == [("Flow", "1.00"), ("Pump speed", "−1.00")]
    assert (budget.point, budget.lines[0].share) == ("Point 5", pytest.approx(100 * 2.25 / 2.34))


def test_a_budget_names_its_stroke():
    record = case_record("gbt7782-accuracy")
    assert build_sheet(record, evaluated(record)).budgets[0].point == "Relative stroke 100\xa0%"


@pytest.mark.parametrize(
    ("zone", "language", "name", "times"),
    [
        (None, "en", "UTC+03:00", ["2026-01-05 23:30", "2026-01-06 07:00:15"]),
        (ZoneInfo("Asia/Shanghai"), "ru", "Asia/Shanghai", ["06.01.2026 04:30", "06.01.2026 12:00:15"]),
    ],
)
def test_a_logs_times_are_on_one_clock_in_every_table(zone, language, name, times):
    rows = [{"at": "2026-01-05T23:30:00+03:00", "event": "start"}, {"at": "2026-01-06T04:00:15Z", "event": "stop"}]
    record = make_record("gbt7784.endurance", {}, rows, pump=case_record("gbt7784-flowmeter-torque")["pump"])
    sheet = build_sheet(record, evaluated(record), language, zone=zone)
    events = next(table for table in sheet.tables if table.id == "events")
    assert [row[0].text for row in events.rows] == [row[1].text for row in sheet.readings.rows] == times
    assert events.headings[0].unit == sheet.readings.headings[1].unit == name


def test_the_guide_counts_the_rows_that_a_step_takes():
    """GB/T 7782 6.2.7: three steady readings at each stroke, then three, two, two, one and one repeats."""
    steps = build_guide(case_record("gbt7782-accuracy")).steps
    assert [step.rows for step in steps] == [3, 3, 3, 3, 3, 3, 2, 2, 1, 1]


@pytest.mark.parametrize(
    ("case", "unfinished"),
    [("gbt7782-accuracy-too-few-readings", True), ("jbt8126-water-too-cool", False), ("gbt7782-accuracy", False)],
)
def test_an_unfinished_test_is_told_from_a_spoilt_one(case, unfinished):
    record = case_record(case)
    assert merely_unfinished(build_guide(record), evaluated(record)) is unfinished


def test_the_reason_names_the_failed_condition():
    record = case_record("gost17335-speed-too-low")
    assert (
        build_sheet(record, evaluated(record)).verdict_reason
        == "Test conditions not met: Pump speed (GOST 17335 2.4.1.1)."
    )


def test_the_guide_says_what_is_missing_and_never_raises():
    assert "Density" in build_guide(case_record("oil-without-a-density")).missing[0]
    assert "row 4, speed" in build_guide(case_record("zero-speed")).missing[0]
    assert build_guide({}).missing
