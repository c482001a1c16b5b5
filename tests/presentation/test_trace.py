"""Traces of single numbers. The expected formulas and clauses are the standards'; the values are worked by hand."""

import re
from datetime import datetime
from zoneinfo import ZoneInfo

import pytest

from pumplab.calc.catalogue import procedure
from pumplab.calc.messages import InputError
from pumplab.platform import languages
from pumplab.presentation.document import problem_text
from pumplab.presentation.sheet import build_sheet
from pumplab.presentation.trace import trace_result
from tests.calc.support import changed, evaluated, make_record
from tests.presentation.trace_records import keys_of, records_of

UNITS = {"flow": "m3/h", "volume": "L", "mass": "kg", "time": "s", "speed": "rpm", "torque": "N*m", "force": "N"}
UNITS |= {"inlet_pressure": "MPa", "outlet_pressure": "MPa", "temperature": "degC"}
COMMON = {"speed": 300, "inlet_pressure": 0, "temperature": 20}
RECORD = make_record(
    "gbt7784.performance",
    UNITS,
    [
        {"point": "1", "flow": 10.4, "outlet_pressure": 1, "torque": 120, **COMMON},
        {"point": "2", "volume": 100, "time": 36, "outlet_pressure": 3, "force": 610, **COMMON},
        {"point": "2", "volume": 102, "time": 36, "outlet_pressure": 3, "force": 610, **COMMON},
        {"point": "2", "volume": 150, "time": 36, "outlet_pressure": 3, "force": 610, **COMMON, "excluded": "spilt"},
        {"point": "3", "mass": 99, "time": 36, "outlet_pressure": 5, "torque": 500, **COMMON},
    ],
    pump={"rated_speed": "300 rpm", "rated_outlet_pressure": "4 MPa", "rated_flow": "9 m3/h"},
    rig={"lever_arm": "0.5 m", "tare_force": "10 N"},
    liquid={"name": "water"},
)


def traced(key, record=RECORD, language="en", units="standard"):
    return trace_result(record, evaluated(record), key, language, units)


def plain(text):
    return text.replace("\N{NO-BREAK SPACE}", " ")


def test_a_flow_names_its_own_method_rows_and_readings_and_nothing_else():
    trace = traced("measured.2.flow")
    assert (trace.label, trace.point, trace.rows, trace.columns) == ("Flow", "2", [2, 3], ["point", "volume", "time"])
    assert trace.settings == []
    assert [(step.formula, step.clause) for step in trace.steps] == [
        ("Q = 3600·V / t  [m³/h, m³, s]; mean of the point's rows", "GB/T 7784 6.1.1 (1)"),
        ("V; as read", ""),
        ("t; as read", ""),
    ]
    assert trace.steps[0].value.startswith("10.1 ± ")
    assert plain(trace.steps[1].value) == "100; 102 L"


@pytest.mark.parametrize(
    ("key", "columns"),
    [
        ("measured.1.flow", ["point", "flow"]),
        ("measured.3.flow", ["point", "time", "mass", "temperature"]),
        ("measured.1.input_power", ["point", "speed", "torque"]),
        ("measured.2.input_power", ["point", "speed", "force"]),
    ],
)
def test_each_point_follows_the_method_that_its_rows_use(key, columns):
    assert traced(key).columns == columns


def test_an_efficiency_runs_down_to_the_readings_with_the_values_between():
    trace = traced("points.2.efficiency")
    steps = {step.formula.partition(" ")[0]: step for step in trace.steps if "as read" not in step.formula}
    assert trace.steps[0].clause == "GB/T 7784 6.5 (14)"
    values = [plain(steps[symbol].value) for symbol in ("P_u", "P", "M", "ρ")]
    assert values == ["8.417 kW", "9.425 kW", "300.0 N·m", "998.2 kg/m³"]
    settings = {fact.label.rpartition(", ")[2]: plain(fact.text) for fact in trace.settings}
    assert (settings["l"], settings["F₀"], settings["z₂"]) == ("0.5 m", "10 N", "not given; taken as 0 m")


