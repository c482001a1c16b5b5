"""Limits are from the standard's text. Expected results are worked by hand from its formulas."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pumplab.calc.catalogue import procedure
from pumplab.calc.standards.gost17335.conditions import round_to_r10
from pumplab.calc.units import DIMENSIONS, convert
from pumplab.presentation.guide import build_guide
from tests.calc.support import changed, checks, evaluated, make_record, refused, statuses

UNITS = {"flow": "L/s", "speed": "rpm", "inlet_pressure": "MPa", "outlet_pressure": "MPa", "input_power": "kW"}
UNITS |= {"temperature": "degC", "volume": "L", "mass": "kg", "time": "s", "force": "N", "torque": "N*m"}
UNITS |= {"driver_power": "kW", "inlet_vacuum": "mmHg", "drive_flow": "kg/h", "drive_pressure": "MPa"}
UNITS |= {"motor_speed": "rpm", "motor_efficiency": "%"}
TANK = {"flow": None, "volume": 150, "time": 30}
MOTOR = {"input_power": None, "driver_power": 15}


def pump(cells=None, pressures=(0.1, 0.5, 1, 1.5, 2, 2.1), **sections):
    """5 L/s and 12.5 kW at 1000 min⁻¹, so 80 % efficient at its rated 2 MPa."""
    row = {"flow": 5, "speed": 1000, "inlet_pressure": 0, "input_power": 12.5, "temperature": 20, **(cells or {})}
    record = make_record(
        "gost17335.performance",
        dict(UNITS),
        [{**row, "outlet_pressure": pressure} for pressure in pressures],
        pump={"rated_speed": "1000 rpm", "rated_outlet_pressure": "2 MPa"},
        rig={"motor_efficiency": "90 %", "lever_arm": "0.5 m"},
        liquid={"name": "water", "density": "1000 kg/m3"},
    )
    return changed(record, **sections)


def rated(record):
    return evaluated(record)["points"][4]


@pytest.mark.parametrize(
    ("cells", "rig", "result", "value"),
    [
        (TANK, {}, "flow", 18),
        ({"flow": None, "mass": 150, "time": 30}, {}, "flow", 18),
        ({"speed": None, "strokes": 100, "time": 50}, {}, "speed", 120),
        ({"speed": None, "motor_speed": 2900}, {"drive_ratio": 2.9}, "speed", 1000),
        ({"input_power": None, "torque": 60}, {"drive_ratio": 2}, "input_power", 4 * np.pi),
        ({"input_power": None, "force": 250}, {"tare_force": "10 N"}, "input_power", 4 * np.pi),
        (MOTOR, {}, "input_power", 13.5),
        ({**MOTOR, "motor_efficiency": 80}, {}, "input_power", 12),
        (MOTOR, {}, "unit_efficiency", 100 * 10 / 15),
        (
            {"input_power": None, "wattmeter_a": 50, "wattmeter_b": 52, "wattmeter_c": 48},
            {"wattmeter_constant": "100 W"},
            "input_power",
            13.5,
        ),
        ({"inlet_pressure": None, "inlet_vacuum": 150}, {}, "differential_pressure", 2.0199984),
        ({}, {"inlet_gauge_height": "-0.5 m", "outlet_gauge_height": "0.5 m"}, "differential_pressure", 2.00981),
        ({"input_power": None, "drive_flow": 300, "drive_pressure": 1}, {}, "drive_consumption", 30),
    ],
)
def test_measuring_methods(cells, rig, result, value):
    assert rated(pump(cells, rig=rig))[result] == pytest.approx(value)


def test_volumetric_efficiency():
    assert rated(pump(pump={"displacement": "320 mL"}))["volumetric_efficiency"] == pytest.approx(93.75)
    double = {
        "plunger_diameter": "50 mm",
        "rod_diameter": "20 mm",
        "stroke_length": "50 mm",
        "cylinders": 2,
        "acting": "double",
    }
    assert rated(pump(pump=double))["theoretical_flow"] == pytest.approx(15 * np.pi * 0.0046 * 0.05 * 1000 * 2)


def test_a_method_names_what_it_lacks():
    assert "rig.motor_efficiency" in refused(pump(MOTOR, rig={"motor_efficiency": None}))
    assert "row 1, force" in refused(pump({"input_power": None, "force": 5}, rig={"tare_force": "5 N"}))
    assert "volume + time" in refused(pump({"flow": None}))


def test_speed_enters_the_efficiencys_error_only_with_a_torque():
    stated = {"flow": "1.2 %", "speed": "1.6 %", "input_power": "0 %", "torque": "0 %"}
    assert rated(pump(uncertainty=stated))["uncertainty"]["efficiency"] == 1.25
    errors = rated(pump({"input_power": None, "torque": 60}, uncertainty=stated))["uncertainty"]
    assert (errors["efficiency"], errors["power_at_rated_speed"], errors["flow_at_rated_speed"]) == (2, 1.6, 2)


def test_r10_rounds_by_difference():
    assert round_to_r10(np.array([1.124, 1.126, 0.0899, 0.0901, 3.57, 71.6, 630])).tolist() == [
        1,
        1.25,
        0.08,
        0.1,
        3.15,
        80,
        630,
    ]


@pytest.mark.parametrize(
    ("column", "cells", "about", "limits"),
    [
        ("speed", {}, "Pump speed", (0.5, 1.0, 1.0)),
        ("outlet_pressure", {}, "Differential pressure:", (1.6, 2.5, 2.5)),
        ("time", TANK, "Measuring time", (1.0, 1.6, 1.6)),
        ("input_power", {}, "Input power", (2.5, None, 3.2)),
        ("volume", TANK, "Volume", (1.0, 1.6, 2.0)),
        ("flow", {}, "Flow", (2.0, 2.0, 2.5)),
    ],
)
def test_table_2(column, cells, about, limits):
    for kind, limit in (*zip(("type", "delivery", "reliability"), limits, strict=True), (None, limits[0])):
        for excess, expected in ((0, "pass"), (0.001, "fail")):
            stated = {"inlet_pressure": "1 %", column: f"{(limit or 9) + excess} %"}
            document = evaluated(pump(cells, uncertainty=stated, options={"test_kind": kind}))
            assert statuses(document, "2.1.7", about)[:1] == ([expected] if limit else [])


def test_an_instrument_without_an_uncertainty_is_not_checked_unless_its_class_gives_one():
    assert statuses(evaluated(pump(uncertainty={"outlet_pressure": "1 %"})), "2.1.7", "Differential") == ["not_checked"]
    gauge = {"outlet_pressure": {"accuracy_class": "1,0", "range": "4 MPa"}}
    assert "2\xa0% (point 5)" in checks(evaluated(pump(instruments=gauge)), "2.1.7", "Differential")[0]["message"]


def hot(celsius):
    return {"temperature": celsius}


@pytest.mark.parametrize(
    ("clause", "about", "make", "on_limit", "beyond"),
    [
        ("2.4.1.1", "Pump speed", lambda v: pump({"speed": v}), 900, 899.9),
        ("2.4.1.1", "Pump speed", lambda v: pump({"speed": v}), 1100, 1100.1),
        ("2.4.1.1", "temperature", lambda v: pump(hot(v)), 50, 50.1),
        ("2.4.1.1", "temperature", lambda v: pump(hot(v), liquid={"name": "масло И-40А"}), 80, 80.1),
        (
            "2.4.1.1",
            "medium pressure",
            lambda v: pump({"drive_pressure": v}, pump={"rated_drive_pressure": "1 MPa"}),
            1.1,
            1.11,
        ),
        (
            "2.4.1.1",
            "medium pressure",
            lambda v: pump({"drive_pressure": v}, options={"air_for_steam": True}),
            0.4,
            0.39,
        ),
        ("2.3.3.3", "", lambda v: pump({**TANK, "time": v}), 20, 19.9),
        (
            "2.3.4.2",
            "",
            lambda v: pump({"input_power": None, "force": 200}, uncertainty={"force": f"{v} %"}),
            0.5,
            0.51,
        ),
        ("2.3.5.1", "", lambda v: pump(MOTOR, uncertainty={"driver_power": f"{v} %"}), 0.5, 0.51),
        (
            "2.3.5.1",
            "",
            lambda v: pump(
                MOTOR, instruments={"driver_power": {"accuracy_class": v}}, options={"test_kind": "reliability"}
            ),
            1.6,
            2.5,
        ),
        ("2.3.6.4", "", lambda v: pump(instruments={"temperature": {"resolution": f"{v} degF"}}), 3.6, 3.7),
        ("2.3.2.3", "scale", lambda v: pump(instruments={"outlet_pressure": {"range": f"{v} MPa"}}), 6, 6.1),
        ("2.3.2.3", "scale", lambda v: pump(instruments={"outlet_pressure": {"range": f"{v} MPa"}}), 3, 2.9),
        ("2.3.2.3", "Highest", lambda v: pump(instruments={"outlet_pressure": {"range": f"{v} MPa"}}), 2.1, 2.09),
        (
            "2.3.1",
            "Double",
            lambda v: pump({"speed": None, "strokes": v, "time": 90}, rig={"stroke_counter": False}),
            60,
            59,
        ),
        (
            "2.3.1",
            "rate",
            lambda v: pump({"speed": None, "strokes": 100, "time": v}, rig={"stroke_counter": False}),
            50,
            49,
        ),
        ("2.4.4.2", "steps", lambda v: pump(pressures=(0.1, 0.5, v, 1.5, 2, 2.1)), 1.1, 1.101),
        ("2.4.4.2", "steps", lambda v: pump(pressures=(v, 0.5, 1, 1.5, 2, 2.1)), 0.45, 0.5),
        ("2.4.4.2", "steps", lambda v: pump(pressures=(0.1, 0.5, 1, 1.5, 1.95, v)), 2, 1.99),
        ("2.4.4.1", "", lambda v: pump({"input_power": None}, options={"test_kind": v}), "delivery", "type"),
    ],
)
def test_on_each_limit_and_beyond_it(clause, about, make, on_limit, beyond):
    assert statuses(evaluated(make(on_limit)), clause, about) == ["pass"]
    document = evaluated(make(beyond))
    assert statuses(document, clause, about)[0] == "fail"
    assert document["verdict"] == "invalid"


@pytest.mark.parametrize(
    ("liquid", "change", "status"),
    [("water", 10, "pass"), ("water", 10.1, "fail"), ("oil", 4, "pass"), ("oil", 4.1, "fail")],
)
def test_temperature_change(liquid, change, status):
    record = pump(liquid={"name": liquid})
    record["readings"]["rows"][2]["temperature"] += change
    assert statuses(evaluated(record), "2.4.1.5") == [status]


def test_what_the_record_cannot_tell_is_left_to_the_reviewer():
    document = evaluated(pump({"speed": None, "strokes": 500, "time": 30}, liquid={"name": "kerosene"}))
    assert statuses(document, "2.3.1") == statuses(document, "2.4.1.1", "Test liquid") == ["not_checked"]


def test_a_slip_among_six_points_is_noticed():
    record = pump()
    record["readings"]["rows"][3]["flow"] = 0.5
    document = evaluated(record)
    assert "factor of about 10" in checks(document, about="far off")[0]["message"]
    assert [(note["row"], note["column"]) for note in document["row_notes"]] == [(4, "flow")]


def test_the_guide_lists_the_steps_of_this_pump():
    guide = build_guide(pump(pressures=(0.1, 0.5, 2)))
    assert [step.done for step in guide.steps] == [True, True, False, False, True, False]
    assert "2.1\xa0MPa" in guide.steps[-1].text
    assert [step.done for step in build_guide(pump(pressures=())).steps] == [False] * 6


@settings(max_examples=20, derandomize=True, deadline=None, database=None)
@given(st.data())
def test_units_and_the_order_of_repeated_rows_change_nothing(data):
    record = pump(uncertainty={"flow": "0.05 L/s", "outlet_pressure": "0.1 bar"})
    rows = [
        {**row, "point": n, "flow": 5 + k / 50} for n, row in enumerate(record["readings"]["rows"]) for k in range(3)
    ]
    record["readings"]["rows"] = rows
    before = evaluated(record)
    record["readings"]["rows"] = [row for n in range(6) for row in data.draw(st.permutations(rows[3 * n : 3 * n + 3]))]
    for column in procedure(record["procedure"]).columns:
        if column.dimension and column.name in rows[0]:
            unit = record["readings"]["units"][column.name] = data.draw(
                st.sampled_from(list(DIMENSIONS[column.dimension].units))
            )
            for row in rows:
                row[column.name] = convert(row[column.name], UNITS[column.name], unit, column.dimension)
    after = evaluated(record)
    assert statuses(after) == statuses(before)
    for one, other in zip(before["points"], after["points"], strict=True):
        assert (other.pop("uncertainty"), other.pop("zones")) == (one.pop("uncertainty"), one.pop("zones"))
        assert other == pytest.approx(one)


@pytest.mark.parametrize(
    ("error", "status", "verdict"),
    [(0.5, "pass", "no_limits"), (1, "not_checked", "no_limits"), (1.01, "not_checked", "invalid")],
)
def test_table_2_binds_the_tank_and_2_3_3_4_the_vessel_that_graduates_it(error, status, verdict):
    document = evaluated(pump(TANK, uncertainty={"volume": f"{error} %"}))
    assert (statuses(document, "2.3.3.4"), document["verdict"]) == ([status], verdict)
