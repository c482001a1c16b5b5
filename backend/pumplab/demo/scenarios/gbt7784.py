"""Triplex plunger pumps on the high-pressure bench, to GB/T 7784."""

from datetime import UTC, datetime, timedelta
from math import exp, pi
from random import Random
from typing import Any

from pumplab.demo.accounts import EAST
from pumplab.demo.plan import Channel, Job, Model, Run, Scenario

Row = dict[str, Any]

RATED_SPEED, RATED_PRESSURE, RATED_INLET, DRIVE_RATIO = 290, 10.0, 0.1, 5
SWEPT = 15 * pi * 0.05**2 * 0.07 * 3  # m³/h for each stroke a minute
SOUND_SLIP = 0.0042  # the share of the swept volume lost for each MPa
HYDRAULIC = {"flow": "m3/h", "inlet_pressure": "kPa", "outlet_pressure": "MPa", "speed": "rpm", "temperature": "degC"}
UNITS = {**HYDRAULIC, "torque": "N*m", "oil_temperature": "degC", "bearing_temperature": "degC", "leakage": "L/h"}
DUTY = {"outlet_pressure": "MPa", "speed": "rpm"}
TYPE_TEST = {"options": {"grade": "1", "test_kind": "type"}}
HEATING = {"limits": {"oil_temperature": "75 degC", "bearing_temperature": "80 degC", "leakage": "0.66 L/h"}}
MODEL = Model(
    "3P-50/10",
    {
        "kind": "plunger",
        "rated_flow": "6.6 m3/h",
        "rated_speed": f"{RATED_SPEED} rpm",
        "rated_outlet_pressure": f"{RATED_PRESSURE} MPa",
        "rated_inlet_pressure": f"{RATED_INLET} MPa",
        "rated_power": "21 kW",
        "rated_npsh": "4.5 m",
        "plunger_diameter": "50 mm",
        "stroke_length": "70 mm",
        "cylinders": 3,
        "acting": "single",
        "drive_kind": "Helical gearbox",
        "relief_full_discharge": True,
        "motor_model": "EX 200L-4",
        "motor_rated_power": "30 kW",
        "motor_rated_speed": "1450 rpm",
        "motor_voltage": "380 V",
    },
    {
        **dict.fromkeys(("gbt7784.trial_run", "gbt7784.load_run", "gbt7784.endurance"), HEATING),
        "gbt7784.noise": {"limits": {"pump_level": "88 dB"}},
        "gbt7784.vibration": {"limits": {"vibration_velocity": "7.1 mm/s"}},
        "gbt7784.relief": {
            "limits": {
                "least_opening_pressure": "10.5 MPa",
                "most_opening_pressure": "12 MPa",
                "full_discharge_pressure": "12.5 MPa",
            }
        },
    },
)


def _reading(noise: Random, share: float, slip: float = SOUND_SLIP, hours: float = 3) -> Row:
    """At a share of the rated differential pressure, after so many hours of warming up."""
    rise = share * (RATED_PRESSURE - RATED_INLET) * noise.gauss(1, 0.0008)
    speed, warmth = (295 - 5.5 * share) * noise.gauss(1, 0.0004), 1 - exp(-hours / 0.8)
    power = 1.1 + rise * SWEPT * speed / 3.6 * 1.06
    return {
        "flow": round(SWEPT * speed * (0.988 - slip * rise) * noise.gauss(1, 0.0008), 3),
        "inlet_pressure": round(noise.gauss(1000 * RATED_INLET + 3, 0.3), 1),
        "outlet_pressure": round(RATED_INLET + rise, 3),
        "speed": round(speed, 1),
        "torque": round(9549 * power / speed / DRIVE_RATIO * noise.gauss(1, 0.001), 2),
        "temperature": round(noise.gauss(22.5 + 0.6 * warmth, 0.04), 1),
        "oil_temperature": round(noise.gauss(24 + (14 + 18 * share) * warmth, 0.3), 1),
        "bearing_temperature": round(noise.gauss(24 + (17 + 21 * share) * warmth, 0.3), 1),
        "leakage": round((0.03 + 0.15 * share) * noise.gauss(1, 0.05), 2),
    }


