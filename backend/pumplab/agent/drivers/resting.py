"""Keeps what does not answer from using up the time of its neighbours on the same wire."""

import time
from collections.abc import Hashable

from pumplab.agent.drivers.base import Bad

_TIMEOUTS_OF_REST = 10


class Resting:
    """What timed out is bad, and is not asked again for ten timeouts. One of them is tried in a poll, at most."""

    def __init__(self, timeout_seconds: float) -> None:
        self._rest = _TIMEOUTS_OF_REST * timeout_seconds
        self._resting: dict[Hashable, tuple[float, Bad]] = {}

    def begin_poll(self, everyone: int) -> None:
        if self._resting:
            key = min(self._resting, key=lambda each: self._resting[each][0])
            # If nobody answers, there is no neighbour to spare.
            if len(self._resting) == everyone or self._resting[key][0] <= time.monotonic():
                del self._resting[key]

    def why(self, key: Hashable) -> Bad | None:
        return self._resting[key][1] if key in self._resting else None

    def add(self, key: Hashable, why: Bad) -> Bad:
        self._resting[key] = (time.monotonic() + self._rest, why)
        return why
