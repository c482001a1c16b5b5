"""The failures of a reliability test, and the mean time between them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pumplab.calc.fields import Array, Column, Indices, Mask
from pumplab.calc.forms.log import Log

KIND = Column("failure_kind", choices=("sudden", "gradual"), label="gost17335.failure_kind")


@dataclass(frozen=True)
class Failures:
    """In the order of the log. One that was not logged stands at the first reading beyond a limit."""

    places: Indices
    """Each one's row in the log, from 0."""
    logged: Mask
    gradual: Mask
    sound_hours: float
    """The running hours, less those between the good readings on either side of a stretch beyond a limit."""

    def __len__(self) -> int:
        return len(self.places)


def find_failures(log: Log, beyond: Mask) -> Failures:
    """`beyond` marks the readings at which a parameter has reached its limit (appendix 5).

    A stretch of such readings is one failure. It is the logged one if, before the next good reading, the log has a
    failure that is not marked sudden.
    """
    readings, logged = np.flatnonzero(log.events("reading")), log.events("failure")
    edges = np.diff(beyond.astype(int), prepend=0, append=0)
    firsts = readings[edges[:-1] == 1]
    ends = np.append(log.hours[readings], log.total_hours)[edges == -1]
    candidates = np.flatnonzero(logged & ~log.rows.equal(KIND, "sudden"))
    hours, failed, gradual = log.hours[candidates], logged.copy(), logged & log.rows.equal(KIND, "gradual")
    taken = 0
    for first, end in zip(firsts.tolist(), ends.tolist(), strict=True):
        at = max(taken, int(np.searchsorted(hours, log.hours[first])))
        if at < len(hours) and hours[at] <= end:
            gradual[candidates[at]], taken = True, at + 1
        else:
            failed[first] = gradual[first] = True
    # The limit was crossed at some time after the last good reading, so no hour since then is known to be sound.
    last_good = np.append(0.0, log.hours[readings])[edges == 1]
    lost = float((ends - last_good).sum())
    return Failures(np.flatnonzero(failed), logged[failed], gradual[failed], max(log.total_hours - lost, 0.0))


def hours_per_bound(failures: int, confidence: float) -> float:
    """χ²(γ; 2r + 2)/2. The hours over this are the lower bound of the mean time between failures.

    It assumes a constant failure rate and a test ended by the clock, which errs low for one ended by a failure.

    >>> round(hours_per_bound(0, 90), 3)
    2.303
    """
    from scipy.special import gammaincinv  # slow to import

    return float(gammaincinv(failures + 1, confidence / 100))


def readings_between(log: Log, places: Sequence[int] | Indices) -> Array:
    """How many readings led up to each of these rows since the one before, or since the start."""
    return np.diff(np.cumsum(log.events("reading"))[places], prepend=0).astype(float)


def hours_to_readings(log: Log, places: Indices) -> tuple[Array, Array]:
    """The running hours from the last reading before each of these rows, and to the first after it; or infinity."""
    readings = np.flatnonzero(log.events("reading"))
    hours = np.concatenate([[-np.inf], log.hours[readings], [np.inf]])
    after = np.searchsorted(readings, places, side="right")
    return log.hours[places] - hours[after], hours[after + 1] - log.hours[places]
