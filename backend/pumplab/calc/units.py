"""Reads units, quantities and uncertainties as people write them, and converts to each dimension's fixed unit."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from types import MappingProxyType
from typing import Any, TypeVar

from pumplab.calc.messages import InputError, Problem, Value, message
from pumplab.calc.unit_table import SIZES, SPELLINGS

LARGEST = 1e12
SMALLEST = 1e-15
"""No measurement in a fixed unit lies outside these magnitudes, so arithmetic on them cannot overflow."""

Numbers = TypeVar("Numbers", bound=Any)
"""A float or an array of floats."""

_LONGEST_TEXT = 100
_QUANTITY = re.compile(
    r"(?P<number>[+-]?(?:(?:[0-9]{1,3}(?: [0-9]{3})+(?![0-9])|[0-9]+)(?:[.,][0-9]*)?|[.,][0-9]+)(?:[eE][+-]?[0-9]+)?)"
    r"\s*(?P<unit>.*)",
    re.DOTALL,
)
_AMBIGUOUS_COMMA = re.compile(r"[+-]?[1-9][0-9]{0,2},[0-9]{3}")
_PLAIN = str.maketrans("０１２３４５６７８９．，−–\u00a0\u202f\u2009", "0123456789.,--   ")
_NOISE = re.compile(r"[\s.*·⋅∙•×^_]|-(?![0-9])")
# With another capital these are other units (a millipascal, a megalitre), so their case is not forgiven.
_OTHER_UNITS = re.compile(r"mPa$|мПа$|M[Ll]|Mg$|Ms$|MA$|m[Ww]$|м[Вв]т$|m[Oo]hm$|mΩ$|м[Оо]м$|MPas$")


@dataclass(frozen=True, slots=True)
class Unit:
    symbol: str
    factor: float
    offset: float = 0.0

    def to_fixed(self, value: Numbers) -> Numbers:
        converted: Numbers = value * self.factor + self.offset
        return converted

    def from_fixed(self, value: Numbers) -> Numbers:
        converted: Numbers = (value - self.offset) / self.factor
        return converted


@dataclass(frozen=True, slots=True)
class Dimension:
    id: str
    fixed: str
    units: Mapping[str, Unit]

    @property
    def label(self) -> str:
        return f"unit.dimension.{self.id}"


@dataclass(frozen=True, slots=True)
class Uncertainty:
    """A systematic uncertainty at 95 %: `percent` of the reading, or `absolute` in the fixed unit."""

    percent: float = 0.0
    absolute: float = 0.0

    def at(self, reading: Numbers) -> Numbers:
        """The absolute uncertainty of a reading, both in the fixed unit."""
        size: Numbers = abs(reading) * self.percent / 100 + self.absolute
        return size


def _dimension(name: str, sizes: Mapping[str, float | tuple[float, float]]) -> Dimension:
    units = {
        symbol: Unit(symbol, *size) if isinstance(size, tuple) else Unit(symbol, float(size))
        for symbol, size in sizes.items()
    }
    return Dimension(name, next(iter(units)), MappingProxyType(units))


DIMENSIONS: Mapping[str, Dimension] = MappingProxyType({name: _dimension(name, SIZES[name]) for name in SIZES})


def fixed_unit(dimension: str | None) -> str:
    """The symbol of a dimension's fixed unit. Counts and ratios have no dimension and an empty symbol."""
    return DIMENSIONS[dimension].fixed if dimension else ""


def find_unit(text: str, dimension: str) -> Unit | None:
    """The unit that `text` spells, or `None`."""
    if text in DIMENSIONS[dimension].units:
        return DIMENSIONS[dimension].units[text]
    key = _key(text[:_LONGEST_TEXT])
    exact, folded = _spellings(dimension)
    return exact.get(key) or (None if _OTHER_UNITS.match(key) else folded.get(key.casefold()))


