"""What a driver is. Drivers only read: nothing here can command a valve or a drive."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from pumplab.agent.config import Source


@dataclass(frozen=True, slots=True)
class Bad:
    """A sample that could not be taken, and why."""

    reason: str


Readings = Mapping[str, float | Bad]


@dataclass(frozen=True, slots=True)
class Frame:
    """Readings by channel, at a time in microseconds since 1970 UTC. A channel left out is absent."""

    time: int
    readings: Readings


class Driver:
    """Making one checks its options (`source.options`, `source.channel_options`) and touches no instrument.

    `open`, reading and `close` run in the source's own thread and may block. If one raises, the source's channels
    are bad, with the exception's words, and the driver is closed and opened again. The agent applies each channel's
    `scale`, `offset`, `loop` and `valid`, and marks NaN as bad.
    """

    def __init__(self, source: Source) -> None:
        self.source = source

    def open(self) -> None:
        """Connect."""

    def close(self) -> None:
        """Disconnect. Also called after an `open` that failed."""


class PolledDriver(Driver, ABC):
    """An instrument that is asked for its present values `rate_hz` times a second. The agent gives the time."""

    @abstractmethod
    def read(self) -> Readings | None:
        """A channel left out is absent from this frame. `None` gives no frame."""


class SimulatedDriver(PolledDriver, ABC):
    """The only kind of driver that hears from the server. Both methods are called from another thread than `read`."""

    @abstractmethod
    def apply(self, settings: Mapping[str, Any]) -> None:
        """Take the `simulator` object of a heartbeat's reply. Called when it differs from the last one."""

    def report(self) -> dict[str, Any] | None:
        """The `simulator` object of the next heartbeat."""
        return None


@dataclass(frozen=True, slots=True)
class Fetched:
    """`position` is JSON, saved in one transaction with the frames. `problems` are lines that could not be read."""

    frames: list[Frame]
    position: Any
    more: bool = False
    finished: bool = False
    problems: tuple[str, ...] = ()


class LogDriver(Driver, ABC):
    """A record that carries its own times, and can be taken up again where it was left."""

    @abstractmethod
    def fetch(self, position: Any) -> Fetched:
        """Some frames after `position`, which is `None` at first. With `more`, the agent asks again at once."""

    def peek(self) -> Readings:
        """A value of each channel, for `pumplab agent check`."""
        fetched = self.fetch(None)
        while fetched.more and not fetched.frames:
            fetched = self.fetch(fetched.position)
        return {name: value for frame in fetched.frames for name, value in frame.readings.items()}
