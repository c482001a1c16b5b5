"""Reads the bands of `acceptance`."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from pumplab.calc.fields import Array, Field
from pumplab.calc.record.model import Band
from pumplab.calc.record.values import Problems, possible, read_number, read_quantity, read_text, refusal, shown
from pumplab.calc.units import parse_unit

MOST_BANDS = 50
MOST_CURVE_POINTS = 200
KEYS = ("quantity", "units", "curve", "minus", "plus", "name")
_TOLERANCES = {"minus": Field("minus", "percent", minimum=0, maximum=100), "plus": Field("plus", "percent", minimum=0)}


def read_band(value: object, axes: Mapping[Field, Field], path: str, problems: Problems) -> Band | None:
    """`axes` gives each result that may carry a band, and the result along which it runs."""
    before = len(problems.found)
    given = problems.mapping(value, path, KEYS)
    y = next((field for field in axes if field.name == given.get("quantity")), None)
    if y is None:
        known = [field.name for field in axes] or None
        problems.add("band.quantity", f"{path}.quantity", value=shown(given.get("quantity")), known=known)
        return None
    tolerances: dict[str, float] = {}
    for side, field in _TOLERANCES.items():
        if side in given:
            with problems.at(f"{path}.{side}"):
                tolerances[side] = possible(field, read_quantity(given[side], "percent"))
    if not given.keys() & _TOLERANCES.keys():
        problems.add("band.no_tolerance", path)
    with problems.at(f"{path}.name"):
        read_text(given.get("name", ""))
    xs = ys = np.zeros(0)
    with problems.at(f"{path}.curve"):
        xs, ys = _curve(given.get("curve"))
    with problems.at(f"{path}.units"):
        units = given.get("units")
        if not _is_pair(units):
            raise refusal("record.band.units", x=axes[y].words, y=y.words, example=f'["{axes[y].unit}", "{y.unit}"]')
        xs, ys = _in_fixed_unit(xs, given["units"][0], axes[y]), _in_fixed_unit(ys, given["units"][1], y)
    if len(problems.found) > before or problems.full:
        return None
    return Band(y, axes[y], xs, ys, tolerances.get("minus"), tolerances.get("plus"))


def _is_pair(value: object) -> bool:
    return isinstance(value, list | tuple) and len(value) == 2


def _curve(value: Any) -> tuple[Array, Array]:
    if not isinstance(value, list | tuple) or not 0 < len(value) <= MOST_CURVE_POINTS or not all(map(_is_pair, value)):
        raise refusal("record.band.curve", most=MOST_CURVE_POINTS)
    xs, ys = np.array([[read_number(x), read_number(y)] for x, y in value]).T
    if (backwards := np.flatnonzero(np.diff(xs) <= 0)).size:
        raise refusal("record.band.order", point=int(backwards[0]) + 2)
    return xs, ys


def _in_fixed_unit(values: Array, unit: object, field: Field) -> Array:
    return parse_unit(read_text(unit), field.dimension).to_fixed(values) if field.dimension else values
