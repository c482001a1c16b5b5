"""Annex C.3: outliers are proposed, a person excludes them, and every exclusion is put to the same test."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from pumplab.calc.base import Base, Quantity
from pumplab.calc.checks import not_above, some
from pumplab.calc.fields import Array, Mask
from pumplab.calc.messages import message
from pumplab.calc.outcome import MOST_ROW_NOTES, Outcome
from pumplab.calc.record.model import Readings
from pumplab.calc.standards.gbt7784.measurement import Bench, scattering
from pumplab.calc.standards.gbt7784.rules import OWN_RULES, Rules

FEWEST_ROWS = 3
_MOST_ROUNDS = 50
_TABLE_C3 = np.array(
    [1.15, 1.48, 1.71, 1.89, 2.02, 2.13, 2.21, 2.29, 2.36, 2.41, 2.46, 2.51, 2.55, 2.59, 2.62, 2.65, 2.68, 2.71]
)


def grubbs_ratio(count: Array) -> Array:
    """Grubbs' two-sided critical value at 5 %, which table C.3 tabulates."""
    from scipy.special import stdtrit  # slow to import

    t = stdtrit(count - 2, 1 - 0.025 / count)
    return np.asarray((count - 1) / np.sqrt(count) * np.sqrt(t**2 / (count - 2 + t**2)))


def allowed_ratio(count: Array) -> Array:
    """Table C.3 as printed, and computed beyond its 20 readings. NaN for fewer than three.

    >>> allowed_ratio(np.array([5.0, 30.0])).round(2).tolist()
    [1.71, 2.91]
    """
    place = count.astype(np.intp) - FEWEST_ROWS
    ratio = np.where(place < 0, np.nan, _TABLE_C3[np.clip(place, 0, len(_TABLE_C3) - 1)])
    if (beyond := place >= len(_TABLE_C3)).any():
        ratio[beyond] = grubbs_ratio(count[beyond])
    return ratio


@dataclass(frozen=True)
class _Test:
    """One quantity's test. The arrays have one value a row."""

    quantity: Quantity
    ratio: Array
    allowed: Array
    outlying: Mask


def _tests(base: Base, present: Mask) -> Iterator[_Test]:
    """Among the `present` rows. Only a row that leaves three behind can be an outlier."""
    points = base.points
    for quantity in scattering(base):
        values = np.where(present, quantity.rows, np.nan)
        count, distance = points.count(values), np.abs(values - points.mean(values)[points.of_row])
        ratio = distance / points.deviation(values)[points.of_row]
        allowed = allowed_ratio(count)[points.of_row]
        discernible = ~not_above(distance, np.maximum(_resolution(quantity), 1e-9 * np.abs(values)))
        beyond = np.isfinite(ratio) & ~not_above(ratio, allowed)
        yield _Test(quantity, ratio, allowed, beyond & discernible & (count > FEWEST_ROWS)[points.of_row])


def _resolution(quantity: Quantity) -> Array:
    """What one step of each of its instruments makes of it."""
    steps = np.zeros(len(quantity.rows))
    for part in quantity.parts:
        step = quantity.record.instrument(part.column).resolution or 0.0
        steps += np.where(np.isnan(part.reading), 0.0, np.abs(step * part.slope))
    return steps


def judge_outliers(base: Base, out: Outcome, rules: Rules = OWN_RULES) -> None:
    """For a procedure with `may_exclude_rows`, whose rows are grouped by `point`."""
    clause = rules.clause("C.3")
    _propose(base, out, clause)
    if (every := base.readings.with_excluded) is not None and len(every) > len(base.readings):
        _judge_exclusions(out, clause, every)


def _propose(base: Base, out: Outcome, clause: str) -> None:
    rows, proposed = base.readings.rows, np.zeros(len(base.readings), dtype=bool)
    for test in _tests(base, ~proposed):
        proposed |= test.outlying
        for index in np.flatnonzero(test.outlying)[:MOST_ROW_NOTES].tolist():
            column = next(part.column for part in test.quantity.parts if np.isfinite(part.reading[index]))
            ratios = {"ratio": round(float(test.ratio[index]), 3), "allowed": round(float(test.allowed[index]), 2)}
            text = message("gbt7784.outlier.note", quantity=test.quantity.field.words, **ratios)
            out.row_note(int(rows[index]), column, "outlier", text)
    out.results["outlier_rows"] = rows[proposed].tolist()
    if proposed.any():
        found = message("gbt7784.outlier.rows", rows=some(rows[proposed].tolist()))
        out.warn("gbt7784.outlier", found, None, "gbt7784.outlier.advice", clause)


def _judge_exclusions(out: Outcome, clause: str, every: Readings) -> None:
    """Starts from all the rows, drops the excluded ones that the test rejects, and tests the rest again."""
    base = Bench(replace(out.record, readings=every))
    excluded = np.isin(every.rows, list(every.excluded))
    present = np.ones(len(every), dtype=bool)
    for _ in range(_MOST_ROUNDS):
        rejected = np.zeros(len(every), dtype=bool)
        for test in _tests(base, present):
            rejected |= test.outlying & excluded
        present &= ~rejected
        if not rejected.any():
            break
    improper = present & excluded
    listed = some(every.rows[improper if improper.any() else excluded].tolist())
    found = message(f"gbt7784.exclusion.{'improper' if improper.any() else 'proper'}", rows=listed)
    judge = out.condition(clause, "gbt7784.exclusion", advice="gbt7784.exclusion.advice")
    judge.holds(not improper.any(), found, message("gbt7784.exclusion.required"))
    touched = np.unique(base.points.of_row[excluded])
    left = base.points.count(np.where(excluded, np.nan, 1.0))[touched]
    judge = out.condition(clause, "gbt7784.exclusion.left", advice="gbt7784.exclusion.left.advice")
    judge.at_least(left, FEWEST_ROWS, at=lambda index: base.points.place(int(touched[index])))
