"""Replays a finished log, once."""

import time
from dataclasses import astuple
from typing import Any

from pydantic import Field

from pumplab.agent import clock
from pumplab.agent.config import Source
from pumplab.agent.drivers.base import Fetched, Frame, LogDriver, Readings
from pumplab.agent.drivers.csv_log import first_values
from pumplab.agent.drivers.log_file import LogFile, Mark, Progress
from pumplab.agent.drivers.log_rows import LogOptions, RowReader, SettingError


class ReplayOptions(LogOptions):
    speed: float = Field(default=1.0, ge=0, le=1e6)
    retime: bool = False


class ReplayDriver(LogDriver):
    """Times keep their spacing at any speed. `retime` moves them all alike, to the present but never beyond it."""

    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self._options = source.options(ReplayOptions)
        self._file = LogFile(self._options.path, RowReader(source, self._options))
        self._identity: str | None = None
        self._start: tuple[float, int] | None = None

    def open(self) -> None:
        self._identity = self._file.identity("take")
        if self._identity is None:
            raise SettingError(f"{self._file.path.name} has no rows.")

    def peek(self) -> Readings:
        return first_values(self._file, "take")

    def fetch(self, position: Any) -> Fetched:
        speed = self._options.speed
        position = position or {}
        at = position.get(self._identity) or self._beginning()
        mark, progress = Mark(*at["mark"]), Progress(*at["progress"])
        self._start = self._start or (time.monotonic(), progress.last_time or at["first"])
        until = self._start[1] + int((time.monotonic() - self._start[0]) * speed * 1e6) if speed else None
        piece = self._file.read(mark, progress, "take", until)
        frames = [Frame(frame.time + at["shift"], frame.readings) for frame in piece.frames]
        moved = {**position, self._identity: {**at, "mark": list(astuple(mark)), "progress": list(astuple(progress))}}
        return Fetched(frames, moved, piece.more, piece.at_end, tuple(piece.problems))

    def _beginning(self) -> dict[str, Any]:
        """Reads the whole log first, so that a wrong setting stops the replay before any of it is posted."""
        mark, progress, ends, at_end = Mark(), Progress(), [], False
        while not at_end:
            piece = self._file.read(mark, progress, "take")
            times, at_end = [frame.time for frame in piece.frames], piece.at_end
            ends += [times[0], max(times)] if times else []
        first, last, speed = ends[0], max(ends), self._options.speed
        lasts = int((last - first) / max(speed, 1)) if speed else 0
        shift = clock.now() + lasts - last if self._options.retime else 0
        return {"mark": [], "progress": [], "first": first, "shift": shift}
