"""The rows that a formula draws on, the conditions under which it applies, and needs that vary with the number."""

from collections.abc import Callable

import numpy as np

from pumplab.calc.base import Base
from pumplab.calc.fields import Column, Field, Indices, Mask, Setting
from pumplab.calc.formulas.model import Case, Condition, Scope

_ITEM = Column("item", kind="text")


def everywhere(case: Case, rows: Mask) -> Mask:
    return np.ones(len(rows), dtype=bool)


def whole_points(case: Case, rows: Mask) -> Mask:
    return rows | case.rows_of(case.points_of(rows))


def at_point(find: Callable[[Case], int | None]) -> Scope:
    return lambda case, rows: case.rows_of([] if (point := find(case)) is None else [point])


def among(condition: Condition) -> Scope:
    return lambda case, rows: rows & condition(case)


def points_with(*columns: Column) -> Scope:
    return lambda case, rows: whole_points(case, rows & any_filled(*columns)(case))


def or_all(condition: Condition) -> Scope:
    """For a quantity whose mean over the test serves a point that has none."""

    def scope(case: Case, rows: Mask) -> Mask:
        own = whole_points(case, rows)
        served = len(case.points_of(own & condition(case))) == len(case.points_of(own))
        return own if served else everywhere(case, rows)

    return scope


def between(x: Callable[[Case], Field], y: Callable[[Case], str], at: Callable[[Case], float | None]) -> Scope:
    """The points on either side of `at`, among those that have both results."""

    def scope(case: Case, rows: Mask) -> Mask:
        points, target = case.points_of(rows), at(case)
        xs = case.out[x(case)][points]
        known = np.isfinite(xs + case.out[Field(y(case))][points])
        below, above = xs[known & (xs <= (target or 0))], xs[known & (xs >= (target or 0))]
        if target is None or not below.size or not above.size:
            return rows
        return case.rows_of(points[known & (below.max() <= xs) & (xs <= above.min())])

    return scope


def listed(order: Callable[[Case], Indices]) -> Scope:
    """For a table with one line for each of these rows, which count from 0 in the readings."""
    return lambda case, rows: np.asarray(np.arange(len(rows)) == order(case)[case.index])


each_row = listed(lambda case: np.arange(len(case.readings)))


def filled(*columns: Column) -> Condition:
    return lambda case: np.asarray(np.all([case.readings.filled(column) for column in columns], axis=0))


def any_filled(*columns: Column) -> Condition:
    return lambda case: np.asarray(np.any([case.readings.filled(column) for column in columns], axis=0))


def given(setting: Setting) -> Condition:
    return lambda case: case.record.text(setting) is not None


def item(name: str) -> Condition:
    """The rows of one item of an inspection."""
    return lambda case: case.readings.equal(_ITEM, name)


def has_speed(case: Case) -> Mask:
    return ~np.isnan(Base(case.record).speed.rows)


def subject(case: Case) -> str:
    return case.subject


def subject_readings(case: Case) -> Field | str:
    """The subject's own readings, if it is a column."""
    return next((column for column in case.record.procedure.columns if column.name == case.subject), case.subject)
