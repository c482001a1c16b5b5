"""Cells as a file has them, before any meaning is given to them."""

import re
import unicodedata
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

Cell: TypeAlias = str | float
"""Trimmed text, or a number that a workbook stores as one. An empty cell is `""`."""

_INVISIBLE = re.compile(r"\x1b\[[0-9;]*m|[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u200b\u202a-\u202e\u2066-\u2069\ufeff]")
_QUOTED_LENGTH = 60


class Line(NamedTuple):
    number: int
    """Counted from 1, as an editor or a spreadsheet shows it."""
    cells: list[Cell]

    def at(self, index: int) -> Cell:
        return self.cells[index] if index < len(self.cells) else ""

    def filled(self) -> list[Cell]:
        return [cell for cell in self.cells if cell != ""]


@dataclass(frozen=True, slots=True)
class Grid:
    """A text file, or one sheet of a workbook, without its empty lines."""

    lines: list[Line]
    name: str = ""
    separator: str | None = None
    """`None` in a workbook, and a space in aligned text."""
    hidden: bool = False
    tells_percentages: bool = True
    """A cell that shows as 50 % comes as that text, and not as 0.5."""


def clean(text: str) -> str:
    """Text without padding, control characters or terminal colours, its accents composed."""
    if text.isascii() and text.isprintable():
        return text.strip()
    return unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).strip()


def as_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def quoted(cell: Cell) -> str:
    """A cell, short enough and on one line, for a message."""
    text = " ".join(as_text(cell)[: 4 * _QUOTED_LENGTH].split())
    return text if len(text) <= _QUOTED_LENGTH else text[: _QUOTED_LENGTH - 1] + "…"


def column_letters(index: int) -> str:
    """A spreadsheet's name for a column: 0 is A, and 26 is AA."""
    before, last = divmod(index, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)
