"""Follows a result through its formulas to the readings and settings behind it."""

from dataclasses import dataclass, field

import numpy as np

from pumplab.calc.fields import Column, Mask, Setting
from pumplab.calc.formulas.model import Case, Formula, Formulas, Need, Over, as_read


@dataclass
class Link:
    formula: Formula
    wanted: Mask
    """The rows at which its result is wanted."""
    averaged: bool
    """Whether a point takes the mean of several rows' values."""


@dataclass
class Chain:
    """`links` start with the result's own formula."""

    case: Case
    formulas: Formulas
    links: dict[Formula, Link] = field(default_factory=dict)
    readings: dict[str, Mask] = field(default_factory=dict)
    settings: dict[str, Setting] = field(default_factory=dict)
    _plain: dict[str, Formula] = field(default_factory=dict)

    @property
    def own(self) -> Formula:
        return next(iter(self.links))

    def follow(self, need: Need, rows: Mask, *, of_points: bool = True) -> None:
        if isinstance(need, Over):
            for each in need.needs:
                self.follow(each, need.rows(self.case, rows), of_points=of_points)
        elif isinstance(need, Setting):
            self.settings.setdefault(need.path, need)
        elif isinstance(need, Column):
            if (read := rows & self.case.readings.filled(need)).any():
                self.readings[need.name] = self.readings.get(need.name, read) | read
        elif callable(need):
            self.follow(need(self.case), rows, of_points=of_points)
        else:
            self._result(need if isinstance(need, str) else need.name, rows, of_points)

    def _result(self, name: str, wanted: Mask, of_points: bool) -> None:
        taken, used = np.zeros(len(wanted), dtype=bool), []
        for formula in self.formulas.by_name.get(name) or self._as_read(name):
            applies = formula.only(self.case) if formula.only else True
            rows = (formula.rows(self.case, wanted) if formula.rows else wanted) & applies & ~taken
            taken |= rows
            if rows.any() or (applies is True and not wanted.any()):
                used.append((formula, rows))
        points = self.case.point_of_row[taken & (self.case.point_of_row >= 0)]
        repeated = of_points and len(np.unique(points)) < len(points)
        for formula, rows in used:
            link = self.links.setdefault(formula, Link(formula, wanted, averaged=False))
            link.wanted = link.wanted | wanted
            link.averaged |= repeated and formula.works_on == "each_row"
            for need in formula.needs:
                self.follow(need, rows, of_points=formula.works_on == "points")

    def _as_read(self, name: str) -> list[Formula]:
        columns = [column for column in self.case.record.procedure.columns if column.name == name]
        return [self._plain.setdefault(name, as_read(column, column)) for column in columns]
