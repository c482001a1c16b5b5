"""The timed runs and the relief device. The limits are the published ones."""

from datetime import UTC, datetime, timedelta

import pytest

from pumplab.presentation.guide import build_guide
from tests.calc.standards.gbt7784.records import failed, record, row
from tests.calc.support import evaluated, statuses


def trial(stage=None, **cells):
    rows = [
        row(pressure, **{"stage": n, "duration": 30 if n == 1 else 15, "normal": True, **(cells if n == stage else {})})
        for n, pressure in enumerate((0.3, 2.5, 5, 7.5, 10), 1)
    ]
    return record("trial_run", rows)


@pytest.mark.parametrize(
    ("stage", "cells", "clauses"),
    [
        (None, {}, []),
        (1, {"duration": 29.9}, ["4.6.1.2"]),
        *((stage, {"duration": 14.9}, ["4.6.1.2"]) for stage in (2, 3, 4, 5)),
        (1, {"outlet_pressure": 2}, []),
        (1, {"outlet_pressure": 2.01}, ["4.3.8"]),
        (3, {"outlet_pressure": 4.5}, []),
        (3, {"outlet_pressure": 4.49}, ["4.6.1.2"]),
        (3, {"outlet_pressure": None}, ["4.6.1.2"]),
        (5, {"outlet_pressure": 9.99}, ["4.4.1.3"]),
        (1, {"speed": 284}, ["4.4.4.1"]),
        (2, {"speed": 285}, []),
        (2, {"speed": 284}, ["4.6.1.2"]),
        (2, {"speed": None, "strokes": 150, "time": 30}, []),
        (4, {"normal": False}, ["4.6.1.3"]),
    ],
)
def test_the_trial_run(stage, cells, clauses):
    document = evaluated(trial(stage, **cells))
    assert (failed(document), document["verdict"] == "pass") == (clauses, not clauses)


def test_a_stage_that_is_missing_or_unobserved_never_passes():
    short = trial()
    short["readings"]["rows"].pop()
    assert evaluated(short)["verdict"] == evaluated(trial(2, normal=None))["verdict"] == "invalid"
    assert [step.done for step in build_guide(short).steps] == [True] * 4 + [False]


@pytest.mark.parametrize(
    ("cells", "verdict"),
    [
        ({}, "pass"),
        ({"duration": 59.9}, "invalid"),
        ({"inlet_pressure": 0.01}, "invalid"),
        ({"speed": 316}, "invalid"),
        ({"flow": None}, "invalid"),
        ({"oil_temperature": 50.1}, "fail"),
        ({"oil_temperature": None}, "invalid"),
    ],
)
def test_the_load_run(cells, verdict):
    rows = [row(**{"stage": 1, "duration": 60, "normal": True, **cells})] * 2
    limits = {"limits": {"oil_temperature": "50 degC"}}
    assert evaluated(record("load_run", rows, acceptance=limits))["verdict"] == verdict


@pytest.mark.parametrize("blank", ["outlet_pressure", "speed", "oil_temperature", "normal"])
def test_one_good_minute_does_not_vouch_for_two_hours(blank):
    first, rest = (row(stage=1, duration=minutes, normal=True) for minutes in (1, 119))
    del rest[blank]
    limits = {"limits": {"oil_temperature": "50 degC"}}
    assert failed(evaluated(record("load_run", [first, rest], acceptance=limits))) == ["4.6.3"]
    at_the_end = evaluated(record("load_run", [rest, first], acceptance=limits))
    assert (at_the_end["verdict"] == "pass") == (blank in ("oil_temperature", "normal"))


def test_a_stage_of_the_trial_run_counts_only_its_time_under_pressure():
    short = trial(3, duration=1)
    short["readings"]["rows"].insert(2, {"stage": 3, "duration": 14})
    assert failed(evaluated(short)) == ["4.6.1.2"]


def event(hour, name, **cells):
    return {"at": (datetime(2026, 1, 1, tzinfo=UTC) + timedelta(hours=hour)).isoformat(), "event": name, **cells}


def reading(hour, **cells):
    return event(hour, "reading", **row(**{"leakage": 0.1, "normal": True, **cells}))


def run(start, end, every=8):
    return [event(start, "start"), *map(reading, range(start + every, int(end), every)), event(end, "stop")]


def endurance(*rows, stripped=True):
    opened = event(2000, "maintenance", part="Plunger", size_before=50, size_after=49.98, satisfactory=stripped)
    return evaluated(record("endurance", [*rows, opened] if stripped is not None else list(rows)))


