"""Running in, inspections, single values, noise and vibration. Limits are from the standard's text and appendix 3."""

import pytest

from pumplab.presentation.guide import build_guide
from tests.calc.support import changed, checks, evaluated, make_record, statuses


def record_of(name, units, rows, limits=None, **sections):
    pump = {"rated_speed": "1000 rpm", "rated_outlet_pressure": "1.6 MPa"}
    record = make_record(f"gost17335.{name}", units, rows, pump=pump, acceptance={"limits": limits or {}})
    return changed(record, **sections)


def run_in(pressures=(0.16, 0.9, 1.6), minutes=5, last=None, limits=None, **sections):
    row = {"duration": minutes, "part_temperature": 50, "normal": True}
    rows = [{**row, "stage": stage, "outlet_pressure": pressure} for stage, pressure in enumerate(pressures, 1)]
    rows[-1] |= last or {}
    units = {"duration": "min", "outlet_pressure": "MPa", "part_temperature": "degC"}
    return changed(record_of("run_in", units, rows, limits, pump={"rated_flow": "18 m3/h"}), **sections)


@pytest.mark.parametrize(
    ("kilowatts", "slow", "fast"),
    [(10, 20, 15), (10.1, 45, 30), (50, 45, 30), (50.1, 90, 60), (100, 90, 60), (100.1, 135, 90)],
)
def test_durations_of_appendix_3(kilowatts, slow, fast):
    for speed, minutes in ((950, slow), (951, fast)):
        pump = {"rated_flow": f"{kilowatts * 2.25} m3/h", "rated_speed": f"{speed} rpm"}
        for run, status in ((minutes, "pass"), (minutes - 0.1, "warning")):
            assert statuses(evaluated(run_in(minutes=run / 3, pump=pump)), about="Total duration") == [status]


@pytest.mark.parametrize(("pressure", "stages"), [(1.6, 3), (1.61, 5), (10, 5), (10.1, 9)])
def test_stages_of_appendix_3(pressure, stages):
    record = run_in(pump={"rated_outlet_pressure": f"{pressure} MPa"})
    assert len(build_guide(record).steps) == stages
    assert statuses(evaluated(record), about="Number of stages") == ["pass" if stages == 3 else "warning"]


@pytest.mark.parametrize(
    ("change", "verdict"),
    [
        ({}, "pass"),
        ({"pressures": (0.161, 0.9, 1.6)}, "invalid"),
        ({"pressures": (0.1, 0.9, 1.52)}, "pass"),
        ({"pressures": (0.1, 0.9, 1.51)}, "invalid"),
        ({"pressures": (0.1, 1.6)}, "invalid"),
        ({"pressures": (0.1, 1.2, 0.8, 1.6)}, "invalid"),
        ({"last": {"normal": False}}, "fail"),
        ({"last": {"normal": None}}, "invalid"),
        ({"last": {"part_temperature": None}}, "invalid"),
        ({"last": {"duration": 0}}, "invalid"),
        ({"limits": {"part_temperature": "50 degC"}}, "pass"),
        ({"limits": {"part_temperature": "49.9 degC"}}, "fail"),
        ({"limits": {"run_in_duration": "15 min", "run_in_stages": 3}}, "pass"),
        ({"limits": {"run_in_duration": "15.1 min"}}, "invalid"),
        ({"limits": {"run_in_stages": 4}}, "invalid"),
        ({"uncertainty": {"part_temperature": "5 degC"}}, "pass"),
        ({"uncertainty": {"part_temperature": "5.1 degC"}}, "invalid"),
    ],
)
def test_running_in(change, verdict):
    assert evaluated(run_in(**change))["verdict"] == verdict


def test_a_piston_pump_is_run_in_by_its_own_documents():
    assert statuses(evaluated(run_in(pump={"kind": "piston"})), about="Total duration") == ["not_checked"]


@pytest.mark.parametrize(
    ("name", "items"),
    [
        ("inspection", "design"),
        ("safety", "earthing insulation guards drain"),
        ("maintainability", "tools fixtures design repair interchange intervals spares"),
    ],
)
def test_every_required_item_counts(name, items):
    rows = [{"item": item, "satisfactory": True} for item in items.split()]
    assert evaluated(record_of(name, {}, rows))["verdict"] == "pass"
    for index, row in enumerate(rows):
        for answer, verdict in ((False, "fail"), (None, "invalid")):
            others = [*rows[:index], {**row, "satisfactory": answer}, *rows[index + 1 :]]
            assert evaluated(record_of(name, {}, others))["verdict"] == verdict


