"""Rows grouped into operating points."""

import re
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from pumplab.calc.checks import some
from pumplab.calc.columns import POINT
from pumplab.calc.fields import Array, Field, Indices, Mask
from pumplab.calc.messages import Message, Value, message
from pumplab.calc.record.model import Readings

Label = int | float | str
_WHOLE_NUMBER = re.compile(r"0|[1-9][0-9]{0,11}")


@dataclass(frozen=True)
class Points:
    """The methods take one value a row, and give one a point. They pass over empty cells."""

    labels: Sequence[Label]
    of_row: Indices
    """Each row's point."""
    rows: Indices
    """Each row's number in the record."""
    field: Field = POINT

    def __len__(self) -> int:
        return len(self.labels)

    def count(self, values: Array) -> Array:
        return self._sum(~np.isnan(values))

    def mean(self, values: Array) -> Array:
        count = self.count(values)
        return self._sum(np.where(np.isnan(values), 0, values)) / np.where(count > 0, count, np.nan)

    def deviation(self, values: Array) -> Array:
        """The sample standard deviation; NaN for fewer than two readings."""
        count = self.count(values)
        squares = np.nan_to_num((values - self.mean(values)[self.of_row]) ** 2)
        return np.sqrt(self._sum(squares) / np.where(count > 1, count - 1, np.nan))

    def highest(self, values: Array) -> Array:
        highest = np.full(len(self), np.nan)
        np.fmax.at(highest, self.of_row, values)
        return highest

    def lowest(self, values: Array) -> Array:
        return -self.highest(-values)

    def rows_of(self, point: int) -> list[int]:
        numbers: list[int] = self.rows[self.of_row == point].tolist()
        return numbers

    def place(self, point: int) -> Message:
        label = self.labels[point]
        if self.field is POINT:
            return message("check.point", point=label)
        value = self.field.measure(label) if isinstance(label, float) else label
        return message("check.named", name=self.field.words, value=value)

    def named(self, which: Mask | Indices | Sequence[int]) -> Value:
        """Some points' labels, for a message."""
        return some([self.labels[index] for index in np.arange(len(self))[which].tolist()])

    def _sum(self, values: Array | Mask) -> Array:
        return np.bincount(self.of_row, weights=values, minlength=len(self)).astype(float)


def group_points(readings: Readings) -> Points:
    """By the `point` column, in the order of their first rows. A row without a label is a point of its own."""
    if not readings.has(POINT):
        return Points(readings.rows.tolist(), np.arange(len(readings)), readings.rows)
    pairs = zip(readings.texts(POINT), readings.rows.tolist(), strict=True)
    keys, of_row = group([text or (row,) for text, row in pairs])
    labels = [f"#{k[0]}" if isinstance(k, tuple) else int(k) if _WHOLE_NUMBER.fullmatch(k) else k for k in keys]
    return Points(labels, of_row, readings.rows)


def group_by(readings: Readings, field: Field, keys: Sequence[Label]) -> Points:
    """By any key, one a row, such as the stroke or the series."""
    labels, of_row = group(keys)
    return Points(labels, of_row, readings.rows, field)


def group(keys: Sequence[Hashable]) -> tuple[list[Any], Indices]:
    """The distinct keys in the order of their first use, and each key's place among them."""
    places: dict[Hashable, int] = {}
    indices = np.array([places.setdefault(key, len(places)) for key in keys], dtype=np.intp)
    return list(places), indices


def row_place(readings: Readings) -> Callable[[int], Message]:
    """Names rows, for a check on one value a row."""
    return lambda index: message("check.row", row=int(readings.rows[index]))


def mean_of(values: Array) -> float | None:
    known = values[np.isfinite(values)]
    return float(known.mean()) if known.size else None


def span_of(values: Array) -> float | None:
    """max − min, if there are two values to compare."""
    known = values[np.isfinite(values)]
    return float(np.ptp(known)) if known.size > 1 else None


def nearest(values: Array, target: float) -> int | None:
    distance = np.abs(values - target)
    return int(np.nanargmin(distance)) if np.isfinite(distance).any() else None
