"""A simulated pump on its bench. It is the one driver that takes settings, and it is wired to nothing."""

import threading
import time
from collections.abc import Mapping
from typing import Any

from pumplab.agent.config import ConfigError, Options, Source
from pumplab.agent.drivers.base import Bad, Readings, SimulatedDriver
from pumplab.agent.drivers.simulator.pumps import PUMPS, Knobs, PumpName
from pumplab.agent.drivers.simulator.rig import Rig

_RESTING_SECONDS = 0.95


class _Options(Options):
    pump: PumpName
    seed: int | None = None
    knobs: Knobs = Knobs()


class Settings(Options):
    """What the server sends."""

    pump: PumpName | None = None
    test_id: int | None = None
    knobs: Knobs = Knobs()
    awake_until: float | None = None
    """Seconds since 1970. After that nobody is taken to be watching, and one sample a second is enough."""


class SimulatorDriver(SimulatedDriver):
    def __init__(self, source: Source) -> None:
        super().__init__(source)
        options = source.options(_Options)
        source.channel_options(Options)
        units = PUMPS[options.pump].units
        for channel in source.channels:
            if units.get(channel.name) != channel.unit:
                known = ", ".join(f"{name} ({unit})" for name, unit in units.items())
                raise ConfigError(f'channel "{channel.name}": the simulated {options.pump} pump has {known}')
        self._settings = Settings(knobs=options.knobs)
        self._rig = Rig(PUMPS[options.pump], options.knobs, options.seed)
        self._read_at = 0.0
        self._lock = threading.Lock()

    def apply(self, settings: Mapping[str, Any]) -> None:
        with self._lock:
            self._settings = Settings.model_validate(settings)
            self._rig.set(self._settings.knobs)

    def read(self) -> Readings | None:
        with self._lock:
            now, settings = time.monotonic(), self._settings
            resting = settings.awake_until is not None and time.time() > settings.awake_until
            if resting and now - self._read_at < _RESTING_SECONDS:
                return None
            values, self._read_at = self._rig.read(now - self._read_at), now
        readings: dict[str, float | Bad] = {each.name: round(values[each.name], 5) for each in self.source.channels}
        if settings.knobs.flowmeter_fails and "flow" in readings:
            readings["flow"] = Bad("the simulated flowmeter does not answer")
        return readings
