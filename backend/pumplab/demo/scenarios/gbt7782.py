"""Metering pumps on the weighing bench, to GB/T 7782."""

import math
from datetime import UTC, datetime, timedelta
from random import Random
from typing import Any

from pumplab.demo.accounts import EAST
from pumplab.demo.plan import Channel, Job, Model, Run, Scenario

Row = dict[str, Any]

RATED_SPEED, RATED_PRESSURE, DRIVE_RATIO = 96, 4.0, 15
SWEPT = math.pi / 4 * 0.04**2 * 0.04  # m³ a stroke
DENSITY = 997.9  # kg/m³
UNITS = {
    "stroke": "%",
    "mass": "g",
    "time": "s",
    "speed": "rpm",
    "inlet_pressure": "kPa",
    "outlet_pressure": "MPa",
    "torque": "N*m",
    "temperature": "degC",
    "oil_temperature": "degC",
    "bearing_temperature": "degC",
    "duration": "min",
    "leakage": "mL/h",
    "opening_pressure": "MPa",
    "reseating_pressure": "MPa",
    "vacuum_degree": "%",
    "level": "dB",
    "background": "dB",
    "vibration_velocity": "mm/s",
    "size_before": "mm",
    "size_after": "mm",
}
RATINGS = {
    "rated_flow": "250 L/h",
    "rated_speed": f"{RATED_SPEED} rpm",
    "rated_outlet_pressure": f"{RATED_PRESSURE} MPa",
    "rated_power": "0.55 kW",
    "rated_npsh": "4.5 m",
    "rated_turndown_from": "10 %",
    "plunger_diameter": "40 mm",
    "stroke_length": "40 mm",
    "cylinders": 1,
    "frame": "5",
}
DIAPHRAGM = Model("JYM 250/4", {"kind": "diaphragm", **RATINGS, "chamber_valve_setting": "4.65 MPa"})
PLUNGER = Model("JZ 250/4", {"kind": "plunger", **RATINGS})


def _reading(
    noise: Random, pressure: float = 4.06, *, stroke: float = 100, filling: float = 1, inlet: float = 8
) -> Row:
    """A minute's delivery on the scale. Compressing the oil and the water takes 1.7 % of the full stroke a MPa."""
    speed = 97.6 - 0.35 * pressure * stroke / 100 + noise.gauss(0, 0.04)
    delivered = SWEPT * (0.99 * stroke / 100 - 0.017 * pressure) * filling * noise.gauss(1, 0.0003)
    power = 0.075 + pressure * 1e3 * SWEPT * stroke / 100 * speed / 60 * 1.2
    return {
        "mass": round(1e3 * DENSITY * delivered * speed, 1),
        "time": 60,
        "speed": round(speed, 2),
        "inlet_pressure": round(inlet + noise.gauss(0, 0.1), 1),
        "outlet_pressure": round(pressure * noise.gauss(1, 0.001), 3),
        "torque": round(9549 * power / (speed * DRIVE_RATIO) * noise.gauss(1, 0.002), 3),
        "temperature": round(21.4 + noise.gauss(0, 0.04), 1),
    }


def _without(row: Row, *names: str) -> Row:
    return {name: value for name, value in row.items() if name not in names}


def _warmth(noise: Random, hours: float) -> Row:
    rise = 1 - math.exp(-hours / 1.2)
    return {
        "oil_temperature": round(22 + 29 * rise + noise.gauss(0, 0.4), 1),
        "bearing_temperature": round(22 + 35 * rise + noise.gauss(0, 0.5), 1),
    }


def _loading(noise: Random) -> list[Row]:
    plan = ((1, 1.0, 0.5), (2, 4.06, 1.5), (2, 4.06, 2.5))
    return [
        {"stage": stage, "duration": 30 * stage, "normal": True}
        | _without(_reading(noise, pressure), "mass", "time", "torque", "inlet_pressure")
        | _warmth(noise, hours)
        for stage, pressure, hours in plan
    ]


def _performance(noise: Random) -> list[Row]:
    return [
        {"point": point, **_reading(noise, pressure), "oil_temperature": 47.0 + point}
        for point, pressure in enumerate((0.25, 1, 2, 3, 4.06), 1)
        for _ in range(3)
    ]


def _accuracy(noise: Random, late_closing: float = 0) -> list[Row]:
    """A sticking valve loses up to `late_closing` of the delivery, and more the shorter the stroke."""
    steady = [("steady", stroke) for stroke in (100, 75, 50, 30, 10) for _ in range(3)]
    rows = []
    for series, stroke in steady + [("repeat", stroke) for stroke in (100, 75, 50, 30, 100, 10, 50, 75, 100)]:
        backlash = noise.gauss(0, 0.18 if series == "repeat" else 0.08)
        filling = 1 - late_closing * noise.random() * (1 - stroke / 100) ** 4
        reading = _reading(noise, stroke=stroke + backlash, filling=filling)
        rows.append({"stroke": stroke, "series": series, **_without(reading, "torque")})
    return rows


def _cavitation(noise: Random) -> list[Row]:
    """The chamber stops filling once the vacuum passes 58 kPa."""
    return [
        _without(_reading(noise, inlet=-vacuum, filling=1 - 0.00065 * max(vacuum - 58, 0) ** 2), "torque")
        for vacuum in (2, 15, 28, 40, 50, 57, 61, 64, 66, 68.5)
    ]


