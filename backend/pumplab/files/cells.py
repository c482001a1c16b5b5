"""Cells that hold a word: a choice, or yes and no."""

from pumplab.files.grid import Cell, as_text
from pumplab.files.headers import key
from pumplab.files.targets import Target

_YES = frozenset({"true", "yes", "y", "1", "1.0", "+", "✓", "✔", "√", "да", "есть", "истина", "是", "有", "真"})
_NO = frozenset({"false", "no", "n", "0", "0.0", "✗", "✘", "нет", "ложь", "否", "无", "假"})


def parse_boolean(cell: Cell) -> bool | None:
    word = as_text(cell).casefold()
    return True if word in _YES else False if word in _NO else None


def parse_choice(cell: Cell, target: Target) -> str | None:
    """By its value, or by its label in any of our languages."""
    text = as_text(cell)
    if text in target.choices or not target.choices:
        return text if target.choices else None
    wanted = key(text[:200])
    found = [value for value, labels in target.choices.items() if wanted in map(key, (value, *labels))]
    return found[0] if wanted and len(found) == 1 else None
