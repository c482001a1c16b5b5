"""Stands between the sources and the buffer, so that a slow disk delays no reading and one write serves them all."""

import logging
import shutil
import threading
from collections.abc import Sequence
from typing import Any

from pumplab.agent import wire
from pumplab.agent.buffer import DISK_ERRORS, Buffer
from pumplab.agent.config import Config
from pumplab.agent.drivers.base import Bad, Frame
from pumplab.agent.packing import Row

log = logging.getLogger(__name__)

WARNING_SHARE = 0.5
_LOW_DISK_BYTES = 200_000_000
_MEMORY_SAMPLES = 100_000
_LOG_SAMPLES = 10_000


class Recorder:
    """While the buffer is full or failing, samples wait in memory. Past that, new ones are lost and counted."""

    def __init__(self, config: Config, buffer: Buffer) -> None:
        self._options = config.buffer
        self._units = config.units
        self._buffer = buffer
        self._mutex = threading.Lock()
        self._rows: list[Row] = []
        self._positions: dict[str, Any] = {}
        self._samples = 0
        self._failure: str | None = None
        self._full = buffer.used_bytes() >= config.buffer.limit_bytes
        self.lost = 0  # not yet counted in the buffer

    @property
    def has_room(self) -> bool:
        """Whether a log should be read on. It can wait without loss."""
        return not self._full and not self._failure and self._samples < _LOG_SAMPLES

    @property
    def is_empty(self) -> bool:
        return not self._rows and not self._positions

    def add(self, frames: Sequence[Frame], positions: dict[str, Any] | None = None) -> None:
        rows = [
            (frame.time, {name: None if isinstance(value, Bad) else value for name, value in frame.readings.items()})
            for frame in frames
            if frame.readings
        ]
        samples = sum(len(values) for _, values in rows)
        with self._mutex:
            if self._samples >= _MEMORY_SAMPLES and positions is None:
                self.lost += samples
            else:
                self._rows += rows
                self._samples += samples
                self._positions |= positions or {}

    def flush(self, *, seal: bool, past_limit: bool = False) -> bool:
        """Whether samples were written. Called by one thread at a time."""
        with self._mutex:
            rows, positions, samples, lost = list(self._rows), dict(self._positions), self._samples, self.lost
        if not (rows or positions or lost or self._full):
            return False
        try:
            self._full = self._buffer.used_bytes() >= self._options.limit_bytes
            if self._full and not past_limit:
                rows, positions, samples = [], {}, 0
            if rows or positions or lost:
                self._buffer.append(rows, self._units, positions, seal=seal, lost=lost)
        except DISK_ERRORS as error:
            self._failure = str(error)
            return False
        self._failure = None
        with self._mutex:
            del self._rows[: len(rows)]
            self._samples -= samples
            self.lost -= lost
            self._positions = {
                name: at for name, at in self._positions.items() if name not in positions or positions[name] is not at
            }
        return bool(rows)

    def close(self) -> None:
        self.flush(seal=True, past_limit=True)
        if self._samples:
            log.error("%d samples could not be written to the buffer: %s", self._samples, self._failure)

    def warnings(self, used: int) -> list[wire.AgentWarning]:
        limit, found = self._options.limit_bytes, {}
        if used >= limit:
            found["buffer_full"] = (
                f"The buffer is full ({limit / 1e6:g} MB). What it holds is kept, but new samples are being lost."
                " Restore the link to the server, or retry or export the batches that were set aside."
            )
        elif used >= limit * WARNING_SHARE:
            found["buffer_filling"] = f"The buffer is {used / limit:.0%} full. When it is full, new samples are lost."
        try:
            if (free := shutil.disk_usage(self._options.path).free) < min(_LOW_DISK_BYTES, limit - used):
                found["buffer_filling"] = f"The buffer's disk has only {free / 1e6:.0f} MB free."
        except OSError as error:
            found["buffer_failing"] = f"The buffer's folder cannot be reached: {error}"
        if self._failure:
            found["buffer_failing"] = f"The buffer cannot be written, and samples will be lost: {self._failure}"
        return [wire.AgentWarning(code=code, message=wire.words(text)) for code, text in found.items()]
