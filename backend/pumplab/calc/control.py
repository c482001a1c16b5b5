"""A control chart of individual values, with limits from the moving range and rules that flag a change in the process.

The limits lie 3σ either side of the baseline's mean, where σ is its mean moving range over d₂ = 1.128. Unlike a
standard deviation, that σ is hardly widened by a slow drift, which therefore shows.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import fmean
from typing import Literal

D2 = 1.128
FEWEST_FOR_LIMITS = 5
_NO_SCATTER = 1e-12

Rule = Literal["beyond", "two_of_three", "four_of_five", "run", "trend"]

# Each rule: so many of the last so many values lie on one side, further than so many σ from the centre.
_ZONE_RULES: dict[Rule, tuple[int, int, int]] = {
    "beyond": (1, 1, 3),
    "two_of_three": (2, 3, 2),
    "four_of_five": (4, 5, 1),
    "run": (8, 8, 0),
}
_TREND = 6


@dataclass(frozen=True)
class Limits:
    centre: float
    sigma: float

    @property
    def low(self) -> float:
        return self.centre - 3 * self.sigma

    @property
    def high(self) -> float:
        return self.centre + 3 * self.sigma


def limits_of(baseline: Sequence[float]) -> Limits | None:
    """`None` if the values are too few or all alike, as nothing could then be judged.

    >>> limits = limits_of([10.0, 12.0, 11.0, 13.0, 9.0])
    >>> limits.centre, round(limits.high, 3)
    (11.0, 16.984)
    """
    if len(baseline) < FEWEST_FOR_LIMITS:
        return None
    centre = fmean(baseline)
    moving_range = fmean(abs(later - earlier) for earlier, later in pairwise(baseline))
    return Limits(centre, moving_range / D2) if moving_range > _NO_SCATTER * abs(centre) else None


def signals(values: Sequence[float], limits: Limits) -> list[list[Rule]]:
    """For each value, the rules whose pattern it completes. A value on a boundary is not beyond it.

    >>> signals([0.0, 2.5, 0.0, 3.5], Limits(0.0, 1.0))
    [[], [], [], ['beyond', 'two_of_three']]
    """
    scores = [(value - limits.centre) / limits.sigma for value in values]
    found = []
    for end, score in enumerate(scores, start=1):
        side = 1 if score > 0 else -1
        rules = [
            rule
            for rule, (needed, of, sigmas) in _ZONE_RULES.items()
            if side * score > sigmas and sum(side * one > sigmas for one in scores[max(end - of, 0) : end]) >= needed
        ]
        steps = list(pairwise(values[end - _TREND : end])) if end >= _TREND else []
        if steps and (all(a < b for a, b in steps) or all(a > b for a, b in steps)):
            rules.append("trend")
        found.append(rules)
    return found