def parse_unit(text: str, dimension: str) -> Unit:
    """
    >>> parse_unit("кгс/см²", "pressure").symbol
    'kgf/cm2'
    """
    if unit := find_unit(text, dimension):
        return unit
    wanted = DIMENSIONS[dimension]
    for other in DIMENSIONS.values():
        if find_unit(text, other.id):
            names = {"found": message(other.label), "wanted": message(wanted.label)}
            raise _refusal("other_dimension", unit=text[:_LONGEST_TEXT], known=list(wanted.units), **names)
    raise _refusal("unknown", unit=text[:_LONGEST_TEXT], known=list(wanted.units))


def parse_quantity(text: object, dimension: str) -> float:
    """A number with its unit, in the fixed unit.

    >>> parse_quantity("2,5 л/с", "flow")
    9.0
    """
    number, unit = split_quantity(text, dimension)
    return _bounded(parse_unit(unit, dimension).to_fixed(number), text)


def convert(value: Numbers, from_symbol: str, to_symbol: str, dimension: str) -> Numbers:
    source, target = parse_unit(from_symbol, dimension), parse_unit(to_symbol, dimension)
    return value if source is target else target.from_fixed(source.to_fixed(value))


def parse_uncertainty(text: object, dimension: str | None) -> Uncertainty:
    """`%` is always a share of the reading. A column without a dimension takes a bare number too.

    >>> parse_uncertainty("2 %", "flow").at(50.0), parse_uncertainty("0.9 degF", "temperature").at(20.0)
    (1.0, 0.5)
    """
    plain = str(text).strip().removeprefix("±").removeprefix("+/-")
    number, unit = _split(plain, "percent") if dimension is None else split_quantity(plain, dimension)
    if number < 0:
        raise _refusal("negative_uncertainty", text=plain)
    if find_unit(unit, "percent"):
        return Uncertainty(percent=_bounded(number, text))
    factor = parse_unit(unit, dimension or "percent").factor if unit else 1.0
    return Uncertainty(absolute=_bounded(number * factor, text))


def split_quantity(text: object, dimension: str) -> tuple[float, str]:
    """The number and the unit as written."""
    number, unit = _split(str(text), dimension)
    if not unit:
        raise _refusal("missing", text=str(text), example=f"{number:g} {fixed_unit(dimension)}")
    return number, unit


def _split(text: str, dimension: str) -> tuple[float, str]:
    found = _QUANTITY.fullmatch(text.translate(_PLAIN).strip()) if len(text) <= _LONGEST_TEXT else None
    if not found:
        raise _refusal("not_a_quantity", text=text[:_LONGEST_TEXT], example=f"1.5 {fixed_unit(dimension)}")
    if _AMBIGUOUS_COMMA.fullmatch(found["number"]):
        raise _refusal("ambiguous_comma", text=text)
    return float(found["number"].replace(" ", "").replace(",", ".")), found["unit"]


def _bounded(value: float, text: object) -> float:
    if value and not SMALLEST <= abs(value) <= LARGEST:
        raise _refusal("out_of_range", text=str(text))
    return value


def _key(text: str) -> str:
    plain = unicodedata.normalize("NFKC", text.replace("º", "°").replace("˚", "°")).translate(_PLAIN).strip()
    if plain[:1] + plain[-1:] in ("()", "[]"):
        plain = plain[1:-1]
    return _NOISE.sub("", plain)


@cache
def _spellings(dimension: str) -> tuple[Mapping[str, Unit], Mapping[str, Unit]]:
    exact = {
        _key(spelling): unit
        for symbol, unit in DIMENSIONS[dimension].units.items()
        for spelling in (symbol, *SPELLINGS.get(symbol, symbol).split(";"))
    }
    return exact, {key.casefold(): unit for key, unit in exact.items()}


def _refusal(code: str, **values: Value) -> InputError:
    return InputError(Problem(message(f"unit.error.{code}", **values)))
