"""Gear pumps on the oil bench, to GOST 17335."""

from datetime import UTC, datetime, timedelta
from math import exp
from random import Random
from typing import Any

from pumplab.demo.accounts import NORTH
from pumplab.demo.plan import Channel, Job, Model, Run, Scenario

RATED_SPEED = 1450
RATED_PRESSURE = 1.6
UNITS = {
    "flow": "m3/h",
    "inlet_pressure": "MPa",
    "outlet_pressure": "MPa",
    "speed": "rpm",
    "torque": "N*m",
    "temperature": "degC",
}
MODEL = Model(
    "GP 18/16",
    {
        "kind": "gear",
        "rated_speed": f"{RATED_SPEED} rpm",
        "rated_flow": "18 m3/h",
        "rated_outlet_pressure": f"{RATED_PRESSURE} MPa",
    },
    {
        "gost17335.performance": {
            "bands": [
                {
                    "quantity": "flow_at_rated_speed",
                    "units": ["MPa", "m3/h"],
                    "curve": [[0, 19.6], [1.8, 17.8]],
                    "minus": "5 %",
                    "plus": "10 %",
                },
                {"quantity": "efficiency", "units": ["MPa", "%"], "curve": [[1.1, 68], [1.8, 70]], "minus": "8 %"},
            ]
        }
    },
)
SELF_PRIMING_MODEL = Model(
    "GP 18/16 S",
    {**MODEL.ratings, "rated_suction_lift": "5 m", "rated_priming_height": "4 m", "unit_mass": "165 kg"},
    {
        **MODEL.acceptance,
        "gost17335.run_in": {"limits": {"part_temperature": "70 degC"}},
        "gost17335.self_priming": {"limits": {"air_flow": "7 m3/h", "priming_duration": "3 min"}},
        "gost17335.noise": {"limits": {"noise": "85 dB"}},
        "gost17335.vibration": {"limits": {"vibration_level": "99 dB"}},
        "gost17335.protection": {"limits": {"closed_pressure": "2.4 MPa"}},
        "gost17335.reliability": {
            "limits": {
                "flow_at_failure": "16.2 m3/h",
                "leakage": "0.05 L/h",
                "mtbf": "150 h",
                "test_hours": "600 h",
                "reading_interval": "48 h",
            }
        },
    },
)
OTHER_UNITS = {
    **dict.fromkeys(("level", "background", "vibration_level", "background_level"), "dB"),
    **dict.fromkeys(("size", "wear_limit"), "mm"),
    "air_flow": "m3/h",
    "duration": "min",
    "frequency": "Hz",
    "labour": "h",
    "leakage": "L/h",
    "part_temperature": "degC",
    "time": "s",
}
AT_RATED = {"outlet_pressure": RATED_PRESSURE, "speed": 1448, "temperature": 40.5}
Rows = list[dict[str, Any]]


def performance(seed: int, slip: float, warming: float = 1.5) -> list[dict[str, float]]:
    """`slip` is the flow that leaks back, in m³/h for each MPa."""
    noise = Random(seed)
    rows = []
    for point, share in enumerate((0.05, 0.25, 0.5, 0.75, 1.0, 1.05), 1):
        outlet, inlet = share * RATED_PRESSURE, noise.gauss(-0.02, 0.0006)
        speed = 1478 - 30 * share + noise.gauss(0, 1)
        displaced = 19.7 * speed / RATED_SPEED
        power = 1.3 + (outlet - inlet) * displaced / 3.6 * 1.14
        rows.append(
            {
                "point": point,
                "flow": round((displaced - slip * (outlet - inlet)) * noise.gauss(1, 0.0015), 2),
                "inlet_pressure": round(inlet, 4),
                "outlet_pressure": round(outlet, 3),
                "speed": round(speed),
                "torque": round(9549 * power / speed * noise.gauss(1, 0.003), 1),
                "temperature": round(40 + warming * (point - 1) / 5, 1),
            }
        )
    return rows


def _run_in() -> Rows:
    return [
        {"stage": stage, "duration": 6, "outlet_pressure": pressure, "speed": round(1478 - 19 * pressure)}
        | {"part_temperature": round(30 + 22 * (1 - exp(-stage / 2)), 1), "temperature": 37 + stage, "normal": True}
        for stage, pressure in enumerate((0.15, 0.88, 1.6), 1)
    ]


