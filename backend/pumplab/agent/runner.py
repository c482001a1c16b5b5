"""The running agent: a thread for each source, one that writes the buffer, one that sends, and the heartbeat."""

import logging
import platform
import random
import threading
import time
from collections.abc import Mapping
from contextlib import suppress
from typing import Any, Self

from pumplab import __version__
from pumplab.agent import clock, drivers, wire
from pumplab.agent.buffer import CHANNEL_PROBLEM, DISK_ERRORS, Buffer
from pumplab.agent.config import Config
from pumplab.agent.drivers.base import LogDriver, SimulatedDriver
from pumplab.agent.link import Link, LinkError
from pumplab.agent.recorder import Recorder
from pumplab.agent.samplers import Follower, Poller, Sampler
from pumplab.agent.sender import Sender

log = logging.getLogger(__name__)

_WRITE_MICROSECONDS = 200_000
_STOP_SECONDS = 2.0
_REPEAT_WARNING_SECONDS = 600.0


class AgentFailedError(Exception):
    """A part of the agent has ended. Exiting lets the service manager start it again."""


class Agent:
    """Runs inside a `with` block. It has no global state and handles no signal, so a process can hold several."""

    def __init__(self, config: Config) -> None:
        config.server.read_token()
        made = [drivers.create(source) for source in config.sources]
        self._config = config
        self._link, sender_link = Link(config.server), Link(config.server)
        self.buffer = Buffer(config.buffer.path)
        self._stop = threading.Event()
        self._recorder = Recorder(config, self.buffer)
        self._sender = Sender(self.buffer, sender_link)
        self._clock = clock.ClockWatch()
        self._simulators = [driver for driver in made if isinstance(driver, SimulatedDriver)]
        self._settings: Mapping[str, Any] | None = None
        self._welcome: set[tuple[str, str]] = set()  # the names and units that the server says it takes
        self._warned: dict[str, float] = {}
        self._samplers: list[Sampler[Any]] = [
            Follower(driver, self._recorder, self._stop, self.buffer.position(driver.source.name))
            if isinstance(driver, LogDriver)
            else Poller(driver, self._recorder, self._stop)
            for driver in made
        ]
        self._writer = threading.Thread(target=self._write, name="writer", daemon=True)
        self._heart = threading.Thread(target=self._beat, name="heartbeat", daemon=True)
        self._threads = [self._writer, self._heart, threading.Thread(target=self._retry, name="retry", daemon=True)]
        self._threads += [self._sender.thread, *(each.thread for each in self._samplers)]

    def __enter__(self) -> Self:
        for thread in self._threads:
            thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        """Writes every sample taken, then sends for a moment. What is left goes after the next start."""
        self._stop.set()
        deadline = time.monotonic() + _STOP_SECONDS
        for sampler in self._samplers:
            sampler.thread.join(max(0, deadline - time.monotonic()))
        self._writer.join()
        self._recorder.close()
        self._sender.finish(_STOP_SECONDS)
        self._heart.join(0.2)
        self.buffer.close()

    def check_threads(self) -> None:
        if ended := [thread.name for thread in self._threads if not thread.is_alive()]:
            raise AgentFailedError(f"A part of the agent has failed: {', '.join(ended)}.")

    @property
    def done(self) -> bool:
        """Whether every source is a replay that has ended, and the server has answered for all of it."""
        ended = all(isinstance(each, Follower) and each.finished for each in self._samplers)
        return (
            ended and self._recorder.is_empty and not (self.buffer.status().backlog_samples or self.buffer.amendments())
        )

    def _write(self) -> None:
        # Between two ticks of 10 Hz, so that a frame is whole; and by chance, so that benches do not all post at once.
        phase = random.choice((0, 100_000)) + random.randint(15_000, 85_000)
        while not self._stop.wait((_WRITE_MICROSECONDS - (clock.now() - phase) % _WRITE_MICROSECONDS) / 1e6):
            for sampler in self._samplers:
                sampler.watch()
            if self._recorder.flush(seal=self._sender.idle):
                self._sender.notify()

    def heartbeat(self) -> wire.Heartbeat:
        status = self.buffer.status()
        warnings = self._recorder.warnings(status.used_bytes) + self._clock.warnings()
        warnings += [warning for sampler in self._samplers for warning in sampler.warnings()]
        return wire.Heartbeat(
            agent_version=__version__,
            host=wire.words(platform.node(), 60),
            stream=status.stream,
            clock=wire.instant(clock.now()),
            skew_seconds=self._clock.skew,
            last_sequence=status.last_sequence,
            backlog_batches=status.backlog_batches,
            backlog_samples=status.backlog_samples,
            backlog_since=None if status.backlog_since is None else wire.instant(status.backlog_since),
            buffer_bytes=status.used_bytes,
            buffer_limit_bytes=self._config.buffer.limit_bytes,
            lost_samples=status.lost_samples + self._recorder.lost,
            set_aside=status.set_aside[:32],
            channels=[state for sampler in self._samplers for state in sampler.states()],
            warnings=warnings[:32],
            amendments=self.buffer.amendments()[:32],
            simulator=self._simulators[0].report() if self._simulators else None,
        )

    def _beat(self) -> None:
        connected = False
        while not self._stop.is_set():
            try:
                heartbeat = self.heartbeat()
                self._log_warnings(heartbeat.warnings)
                sent = clock.now()
                reply, seconds = self._link.beat(heartbeat)
                self._clock.compare(sent, seconds, wire.microseconds(reply.server_time))
                for amendment in heartbeat.amendments:
                    self.buffer.forget(amendment)
                if not connected:
                    log.info("Connected to %s as %s.", self._config.server.url, wire.words(reply.bench))
                    self._sender.resume()
                connected = True
                self._heed(reply)
            except (LinkError, *DISK_ERRORS) as error:
                connected = False
                if not self._stop.is_set():
                    self._log_warnings([wire.AgentWarning(code="link", message=wire.words(str(error)))])
            self._stop.wait(self._config.server.heartbeat_seconds)
        self._link.close()

    def _log_warnings(self, warnings: list[wire.AgentWarning]) -> None:
        for warning in warnings:
            if time.monotonic() >= self._warned.get(warning.code, 0):
                self._warned[warning.code] = time.monotonic() + _REPEAT_WARNING_SECONDS
                log.warning("%s", warning.message)

    def _retry(self) -> None:
        """Sends again what was set aside for a reason that has passed."""
        tried: set[tuple[str, str]] = set()
        while not self._stop.wait(self._config.server.heartbeat_seconds):
            with suppress(*DISK_ERRORS):
                welcome = self._welcome
                for code in (CHANNEL_PROBLEM, "unknown_channel", "wrong_unit") if welcome - tried else ():
                    self.buffer.retry(code, self._if_welcome)
                tried = welcome
                self.buffer.retry("too_many_gaps")

    def _if_welcome(self, batch: wire.Batch) -> wire.Batch | None:
        return batch if all((series.name, series.unit) in self._welcome for series in batch.channels) else None

    def _heed(self, reply: wire.HeartbeatReply) -> None:
        for name in reply.channel_problems.keys() - self.buffer.channel_problems.keys():
            log.warning("%s", wire.words(f"The samples of {name} are set aside. {reply.channel_problems[name]}"))
        self.buffer.channel_problems = reply.channel_problems
        self._welcome = {each for each in self._config.units.items() if each[0] not in reply.channel_problems}
        if reply.simulator is not None and reply.simulator != self._settings:
            self._settings = reply.simulator
            for simulator in self._simulators:
                try:
                    simulator.apply(reply.simulator)
                except Exception:
                    log.exception("The simulator did not take its settings.")


def run(config: Config, stop: threading.Event) -> None:
    """Runs until `stop` is set, or until nothing but replays were to be read and all is sent."""
    with Agent(config) as agent:
        while not stop.wait(0.25) and not agent.done:
            agent.check_threads()
