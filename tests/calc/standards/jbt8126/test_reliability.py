"""A log judged against an agreed plan of 100 h."""

from datetime import UTC, datetime, timedelta

import pytest

from tests.calc.support import evaluated, make_record, refused, statuses

UNITS = {"speed": "rpm", "flow": "L/min", "temperature": "degC", "bearing_temperature": "degC", "leakage": "mL/h"}
READ = {"speed": 3000, "flow": 200, "temperature": 80, "bearing_temperature": 90, "leakage": 0.5}


def at(hour, event, **values):
    return {"at": (datetime(2026, 1, 5, tzinfo=UTC) + timedelta(hours=hour)).isoformat(), "event": event, **values}


def log(*rows, **plan):
    limits = {f"reliability_{name}": value for name, value in {"hours": "100 h", **plan}.items() if value is not None}
    return make_record("jbt8126.reliability", UNITS, list(rows), acceptance={"limits": limits})


START, READING, END = at(0, "start"), at(50, "reading", **READ), at(100, "stop", satisfactory=True)
BREAK = (at(10, "failure"), at(10, "start"))


@pytest.mark.parametrize(
    ("rows", "plan", "verdict"),
    [
        ([START, END], {}, "pass"),
        ([START, END], {"hours": "100.1 h"}, "invalid"),
        ([START, at(100, "stop"), at(103, "maintenance", satisfactory=True)], {}, "pass"),
        ([START, at(100, "stop")], {}, "invalid"),
        ([START, at(100, "reading", satisfactory=True)], {}, "invalid"),
        ([START, at(9, "stop", satisfactory=True), at(9, "start"), at(100, "stop")], {}, "invalid"),
        ([START, END | {"satisfactory": False, "finding": "pitted"}], {}, "fail"),
        ([START, *BREAK, END], {}, "invalid"),
        ([START, *BREAK, END], {"failures": 1}, "pass"),
        ([START, *BREAK, END], {"failures": 0}, "fail"),
        ([START, at(10, "failure")], {"failures": 0}, "fail"),
        ([START, at(10, "part_change", part="impeller", main_part=True), at(10, "start"), END], {}, "invalid"),
        ([START, at(10, "start"), END], {}, "invalid"),
        ([START, END], {"leakage": "1 mL/h"}, "invalid"),
    ],
)
def test_hours_failures_and_findings(rows, plan, verdict):
    assert evaluated(log(*rows, **plan))["verdict"] == verdict


@pytest.mark.parametrize(
    ("name", "on", "beyond", "verdict"),
    [
        ("interval", "50 h", "49.9 h", "invalid"),
        ("least_speed", "3000 rpm", "3001 rpm", "invalid"),
        ("least_temperature", "80 degC", "80.1 degC", "invalid"),
        ("most_temperature", "80 degC", "79.9 degC", "invalid"),
        ("least_flow", "200 L/min", "200.1 L/min", "fail"),
        ("bearing_temperature", "90 degC", "89.9 degC", "fail"),
        ("leakage", "0.5 mL/h", "0.49 mL/h", "fail"),
    ],
)
def test_each_limit_of_the_plan(name, on, beyond, verdict):
    assert evaluated(log(START, READING, END, **{name: on}))["verdict"] == "pass"
    assert evaluated(log(START, READING, END, **{name: beyond}))["verdict"] == verdict


def test_there_is_no_test_without_a_plan():
    assert "reliability_hours" in refused(log(START, END, hours=None))


@pytest.mark.parametrize(("leakage", "expected"), [(0.5, []), (None, ["not_checked"])])
def test_a_reading_without_a_limited_value_goes_to_the_reviewer(leakage, expected):
    record = log(START, READING, at(90, "reading", speed=3000, leakage=leakage), END, leakage="1 mL/h")
    assert statuses(evaluated(record), about="Readings without") == expected
