"""Four pumps on their benches, each as its steady state for a setting of the knobs.

Inside, flow is in m³/h, pressure in MPa (gauge), speed in min⁻¹, power in kW and temperature in °C.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from math import exp, pi, sqrt
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

G = 9.81
ATMOSPHERE = 0.101
PumpName = Literal["plunger", "metering", "gear", "centrifugal"]
State = dict[str, float]


class Knobs(BaseModel):
    """What an operator can set, in %."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, use_attribute_docstrings=True)

    running: bool = True
    speed: float = Field(default=100, ge=30, le=120)
    """Of the rated speed."""
    load: float = Field(default=60, ge=0, le=120)
    """A displacement pump's back-pressure valve, of the rated pressure; a centrifugal pump's outlet valve, open."""
    suction: float = Field(default=100, ge=10, le=100)
    """The inlet valve, open. Closing it brings on cavitation."""
    stroke: float = Field(default=100, ge=0, le=100)
    """Of a metering pump."""
    wear: float = Field(default=0, ge=0, le=100)
    flowmeter_fails: bool = False


@dataclass(frozen=True, kw_only=True)
class Pump:
    rated_speed: float
    rated_flow: float
    drive_ratio: float = 1
    droop: float
    """The share of its speed that the motor loses at the rated load."""
    supply: float
    """The pressure before the inlet line."""
    line_loss: float
    """In the open inlet line, at the rated flow."""
    npsh_required: float
    """In m: where, at the rated speed, cavitation has taken 3 %."""
    density: float = 998
    vapour_pressure: float = 0.0027
    temperature: float = 22
    units: Mapping[str, str]
    """What its bench measures, with each instrument's unit."""

    def settled(self, knobs: Knobs) -> State:
        """Every channel's value, and `cavitation`: the share of the delivery or head that vapour takes."""
        if not knobs.running:
            still = dict.fromkeys(("flow", "speed", "torque", "leakage", "cavitation"), 0.0)
            still |= dict.fromkeys(("inlet_pressure", "outlet_pressure"), self.supply)
            return still | self._warmth(0) | {"stroke": knobs.stroke}
        # Vapour lowers the flow, which lowers the inlet's loss: the balance lies where the two agree.
        low, high = 0.0, 0.95
        for _ in range(20):
            state = self._running(knobs, (low + high) / 2)
            if self._cavitation(state) > state["cavitation"]:
                low = state["cavitation"]
            else:
                high = state["cavitation"]
        return state | {"stroke": knobs.stroke}

    def _running(self, knobs: Knobs, cavitation: float) -> State:
        raise NotImplementedError

    def _inlet(self, knobs: Knobs, flow: float) -> float:
        """The valve's loss grows with the square of the flow through its opening."""
        valve = 0.02 * (self.supply + ATMOSPHERE) * ((100 / knobs.suction) ** 2 - 1)
        return self.supply - (self.line_loss + valve) * (flow / self.rated_flow) ** 2

    def _cavitation(self, state: State) -> float:
        available = (ATMOSPHERE + state["inlet_pressure"] - self.vapour_pressure) * 1e6 / (self.density * G)
        required = self.npsh_required * (state["speed"] / self.rated_speed) ** 2
        return 0.03 * exp(min((required - available) / (0.12 * required), 10))

    def _shaft(self, speed: float, power: float) -> State:
        return {"speed": speed, "torque": power * 30000 / (pi * speed * self.drive_ratio)}

    def _warmth(self, load: float) -> State:
        return {"temperature": self.temperature + 0.6 * load, "oil_temperature": 24 + 30 * load}


@dataclass(frozen=True, kw_only=True)
class Displacement(Pump):
    """It sweeps a fixed volume, of which some slips back or is lost to compression as the pressure rises."""

    swept: float
    """m³/h for each min⁻¹."""
    rated_pressure: float
    slip: float
    """The share of the volume swept at the rated speed that is lost for each MPa."""
    slips_by_time: bool
    """Through a rotary pump's clearances the leak is the same at any speed. A plunger loses its share each stroke."""
    idle_power: float
    friction: float
    adjustable: bool = False
    leakage: float = 0.0
    """L/h past the packing, at the rated pressure."""

    def _running(self, knobs: Knobs, cavitation: float) -> State:
        load = knobs.load / 100
        speed = self.rated_speed * knobs.speed / 100 * (1 + self.droop * (1 - load))
        swept = self.swept * speed * (knobs.stroke / 100 if self.adjustable else 1)
        outlet = max(load * self.rated_pressure, self.supply + 0.03 * self.rated_pressure * swept / self.rated_flow)
        basis = self.swept * (self.rated_speed if self.slips_by_time else speed)
        slipped = self.slip * (1 + knobs.wear / 40) * (outlet - self.supply) * basis
        flow = max(0.992 * swept - slipped, 0) * (1 - cavitation)
        inlet = self._inlet(knobs, flow)
        power = self.idle_power * speed / self.rated_speed + (outlet - inlet) * swept / 3.6 * (1 + self.friction)
        return {
            **{"flow": flow, "inlet_pressure": inlet, "outlet_pressure": outlet, "cavitation": cavitation},
            "leakage": self.leakage * (0.2 + 0.8 * load) * (1 + knobs.wear / 15),
            **self._shaft(speed, power),
            **self._warmth(0.4 + 0.6 * load),
        }


