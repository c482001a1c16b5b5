"""Matches measured points to the steps that a standard prescribes."""

from collections.abc import Sequence

import numpy as np

from pumplab.calc.checks import not_above
from pumplab.calc.fields import Array


def match_steps(values: Array, targets: Sequence[float], tolerance: float) -> list[int | None]:
    """For each target, the index of a value of its own within `tolerance`, or `None`.

    Each takes its nearest, unless another sharing-out serves more of them.

    >>> match_steps(np.array([24.0, 101.0, 103.0]), [25, 50, 100, 105], 5)
    [0, None, 1, 2]
    """
    pairs = []
    for step, target in enumerate(targets):
        distance = np.abs(values - target)
        close = np.flatnonzero(not_above(distance, tolerance))
        pairs += [(step, int(index)) for index in close[np.argsort(distance[close], kind="stable")][: len(targets)]]
    by_distance = sorted(pairs, key=lambda pair: abs(values[pair[1]] - targets[pair[0]]))
    from_the_top = sorted(pairs, key=lambda pair: (-targets[pair[0]], -values[pair[1]]))
    best = max((_share_out(order) for order in (by_distance, from_the_top)), key=len)
    return [best.get(step) for step in range(len(targets))]


def _share_out(pairs: Sequence[tuple[int, int]]) -> dict[int, int]:
    taken: dict[int, int] = {}
    for step, index in pairs:
        if step not in taken and index not in taken.values():
            taken[step] = index
    return taken
