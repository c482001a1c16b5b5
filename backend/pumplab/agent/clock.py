"""Samples carry this computer's time, uncorrected. Waiting uses the monotonic clock, which is never set."""

import time
from collections import deque

from pumplab.agent import wire

SKEW_WARNING_SECONDS = 2.0
_STEP_SECONDS = 1.0
_STEP_SHOWN_SECONDS = 3600.0


def now() -> int:
    """Microseconds since 1970 UTC."""
    return time.time_ns() // 1000


def next_tick(period: int) -> int:
    """Ticks are whole multiples of the period, so that sources of one rate share their frames."""
    return (now() // period + 1) * period


class ClockWatch:
    """Measures the skew against the server, and notices when this computer's clock is set."""

    def __init__(self) -> None:
        self._trips: deque[tuple[float, float]] = deque(maxlen=8)
        self._origin = now() / 1e6 - time.monotonic()
        self._step: tuple[float, str] | None = None

    def compare(self, sent: int, seconds: float, server_time: int) -> None:
        self._trips.append((seconds, (sent - server_time) / 1e6 + seconds / 2))

    @property
    def skew(self) -> float | None:
        """Seconds ahead of the server. As in NTP, the quickest recent round trip is the most exact.

        It is known to half of that trip. `None` while replies are too slow to tell a wrong clock from a right one.
        """
        if not self._trips:
            return None
        seconds, skew = min(self._trips)
        return skew if seconds <= SKEW_WARNING_SECONDS or abs(skew) - seconds / 2 >= SKEW_WARNING_SECONDS else None

    def warnings(self) -> list[wire.AgentWarning]:
        origin = now() / 1e6 - time.monotonic()
        step, self._origin = origin - self._origin, origin
        if abs(step) >= _STEP_SECONDS:
            self._trips.clear()
            when = f"{wire.instant(now()):%Y-%m-%d %H:%M:%S} UTC"
            how = "back" if step < 0 else "forward"
            self._step = (time.monotonic(), f"The agent's clock jumped {how} by {abs(step):.1f} s at {when}.")
        found = []
        if self._step and time.monotonic() - self._step[0] < _STEP_SHOWN_SECONDS:
            found.append(wire.AgentWarning(code="clock_step", message=self._step[1]))
        if self.skew is not None and abs(self.skew) >= SKEW_WARNING_SECONDS:
            found.append(wire.AgentWarning(code="clock_skew", message=skew_words(self.skew) + " Set it by NTP."))
        return found


def skew_words(skew: float) -> str:
    return f"The agent's clock is {abs(skew):.2f} s {'behind' if skew < 0 else 'ahead of'} the server's."
