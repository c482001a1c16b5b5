"""How far a quantity moved among the samples behind each row."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from pumplab.calc.base import Quantity
from pumplab.calc.fields import Array, Column, Field
from pumplab.calc.points import Points
from pumplab.calc.record.model import Readings
from pumplab.calc.record.windows import Extent, offsets


@dataclass(frozen=True)
class Moving:
    """A quantity's value in each row, and each column that it comes from with ∂quantity/∂column (NaN if unused)."""

    field: Field
    rows: Array
    sources: Iterable[tuple[Field, Array]]
    readings: Readings

    @classmethod
    def of(cls, quantity: Quantity, offset: float = 0.0) -> "Moving":
        sources = [(part.column, np.where(np.isnan(part.reading), np.nan, part.slope)) for part in quantity.parts]
        return cls(quantity.field, quantity.rows + offset, sources, quantity.record.readings)

    def ends(self, extent: Extent) -> tuple[Array, Array]:
        """Each row's lowest and highest value; NaN unless every instrument behind it was sampled.

        Of a quantity from several instruments this is a bound: their extremes are taken to have coincided.
        """
        low = high = self.rows
        for column, slope in self.sources:
            if isinstance(column, Column) and column.measured:
                moves = [
                    np.where(np.isnan(slope), 0, slope * self.readings[end]) for end in offsets(column.name, extent)
                ]
                low, high = low + np.minimum(*moves), high + np.maximum(*moves)
        return low, high

    def sampled(self, extent: Extent = "range") -> bool:
        """Whether every row that has the quantity has its samples."""
        known = np.isfinite(self.rows)
        return bool(known.any() and np.isfinite(self.ends(extent)[0][known]).all())

    def fluctuation(self, points: Points, floor: float = 0.0) -> Array:
        """At each point, the furthest that a row or a sample lay from the mean, in % of the mean or of `floor`."""
        mean = points.mean(self.rows)
        distances = [np.abs(values - mean[points.of_row]) for values in (self.rows, *self.ends("range"))]
        return _percent(points.highest(np.fmax.reduce(distances)), mean, floor)

    def change(self, floor: float = 0.0) -> Array:
        """Within each row's window, the highest part less the lowest, in % of the mean or of `floor`."""
        low, high = self.ends("drift")
        return _percent(high - low, self.rows, floor)


def _percent(size: Array, mean: Array, floor: float) -> Array:
    return 100 * size / np.maximum(np.abs(mean), max(floor, 1e-12))