def test_an_interpolated_figure_and_its_check_rest_on_the_two_neighbouring_points():
    sheet = build_sheet(RECORD, evaluated(RECORD))
    (check,) = (each for each in sheet.checks if each.trace)
    for key in (sheet.results[0].trace, check.trace):
        trace = traced(key)
        assert trace.rows == [2, 3, 5]
        assert not {"torque", "force"} & set(trace.columns)
        assert trace.steps[0].clause == "GB/T 7784 4.6.10"


def test_a_logs_times_are_shown_in_the_laboratorys_zone():
    log, zone = procedure("gbt7782.endurance"), ZoneInfo("Asia/Kathmandu")
    record, document = records_of(log.id)[0]
    column = next(one.name for one in log.columns if one.kind == "datetime")
    key = build_sheet(record, document, "en").results[0].trace
    first = datetime.fromisoformat(record["readings"]["rows"][0][column]).astimezone(zone)
    values = [step.value for step in trace_result(record, document, key, "en", zone=zone).steps]
    assert any(value.startswith(f"{first:%Y-%m-%d %H:%M}") for value in values)


def test_a_correction_is_a_step_only_in_the_rows_that_it_corrects():
    certificate = {"certificate": "C-17", "method": "interpolation", "unit": "N*m", "points": [[0, 0], [1000, 1010]]}
    record = changed(RECORD, corrections={"torque": [{**certificate, "rows": [5]}]})
    assert not any("C-17" in step.formula for step in traced("measured.1.input_power", record).steps)
    steps = [step for step in traced("measured.3.input_power", record).steps if step.label == "Torque"]
    assert [plain(step.value) for step in steps] == ["505.00 N·m", "500 N·m"]
    assert "C-17" in steps[0].formula
    assert "row.5.torque" in keys_of(build_sheet(record, evaluated(record)))
    assert (traced("row.5.torque", record).rows, plain(traced("row.5.torque", record).text)) == ([5], "505.00 N·m")


def test_the_stored_value_is_shown_and_every_row_counts_if_the_points_were_grouped_otherwise():
    document = evaluated(RECORD)
    document["points"][0] |= {"point": "earlier", "flow": 7.0}
    trace = trace_result(RECORD, document, "measured.1.flow", "en")
    assert trace.text.startswith("7.0")
    assert trace.rows == [1, 2, 3, 5]


@pytest.mark.parametrize("language", languages.LANGUAGES)
def test_every_number_is_worded_in_any_language_and_units(language):
    document = evaluated(RECORD)
    for key, text in keys_of(build_sheet(RECORD, document, language, "us")).items():
        assert re.fullmatch(r"[a-z0-9_.]{1,64}", key)
        trace = trace_result(RECORD, document, key, language, "us")
        assert trace.text.startswith(text or "")
        assert not re.search(r"\b(formula|term|gbt7784)\.[a-z]", trace.model_dump_json())
    for code, texts in languages.catalogue("formula").items():
        assert set(re.findall(r"\{\w+\}", texts[language])) == set(re.findall(r"\{\w+\}", texts["en"])), code


@pytest.mark.parametrize(
    "key",
    [
        "",
        "fact",
        "fact.0",
        "fact.99",
        "check.999",
        "points.1",
        "points.9.efficiency",
        "points.1.point",
        "row.1.flow",
        "points.1.zones",
        "points.-1.efficiency",
        "points.1.volumetric_efficiency",
        "nothing.1.flow",
        "9" * 5000,
    ],
    ids=lambda key: key[:30],
)
def test_an_unknown_key_is_refused(key):
    with pytest.raises(InputError) as caught:
        traced(key)
    assert "no number with the key" in problem_text(caught.value.problems[0])
