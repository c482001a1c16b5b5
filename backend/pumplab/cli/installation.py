"""Checks that this computer has what a laboratory needs."""

from collections.abc import Iterator
from dataclasses import dataclass
from importlib.resources import files
from typing import Literal

from pumplab.calc.messages import Message, Value
from pumplab.platform.embedded.system import HARFBUZZ_SUBSET, PANGO, install_hint

Level = Literal["ok", "warning", "fault"]


@dataclass(frozen=True)
class Finding:
    level: Level
    message: Message


def finding(level: Level, code: str, /, **values: Value) -> Finding:
    return Finding(level, Message(f"running.doctor.{code}", values))


def installation_findings() -> Iterator[Finding]:
    missing = [need for need in (PANGO, HARFBUZZ_SUBSET) if not need.is_met()]
    if PANGO in missing:
        yield finding("fault", "pango_missing", command=install_hint(missing))
    elif missing:
        yield finding("warning", "subset_missing", command=install_hint(missing))
    else:
        yield finding("ok", "libraries")
    if (files("pumplab") / "static" / "index.html").is_file():
        yield finding("ok", "front_end")
    else:
        yield finding("warning", "front_end_missing")