def _endurance(noise: Random) -> list[Row]:
    start = datetime.now(UTC).replace(hour=8, minute=0, second=0, microsecond=0) - timedelta(days=32)

    def entry(hours: float, event: str, **values: object) -> Row:
        return {"at": (start + timedelta(hours=hours)).isoformat(), "event": event, **values}

    rows = []
    for began in (0, 258):
        rows.append(entry(began, "start"))
        for hours in range(4, 253, 8):
            values = _reading(noise) | _warmth(noise, hours)
            rows.append(entry(began + hours, "reading", **values, leakage=0, normal=True))
        rows.append(entry(began + 252, "stop", remark="End of the run" if began else "Planned inspection"))
    return [
        *rows,
        entry(514, "maintenance", part="Plunger", size_before=39.985, size_after=39.983, satisfactory=True),
        entry(515, "maintenance", part="Diaphragm", satisfactory=True, finding="No cracks or creases"),
        entry(516, "maintenance", part="Valves", satisfactory=True, finding="Even seating marks"),
    ]


def _relief() -> list[Row]:
    trials = ((4.66, 4.12), (4.64, 4.09), (4.67, 4.14))
    return [
        *({"item": "chamber", "opening_pressure": a, "reseating_pressure": b, "satisfactory": True} for a, b in trials),
        {"item": "compensating", "vacuum_degree": 84, "satisfactory": True},
        {"item": "line", "opening_pressure": 4.82},
    ]


def _at_duty(rows: list[Row]) -> list[Row]:
    return [{**rows[0], "speed": 96.2, "outlet_pressure": 4.05}, *rows[1:]]


def _noise() -> list[Row]:
    levels = {"P-1": 67.5, "P-2": 69, "P-3": 68, "P-4": 66.5, "P-5": 68.5, "M-1": 65, "M-2": 66, "M-3": 65.5}
    return [
        {"source": "pump" if "P" in position else "motor", "position": position, "level": level, "background": 54}
        for position, level in levels.items()
    ]


def _vibration(noise: Random) -> list[Row]:
    return [
        {"position": position, "direction": direction, "vibration_velocity": round(size * noise.uniform(0.8, 1.2), 2)}
        for position in ("Crankcase", "Pump head", "Foot")
        for direction, size in (("vertical", 1.5), ("horizontal", 1.2), ("axial", 2.4))
    ]


def _run(name: str, rows: list[Row], kind: str | None = "type") -> Run:
    units = {column: unit for column, unit in UNITS.items() if any(column in row for row in rows)}
    return Run(f"gbt7782.{name}", units, rows, settings={"options": {"grade": "1", "test_kind": kind}} if kind else {})


def scenario() -> Scenario:
    noise = Random(7782)
    type_test = [
        _run("loading", _loading(noise), None),
        _run("relief", _relief(), None),
        _run("endurance", _endurance(noise)),
        _run("performance", _performance(noise)),
        _run("accuracy", _accuracy(noise)),
        _run("cavitation", _cavitation(noise)),
        _run("noise", _at_duty(_noise()), None),
        _run("vibration", _at_duty(_vibration(noise)), None),
    ]
    return Scenario(
        bench="M1 Metering bench",
        location="Hall C",
        description="A scale with a diverter, a damper and a vacuum vessel, for metering pumps up to 300 L/h.",
        rig={
            "inlet_diameter": "15 mm",
            "outlet_diameter": "15 mm",
            "inlet_gauge_height": "0.05 m",
            "outlet_gauge_height": "0.3 m",
            "inlet_friction_head": "0.05 m",
            "inlet_acceleration_head": "0.25 m",
            "barometric_pressure": "100.8 kPa",
            "drive_ratio": DRIVE_RATIO,
        },
        liquid={"name": "water"},
        channels=[
            Channel("mass", "WT-821", "Bench scale", "0.02 %", ("0 kg", "6 kg"), resolution="0.1 g"),
            Channel("time", "KT-822", "Diverter timer", "0.02 s", days_left=280),
            Channel("flow", "FT-820", "Coriolis flowmeter", "0.1 %", ("0 L/h", "400 L/h")),
            Channel("speed", "ST-823", "Stroke rate counter", "0.1 %"),
            Channel("inlet_pressure", "PT-824", "Compound transmitter", "0.3 kPa", ("-100 kPa", "100 kPa")),
            Channel(
                "outlet_pressure",
                "PT-825",
                "Pressure transmitter",
                "0.2 %",
                ("0 MPa", "10 MPa"),
                also_serves=["opening_pressure"],
            ),
            Channel("torque", "WT-826", "Torque transducer", "0.4 %", ("0 N*m", "6 N*m"), days_left=120),
            Channel("temperature", "TT-827", "Water thermometer", "0.1 degC", resolution="0.1 degC"),
            Channel(
                "oil_temperature", "TT-828", "Contact thermometer", "0.5 degC", also_serves=["bearing_temperature"]
            ),
            Channel("leakage", "FT-829", "Drip cylinder", "2 %"),
            Channel("level", "XT-830", "Sound level meter", "0.7 dB"),
            Channel("vibration_velocity", "VT-831", "Vibration meter", "5 %"),
        ],
        jobs=[
            Job(DIAPHRAGM, "M-2041", EAST, type_test, 8),
            Job(PLUNGER, "M-2057", EAST, [_run("accuracy", _accuracy(Random(3), 0.7), "delivery")], 2),
        ],
    )
