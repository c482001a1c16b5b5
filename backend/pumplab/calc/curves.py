"""Interpolation, crossings and robust fits. Nothing here extrapolates."""

from dataclasses import dataclass

import numpy as np

from pumplab.calc.checks import not_above
from pumplab.calc.fields import Array

_BISQUARE_LIMIT = 4.685
_MAD_TO_DEVIATION = 1.4826
_ABSOLUTE_PASSES, _BISQUARE_PASSES = 10, 5


def tidy(x: Array, y: Array) -> tuple[Array, Array]:
    """The known points in the order of x; points with one x become their mean."""
    known = np.isfinite(x) & np.isfinite(y)
    xs, places = np.unique(x[known], return_inverse=True)
    return xs, np.bincount(places, weights=y[known]) / np.bincount(places)


def interpolate(x: Array, y: Array, at: float | None) -> float | None:
    """Linear; `None` outside the measured range.

    >>> interpolate(np.array([2.0, 0.0]), np.array([10.0, 20.0]), 0.5)
    17.5
    """
    xs, ys = tidy(x, y)
    if at is None or not xs.size or not (not_above(xs[0], at) and not_above(at, xs[-1])):
        return None
    return float(np.interp(at, xs, ys))


def last_fall(x: Array, y: Array, level: float) -> float | None:
    """The x at which y, taken in the order given, falls through `level` for the last time.

    `None` if it ends above the level, or was never above it. A dip that recovers does not count.

    >>> last_fall(np.array([9.0, 8.0, 7.0, 6.0, 5.0]), np.array([100.0, 96.0, 99.0, 98.0, 94.0]), 97.0)
    5.75
    """
    above = np.flatnonzero(~not_above(y, level))
    if not above.size or above[-1] == len(y) - 1:
        return None
    i = int(above[-1])
    return float(x[i] + (x[i + 1] - x[i]) * min((y[i] - level) / (y[i] - y[i + 1]), 1))


@dataclass(frozen=True)
class Fit:
    """A polynomial in (x − `shift`)/`scale`, valid from `low` to `high`."""

    coefficients: Array
    powers: tuple[int, ...]
    shift: float
    scale: float
    low: float
    high: float
    scatter: float
    """A robust estimate of the standard deviation of the points about it."""

    def __call__(self, x: Array) -> Array:
        return _design((x - self.shift) / self.scale, self.powers) @ self.coefficients

    def line(self, count: int = 61) -> tuple[Array, Array]:
        x = np.linspace(self.low, self.high, count)
        return x, self(x)


def robust_fit(x: Array, y: Array, degree: int, *, through_origin: bool = False) -> Fit | None:
    """A polynomial that does not follow a stray point: least absolute deviations, refined by Tukey's bisquare.

    The degree is lowered so that two distinct x remain spare; with fewer than three spare it is plain least squares.
    `None` for fewer than three distinct x.
    """
    known = np.isfinite(x) & np.isfinite(y)
    x, y = x[known], y[known]
    distinct = len(np.unique(x))
    if distinct < 3:
        return None
    powers = tuple(range(int(through_origin), degree + 1))[: max(distinct - 2, 2)]
    low, high = float(x.min()), float(x.max())
    shift = 0.0 if through_origin else (low + high) / 2
    scale = max(abs(high - shift), abs(low - shift))
    design = _design((x - shift) / scale, powers)
    floor = 1e-9 * float(np.abs(y).max()) or 1.0
    coefficients = _weighted(design, y, np.ones(len(y)))
    stray_can_show = distinct - len(powers) >= 3
    for _ in range(_ABSOLUTE_PASSES * stray_can_show):
        coefficients = _weighted(design, y, floor / np.maximum(np.abs(y - design @ coefficients), 1e3 * floor))
    # The smallest residuals are those that the fit passes through, and say nothing of the scatter.
    spare = np.sort(np.abs(y - design @ coefficients))[len(powers) * stray_can_show :]
    scatter = max(_MAD_TO_DEVIATION * float(np.median(spare)), floor)
    for _ in range(_BISQUARE_PASSES * stray_can_show):
        reach = (y - design @ coefficients) / (_BISQUARE_LIMIT * scatter)
        coefficients = _weighted(design, y, np.maximum(1 - reach**2, 1e-6) ** 2)
    return Fit(coefficients, powers, shift, scale, low, high, scatter)


def _design(x: Array, powers: tuple[int, ...]) -> Array:
    return np.vander(x, powers[-1] + 1, increasing=True)[:, powers[0] :].astype(float)


def _weighted(design: Array, y: Array, weights: Array) -> Array:
    root = np.sqrt(weights)
    return np.linalg.lstsq(design * root[:, None], y * root, rcond=None)[0].astype(float)
