"""Which of a guide's steps comes next, and whether the bench stands at it."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import count

import numpy as np

from pumplab.calc import columns as c
from pumplab.calc.checks import not_above
from pumplab.calc.declaration import Aim, Step
from pumplab.calc.fields import Array, Mask
from pumplab.calc.messages import InputError
from pumplab.calc.points import group_points
from pumplab.calc.record.model import Record

Labels = Mapping[str, str | int | float | bool]


@dataclass(frozen=True)
class Bearing:
    """Where the bench stands against one aim. `now` is NaN if no channel tells."""

    aim: Aim
    now: float

    @property
    def met(self) -> bool:
        return bool(_within(self.aim, np.array([self.now]))[0])


def next_step(steps: Sequence[Step]) -> Step | None:
    """The first open one that says where to stand; failing that, the first open one."""
    still_open = [step for step in steps if not step.done]
    return next((step for step in still_open if step.aims), next(iter(still_open), None))


def bearings(step: Step, now: Record) -> list[Bearing]:
    """`now` has the present readings as its one row."""
    return [Bearing(aim, float(_values(aim.of, now)[0])) for aim in step.aims]


def is_new(step: Step, record: Record, now: Record) -> bool:
    """Whether the present readings lie apart from the points that an open-ended step has already."""
    if (apart := step.apart) is None:
        return True
    taken, value = _values(apart.of, record)[points_at(step, record)], float(_values(apart.of, now)[0])
    taken = taken[np.isfinite(taken)]
    least = apart.percent / 100 * np.abs([value, *taken]).max()
    return bool(np.isfinite(value) and (np.abs(taken - value) > least).all())


def stands_at(step: Step, record: Record, now: Record) -> bool:
    return bool(step.aims) and all(each.met for each in bearings(step, now)) and is_new(step, record, now)


def rows_wanted(step: Step, record: Record) -> tuple[Labels, int]:
    """The labels of the step's rows, and how many it still takes. A point that was measured elsewhere is left alone."""
    readings, labels = record.readings, dict(step.values)
    if step.singly:
        return labels, 1
    same = np.full(len(readings), bool(labels))
    for column in record.procedure.columns:
        if (label := labels.get(column.name)) is not None:
            textual = column.kind in ("text", "choice")
            same &= readings.equal(column, str(label)) if textual else readings[column] == label
    if c.POINT.name in labels and not points_at(step, record)[group_points(readings).of_row[same]].all():
        return labels | {c.POINT.name: free_label(record)}, step.rows
    return labels, max(step.rows - int(same.sum()), 1)


def free_label(record: Record) -> str:
    taken = set((record.readings.with_excluded or record.readings).texts(c.POINT))
    return next(str(number) for number in count(len(group_points(record.readings)) + 1) if str(number) not in taken)


def points_at(step: Step, record: Record) -> Mask:
    """The record's points that meet the step's aims."""
    met = np.ones(len(group_points(record.readings)), dtype=bool)
    for aim in step.aims:
        met &= _within(aim, _values(aim.of, record))
    return met


def _within(aim: Aim, values: Array) -> Mask:
    with np.errstate(invalid="ignore"):
        low, high = -np.inf if aim.low is None else aim.low, np.inf if aim.high is None else aim.high
        return not_above(low, values) & not_above(values, high)


def _values(of: Callable[[Record], Array], record: Record) -> Array:
    if len(record.readings):
        with suppress(InputError), np.errstate(all="ignore"):
            return of(record)
    return np.full(len(group_points(record.readings)), np.nan)