@dataclass(frozen=True, kw_only=True)
class Centrifugal(Pump):
    """H = a·n² + b·n·Q − c·Q², by the affinity laws, against a valve whose loss is (Q/Kv)²."""

    head: tuple[float, float, float]
    power: tuple[float, float]
    widest_kv: float
    bores: tuple[float, float]
    gauge_height: float

    def _running(self, knobs: Knobs, cavitation: float) -> State:
        ratio = knobs.speed / 100 * (1 + self.droop * (1 - knobs.load / 100))
        kept = (1 - cavitation) * (1 - 0.12 * knobs.wear / 100)
        a, b, c = (kept * term for term in (self.head[0] * ratio**2, self.head[1] * ratio, self.head[2]))
        flow = 0.0
        if kv := self.widest_kv * min(knobs.load, 100) / 100:
            resistance = c + 1 / kv**2
            flow = (b + sqrt(b**2 + 4 * a * resistance)) / (2 * resistance)
        entering, leaving = ((flow / 3600 / (pi / 4 * bore**2)) ** 2 / (2 * G) for bore in self.bores)
        static = a + b * flow - c * flow**2 - (leaving - entering) - self.gauge_height
        inlet = self._inlet(knobs, flow)
        return {
            **{"flow": flow, "inlet_pressure": inlet, "cavitation": cavitation},
            "outlet_pressure": inlet + static * self.density * G / 1e6,
            **self._shaft(self.rated_speed * ratio, self.power[0] * ratio**3 + self.power[1] * flow * ratio**2),
            **self._warmth(0.7),
        }


_UNITS = {"flow": "m3/h", "inlet_pressure": "kPa", "outlet_pressure": "MPa", "speed": "rpm", "torque": "N*m"}
_UNITS |= {"temperature": "degC"}

PUMPS: Mapping[PumpName, Pump] = {
    "plunger": Displacement(
        rated_speed=290,
        rated_flow=6.6,
        rated_pressure=10,
        swept=15 * pi * 0.05**2 * 0.07 * 3,
        slip=0.0042,
        slips_by_time=False,
        drive_ratio=5,
        droop=0.018,
        idle_power=1.1,
        friction=0.06,
        supply=0.106,
        line_loss=0.003,
        npsh_required=3.9,
        leakage=0.18,
        units={**_UNITS, "oil_temperature": "degC", "leakage": "L/h"},
    ),
    "metering": Displacement(
        rated_speed=96,
        rated_flow=0.25,
        rated_pressure=4,
        swept=15 * pi * 0.04**2 * 0.04,
        slip=0.017,
        slips_by_time=False,
        adjustable=True,
        drive_ratio=15,
        droop=0.014,
        idle_power=0.075,
        friction=0.2,
        supply=0.009,
        line_loss=0.001,
        npsh_required=3.8,
        units={**_UNITS, "flow": "L/h", "oil_temperature": "degC", "stroke": "%"},
    ),
    "gear": Displacement(
        rated_speed=1450,
        rated_flow=18,
        rated_pressure=1.6,
        swept=19.8 / 1450,
        slip=0.05,
        slips_by_time=True,
        droop=0.02,
        idle_power=1.3,
        friction=0.14,
        supply=0.0,
        line_loss=0.017,
        npsh_required=4,
        density=885,
        vapour_pressure=0.0,
        temperature=40,
        units=_UNITS,
    ),
    "centrifugal": Centrifugal(
        rated_speed=2900,
        rated_flow=25,
        head=(36.1, 0.02, 0.0068),
        power=(1.55, 0.072),
        widest_kv=7.4,
        bores=(0.065, 0.05),
        gauge_height=0.3,
        droop=0.012,
        supply=0.009,
        line_loss=0.007,
        npsh_required=2.8,
        units={**_UNITS, "outlet_pressure": "kPa"},
    ),
}
