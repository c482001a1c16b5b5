"""A pump in time: it settles towards its steady state, and its instruments are noisy."""

from math import exp
from random import Random

from pumplab.agent.drivers.simulator.pumps import ATMOSPHERE, Knobs, Pump, State

PER_INNER_UNIT = {"L/h": {"flow": 1000.0}, "kPa": {"inlet_pressure": 1000.0, "outlet_pressure": 1000.0}}

_SETTLING_SECONDS = {"temperature": 30.0, "oil_temperature": 60.0, "stroke": 0.001}
_HYDRAULIC_SECONDS = 0.4
# Standard deviations: a share of the reading, what a share of 1 in cavitation adds to that, and a fixed part.
_NOISE = {
    "flow": (0.0008, 0.25, 0.0),
    "inlet_pressure": (0.0, 0.0, 0.0001),
    "outlet_pressure": (0.0015, 0.3, 0.0),
    "speed": (0.0003, 0.0, 0.0),
    "torque": (0.0012, 0.15, 0.0),
    "temperature": (0.0, 0.0, 0.02),
    "oil_temperature": (0.0, 0.0, 0.05),
    "leakage": (0.03, 0.0, 0.0),
    "stroke": (0.0, 0.0, 0.0),
}
_CUT_OFF = 0.004  # of the rating: below it, a flowmeter and a tachometer read 0


class Rig:
    def __init__(self, pump: Pump, knobs: Knobs, seed: int | None = None) -> None:
        self.pump, self._noise = pump, Random(seed)
        self._state = self._aim = pump.settled(knobs)

    def set(self, knobs: Knobs) -> None:
        self._aim = self.pump.settled(knobs)

    def read(self, seconds: float) -> State:
        """The instruments, in their own units, so many seconds after they were last read."""
        self._state = {
            name: aim
            + (self._state.get(name, aim) - aim) * exp(-seconds / _SETTLING_SECONDS.get(name, _HYDRAULIC_SECONDS))
            for name, aim in self._aim.items()
        }
        return in_units(self.pump, {name: self._indicated(name) for name in self.pump.units})

    def _indicated(self, name: str) -> float:
        value, (share, rough, fixed) = self._state[name], _NOISE[name]
        if abs(value) < _CUT_OFF * {"flow": self.pump.rated_flow, "speed": self.pump.rated_speed}.get(name, 0):
            return 0.0
        value += self._noise.gauss(0, abs(value) * (share + rough * self._state["cavitation"]) + fixed)
        return max(value, -0.99 * ATMOSPHERE if name.endswith("pressure") else 0.0)


def in_units(pump: Pump, state: State) -> State:
    return {name: state[name] * PER_INNER_UNIT.get(unit, {}).get(name, 1.0) for name, unit in pump.units.items()}
