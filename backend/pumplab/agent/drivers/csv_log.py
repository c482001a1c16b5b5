"""Follows the CSV files that a logger is writing."""

import glob
import os
import time
from dataclasses import astuple
from pathlib import Path
from typing import Any

from pumplab.agent.config import ConfigError, Source
from pumplab.agent.drivers.base import Fetched, LogDriver, Readings
from pumplab.agent.drivers.log_file import LogFile, Mark, Progress, Tail
from pumplab.agent.drivers.log_rows import LineError, LogOptions, RowReader, SettingError

_SETTLED_SECONDS = 5.0
_REMEMBERED_FILES = 500


class CsvDriver(LogDriver):
    """The position is `{"files": {identity: mark}, "progress": [...]}`. Older files are finished first."""

    def __init__(self, source: Source) -> None:
        super().__init__(source)
        options = source.options(LogOptions)
        if "*" in str(options.path.parent):
            raise ConfigError(f'source "{source.name}": path: only the file\'s name may have a *, not its folder')
        self._path = options.path
        self._reader = RowReader(source, options)
        self._identities: dict[Path, tuple[object, str | None]] = {}
        self._reported: set[str] = set()

    def _files(self) -> list[tuple[Path, os.stat_result, bool]]:
        """Oldest first, with whether `path` names the file. Its neighbours may be files that it named before."""
        pattern = glob.escape(self._path.name).replace("[*]", "*")
        named = set(self._path.parent.glob(pattern))
        near = set(self._path.parent.glob(f"{pattern.rpartition('.')[0] or pattern}*".replace("**", "*")))
        found = [(path, path.stat(), path in named) for path in named | near if path.is_file()]
        return sorted(found, key=lambda each: (each[2], each[1].st_mtime_ns, each[0].name))

    def _identity(self, file: LogFile, stat: os.stat_result, tail: Tail) -> str | None:
        version = (stat.st_ino, stat.st_size, stat.st_mtime_ns, tail)
        if self._identities.get(file.path, (None,))[0] != version:
            self._identities[file.path] = (version, None)
            try:
                self._identities[file.path] = (version, file.identity(tail))
            except OSError:
                del self._identities[file.path]
                raise
        return self._identities[file.path][1]

    def close(self) -> None:
        self._identities.clear()

    def fetch(self, position: Any) -> Fetched:
        marks = dict(position["files"]) if position else {}
        files, present, problems = self._files(), set(), []
        for path, stat, named in files:
            current = named and path == files[-1][0]
            tail: Tail = "wait" if current or time.time() - stat.st_mtime < _SETTLED_SECONDS else "doubt"
            file = LogFile(path, self._reader)
            try:
                identity = self._identity(file, stat, tail)
                present.add(identity)
                mark = Mark(*marks.get(identity, ()))
                if identity is None or not (named or identity in marks) or stat.st_size <= mark.offset:
                    continue
                before, progress = mark.offset, Progress(*(position["progress"] if position else ()))
                piece = file.read(mark, progress, tail)
                if file.identity(tail) != identity:  # rotated between the two looks
                    return Fetched([], position, more=True)
            except (SettingError, LineError, OSError) as error:
                if current:
                    raise
                if named and str(error) not in self._reported:
                    self._reported.add(str(error))
                    problems.append(str(error))
                continue
            if mark.offset > before:
                marks[identity] = list(astuple(mark))
                moved = {"files": marks, "progress": list(astuple(progress))}
                return Fetched(piece.frames, moved, more=True, problems=(*problems, *piece.problems))
        if not any(named for _, _, named in files):
            raise FileNotFoundError(f"There is no file {self._path}.")
        if len(marks.keys() - present) > 2 * _REMEMBERED_FILES:
            gone = set([identity for identity in marks if identity not in present][:-_REMEMBERED_FILES])
            position = {**position, "files": {key: mark for key, mark in marks.items() if key not in gone}}
        return Fetched([], position, problems=tuple(problems))

    def peek(self) -> Readings:
        named = [path for path, _, named in self._files() if named]
        if not named:
            raise FileNotFoundError(f"There is no file {self._path}.")
        return first_values(LogFile(named[-1], self._reader), "wait")


def first_values(file: LogFile, tail: Tail) -> Readings:
    """Each channel's first value, after a look at enough rows to show a wrong setting."""
    mark, progress = Mark(), Progress()
    piece = file.read(mark, progress, tail)
    if mark.header_at is None:
        raise SettingError(file.no_header())
    if piece.more:
        file.read(mark, progress, tail)
    return {name: value for frame in reversed(piece.frames) for name, value in frame.readings.items()}