def _cavitation(onset: float) -> Rows:
    """Above a lift of `onset` metres the tooth spaces no longer fill."""
    noise, rows = Random(4), []
    for lift in (1, 2, 3, onset - 0.4, onset + 0.2, onset + 0.7, onset + 1.1, onset + 1.5):
        speed, filled = 1448 + noise.gauss(0, 1), 1 - 0.065 * max(lift - onset, 0) ** 2
        flow = (19.7 * speed / RATED_SPEED * filled - 1.65) * noise.gauss(1, 0.0015)
        inlet = -(lift + 0.1) * 885 * 9.81e-6
        rows.append({**AT_RATED, "flow": round(flow, 2), "inlet_pressure": round(inlet, 4), "speed": round(speed)})
    return rows


def _self_priming() -> Rows:
    """Air leaks back through the clearances, the more the deeper the vacuum, which is in kPa."""
    noise = Random(5)
    rows: Rows = [
        {"series": series, "inlet_pressure": -vacuum / 1000, "speed": 1476, "temperature": 40.0}
        | {"air_flow": round((14.5 - 0.55 * vacuum**0.65) * (1 - vacuum / 100.4) * noise.gauss(1, 0.008), 2)}
        for series, vacuums in (("rising", (4, 12, 20, 28, 35, 42)), ("falling", (40, 32, 24, 16, 4.5)))
        for vacuum in vacuums
    ]
    rows[4]["duration"] = 5
    return rows


def _noise() -> Rows:
    """The spectrum peaks at the meshing frequency."""
    noise = Random(6)
    rows: Rows = [
        {"position": str(place), "level": round(noise.gauss(80.5, 0.9), 1), "background": round(noise.gauss(64, 1), 1)}
        for place in range(1, 6)
    ]
    rows[0] |= AT_RATED
    for octave, level in enumerate((68, 73, 81, 78.5, 75, 72, 67.5, 60)):
        band = {"frequency": round(62.5 * 2**octave + 0.1), "background": 58 - 2.5 * octave}
        rows.append({"position": "1", "level": level, **band})
    return rows


def _vibration() -> Rows:
    levels = enumerate((93.5, 95.0, 94.2, 92.8), 1)
    return [{"position": str(n), "vibration_level": level, "background_level": 74, **AT_RATED} for n, level in levels]


def _protection() -> Rows:
    trials = ((2.08, 6), (2.11, 5), (2.09, 7))
    return [{**AT_RATED, "outlet_pressure": peak, "time": time, "speed": 1436, "normal": True} for peak, time in trials]


def _reliability(days_ago: int) -> Rows:
    """648 h. The clearances grow slowly, and the shaft seal wears out once."""
    noise, rows = Random(7), []
    start = datetime.now(UTC).replace(hour=1, minute=0, second=0, microsecond=0) - timedelta(days=days_ago + 28)

    def log(hour: float, event: str, **cells: Any) -> None:
        rows.append({"at": (start + timedelta(hours=hour)).isoformat(), "event": event, **cells})

    def read(hour: float, run: float, seal: float) -> None:
        flow, leakage = (18.05 - 1.15 * (run / 648) ** 0.7) * noise.gauss(1, 0.002), 0.004 * exp(seal / 150)
        measured = {"flow": round(flow, 2), "leakage": round(leakage, 3), "torque": round(noise.gauss(75, 0.3), 1)}
        log(hour, "reading", **AT_RATED, inlet_pressure=-0.02, **measured, operator=("Evan", "Rui")[len(rows) % 2])

    parts = (("Gears", "Tip diameter", 92.0, -0.031, 0.08), ("Bearing bushes", "Bore", 35.025, 0.042, 0.1))
    for part, feature, size, _, most in parts:
        log(-1, "inspection", part=part, feature=feature, size=size, wear_limit=most)
    log(0, "start")
    for run in range(0, 385, 48):
        read(run, run, run)
    log(240.5, "maintenance", action="Filter cleaned, bolts tightened", duration=30, labour=0.5)
    repair = {"action": "Shaft seal changed", "materials": "Lip seal 35×52", "duration": 90, "labour": 1.5}
    log(384, "failure", failure_kind="gradual", cause="Worn seal lip", part="Shaft seal", **repair)
    log(386, "start")
    for run in (*range(384, 625, 48), 648):
        read(run + 2, run, run - 384)
    log(650, "stop")
    for part, feature, size, wear, _ in parts:
        log(654, "inspection", part=part, feature=feature, size=round(size + wear, 3))
    return sorted(rows, key=lambda row: row["at"])


