"""Warnings about readings that are possible but hard to believe. They never change a result."""

from collections.abc import Iterator

import numpy as np

from pumplab.calc import results as r
from pumplab.calc.base import Quantity
from pumplab.calc.charts import known_in_order
from pumplab.calc.checks import not_above, some
from pumplab.calc.curves import robust_fit
from pumplab.calc.fields import Array, Field, Mask
from pumplab.calc.messages import Message, message
from pumplab.calc.outcome import Outcome

MOST_STRAYS = 5
_FEWEST_POINTS = 5
_ENOUGH_FOR_ROBUST_FIT = 9
_DEVIATIONS = 6.0
_DEVIATIONS_AMONG_FEW = 12.0
_MATERIAL_SHARE = 0.05
_LOWEST_CREDIBLE_PEAK = 2.0  # % efficiency
_HIGHEST_CREDIBLE_VOLUMETRIC = 102.0  # %: inertia can carry a little more than the swept volume


def warn_of_implausible(out: Outcome, rise: Field) -> None:
    """Efficiencies that no pump has, and a pressure `rise` or head that is negative."""
    efficiency = out[r.EFFICIENCY]
    _warn_where(out, r.EFFICIENCY, (efficiency > 100) & ~not_above(efficiency, 100), "efficiency_high")
    if (efficiency > 0).sum() > 2 and np.nanmax(efficiency) < _LOWEST_CREDIBLE_PEAK:
        _warn_where(out, r.EFFICIENCY, efficiency == np.nanmax(efficiency), "efficiency_low")
    _warn_where(out, rise, out[rise] < 0, "negative_rise")
    if r.VOLUMETRIC_EFFICIENCY.name in out.values:
        too_much = out[r.VOLUMETRIC_EFFICIENCY] > _HIGHEST_CREDIBLE_VOLUMETRIC
        _warn_where(out, r.VOLUMETRIC_EFFICIENCY, too_much, "volumetric_high")


def _warn_where(out: Outcome, result: Field, which: Mask, cause: str) -> None:
    assert out.points is not None
    if points := np.flatnonzero(which).tolist():
        labels = out.points.named(points)
        found = message("check.implausible.found", value=result.measure(out[result][points[0]]), points=labels)
        out.warn(message("check.implausible.subject", quantity=result.words), found, None, f"check.implausible.{cause}")


def warn_of_strays(
    out: Outcome, x: Array, quantity: Quantity, *, factor: Array | float = 1.0, against: Array | None = None
) -> None:
    """Points of a measured quantity that lie far off the curve of the others, with the likely cause.

    `factor` brings the points to one speed. A departure counts only above 5 % of the typical size of `against`,
    which is the quantity itself unless given.
    """
    y = quantity.mean * factor
    order = known_in_order(x, y)
    sizes = np.abs(y if against is None else against)
    if len(order) < _FEWEST_POINTS or not np.isfinite(sizes).any():
        return
    material = _MATERIAL_SHARE * float(np.nanmedian(sizes))
    for place, expected in _strays(x[order], y[order], material):
        point = int(order[place])
        scale = float(np.broadcast_to(factor, y.shape)[point])
        _report(out, quantity, point, expected / scale)


def _strays(x: Array, y: Array, material: float) -> Iterator[tuple[int, float]]:
    if len(x) < _ENOUGH_FOR_ROBUST_FIT:
        yield from _stray_among_few(x, y, material)
    elif fit := robust_fit(x, y, 2):
        expected = fit(x)
        departure = np.abs(y - expected)
        far = departure > max(_DEVIATIONS * fit.scatter, material)
        # A real bend takes its neighbours with it; a slip leaves them on the curve.
        pulled = np.pad(y - expected, 1)
        alone = np.minimum(np.abs(pulled[1:-1] - pulled[:-2]), np.abs(pulled[1:-1] - pulled[2:])) > departure / 2
        candidates = np.flatnonzero(far & alone)
        for index in candidates[np.argsort(-departure[candidates])][:MOST_STRAYS].tolist():
            yield index, float(expected[index])


def _stray_among_few(x: Array, y: Array, material: float) -> Iterator[tuple[int, float]]:
    """Leaves each point out in turn; the one whose absence leaves the smoothest curve is the candidate."""
    if len(np.unique(x)) < _FEWEST_POINTS:
        return
    design = np.vander((x - x.mean()) / np.ptp(x), 3 if len(x) > _FEWEST_POINTS else 2)
    hat = design @ np.linalg.pinv(design)
    residuals, freedom = y - hat @ y, np.maximum(1 - np.diag(hat), 1e-9)
    index = int(np.argmax(residuals**2 / freedom))
    gain = residuals[index] ** 2 / freedom[index]
    variance_without = max(float(residuals @ residuals) - gain, 0) / (len(x) - design.shape[1] - 1)
    departure = residuals[index] / freedom[index]
    if gain > _DEVIATIONS_AMONG_FEW**2 * variance_without and abs(departure) > material:
        yield index, float(y[index] - departure)


def _report(out: Outcome, quantity: Quantity, point: int, expected: float) -> None:
    field, points = quantity.field, quantity.points
    value, rows = float(quantity.mean[point]), points.rows_of(point)
    cause = _likely_cause(value, expected)
    place = message("check.stray.place", point=points.labels[point], rows=some(rows))
    found = message("check.at", value=field.measure(value), place=place)
    about = field.measure(float(f"{expected:.3g}"))
    out.warn(
        message("check.stray.subject", quantity=field.words), found, message("check.stray.expected", value=about), cause
    )
    out.suspects.add(point)
    column = next(
        (part.column for part in quantity.parts if np.isfinite(part.reading[points.of_row == point]).any()), None
    )
    for row in rows[:MOST_STRAYS]:
        out.row_note(
            row, column, "suspect", message("check.stray.note", quantity=field.words, value=about, cause=cause)
        )


def _likely_cause(value: float, expected: float) -> Message:
    if value * expected < 0 and abs(value + expected) < abs(value - expected) / 3:
        return message("check.stray.sign")
    if value * expected > 0:
        powers = abs(np.log10(value / expected))
        if 1 <= round(powers) <= 6 and abs(powers - round(powers)) < 0.1:
            return message("check.stray.power_of_ten", factor=10 ** round(powers))
    return message("check.stray.other")
