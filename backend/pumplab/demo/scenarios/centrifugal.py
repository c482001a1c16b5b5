"""A process pump on the water bench."""

from random import Random

from pumplab.demo.accounts import EAST, NORTH
from pumplab.demo.plan import Channel, Job, Model, Run, Scenario

RATED_SPEED = 2900
UNITS = {
    "flow": "m3/h",
    "inlet_pressure": "kPa",
    "outlet_pressure": "kPa",
    "speed": "rpm",
    "torque": "N*m",
    "temperature": "degC",
}


def _head(flow: float) -> float:
    return 36.0 + 0.02 * flow - 0.0068 * flow**2


def _power(flow: float) -> float:
    return 1.55 + 0.072 * flow


MODEL = Model(
    "CP 50-160",
    {"kind": "centrifugal", "rated_speed": f"{RATED_SPEED} rpm", "rated_flow": "25 m3/h"},
    {
        "centrifugal.performance": {
            "rule": "simple",
            "bands": [
                {
                    "quantity": "head_at_rated_speed",
                    "units": ["m3/h", "m"],
                    "curve": [[flow, round(_head(flow), 2)] for flow in range(0, 45, 5)],
                    "minus": "4 %",
                    "plus": "4 %",
                },
                {"quantity": "efficiency", "units": ["m3/h", "%"], "curve": [[25, 65.5]], "minus": "5 %"},
            ],
        }
    },
)


def performance(seed: int, head_ratio: float) -> list[dict[str, float]]:
    noise = Random(seed)
    rows = []
    for rated_flow in (2, 8, 13, 18, 22, 26, 30, 34, 38):
        speed = 2935 - 1.1 * rated_flow + noise.gauss(0, 1.5)
        ratio = speed / RATED_SPEED
        flow = rated_flow * ratio
        head = _head(rated_flow) * head_ratio * ratio**2 * noise.gauss(1, 0.002)
        velocity_head = (flow / 3600) ** 2 * (1 / 0.001963**2 - 1 / 0.003318**2) / (2 * 9.81)
        inlet = 9.0 - 0.011 * flow**2
        rows.append(
            {
                "flow": round(flow, 2),
                "inlet_pressure": round(inlet, 1),
                "outlet_pressure": round(inlet + (head - velocity_head - 0.3) * 9.79, 1),
                "speed": round(speed),
                "torque": round(9549 * _power(rated_flow) * ratio**3 / speed * noise.gauss(1, 0.003), 2),
                "temperature": round(21 + 0.03 * rated_flow, 1),
            }
        )
    return rows


def scenario() -> Scenario:
    procedure = "centrifugal.performance"
    return Scenario(
        bench="W1 Water loop",
        location="Hall A",
        description="Closed water loop for centrifugal pumps up to 60 m³/h.",
        rig={"inlet_diameter": "65 mm", "outlet_diameter": "50 mm", "outlet_gauge_height": "0.3 m"},
        liquid={"name": "water"},
        passport={"loop": "closed", "least_flow": "2 m3/h", "most_flow": "60 m3/h", "most_power": "15 kW"},
        channels=[
            Channel("flow", "FT-101", "Electromagnetic flowmeter", "0.5 %", ("0 m3/h", "60 m3/h"), registered=True),
            Channel("inlet_pressure", "PT-102", "Inlet pressure transmitter", "0.2 kPa", ("-100 kPa", "100 kPa")),
            Channel("outlet_pressure", "PT-103", "Outlet pressure transmitter", "0.4 %", ("0 kPa", "600 kPa")),
            Channel("speed", "ST-104", "Optical tachometer", "0.1 %", days_left=21),
            Channel("torque", "WT-105", "Torque flange", "0.3 %", ("0 N*m", "50 N*m"), days_left=140),
            Channel("temperature", "TT-106", "Pt100 thermometer", "0.2 degC", days_left=300),
        ],
        jobs=[
            Job(MODEL, "CP-26-0411", EAST, [Run(procedure, UNITS, performance(1, 1.008))], 12, report="en"),
            Job(MODEL, "CP-26-0412", EAST, [Run(procedure, UNITS, performance(2, 0.94), until="submitted")], 2),
            Job(MODEL, "CP-26-0413", EAST, [Run(procedure, UNITS, performance(3, 0.992))], 4),
            Job(MODEL, "CP-26-0520", NORTH, [Run(procedure)], 0),
        ],
    )
