"""Cavitation, noise and vibration. Tables D.1 and D.3 are published; other values are computed independently."""

import pytest

from pumplab.presentation.guide import build_guide
from tests.calc.standards.gbt7784.records import failed, record, row
from tests.calc.support import evaluated, refused, statuses

DUTY = {"speed": 300, "outlet_pressure": 10}


def cavitation(last=9.4, count=8, rated="3 m", **cells):
    """The NPSH is (p + 98.1 kPa)/ρg: 10 m at first and 1 m less at each point, with the flow falling at the last."""
    flows = [10] * (count - 1) + [last]
    rows = [
        row(flow=flow, inlet_pressure=-0.00981 * index, torque=None, oil_temperature=None, **cells)
        for index, flow in enumerate(flows)
    ]
    liquid = {"density": "1000 kg/m3", "vapour_pressure": "1.9 kPa"}
    return record("cavitation", rows, liquid=liquid, rig={"barometric_pressure": "100 kPa"}, pump={"rated_npsh": rated})


@pytest.mark.parametrize(("rated", "verdict"), [("3.5 m", "pass"), ("3.49 m", "fail"), (None, "no_limits")])
def test_the_npsh_required_includes_the_atmosphere(rated, verdict):
    document = evaluated(cavitation(rated=rated))
    assert document["results"]["npsh_required"] == pytest.approx(3.5)
    assert document["verdict"] == verdict


@pytest.mark.parametrize(
    ("last", "found", "expected"),
    [
        (9.71, False, ["fail"]),
        (9.51, True, ["fail"]),
        (9.5, True, ["pass"]),
        (9, True, ["pass"]),
        (8.99, True, ["pass", "warning"]),
    ],
)
def test_the_last_point_is_5_to_10_percent_down(last, found, expected):
    document = evaluated(cavitation(last))
    assert statuses(document, "4.6.6.2", "last point") == expected
    assert (document["results"]["npsh_required"] is not None) == found


@pytest.mark.parametrize(
    ("changes", "clauses"),
    [({"count": 7}, ["4.6.6.2"]), ({"speed": 284}, ["4.4.4.1"]), ({"outlet_pressure": 9.99}, ["4.4.1.3"]), ({}, [])],
)
def test_the_conditions_of_cavitation(changes, clauses):
    assert failed(evaluated(cavitation(rated="9 m", **changes))) == clauses


def test_cavitation_needs_the_barometer_and_guides_to_the_fall():
    assert "Barometric" in refused({**cavitation(), "rig": {}})
    assert [step.done for step in build_guide(cavitation(9.8)).steps] == [True, True, False]


def noise(excess=20, count=5, limit=None, more=(), **cells):
    rows = [{"position": f"P-{n + 1}", "level": 80, "background": 80 - excess, **DUTY, **cells} for n in range(count)]
    return evaluated(record("noise", [*rows, *more], acceptance={"limits": {"pump_level": limit} if limit else {}}))


@pytest.mark.parametrize(
    ("excess", "weighted", "band"),
    [(2.9, None, None), (3, None, 77), (3.9, None, 77), (4, None, 78), (5, None, 78), (5.9, None, 78)]
    + [(excess, 79, 79) for excess in (6, 7, 8, 8.9)]
    + [(9, 79.5, 79.5), (10, 79.5, 79.5), (10.1, 80, 80)],
)
def test_tables_d1_and_d3(excess, weighted, band):
    document = noise(excess, more=[{"frequency": 3150, "level": 80, "background": 80 - excess}])
    assert [point["corrected_level"] for point in document["points"][-2:]] == [weighted, band]
    assert failed(document) == ([] if weighted else ["D.3.3"])
    assert statuses(document, "D.4.3.3") == ["pass" if band else "warning"]


@pytest.mark.parametrize(("limit", "verdict"), [("80 dB", "pass"), ("79.9 dB", "fail"), (None, "no_limits")])
def test_the_agreed_noise_limit(limit, verdict):
    assert noise(limit=limit)["verdict"] == verdict


@pytest.mark.parametrize(
    ("excess", "limit", "warns"), [(8, 79.2, True), (10, 79.2, True), (7, 79.2, False), (8, 81, 0)]
)
def test_an_uncertain_cell_warns_if_it_would_turn_the_verdict(excess, limit, warns):
    assert statuses(noise(excess, limit=f"{limit} dB"), "D.3.3", "uncertain cell") == ["warning"] * warns


def test_the_conditions_of_noise():
    assert failed(noise(background=None)) == ["D.4.1.5"]
    assert failed(noise(source="motor")) == ["D.4.2.1"]
    assert statuses(noise(count=4), "D.4.2.1") == ["not_checked"]
    assert statuses(noise(speed=285, outlet_pressure=9.5), "D.3.2") == ["pass", "pass"]
    assert statuses(noise(speed=284, outlet_pressure=9.49), "D.3.2") == ["fail", "fail"]
    assert statuses(noise(speed=None, outlet_pressure=None), "D.3.2") == ["not_checked", "not_checked"]


@pytest.mark.parametrize(
    ("directions", "cells", "rule", "verdict"),
    [
        (3, {"vibration_velocity": 5}, "simple", "pass"),
        (3, {"vibration_velocity": 5}, "guarded", "fail"),
        (3, {"vibration_velocity": 5.01}, "simple", "fail"),
        (3, {"vibration_level": 100}, "simple", "pass"),
        (3, {"vibration_level": 100.1}, "simple", "fail"),
        (2, {"vibration_velocity": 1}, "simple", "invalid"),
    ],
)
def test_vibration(directions, cells, rule, verdict):
    rows = [{"position": "1", "direction": way, **cells, **DUTY} for way in ("vertical", "horizontal", "axial")]
    acceptance = {"rule": rule, "limits": {"vibration_velocity": "5 mm/s"}}
    sections = {"acceptance": acceptance, "uncertainty": {"vibration_velocity": "5 %"}}
    assert evaluated(record("vibration", rows[:directions], **sections))["verdict"] == verdict