def test_500_hours_are_accumulated_over_stops():
    change = event(301, "part_change", part="Packing", main_part=False)
    document = endurance(*run(0, 300), change, *run(310, 510))
    results = document["results"]
    assert document["verdict"] == "pass"
    assert (results["accumulated_hours"], results["stopped_hours"]) == (500, 10)
    assert results["part_lives"] == [{"part": "Packing", "life": 300}]
    assert failed(endurance(*run(0, 300), *run(310, 509.9))) == ["4.6.2.1"]


def test_changing_a_main_part_starts_the_run_again():
    broken = [*run(0, 300), reading(299, normal=False), event(300, "failure", main_part=True)]
    change = event(301, "part_change", part="Crankshaft", main_part=True)
    assert endurance(*broken, change, *run(310, 510))["results"]["accumulated_hours"] == 200
    assert endurance(*broken, change, *run(310, 810))["verdict"] == "pass"


@pytest.mark.parametrize(
    ("extra", "verdict"),
    [
        (event(500, "failure", main_part=True), "fail"),
        (event(500, "failure", main_part=False), "pass"),
        (event(500, "part_change", part="Valve"), "invalid"),
        (reading(100, normal=False), "fail"),
        (reading(100, normal=None), "invalid"),
        (reading(100, leakage=None), "invalid"),
        (reading(100, outlet_pressure=9.99), "invalid"),
        (event(100, "start"), "invalid"),
    ],
)
def test_what_a_log_may_hold(extra, verdict):
    assert endurance(*run(0, 500), extra)["verdict"] == verdict


@pytest.mark.parametrize(("every", "expected"), [(8, []), (9, ["warning"]), (25, ["warning", "not_checked"])])
def test_the_interval_of_readings(every, expected):
    assert [each for each in statuses(endurance(*run(0, 500, every)), "4.6.2.2") if each != "pass"] == expected


def test_a_log_needs_readings_and_a_strip_down():
    assert failed(endurance(*run(0, 500, 999))) == ["4.6.2.2"]
    assert endurance(*run(0, 500), stripped=None)["verdict"] == "invalid"
    assert endurance(*run(0, 500), stripped=False)["verdict"] == "fail"
    cracked, change = event(501, "maintenance", satisfactory=False), event(502, "part_change", main_part=False)
    assert endurance(*run(0, 500), cracked, change)["verdict"] == "fail"


def test_running_on_does_not_bury_a_bad_finding():
    document = endurance(*run(0, 500), event(501, "maintenance", satisfactory=False), *run(502, 503))
    assert statuses(document, "4.6.2.3", "before the strip-down") == ["not_checked"]


def relief(lifts=(10.5, 11, 11.5), discharge=12.5, sealed=True, can=True, rated="10 MPa", **limits):
    rows = [{"item": "lift", "outlet_pressure": pressure, "satisfactory": True} for pressure in lifts]
    rows += [{"item": "full_discharge", "outlet_pressure": discharge}] * bool(discharge)
    rows += [{"item": "sealed", "satisfactory": sealed}] * (sealed is not None)
    agreed = {"least_opening_pressure": 10.5, "most_opening_pressure": 11.5, "full_discharge_pressure": 12.5, **limits}
    acceptance = {"limits": {name: f"{value} MPa" for name, value in agreed.items() if value}}
    pump = {"relief_full_discharge": can, "rated_outlet_pressure": rated}
    return evaluated(record("relief", rows, acceptance=acceptance, pump=pump))


@pytest.mark.parametrize(
    ("changes", "verdict"),
    [
        ({}, "pass"),
        ({"lifts": (10.49, 11, 11)}, "fail"),
        ({"lifts": (11, 11, 11.51)}, "fail"),
        ({"lifts": (11, 11)}, "invalid"),
        ({"lifts": (11, 11, None)}, "invalid"),
        ({"discharge": 12.51}, "fail"),
        ({"discharge": None}, "invalid"),
        ({"discharge": None, "can": None}, "invalid"),
        ({"discharge": None, "can": False}, "pass"),
        ({"sealed": False}, "fail"),
        ({"sealed": None}, "invalid"),
        ({"most_opening_pressure": None}, "invalid"),
        ({"least_opening_pressure": None}, "pass"),
        ({"least_opening_pressure": None, "lifts": (9.9, 11, 11)}, "fail"),
        ({"least_opening_pressure": None, "rated": None}, "invalid"),
        ({"full_discharge_pressure": None}, "invalid"),
    ],
)
def test_the_relief_device(changes, verdict):
    assert relief(**changes)["verdict"] == verdict
