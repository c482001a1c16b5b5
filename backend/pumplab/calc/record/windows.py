"""Reads `readings.windows`: how far the samples behind a captured row lay from it."""

from collections.abc import Mapping
from typing import Any, Literal

import numpy as np

from pumplab.calc.fields import Array, Column, Field
from pumplab.calc.record.values import ROUNDING, Problems, read_number, refusal
from pumplab.calc.units import Unit

Extent = Literal["range", "drift"]
"""`range` is the lowest and highest sample, and `drift` the lowest and highest mean of a fifth of the window."""
EXTENTS: tuple[Extent, ...] = ("range", "drift")
KEYS = ("row", "seconds", "samples", *EXTENTS)
FEWEST_SAMPLES = 8
SHORTEST_SECONDS = 2
SECONDS = Field("window:seconds")

# A fill, a count or a sound level is not the arithmetic mean of anything.
_RATES = ("flow", "mass_flow", "leakage", "pressure", "speed", "torque", "force", "power", "voltage", "current")


def is_sampled(column: Column) -> bool:
    """Whether the mean of a channel's samples is a reading of this column."""
    return column.dimension in (*_RATES, "temperature", "viscosity", "percent", "vibration_velocity")


def offsets(name: str, extent: Extent) -> tuple[Field, Field]:
    """Where `Readings` keeps the two ends, as differences from the reading, so that a correction moves them too."""
    return Field(f"{name}:{extent}:low"), Field(f"{name}:{extent}:high")


def read_windows(
    entries: list[Any],
    count: int,
    columns: Mapping[str, Column],
    units: Mapping[str, Unit],
    numeric: Mapping[str, Array],
    problems: Problems,
) -> dict[str, Array]:
    found: dict[str, Array] = {}

    def put(field: Field, index: int, value: float) -> None:
        if field.name not in found:
            found[field.name] = np.full(count, np.nan)
        found[field.name][index] = value

    sampled = [name for name, column in columns.items() if is_sampled(column)]
    for number, entry in enumerate(entries):
        if problems.full:
            break
        path = f"readings.windows.{number}"
        given = problems.mapping(entry, path, KEYS)
        with problems.at(path):
            row, seconds, samples = (read_number(given.get(key, 0)) for key in KEYS[:3])
            index = int(row) - 1
            if row % 1 or not 0 <= index < count or (found and not np.isnan(found[SECONDS.name][index])):
                raise refusal("window.no_such_row", count=count)
            if seconds < SHORTEST_SECONDS or samples < FEWEST_SAMPLES:
                raise refusal("window.too_short", seconds=SHORTEST_SECONDS, samples=FEWEST_SAMPLES)
            put(SECONDS, index, seconds)
            for extent in EXTENTS:
                for name, ends in problems.mapping(given.get(extent), f"{path}.{extent}", sampled).items():
                    reading = numeric[name][index] if name in numeric else np.nan
                    differences = _differences(name, ends, reading, units.get(name))
                    for field, difference in zip(offsets(name, extent), differences, strict=True):
                        put(field, index, difference)
    return found


def _differences(name: str, ends: object, reading: float, unit: Unit | None) -> tuple[float, float]:
    if unit and isinstance(ends, list | tuple) and len(ends) == 2:
        low, high = (unit.to_fixed(read_number(end)) - float(reading) for end in ends)
        if max(low, -high) <= ROUNDING * abs(reading):
            return min(low, 0.0), max(high, 0.0)
    raise refusal("window.bad_ends", name=name)
