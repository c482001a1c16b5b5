"""Numbers as people write them. `1,250` has two values until the file or a person says which sign is decimal."""

import math
import re
from collections.abc import Iterable
from typing import Literal, NamedTuple, TypeAlias

from pumplab.files.grid import Cell

DecimalSign: TypeAlias = Literal[".", ","]

# Not NFKC, which would turn 10³ into 103.
_PLAIN_FORMS = str.maketrans(
    "０１２３４５６７８９．，＋－−–—‐‑（）％\xa0\u202f\u2009\u2007\u3000’Ее", "0123456789.,+------()%     'Ee"
)
_NUMBER = re.compile(r"([+-]?) ?([0-9.,][0-9.,' ]*?)(?:[eE]([+-]?[0-9]{1,3}))?")
_SPELLINGS = {
    ".": re.compile(r"(?:[0-9]*|[1-9][0-9]{0,2}([,' ])[0-9]{3}(?:\1[0-9]{3})*)(?:\.[0-9]*)?"),
    ",": re.compile(r"(?:[0-9]*|[1-9][0-9]{0,2}([.' ])[0-9]{3}(?:\1[0-9]{3})*)(?:,[0-9]+)?"),
}
_WHOLE = re.compile(r"-?[0-9]+")
_WITH_UNIT = re.compile(r"(.*?[0-9０-９])\s*([^\s0-9０-９.,'+-].*)")
_PLACEHOLDER = re.compile(r"[-–—−/?.*]{1,4}|n/?a|n\.a\.|nan|null|#[^\s#]+[!?]|#n/a|#н/д|#+|err:\d+|н/д", re.IGNORECASE)
_LONGEST = 60


class Number(NamedTuple):
    """A cell's value if the decimal sign is a point, and if it is a comma; `None` where it is then no number."""

    with_point: float | None
    with_comma: float | None

    @property
    def ambiguous(self) -> bool:
        return self.with_point is not None and self.with_comma is not None and self.with_point != self.with_comma

    def value(self, decimal: DecimalSign | None) -> float | None:
        if decimal is not None:
            return self.with_point if decimal == "." else self.with_comma
        if self.ambiguous:
            return None
        return self.with_comma if self.with_point is None else self.with_point


def parse_number(cell: Cell) -> Number | None:
    if not isinstance(cell, str):
        return Number(cell, cell) if math.isfinite(cell) else None
    if not cell or len(cell) > _LONGEST:
        return None
    if _WHOLE.fullmatch(cell):
        return Number(float(cell), float(cell))
    text = (cell if cell.isascii() else cell.translate(_PLAIN_FORMS)).removeprefix("'")
    if text.startswith("(") and text.endswith(")"):
        text = "-" + text[1:-1]
    elif text.endswith("-"):
        text = "-" + text[:-1]
    found = _NUMBER.fullmatch(text)
    if not found:
        return None
    sign, digits, exponent = found.groups()
    number = Number(_value(sign, digits, exponent, "."), _value(sign, digits, exponent, ","))
    return None if number == (None, None) else number


def _value(sign: str, digits: str, exponent: str | None, decimal: DecimalSign) -> float | None:
    spelling = _SPELLINGS[decimal].fullmatch(digits)
    if not spelling or digits == "." or (spelling[1] and exponent):
        return None
    bare = digits.replace(spelling[1], "") if spelling[1] else digits
    value = float(f"{sign}{bare.replace(',', '.')}e{exponent or 0}")
    return value if math.isfinite(value) else None


def split_unit(cell: Cell) -> tuple[Cell, str]:
    """`12.5 kPa` as its number and what follows. Anything else comes back whole."""
    found = _WITH_UNIT.fullmatch(cell) if isinstance(cell, str) and len(cell) <= _LONGEST else None
    return (found[1], found[2]) if found and parse_number(found[1]) else (cell, "")


def is_placeholder(cell: Cell) -> bool:
    """A spreadsheet's error, or one of the ways to write "no value"."""
    return isinstance(cell, str) and _PLACEHOLDER.fullmatch(cell) is not None


def decimal_signs(numbers: Iterable[Number | None]) -> set[DecimalSign]:
    """The decimal signs that these numbers prove: `0,5` proves the comma; `1,250` and `7` prove nothing."""
    return {"," if number.with_point is None else "." for number in numbers if number and None in number}
