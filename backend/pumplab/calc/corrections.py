"""What a certificate says of an instrument: the correction and the uncertainty at any reading."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.polynomial import Polynomial

from pumplab.calc.fields import Array, Indices, Mask
from pumplab.calc.record.values import ROUNDING, refusal
from pumplab.calc.units import Numbers, Uncertainty, Unit

Method = Literal["interpolation", "polynomial", "none"]
HIGHEST_DEGREE = 6
NO_UNIT = Unit("", 1.0)


def fit_polynomial(x: Sequence[float] | Array, y: Sequence[float] | Array, degree: int) -> list[float]:
    """The least-squares coefficients, lowest first. Raises `InputError` if the points do not determine them.

    >>> [round(each, 9) for each in fit_polynomial([0, 1, 2, 3], [1, 6, 17, 34], 2)]
    [1.0, 2.0, 3.0]
    """
    coefficients = [float(each) for each in _fit(np.asarray(x, float), np.asarray(y, float), degree).convert().coef]
    return coefficients + [0.0] * (degree + 1 - len(coefficients))


def _fit(x: Array, y: Array, degree: int) -> Polynomial:
    """In x mapped onto −1…1, which keeps the equations well conditioned whatever the unit."""
    distinct = len(np.unique(x))
    if 0 <= degree < distinct:
        domain = [x.min(), x.max()] if distinct > 1 else [-1, 1]
        fitted, (_, rank, *_) = Polynomial.fit(x, y, degree, domain=domain, full=True)
        if rank == degree + 1:
            return fitted
    raise refusal("correction.too_few_points", degree=degree, least=degree + 1)


@dataclass(frozen=True, eq=False)
class Calibration:
    """A certificate's points, in `unit`. Its methods take and give values in the fixed unit."""

    indicated: Array
    reference: Array
    method: Method = "interpolation"
    degree: int = 1
    unit: Unit = NO_UNIT
    certificate: str = ""
    rows: Indices | None = None
    """The rows, from 1, that it applies to, unless it applies to all."""

    @cached_property
    def span(self) -> tuple[float, float] | None:
        """The calibrated range. A single point has none."""
        low, high = (float(self.unit.to_fixed(end)) for end in (self.indicated.min(), self.indicated.max()))
        return (low, high) if low < high else None

    @cached_property
    def polynomial(self) -> Polynomial | None:
        """The correction over the indication, both in `unit`, if it is fitted."""
        fitted = self.method == "polynomial" and self.span
        return _fit(self.indicated, self.reference - self.indicated, self.degree) if fitted else None

    def correction(self, readings: Array) -> Array:
        """What to add to each reading. Beyond the calibrated range it is that of the nearest end."""
        if self.method == "none":
            return readings * 0
        at = np.clip(self.unit.from_fixed(readings), self.indicated.min(), self.indicated.max())
        if self.polynomial is not None:
            return np.asarray(self.polynomial(at) * self.unit.factor)
        knots, places = np.unique(self.indicated, return_inverse=True)
        means = np.bincount(places, self.reference - self.indicated) / np.bincount(places)
        return np.asarray(np.interp(at, knots, means) * self.unit.factor + readings * 0)

    def outside(self, readings: Array) -> Mask:
        return beyond(readings, self.span)

    @property
    def residual(self) -> float:
        """The furthest that a corrected point stays from its reference."""
        indicated = self.unit.to_fixed(self.indicated)
        return float(np.abs(indicated + self.correction(indicated) - self.unit.to_fixed(self.reference)).max())


@dataclass(frozen=True, eq=False)
class KnownError:
    """The instrument read high by `percent` of the true value, or by `absolute` in the fixed unit."""

    percent: float = 0.0
    absolute: float = 0.0
    certificate: str = ""
    rows: Indices | None = None

    def correction(self, readings: Array) -> Array:
        return (readings - self.absolute) / (1 + self.percent / 100) - readings


Correction: TypeAlias = Calibration | KnownError


def beyond(readings: Array, span: tuple[float, float] | None) -> Mask:
    """The readings outside a range by more than the rounding of a unit conversion."""
    if span is None:
        return np.zeros(len(readings), dtype=bool)
    slack = ROUNDING * max(map(abs, span))
    return np.asarray((readings < span[0] - slack) | (readings > span[1] + slack))


def correction_curve(
    points: Sequence[Sequence[float]], method: Method, degree: int = 1, count: int = 60
) -> tuple[list[float], list[float]]:
    """Indications and their corrections, to draw. `points` are `[indicated, reference]`, all in any one unit.

    >>> correction_curve([[10, 10.5], [20, 19.75]], "interpolation")
    ([10.0, 20.0], [0.5, -0.25])
    """
    if not points:
        return [], []
    indicated, reference = np.array(points, dtype=float).T
    calibration = Calibration(indicated, reference, method, degree)
    smooth = calibration.polynomial is not None
    at = np.linspace(indicated.min(), indicated.max(), count) if smooth else np.unique(indicated)
    return at.tolist(), calibration.correction(at).tolist()


@dataclass(frozen=True, eq=False)
class UncertaintyTable:
    """Uncertainties at rising readings, in the fixed unit."""

    readings: Array
    sizes: Array

    def at(self, reading: Any) -> Array:
        """Interpolated. Beyond an end, the larger of that end's absolute and relative value."""
        end = np.clip(reading, self.readings[0], self.readings[-1])
        growth = np.maximum(reading / np.where(end == 0, np.inf, end), 1)
        return np.asarray(np.interp(reading, self.readings, self.sizes) * growth)


@dataclass(frozen=True)
class LargestUncertainty:
    """At each reading, the largest of several statements."""

    parts: Sequence[Uncertainty | UncertaintyTable]

    def at(self, reading: Numbers) -> Numbers:
        size: Numbers = np.maximum.reduce([part.at(reading) for part in self.parts])
        return size


StatedUncertainty: TypeAlias = Uncertainty | LargestUncertainty