def test_electrical_items_apply_only_to_an_electric_drive():
    rows = [{"item": item, "satisfactory": True} for item in ("guards", "drain")]
    for pump, verdict in (({}, "invalid"), ({"electric_drive": False}, "pass"), ({"kind": "direct_acting"}, "pass")):
        assert evaluated(record_of("safety", {}, rows, pump=pump))["verdict"] == verdict


@pytest.mark.parametrize(
    ("ohms", "megohms", "verdict"), [(0.1, 1, "pass"), (0.11, 1, "fail"), (0.1, 0.99, "fail"), (None, 1, "invalid")]
)
def test_agreed_resistances(ohms, megohms, verdict):
    rows = [{"item": item, "satisfactory": True} for item in ("earthing", "insulation", "guards", "drain")]
    rows[0]["earthing_resistance"], rows[1]["insulation_resistance"] = ohms, megohms
    units = {"earthing_resistance": "ohm", "insulation_resistance": "Mohm"}
    limits = {"earthing_resistance": "0.1 ohm", "insulation_resistance": "1 Mohm"}
    assert evaluated(record_of("safety", units, rows, limits))["verdict"] == verdict


@pytest.mark.parametrize(
    ("row", "limits", "verdict"),
    [
        ({"item": "as_motor", "satisfactory": True}, {}, "pass"),
        ({"item": "as_motor", "satisfactory": True}, {"part_temperature": "70 degC"}, "invalid"),
        ({"item": "part_temperature", "part_temperature": 70}, {"part_temperature": "70 degC"}, "pass"),
        ({"item": "part_temperature", "part_temperature": 70.1}, {"part_temperature": "70 degC"}, "fail"),
        ({"item": "part_temperature", "part_temperature": 70}, {}, "invalid"),
        ({"item": "internal_leakage", "leakage": 2.1}, {"internal_leakage": "2 L/h"}, "fail"),
        ({"item": "external_leakage", "leakage": 2, "duration": 5}, {"leakage": "2 L/h"}, "pass"),
        ({"item": "external_leakage", "leakage": 2, "duration": 4.9}, {"leakage": "2 L/h"}, "invalid"),
    ],
)
def test_additional_requirements(row, limits, verdict):
    units = {"part_temperature": "degC", "leakage": "L/h", "duration": "min"}
    document = evaluated(record_of("additional", units, [row], limits))
    assert document["verdict"] == verdict
    assert row.keys() <= {column["name"] for column in document["tables"][0]["columns"]}


@pytest.mark.parametrize(
    ("last", "limit", "verdict"),
    [
        ({}, "2 MPa", "pass"),
        ({"outlet_pressure": 2.001}, "2 MPa", "fail"),
        ({"normal": False}, "2 MPa", "fail"),
        ({"time": 10.1}, "2 MPa", "invalid"),
        ({"time": None}, "2 MPa", "invalid"),
        (dict.fromkeys(("outlet_pressure", "time", "normal")), "2 MPa", "invalid"),
        ({}, None, "invalid"),
    ],
)
def test_protective_devices(last, limit, verdict):
    row = {"outlet_pressure": 2, "time": 10, "normal": True}
    rows = [row, row, {**row, **last}]
    record = record_of("protection", {"outlet_pressure": "MPa", "time": "s"}, rows, {"closed_pressure": limit})
    assert evaluated(record)["verdict"] == verdict


@pytest.mark.parametrize(
    ("cells", "accuracy", "verdict"),
    [
        ({}, 2, "pass"),
        ({"leaked_volume": 0}, 2, "pass"),
        ({"leaked_volume": 5.01}, 2, "fail"),
        ({"leaked_volume": None, "leakage": 60.1}, 2, "fail"),
        ({"leaked_volume": 1, "time": 4.99}, 2, "invalid"),
        ({"outlet_pressure": 1.5}, 2, "invalid"),
        ({"outlet_pressure": None}, 2, "invalid"),
        ({}, 2.1, "invalid"),
    ],
)
def test_external_leakage(cells, accuracy, verdict):
    units = {"leaked_volume": "mL", "leakage": "mL/h", "time": "min", "outlet_pressure": "MPa"}
    rows = [{"leaked_volume": 5, "time": 5, "outlet_pressure": 1.6, **cells}]
    instruments = {"leaked_volume": {"accuracy_class": accuracy}}
    record = record_of("leakage", units, rows, {"leakage": "60 mL/h"}, instruments=instruments)
    assert evaluated(record)["verdict"] == verdict