def _type_test(name: str, rows: Rows) -> Run:
    used = {column for row in rows for column in row}
    units = {column: unit for column, unit in (UNITS | OTHER_UNITS).items() if column in used}
    settings = {
        "options": {"test_kind": "type"},
        "rig": {"barometric_pressure": "100.4 kPa", "foundation_mass": "1200 kg"},
        "liquid": {"viscosity": "72 mm2/s"},
    }
    return Run(f"gost17335.{name}", units, rows, settings=settings)


def _type_tests() -> list[Job]:
    """One pump passes them all. Another has a narrow inlet, and cavitates too soon."""
    tests = {
        "run_in": _run_in(),
        "performance": performance(4, 1.0),
        "cavitation": _cavitation(5.4),
        "self_priming": _self_priming(),
        "noise": _noise(),
        "vibration": _vibration(),
        "protection": _protection(),
        "reliability": _reliability(5),
    }
    return [
        Job(SELF_PRIMING_MODEL, "G-1201", NORTH, [_type_test(name, rows) for name, rows in tests.items()], 5),
        Job(SELF_PRIMING_MODEL, "G-1202", NORTH, [_type_test("cavitation", _cavitation(3.7))], 4),
    ]


def scenario() -> Scenario:
    procedure, kind = "gost17335.performance", {"options": {"test_kind": "acceptance"}}
    returned = "The oil warmed by more than 4 °C. Let the cooler settle and repeat the last three points."
    return Scenario(
        bench="O1 Oil bench",
        location="Hall B",
        description="Open oil circuit with a cooler, for rotary pumps up to 40 m³/h and 2.5 MPa.",
        rig={"inlet_gauge_height": "0.1 m", "outlet_gauge_height": "0.6 m"},
        liquid={"name": "oil", "density": "885 kg/m3"},
        channels=[
            Channel("flow", "FT-201", "Oval-gear flowmeter", "1.2 %", ("0 m3/h", "40 m3/h")),
            Channel("inlet_pressure", "PT-202", "Compound gauge", "0.0005 MPa", ("-0.1 MPa", "0.15 MPa"), 0.2),
            Channel("outlet_pressure", "PT-203", "Pressure gauge", "0.01 MPa", ("0 MPa", "2.5 MPa"), 0.4),
            Channel("speed", "ST-204", "Tachometer", "0.2 %", days_left=90),
            Channel("torque", "WT-205", "Torque transducer", "0.4 %", ("0 N*m", "200 N*m")),
            Channel("temperature", "TT-206", "Oil thermometer", "0.3 degC", resolution="0.1 degC", days_left=310),
            Channel("part_temperature", "TT-207", "Contact thermometer", "1.5 degC"),
            Channel("air_flow", "FT-208", "Air rotameter", "2.5 %", ("0 m3/h", "16 m3/h")),
            Channel("level", "NT-209", "Sound level meter", "0.7 dB"),
            Channel("vibration_level", "VT-210", "Vibration meter", "0.8 dB"),
            Channel("time", "KT-211", "Stopwatch", "0.05 s"),
            Channel("leakage", "FT-212", "Measuring cylinder", "1.5 %"),
            Channel("size", "GT-213", "Micrometer set", "0.002 mm"),
        ],
        jobs=[
            Job(MODEL, "G-1187", NORTH, [Run(procedure, UNITS, performance(1, 1.0), settings=kind)], 15, "en"),
            Job(MODEL, "G-1188", NORTH, [Run(procedure, UNITS, performance(2, 1.68), "submitted", kind)], 1),
            Job(MODEL, "G-1189", NORTH, [Run(procedure, UNITS, performance(3, 1.1, 6), "returned", kind, returned)]),
            *_type_tests(),
        ],
    )
