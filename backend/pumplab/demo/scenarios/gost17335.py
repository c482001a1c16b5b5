"""Gear pumps on the oil bench, to GOST 17335."""

from random import Random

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


def _performance(seed: int, slip: float, warming: float = 1.5) -> list[dict[str, float]]:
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
            Channel("inlet_pressure", "PT-202", "Compound gauge", "0.001 MPa", ("-0.1 MPa", "0.15 MPa"), 0.4),
            Channel("outlet_pressure", "PT-203", "Pressure gauge", "0.01 MPa", ("0 MPa", "2.5 MPa"), 0.4),
            Channel("speed", "ST-204", "Tachometer", "0.2 %", days_left=90),
            Channel("torque", "WT-205", "Torque transducer", "0.4 %", ("0 N*m", "200 N*m")),
            Channel("temperature", "TT-206", "Oil thermometer", "0.3 degC", resolution="0.1 degC", days_left=310),
        ],
        jobs=[
            Job(MODEL, "G-1187", NORTH, [Run(procedure, UNITS, _performance(1, 1.0), settings=kind)], 15, "en"),
            Job(MODEL, "G-1188", NORTH, [Run(procedure, UNITS, _performance(2, 1.68), "submitted", kind)], 1),
            Job(MODEL, "G-1189", NORTH, [Run(procedure, UNITS, _performance(3, 1.1, 6), "returned", kind, returned)]),
        ],
    )
