"""Engine cooling water pumps on the hot water bench, to JB/T 8126.2."""

import math
from datetime import UTC, datetime, timedelta
from random import Random
from typing import Any, Literal

from pumplab.calc.liquids import G, water_density, water_vapour_pressure
from pumplab.demo.accounts import EAST
from pumplab.demo.plan import Channel, Job, Model, Run, Scenario

RATED_SPEED = 3600
RATED_FLOW = 200  # L/min
BAROMETER = 100.8  # kPa
INLET_AREA, OUTLET_AREA = math.pi * 0.048**2 / 4, math.pi * 0.040**2 / 4
OUTLET_HEIGHT = 0.2  # m
UNITS = {"speed": "rpm", "flow": "L/min", "inlet_pressure": "kPa", "outlet_pressure": "kPa", "temperature": "degC"}
Rows = list[dict[str, Any]]


def _head(flow: float) -> float:
    """In m at the rated speed, from L/min."""
    return 18.6 + 0.002 * flow - 0.000095 * flow**2


def _power(flow: float, ratio: float) -> float:
    """In kW. The seal and the bearing rub in proportion to the speed, so a slow pump is less efficient."""
    return ratio**3 * (0.36 + 0.0017 * flow + 0.0000016 * flow**2) + 0.06 * ratio


MODEL = Model(
    "WP-200",
    {
        "kind": "centrifugal",
        "rated_speed": f"{RATED_SPEED} rpm",
        "rated_flow": f"{RATED_FLOW} L/min",
        "rated_outlet_pressure": "160 kPa",
        "rated_npsh": "3.5 m",
        "blade_type": "Backward-curved, semi-open",
        "blades": 7,
        "impeller_diameter": "98 mm",
        "seal_location": "inlet",
    },
    {
        "jbt8126.performance": {
            "bands": [
                {"quantity": "head_at_rated_speed", "units": ["L/min", "m"], "curve": [[200, 15]], "minus": "3 %"},
                {"quantity": "efficiency", "units": ["L/min", "%"], "curve": [[200, 58]], "minus": "5 %"},
            ]
        },
        "jbt8126.reliability": {
            "limits": {
                "reliability_hours": "200 h",
                "reliability_failures": 0,
                "reliability_interval": "12 h",
                "reliability_least_speed": "3550 rpm",
                "reliability_least_flow": "190 L/min",
                "reliability_leakage": "0.5 mL/h",
            }
        },
    },
)


def _row(noise: Random, speed: float, flow: float, inlet: float, head: float, temperature: float) -> dict[str, Any]:
    velocity_head = (flow / 60000) ** 2 * (1 / OUTLET_AREA**2 - 1 / INLET_AREA**2) / (2 * G)
    rise = (head - velocity_head - OUTLET_HEIGHT) * water_density(temperature) * G / 1000
    return {
        "speed": round(speed),
        "flow": round(flow * noise.gauss(1, 0.001), 1),
        "inlet_pressure": round(inlet, 1),
        "outlet_pressure": round(inlet + rise * noise.gauss(1, 0.001), 1),
        "temperature": round(temperature, 1),
    }


def _performance(seed: int, shares: tuple[float, ...] = (0.5, 0.75, 1, 1.15), cooling: float = 0) -> Rows:
    """`cooling` is how many kelvins the water loses from one point to the next."""
    noise = Random(seed)
    rows: Rows = []
    for share in shares:
        for similar in range(50, 330, 45):
            speed = RATED_SPEED * share + noise.gauss(0, 2)
            ratio = speed / RATED_SPEED
            flow, temperature = similar * ratio, noise.gauss(80.2, 0.25) - cooling * len(rows)
            row = _row(noise, speed, flow, 70 - 0.0003 * flow**2, _head(similar) * ratio**2, temperature)
            torque = 9549 * _power(similar, ratio) / speed * noise.gauss(1, 0.0015)
            rows.append({"point": len(rows) + 1, **row, "torque": round(torque, 3)})
    return rows


def _cavitation(seed: int) -> Rows:
    noise = Random(seed)
    rows = []
    for series, flow in (("small", 140), ("rated", 200), ("large", 240)):
        critical = 1.3 + 0.000043 * flow**2
        for margin in (6.5, 5.2, 4, 2.9, 2, 1.3, 0.8, 0.45, 0.15, -0.1, -0.35):
            temperature, speed = noise.gauss(80, 0.1), RATED_SPEED + noise.gauss(0, 2)
            static = critical + margin - (flow / 60000 / INLET_AREA) ** 2 / (2 * G)
            inlet = static * water_density(temperature) * G / 1000 + 1000 * water_vapour_pressure(temperature)
            head = _head(flow) * (1 - 0.03 * math.exp(-margin / 0.33))
            rows.append({"series": series, **_row(noise, speed, flow, inlet - BAROMETER, head, temperature)})
    return rows


