"""Uncertainty at 95 %, kept as a list of terms so that every result can show its budget."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from pumplab.calc.fields import Array, Field


@dataclass(frozen=True)
class Term:
    """One source's part in one result, at every point. All numbers are in fixed units."""

    source: Field
    reading: Array
    size: Array
    """The source's absolute uncertainty."""
    sensitivity: Array
    """∂result/∂source."""
    random: bool = False
    stated: bool = True
    """False if the record gives no uncertainty for the source, which then counts as 0."""

    @property
    def contribution(self) -> Array:
        return np.where(self.size == 0, 0.0, np.abs(self.size * self.sensitivity))


def scaled(terms: Iterable[Term], factor: Array | float) -> list[Term]:
    """The chain rule: `factor` is ∂(new result)/∂(the terms' result)."""
    return [replace(term, sensitivity=term.sensitivity * factor) for term in terms]


def merged(terms: Iterable[Term]) -> list[Term]:
    """Joins the terms of one source, for a result that it enters by several ways. Unmerged, they are independent."""
    by_source: dict[tuple[str, bool], Term] = {}
    for term in terms:
        key = (term.source.name, term.random)
        if (earlier := by_source.get(key)) is not None:
            term = replace(
                earlier,
                size=np.maximum(earlier.size, term.size),
                reading=np.where(np.isnan(earlier.reading), term.reading, earlier.reading),
                sensitivity=earlier.sensitivity + term.sensitivity,
            )
        by_source[key] = term
    return list(by_source.values())


def total(terms: Sequence[Term], value: Array) -> Array:
    """The absolute uncertainty of `value`: the root sum of squares."""
    squares = sum((term.contribution**2 for term in terms), np.zeros(len(value)))
    return np.where(np.isnan(value), np.nan, np.sqrt(squares))


def relative(terms: Sequence[Term], value: Array) -> Array:
    """In % of `value`; NaN where that is 0."""
    return 100 * total(terms, value) / np.where(value == 0, np.nan, np.abs(value))


def student_t(freedom: Array | float, confidence: float = 0.95) -> Array:
    """Student's two-sided t; NaN without a degree of freedom.

    >>> round(float(student_t(2)), 2)
    4.3
    """
    from scipy.special import stdtrit  # slow to import, and needed only for repeated rows

    distinct, places = np.unique(freedom, return_inverse=True)
    quantiles = stdtrit(np.where(distinct >= 1, distinct, np.nan), (1 + confidence) / 2)
    return np.asarray(quantiles[places], dtype=float).reshape(np.shape(freedom))


def random_uncertainty(deviation: Array, count: Array) -> Array:
    """t·s/√n, the uncertainty of a mean; 0 for a single reading."""
    repeated = count > 1
    if not repeated.any():
        return np.zeros(len(count))
    return np.where(repeated, student_t(count - 1) * deviation / np.sqrt(np.maximum(count, 1)), 0.0)
