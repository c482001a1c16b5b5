"""When a pump ran, as its samples show."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from pumplab.calc import columns as c
from pumplab.calc import settings as s
from pumplab.calc.fields import Column
from pumplab.calc.live.window import Series
from pumplab.calc.record.model import Record

LONGEST_GAP_SECONDS = 5.0
_LEAST_SHARE = 0.25  # of the rating: a sensor's noise and a coasting shaft stay below it


@dataclass(frozen=True)
class Stretch:
    """From one sample of a running pump to another, with nothing but such samples between."""

    start: float
    end: float


def sign_of_running(record: Record, channels: Collection[Column]) -> tuple[Column, float] | None:
    """The column that tells whether the pump runs, and the value above which it does."""
    speed, flow = record.number(s.RATED_SPEED), record.number(s.RATED_FLOW)
    ratings = {c.SPEED.name: speed, c.MOTOR_SPEED.name: speed and speed * record.need(s.DRIVE_RATIO), c.FLOW.name: flow}
    by_name = {column.name: column for column in channels}
    return next(((by_name[name], _LEAST_SHARE * at) for name, at in ratings.items() if at and name in by_name), None)


def stretches(series: Series, threshold: float) -> list[Stretch]:
    """A sample at or below the threshold ends a stretch, and so do more than 5 s without a good sample.

    >>> stretches(Series(np.array([0.0, 1, 2, 3, 4, 20, 21]), np.array([9.0, 9, 0, 9, 9, 9, 9])), 5)
    [Stretch(start=0.0, end=1.0), Stretch(start=3.0, end=4.0), Stretch(start=20.0, end=21.0)]
    """
    good = np.isfinite(series.values)
    times, runs = series.times[good], series.values[good] > threshold
    joined = runs[:-1] & runs[1:] & (np.diff(times) <= LONGEST_GAP_SECONDS)
    starts, ends = runs & ~np.append(False, joined)[: len(runs)], runs & ~np.append(joined, False)[: len(runs)]
    return [Stretch(*pair) for pair in zip(times[starts].tolist(), times[ends].tolist(), strict=True)]