def _reliability(seed: int) -> Rows:
    """Two runs of 104 h, with a look at the seal between them and a strip-down after."""
    noise = Random(seed)
    began = datetime.now(UTC).replace(hour=0, minute=0, second=0, microsecond=0) - timedelta(days=17)
    rows: Rows = []

    def log(hour: float, event: str, **values: Any) -> None:
        rows.append({"at": (began + timedelta(hours=hour)).isoformat(), "event": event, **values})

    for start in (0, 120):
        log(start, "start")
        for hour in range(start + 8, start + 105, 8):
            flow, speed = noise.gauss(RATED_FLOW - hour / 90, 0.5), noise.gauss(RATED_SPEED, 4)
            row = _row(noise, speed, flow, 58, _head(RATED_FLOW), noise.gauss(80.5, 0.4))
            log(hour, "reading", **row, leakage=round(abs(noise.gauss(0.04 + hour / 2500, 0.015)), 2))
        log(start + 104.25, "stop", remark="End of the run" if start else "Planned look at the seal and the belt")
    log(227, "maintenance", satisfactory=True, finding="Seal faces polished, no pitting on the impeller, no play")
    return rows


def _air_seal(leakage: float, until: Literal["submitted", "approved"] = "approved") -> Run:
    units = {"test_pressure": "kPa", "settling_time": "s", "time": "s", "air_leakage": "mL/min"}
    row = {"item": "air", "test_pressure": 100, "settling_time": 10, "time": 5, "air_leakage": leakage}
    return Run("jbt8126.seal", units, [row], until)


def scenario() -> Scenario:
    with_torque = {**UNITS, "torque": "N*m"}
    by_water = Run(
        "jbt8126.seal",
        {"speed": "rpm", "test_pressure": "kPa", "duration": "min", "temperature": "degC"},
        [
            {"item": "running", "speed": 3604, "duration": 3, "temperature": 79.8, "satisfactory": True},
            {"item": "static", "test_pressure": 52, "duration": 3, "temperature": 79.1, "satisfactory": True},
        ],
    )
    turned = [{"item": "by_hand", "satisfactory": True}, {"item": "running", "speed": 3598, "satisfactory": True}]
    type_test = [
        by_water,
        Run("jbt8126.rotation", {"speed": "rpm"}, turned),
        Run("jbt8126.performance", with_torque, _performance(1)),
        Run("jbt8126.cavitation", UNITS, _cavitation(2)),
        Run("jbt8126.reliability", {**UNITS, "leakage": "mL/h"}, _reliability(3)),
    ]
    heater_failed = Run("jbt8126.performance", with_torque, _performance(4, cooling=0.22), "running")
    return Scenario(
        bench="C1 Hot water loop",
        location="Hall A",
        description="Closed, heated loop with a vacuum pump, for engine cooling water pumps up to 400 L/min.",
        rig={
            "inlet_diameter": "48 mm",
            "outlet_diameter": "40 mm",
            "inlet_gauge_height": "0 m",
            "outlet_gauge_height": f"{OUTLET_HEIGHT} m",
            "barometric_pressure": f"{BAROMETER} kPa",
        },
        liquid={"name": "water"},
        channels=[
            Channel("flow", "FT-501", "Turbine flowmeter", "0.5 %", ("0 L/min", "400 L/min"), 0.5),
            Channel(
                "inlet_pressure", "PT-502", "Inlet transmitter", "0.2 kPa", ("-100 kPa", "100 kPa"), 0.1, "0.1 kPa"
            ),
            Channel(
                "outlet_pressure",
                "PT-503",
                "Outlet transmitter",
                "0.4 kPa",
                ("0 kPa", "400 kPa"),
                0.1,
                "0.1 kPa",
                also_serves=("test_pressure",),
            ),
            Channel("speed", "ST-504", "Magnetic pickup", "0.05 %", accuracy_class=0.05, days_left=240),
            Channel("torque", "WT-505", "Torque meter", "0.3 %", ("0 N*m", "5 N*m"), 0.2, days_left=170),
            Channel("temperature", "TT-506", "Pt100 thermometer", "0.2 degC", ("0 degC", "100 degC"), 0.2),
            Channel("air_leakage", "QT-507", "Air leak tester", "0.3 mL/min", ("0 mL/min", "50 mL/min")),
            Channel("leakage", "QT-508", "Measuring cylinder and timer", "0.02 mL/h"),
            Channel("time", "KT-509", "Leak tester timer", "0.01 s"),
        ],
        jobs=[
            Job(MODEL, "WP-26-1001", EAST, type_test, 6),
            Job(MODEL, "WP-26-1002", EAST, [_air_seal(3.4), heater_failed], 1),
            Job(MODEL, "WP-26-1003", EAST, [_air_seal(17.5, "submitted")], 1),
        ],
    )