@pytest.mark.parametrize(
    ("limit", "error", "verdict"),
    [
        ("100 kg", "3 %", "pass"),
        ("99.9 kg", "3 %", "fail"),
        ("100 kg", "3.1 kg", "invalid"),
        (None, "1 %", "no_limits"),
    ],
)
def test_mass(limit, error, verdict):
    record = record_of("mass", {"pump_mass": "kg"}, [{"pump_mass": 99}, {"pump_mass": 101}], {"mass": limit})
    document = evaluated(changed(record, uncertainty={"pump_mass": error}, acceptance={"rule": "simple"}))
    assert (document["verdict"], document["results"]["pump_mass"]) == (verdict, 100)


def noise(background=60, limits=None, cells=None, **sections):
    rows = [{"position": str(n), "level": 80, "background": background, **(cells or {})} for n in (1, 2)]
    units = {"level": "dB", "background": "dB", "outlet_pressure": "MPa", "speed": "rpm"}
    return record_of("noise", units, rows, limits, **sections)


@pytest.mark.parametrize(
    ("background", "limits", "verdict"),
    [
        (70, {"noise": "79.55 dB"}, "pass"),
        (70, {"noise": "79.53 dB"}, "fail"),
        (72, {}, "no_limits"),
        (72.1, {}, "invalid"),
        (74, {"noise_margin": "6 dB"}, "no_limits"),
        (None, {}, "invalid"),
    ],
)
def test_noise(background, limits, verdict):
    """A background 10 dB down takes 0.458 dB off."""
    assert evaluated(noise(background, limits))["verdict"] == verdict


@pytest.mark.parametrize(
    ("change", "about", "status"),
    [
        ({"pump": {"unit_mass": "100 kg"}, "rig": {"foundation_mass": "400 kg"}}, "foundation", "pass"),
        ({"pump": {"unit_mass": "100 kg"}, "rig": {"foundation_mass": "399 kg"}}, "foundation", "fail"),
        ({}, "foundation", "not_checked"),
        *(({"liquid": {"viscosity": f"{v} St"}}, "Viscosity", "pass") for v in (0.65, 0.85, 0.01)),
        *(({"liquid": {"viscosity": f"{v} St"}}, "Viscosity", "fail") for v in (0.64, 0.86, 0.02)),
        ({"liquid": {"name": "water"}}, "Viscosity", "pass"),
        ({"liquid": {"name": "oil"}}, "Viscosity", "not_checked"),
        ({"cells": {"outlet_pressure": 1.52}}, "Outlet", "pass"),
        ({"cells": {"outlet_pressure": 1}}, "Outlet", "fail"),
        ({"cells": {"outlet_pressure": 1}, "pump": {"duty_pressure": "1 MPa"}}, "Outlet", "pass"),
        ({"cells": {"speed": 899}}, "speed", "fail"),
    ],
)
def test_bench_and_duty(change, about, status):
    assert statuses(evaluated(noise(**change)), about=about) == [status]


@pytest.mark.parametrize(
    ("row", "verdict"),
    [
        ({"vibration_level": 100, "background_level": 92}, "pass"),
        ({"vibration_level": 100.1, "background_level": 80}, "fail"),
        ({"vibration_level": 100, "background_level": 92.1}, "invalid"),
        ({"vibration_velocity": 5, "background_velocity": 1.99}, "pass"),
        ({"vibration_velocity": 5.01, "background_velocity": 1}, "fail"),
        ({"vibration_velocity": 5, "background_velocity": 2}, "invalid"),
        ({"background_level": 70}, "invalid"),
    ],
)
def test_vibration(row, verdict):
    """5 mm/s is 100 dB, and 2 mm/s is 7.96 dB below it."""
    units = {name: "dB" if name.endswith("level") else "mm/s" for name in row}
    document = evaluated(record_of("vibration", units, [{"position": "1", **row}], {"vibration_level": "100 dB"}))
    assert document["verdict"] == verdict
    assert checks(document, "2.4.8.3")


@pytest.mark.parametrize(("millilitres", "verdict"), [(4, "pass"), (15, "invalid"), (26, "fail")])
def test_a_large_vessel_of_a_good_class_cannot_hide_a_leak(millilitres, verdict):
    """Class 2 of a litre is 20 mL, where 5 mL may leak."""
    units = {"leaked_volume": "mL", "time": "min", "outlet_pressure": "MPa"}
    rows = [{"leaked_volume": millilitres, "time": 5, "outlet_pressure": 1.6}]
    instruments = {"leaked_volume": {"accuracy_class": 2, "range": "1 L"}}
    record = record_of("leakage", units, rows, {"leakage": "60 mL/h"}, instruments=instruments)
    assert evaluated(changed(record, acceptance={"rule": "widened"}))["verdict"] == verdict
