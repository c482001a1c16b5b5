r"""Units of the Digital System of Units (D-SI), such as `\kilo\pascal` or `\metre\tothe{3}\hour\tothe{-1}`."""

import math
import re
from collections import Counter
from dataclasses import dataclass

from pumplab.calc.record.values import refusal, shown
from pumplab.calc.unit_table import MM_OF_MERCURY
from pumplab.calc.units import DIMENSIONS, LARGEST, SMALLEST

Powers = frozenset[tuple[str, int]]

_PREFIXES = {"femto": -15, "pico": -12, "nano": -9, "micro": -6, "milli": -3, "centi": -2, "deci": -1}
_PREFIXES |= {"deca": 1, "hecto": 2, "kilo": 3, "mega": 6, "giga": 9, "tera": 12}
_PRESSURE = "kg m-1 s-2"
# Each unit's size in SI, and the powers of base units in it. The decibel is kept apart from plain ratios.
_UNITS: dict[str, tuple[float, str]] = {
    "one": (1, ""),
    "percent": (1e-2, ""),
    "ppm": (1e-6, ""),
    "metre": (1, "m"),
    "meter": (1, "m"),
    "litre": (1e-3, "m3"),
    "liter": (1e-3, "m3"),
    "kilogram": (1, "kg"),
    "gram": (1e-3, "kg"),
    "tonne": (1e3, "kg"),
    "second": (1, "s"),
    "minute": (60, "s"),
    "hour": (3600, "s"),
    "day": (86400, "s"),
    "hertz": (1, "s-1"),
    "kelvin": (1, "K"),
    "degreecelsius": (1, "K"),
    "radian": (1, "rad"),
    "degree": (math.pi / 180, "rad"),
    "mole": (1, "mol"),
    "newton": (1, "kg m s-2"),
    "pascal": (1, _PRESSURE),
    "bar": (1e5, _PRESSURE),
    "mmhg": (MM_OF_MERCURY * 1e6, _PRESSURE),
    "joule": (1, "kg m2 s-2"),
    "watt": (1, "kg m2 s-3"),
    "ampere": (1, "A"),
    "volt": (1, "kg m2 s-3 A-1"),
    "ohm": (1, "kg m2 s-3 A-2"),
    "siemens": (1, "kg-1 m-2 s3 A2"),
    "decibel": (1, "dB"),
}
# Our dimensions: the powers of each, and its coherent SI unit.
_DIMENSIONS = {
    "flow": ("m3 s-1", "m3/s"),
    "mass_flow": ("kg s-1", "kg/s"),
    "volume": ("m3", "m3"),
    "mass": ("kg", "kg"),
    "time": ("s", "s"),
    "pressure": (_PRESSURE, "Pa"),
    "power": ("kg m2 s-3", "W"),
    "torque": ("kg m2 s-2", "N*m"),
    "force": ("kg m s-2", "N"),
    "length": ("m", "m"),
    "area": ("m2", "m2"),
    "speed": ("s-1", "1/s"),
    "frequency": ("s-1", "Hz"),
    "temperature": ("K", "K"),
    "density": ("kg m-3", "kg/m3"),
    "viscosity": ("m2 s-1", "m2/s"),
    "dynamic_viscosity": ("kg m-1 s-1", "Pa*s"),
    "percent": ("", "%"),
    "sound_level": ("dB", "dB"),
    "velocity": ("m s-1", "m/s"),
    "voltage": ("kg m2 s-3 A-1", "V"),
    "current": ("A", "A"),
    "resistance": ("kg m2 s-3 A-2", "ohm"),
}
_FACTOR = re.compile(
    rf"(?P<per>\\per)?(?:\\(?P<prefix>{'|'.join(_PREFIXES)}))?\\(?P<name>[a-z]+)(?:\\tothe\{{(?P<power>[+-]?[0-9])\}})?"
)
_LONGEST = 200


@dataclass(frozen=True, slots=True)
class SiUnit:
    """A value in it, times `factor`, plus `offset`, is in coherent SI."""

    factor: float
    offset: float
    powers: Powers
    dimension: str | None
    """Ours, if we have one for it."""

    @property
    def si_symbol(self) -> str:
        if self.dimension and self.powers:
            return _DIMENSIONS[self.dimension][1]
        return "*".join(name if power == 1 else f"{name}{power}" for name, power in sorted(self.powers)) or "1"


def parse_dsi_unit(text: str) -> SiUnit:
    r"""
    >>> unit = parse_dsi_unit(r"\milli\litre\per\second")
    >>> unit.dimension, unit.factor
    ('flow', 1e-06)
    """
    plain, factor, powers = text.lower(), 1.0, Counter[str]()
    parts = list(_FACTOR.finditer(plain)) if len(plain) <= _LONGEST else []
    if not parts or "".join(part[0] for part in parts) != plain or any(part["name"] not in _UNITS for part in parts):
        raise refusal("dcc.unknown_unit", unit=shown(text))
    below = False
    for part in parts:
        below = below or bool(part["per"])
        size, bases = _UNITS[part["name"]]
        power = int(part["power"] or 1) * (-1 if below else 1)
        factor *= (size * 10.0 ** _PREFIXES.get(part["prefix"], 0)) ** power
        powers.update({base: each * power for base, each in _powers(bases)})
    if not SMALLEST <= factor <= LARGEST:
        raise refusal("dcc.unknown_unit", unit=shown(text))
    found = frozenset(pair for pair in powers.items() if pair[1])
    fitting = [name for name, (bases, _) in _DIMENSIONS.items() if _powers(bases) == found]
    dimension = fitting[-1 if "hertz" in plain else 0] if fitting and "joule" not in plain else None
    return SiUnit(factor, 273.15 if plain == r"\degreecelsius" else 0.0, found, dimension)


def own_unit(written: list[SiUnit]) -> tuple[str, SiUnit]:
    """Our symbol for the last of a value's units that we have, else for its SI unit; and that unit's size."""
    like = written[0]
    if like.dimension is None:
        return like.si_symbol, SiUnit(1.0, 0.0, like.powers, None)
    units, symbol = DIMENSIONS[like.dimension].units, _DIMENSIONS[like.dimension][1]
    si, scale = units[symbol], 0.01 if like.dimension == "percent" else 1.0
    sizes = {
        name: SiUnit(scale * unit.factor / si.factor, si.from_fixed(unit.offset), like.powers, like.dimension)
        for name, unit in units.items()
    }
    same = (
        name
        for unit in reversed(written)
        for name, size in sizes.items()
        if math.isclose(size.factor, unit.factor) and math.isclose(size.offset, unit.offset)
    )
    symbol = next(same, symbol)
    return symbol, sizes[symbol]


def _powers(bases: str) -> Powers:
    return frozenset((name, int(power or 1)) for name, power in re.findall(r"([A-Za-z]+)(-?\d)?", bases))
