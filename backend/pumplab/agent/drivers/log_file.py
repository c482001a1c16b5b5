"""Reads on in a log from a mark. The file is open only while it is read, so that a logger on Windows can rename it."""

import codecs
import hashlib
import re
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import BinaryIO, Literal

from pumplab.agent.drivers.base import Frame
from pumplab.agent.drivers.log_rows import Header, LineError, RowReader, SettingError, split

CHUNK = 256 * 1024
_SAMPLES = 8000
_TITLE_LINES = 200
_SEAM = 64
_BOMS = {codecs.BOM_UTF8: "utf-8", codecs.BOM_UTF16_LE: "utf-16-le", codecs.BOM_UTF16_BE: "utf-16-be"}
_LINES = {
    "utf-16-le": re.compile(rb"(?:..)*?(?:\r\0\n\0|\r\0|\n\0)", re.DOTALL),
    "utf-16-be": re.compile(rb"(?:..)*?(?:\0\r\0\n|\0\r|\0\n)", re.DOTALL),
}
_LINE = re.compile(rb"[^\r\n]*+(?:\r\n|\r|\n)")

# What to do with a last line that has no ending: the logger may still be writing it, or may have died in it.
Tail = Literal["wait", "doubt", "take"]


@dataclass(slots=True)
class Mark:
    """How far a file has been read. `seam` is a checksum of the bytes just before, which shows a rewritten file."""

    offset: int = 0
    line: int = 0
    header_at: int | None = None
    seam: int = 0


@dataclass(slots=True)
class Progress:
    """What holds from file to file. Until a time and a decimal mark have been read, a misfit is the configuration's."""

    last_time: int | None = None
    mark_seen: bool = False


@dataclass(slots=True)
class Piece:
    frames: list[Frame] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    more: bool = False
    at_end: bool = False


class LogFile:
    def __init__(self, path: Path, reader: RowReader) -> None:
        self.path = path
        self._reader = reader

    def _lines(self, file: BinaryIO, offset: int, tail: Tail) -> Iterator[tuple[int, int, str, bool]]:
        """The start, end and text of each line, and whether it has an ending."""
        file.seek(0)
        head = file.read(3)
        encoding = next((name for bom, name in _BOMS.items() if head.startswith(bom)), self._reader.options.encoding)
        encoding = "utf-16-le" if encoding == "utf-16" else encoding
        while True:
            file.seek(offset)
            data, at = file.read(CHUNK), 0
            while found := _LINES.get(encoding, _LINE).match(data, at):
                yield offset + at, offset + found.end(), found[0].decode(encoding, "replace"), True
                at = found.end()
            if len(data) < CHUNK:
                if tail != "wait" and data[at:]:
                    yield offset + at, offset + len(data), data[at:].decode(encoding, "replace"), False
                return
            if not at:
                raise SettingError(f"{self.path.name} has a line of over {CHUNK // 1024} kB. Is it a CSV file?")
            offset += at

    def identity(self, tail: Tail) -> str | None:
        """A file is known by its first row, not its name, which rotation changes. `None` until it has a row."""
        with self.path.open("rb") as file:
            header = None
            for number, (_, _, line, _) in enumerate(self._lines(file, 0, tail), 1):
                line = _clean(line)
                if header and _has_digits(_time_text(header, split(line, header.delimiter))):
                    return hashlib.sha256(line.encode()).hexdigest()[:20]
                try:
                    header = header or self._reader.header(line)
                except ValueError as error:
                    raise SettingError(f"{self.path.name}, line {number}: {error}") from None
                if header is None and number >= _TITLE_LINES:
                    break
            if header is None and file.tell() and (tail != "wait" or self.path.stat().st_size > 4096):
                raise SettingError(self.no_header())
        return None

    def no_header(self) -> str:
        wanted = self._reader.options.time_column[0]
        return f'{self.path.name} has no header with the column "{wanted}". Check time_column, delimiter and encoding.'

    def read(self, mark: Mark, progress: Progress, tail: Tail, until: int | None = None) -> Piece:
        """Some rows after `mark`, none later than `until`. Moves `mark` and `progress` past them."""
        piece = Piece()
        with self.path.open("rb") as file:
            if _seam(file, mark.offset) != mark.seam:
                raise SettingError(f"{self.path.name} was changed before line {mark.line}, where it was already read.")
            header = None
            if mark.header_at is not None:
                header = self._reader.header(_clean(next(self._lines(file, mark.header_at, "take"))[2]))
            for count, (start, end, raw, ended) in enumerate(self._lines(file, mark.offset, tail), 1):
                line, where = _clean(raw), f"{self.path.name}, line {mark.line + 1}"
                try:
                    if found := self._reader.header(line):
                        header, mark.header_at = found, start
                    elif header and not self._row(header, line, not ended and tail == "doubt", progress, until, piece):
                        break
                except (LineError, SettingError) as error:
                    if isinstance(error, SettingError) or progress.last_time is None:
                        if not piece.frames:
                            raise SettingError(f"{where}: {error}") from None
                        piece.more = True
                        break
                    piece.problems.append(f"{where} was skipped: {error}")
                mark.offset, mark.line = end, mark.line + 1
                if count * (len(header.channels) if header else 1) >= _SAMPLES:
                    piece.more = True
                    break
            else:
                piece.at_end = True
            mark.seam = _seam(file, mark.offset)
        return piece

    def _row(self, header: Header, line: str, cut: bool, progress: Progress, until: int | None, piece: Piece) -> bool:
        """Adds the line's frame, if it is a row. False if it is not due yet."""
        cells = split(line, header.delimiter)
        text = _time_text(header, cells)
        if not _has_digits(text):
            if progress.last_time is not None and any(_has_digits(cell[:2]) for cell in cells):
                raise LineError("it has no time.")
            return True  # blank, units or a remark
        if any(cells[header.width :]):
            raise LineError(f"it has {len(cells)} cells under {header.width} headings.")
        cut = cut or len(cells) < header.width
        if cut and max(header.time) >= len(cells) - 1:
            raise LineError("it is cut short.")
        time = self._reader.time(text, progress.last_time)
        if until is not None and time > until:
            return False
        readings = self._reader.values(header, cells, cut=cut, trust_mark=progress.mark_seen)
        progress.last_time = time
        progress.mark_seen = progress.mark_seen or any(
            isinstance(value, float) and self._reader.options.decimal in cells[header.channels[name]]
            for name, value in readings.items()
        )
        piece.frames.append(Frame(time, readings))
        return True


def _clean(line: str) -> str:
    return line.strip("\r\n\ufeff\x1a").lstrip("\0")


def _time_text(header: Header, cells: list[str]) -> str:
    return " ".join(cells[index] for index in header.time if index < len(cells))


def _has_digits(text: str) -> bool:
    return any(map(str.isdigit, text))


def _seam(file: BinaryIO, offset: int) -> int:
    file.seek(max(0, offset - _SEAM))
    return zlib.crc32(file.read(min(offset, _SEAM)))
