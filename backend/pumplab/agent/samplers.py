"""Reads each source in a thread of its own, so that one that fails or hangs holds up no other."""

import logging
import threading
import time
from abc import ABC, abstractmethod
from contextlib import suppress
from typing import Any, Generic, TypeVar

from pumplab.agent import clock, wire
from pumplab.agent.conditioning import all_bad, condition_all, explain
from pumplab.agent.drivers.base import Bad, Driver, Frame, LogDriver, PolledDriver, Readings
from pumplab.agent.recorder import Recorder

log = logging.getLogger(__name__)

_LONGEST_REOPEN_SECONDS = 5.0
_PUNCTUAL_MICROSECONDS = 20_000
_SILENT_LOG_SECONDS = 60.0
_PROBLEM_SHOWN_SECONDS = 3600.0
_LOG_EVERY_SECONDS = 60.0

D = TypeVar("D", bound=Driver)


class Sampler(ABC, Generic[D]):
    def __init__(self, driver: D, recorder: Recorder, stop: threading.Event) -> None:
        self.driver = driver
        self.source = driver.source
        # A daemon, because a driver that hangs must not keep the agent from stopping.
        self.thread = threading.Thread(target=self._run, name=f"source {self.source.name}", daemon=True)
        self._recorder = recorder
        self._stop = stop
        self._open = False
        self._latest: dict[str, float | Bad] = {}
        self._logged: dict[str, tuple[float, bool]] = {}

    def _run(self) -> None:
        while not self._stop.is_set():
            self._step()
        self._close()

    @abstractmethod
    def _step(self) -> None: ...

    @abstractmethod
    def watch(self) -> None:
        """Called often from another thread, which still runs when the driver hangs."""

    def _ensure_open(self) -> None:
        if not self._open:
            self.driver.open()
            self._open = True

    def _close(self) -> None:
        self._open = False
        with suppress(Exception):
            self.driver.close()

    def _note(self, readings: Readings) -> None:
        self._latest.update(readings)
        for name, value in readings.items():
            quiet_until, was_bad = self._logged.get(name, (0.0, False))
            if isinstance(value, Bad) and not was_bad and time.monotonic() >= quiet_until:
                log.warning("%s is bad: %s", name, wire.words(value.reason))
                self._logged[name] = (time.monotonic() + _LOG_EVERY_SECONDS, True)
            elif was_bad and not isinstance(value, Bad):
                log.info("%s is good again.", name)
                self._logged[name] = (quiet_until, False)

    def states(self) -> list[wire.ChannelState]:
        found = []
        for channel in self.source.channels:
            value = self._latest.get(channel.name)
            state = wire.ChannelState(
                name=channel.name, unit=channel.unit, state="waiting" if value is None else "good"
            )
            if isinstance(value, Bad):
                state.state, state.error = "bad", wire.words(value.reason)
            found.append(state)
        return found

    def warnings(self) -> list[wire.AgentWarning]:
        return []


class Poller(Sampler[PolledDriver]):
    """A frame bears the time at which its poll began. A poll that overruns is dropped: its time would be untrue."""

    def __init__(self, driver: PolledDriver, recorder: Recorder, stop: threading.Event) -> None:
        super().__init__(driver, recorder, stop)
        self._period = round(1e6 / self.source.rate_hz)
        self._patience = self.source.patience_seconds
        self._overrun = f"No answer within {self._patience:g} s. If the instrument is slow, raise timeout_seconds."
        self._busy_since: float | None = None
        self._last_time = 0
        self._mutex = threading.Lock()
        self._failure = ""
        self._reopen_at = 0.0
        self._reopen_after = 0.1

    def _step(self) -> None:
        tick = clock.next_tick(self._period)
        if tick == self._last_time:  # the last wait ended a little early, as on Windows
            tick += self._period
        if self._stop.wait((tick - clock.now()) / 1e6):
            return
        if not self._open and time.monotonic() < self._reopen_at:
            self._emit(self._stamp(tick), all_bad(self.source, self._failure))
            return
        try:
            self._busy_since = time.monotonic()
            self._ensure_open()
            self._busy_since = began = time.monotonic()
            stamp = self._stamp(tick)
            readings = condition_all(self.source, self.driver.read() or {})
            if time.monotonic() - began > self._patience:
                stamp, readings = clock.now(), all_bad(self.source, self._overrun)
            self._reopen_after = 0.1
        except Exception as error:
            self._failure = explain(error)
            self._close()
            self._reopen_at = time.monotonic() + self._reopen_after
            self._reopen_after = min(2 * self._reopen_after, _LONGEST_REOPEN_SECONDS)
            stamp, readings = self._stamp(tick), all_bad(self.source, self._failure)
        self._busy_since = None
        self._emit(stamp, readings)

    def _stamp(self, tick: int) -> int:
        now = clock.now()
        return tick if abs(now - tick) <= min(_PUNCTUAL_MICROSECONDS, self._period // 2) else now

    def _emit(self, stamp: int, readings: Readings) -> None:
        with self._mutex:
            if stamp != self._last_time:
                self._last_time = stamp
                self._note(readings)
                self._recorder.add([Frame(stamp, readings)])

    def watch(self) -> None:
        since = self._busy_since
        if since is not None and time.monotonic() - since > self._patience:
            self._emit(clock.next_tick(self._period) - self._period, all_bad(self.source, self._overrun))


class Follower(Sampler[LogDriver]):
    """While a log cannot be read its channels show as bad, but no bad samples are made: the rows may yet come."""

    def __init__(self, driver: LogDriver, recorder: Recorder, stop: threading.Event, position: Any) -> None:
        super().__init__(driver, recorder, stop)
        self.finished = False
        self._position = position
        self._heard = time.monotonic()
        self._problem: tuple[float, str] | None = None

    def _step(self) -> None:
        if not self._recorder.has_room:
            self._heard = time.monotonic()
            self._stop.wait(0.05)
        elif not self._fetch():
            self._stop.wait(None if self.finished else min(1 / self.source.rate_hz, 1.0))

    def _fetch(self) -> bool:
        try:
            self._ensure_open()
            fetched = self.driver.fetch(self._position)
            frames = [Frame(frame.time, condition_all(self.source, frame.readings)) for frame in fetched.frames]
        except Exception as error:
            self._close()
            self._heard = time.monotonic()
            self._note(all_bad(self.source, explain(error)))
            return False
        if frames or fetched.position != self._position:
            self._position = fetched.position
            self._recorder.add(frames, {self.source.name: fetched.position})
        if frames:
            self._heard = time.monotonic()
            self._note({name: value for frame in frames for name, value in frame.readings.items()})
        for problem in fetched.problems[:20]:
            self._problem = (time.monotonic(), wire.words(problem))
            log.warning("%s", self._problem[1])
        if fetched.finished:
            log.info("%s has been read to its end.", self.source.name)
            self.finished, self._latest = True, {}
        return fetched.more

    def watch(self) -> None:
        longest = max(_SILENT_LOG_SECONDS, 3 / self.source.rate_hz)
        if not self.finished and time.monotonic() - self._heard > longest:
            self._note(all_bad(self.source, f"The log has had no new row for over {longest:g} s."))

    def warnings(self) -> list[wire.AgentWarning]:
        if self._problem and time.monotonic() - self._problem[0] < _PROBLEM_SHOWN_SECONDS:
            return [wire.AgentWarning(code="log_lines", message=self._problem[1])]
        return []