def _points(seed: int, shares: tuple[float, ...], slip: float = SOUND_SLIP, repeats: int = 3) -> list[Row]:
    noise = Random(seed)
    return [{"point": n, **_reading(noise, share, slip)} for n, share in enumerate(shares, 1) for _ in range(repeats)]


def _stages(seed: int, stretches: list[tuple[int, int, float]]) -> list[Row]:
    """Each stretch is a stage's number, its minutes and its share of the rated pressure."""
    noise, hours, rows = Random(seed), 0.0, []
    for stage, minutes, share in stretches:
        hours += minutes / 60
        rows.append({"stage": stage, "duration": minutes, **_reading(noise, share, hours=hours), "normal": True})
    return rows


def _cavitation() -> list[Row]:
    noise, rows = Random(4), []
    for npsh in (12, 10, 8, 6.5, 5.5, 4.8, 4.3, 3.9, 3.6, 3.35):
        row = {name: value for name, value in _reading(noise, 1.015).items() if name in HYDRAULIC}
        filled = 1 - 0.03 * exp((3.75 - npsh) / 0.45)
        rows.append({**row, "flow": round(row["flow"] * filled, 3), "inlet_pressure": round(9.79 * npsh - 95.2, 1)})
    return rows


def _endurance() -> list[Row]:
    """Thirteen days so far. A packing wore out on the way, and leaked more and more before that."""
    noise = Random(5)
    start = datetime.now(UTC).replace(hour=0, minute=0, second=0, microsecond=0) - timedelta(days=14)

    def entry(hour: int, event: str, **values: Any) -> Row:
        operator = ("Evan Demo", "Rui Demo")[hour // 12 % 2]
        return {"at": (start + timedelta(hours=hour)).isoformat(), "event": event, **values, "operator": operator}

    rows = [entry(0, "start")]
    for hour in range(6, 320, 6):
        row = _reading(noise, 1.012, SOUND_SLIP * (1 + hour / 4000), hours=hour)
        row["leakage"] = round(row["leakage"] + (0.36 * exp((hour - 210) / 35) if hour <= 210 else 0), 2)
        rows.append(entry(hour, "reading", **row, normal=True))
        if hour == 210:
            change = entry(212, "part_change", part="Packing, plunger 2", main_part=False, labour=1.5)
            rows += [entry(211, "stop", remark="Leakage near its limit"), change, entry(214, "start")]
    return rows


def _type_test() -> list[Run]:
    duty, timed = {"speed": 289.6, "outlet_pressure": 10.1}, {**UNITS, "duration": "min"}
    trial = _stages(1, [(1, 35, 0.04), (2, 15, 0.245), (3, 15, 0.5), (4, 15, 0.75), (5, 20, 1.012)])
    relief: list[Row] = [
        *({"item": "lift", "outlet_pressure": p, "speed": 289.0, "satisfactory": True} for p in (11.12, 11.05, 11.08)),
        {"item": "full_discharge", "outlet_pressure": 11.9, "speed": 288.4},
        {"item": "sealed", "satisfactory": True, "finding": "Lead seal 0417"},
    ]
    levels = {"P-1": 83.5, "P-2": 85, "P-3": 84, "P-4": 86, "P-5": 82.5, "M-1": 81.5, "M-2": 83, "M-3": 80.5}
    spectrum = {63: 74, 125: 79.5, 250: 82, 500: 83.5, 1000: 81, 2000: 77.5, 4000: 72, 8000: 64.5}
    sound: list[Row] = [
        {"source": "pump" if "P" in at else "motor", "position": at, "level": level, "background": 71 + n % 3, **duty}
        for n, (at, level) in enumerate(levels.items())
    ]
    sound += [
        {"source": "pump", "position": "P-4", "frequency": f, "level": level, "background": 67 - 2 * n}
        for n, (f, level) in enumerate(spectrum.items())
    ]
    shaking: list[Row] = [
        {"position": at, "direction": direction, "vibration_velocity": round(size * share, 2), **duty}
        for at, size in (("Crankcase", 3.4), ("Crosshead guide", 4.1), ("Fluid end", 5.2))
        for direction, share in (("vertical", 0.72), ("horizontal", 1), ("axial", 0.48))
    ]
    return [
        Run("gbt7784.trial_run", timed, trial, settings=TYPE_TEST),
        Run("gbt7784.load_run", timed, _stages(2, [(1, 30, 1.012)] * 4), settings=TYPE_TEST),
        Run("gbt7784.performance", UNITS, _points(3, (0.06, 0.25, 0.5, 0.75, 1.012)), settings=TYPE_TEST),
        Run("gbt7784.cavitation", HYDRAULIC, _cavitation(), settings=TYPE_TEST),
        Run("gbt7784.relief", DUTY, relief, settings=TYPE_TEST),
        Run("gbt7784.noise", {**DUTY, "level": "dB", "background": "dB", "frequency": "Hz"}, sound),
        Run("gbt7784.vibration", {**DUTY, "vibration_velocity": "mm/s"}, shaking),
        Run("gbt7784.endurance", {**UNITS, "labour": "h"}, _endurance(), "running", TYPE_TEST),
    ]


def _marginal() -> Run:
    """The flow only just reaches its rating, and one torque reading at half load caught a jolt."""
    rows = _points(6, (0.06, 0.25, 0.5, 0.75, 1.012), 0.00665, repeats=5)
    rows[12]["torque"] = round(rows[12]["torque"] * 1.025, 2)
    return Run("gbt7784.performance", UNITS, rows, "running", {"options": {"test_kind": "delivery"}})


def scenario() -> Scenario:
    leaking = Run(
        "gbt7784.rated_point",
        UNITS,
        _points(7, (1.012,), 0.0105),
        settings={"options": {"test_kind": "delivery"}},
        comment="The readings stand. A suction valve is the likely cause.",
    )
    return Scenario(
        bench="R1 High-pressure bench",
        location="Hall C",
        description="Water circuit with a booster, a vacuum vessel and dampers, for reciprocating pumps up to 16 MPa.",
        rig={
            "inlet_diameter": "65 mm",
            "outlet_diameter": "32 mm",
            "inlet_gauge_height": "0.2 m",
            "outlet_gauge_height": "0.6 m",
            "inlet_friction_head": "0.1 m",
            "inlet_acceleration_head": "0.35 m",
            "outlet_friction_head": "0.4 m",
            "outlet_acceleration_head": "0.9 m",
            "barometric_pressure": "100.9 kPa",
            "drive_ratio": DRIVE_RATIO,
        },
        liquid={"name": "water"},
        channels=[
            Channel("flow", "FT-701", "Magnetic flowmeter", "0.5 %", ("0 m3/h", "12 m3/h"), resolution="0.001 m3/h"),
            Channel("inlet_pressure", "PT-702", "Transmitter", "0.5 kPa", ("-100 kPa", "300 kPa"), None, "0.1 kPa"),
            Channel("outlet_pressure", "PT-703", "Transmitter", "0.25 %", ("0 MPa", "20 MPa"), None, "0.001 MPa"),
            Channel("speed", "ST-704", "Optical tachometer", "0.1 %", resolution="0.1 rpm"),
            Channel("torque", "WT-705", "Torque transducer", "0.4 %", ("0 N*m", "300 N*m"), resolution="0.01 N*m"),
            Channel("temperature", "TT-706", "Resistance thermometer", "0.1 degC", resolution="0.1 degC"),
            Channel(
                "oil_temperature", "TT-707", "Contact thermometer", "0.5 degC", also_serves=["bearing_temperature"]
            ),
            Channel("leakage", "FQ-708", "Measuring cylinder and timer", "3 %"),
            Channel("level", "NT-709", "Sound level meter, class 1", "0.7 dB", days_left=140),
            Channel("vibration_velocity", "VT-710", "Vibration meter", "5 %", days_left=260),
        ],
        jobs=[
            Job(MODEL, "R-2041", EAST, _type_test(), 16),
            Job(MODEL, "R-2042", EAST, [_marginal()], 1),
            Job(MODEL, "R-2043", EAST, [leaking], 5),
        ],
    )
