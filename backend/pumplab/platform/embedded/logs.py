"""The children's log files."""

import os
import shutil
from pathlib import Path
from typing import BinaryIO

MAX_LOG_BYTES = 10_000_000
_TAIL_BYTES = 4000
_TAIL_LINES = 12


def open_log(path: Path) -> BinaryIO:
    return os.fdopen(os.open(path, os.O_WRONLY | os.O_APPEND | os.O_CREAT, 0o600), "ab")


def tail(path: Path, start: int) -> str:
    """The last few lines written after the offset `start`, safe to print on a terminal."""
    with path.open("rb") as file:
        file.seek(max(start, path.stat().st_size - _TAIL_BYTES))
        lines = file.read().decode(errors="replace").splitlines()[-_TAIL_LINES:]
    return "\n".join("".join(letter if letter.isprintable() else " " for letter in line) for line in lines)


def rotate(path: Path) -> None:
    """Moves the text of a long log to `NAME.log.1`. The file itself stays, for its writer holds it open."""
    if path.exists() and path.stat().st_size > MAX_LOG_BYTES:
        shutil.copy(path, path.with_name(f"{path.name}.1"))
        os.truncate(path, 0)
