"""How formulas are declared, and how a procedure's are found."""

import pkgutil
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cache, cached_property
from importlib import import_module
from types import MappingProxyType
from typing import Literal, TypeAlias, Union

import numpy as np

from pumplab.calc import standards
from pumplab.calc.fields import Column, Field, Indices, Mask
from pumplab.calc.messages import Value
from pumplab.calc.outcome import Outcome
from pumplab.calc.points import mean_of
from pumplab.calc.record.model import Readings, Record


@dataclass(frozen=True)
class Case:
    """One number that is being traced. A mask has one entry for each row of `readings`."""

    out: Outcome
    subject: str = ""
    """The result that its label or its table's column names, such as the flow in "Flow at the rated pressure"."""
    index: int = 0
    """Its row in its table, or its place among the headline figures that share its label's code."""
    values: Mapping[str, Value] = field(default_factory=dict)
    """Those of its label."""

    @property
    def record(self) -> Record:
        return self.out.record

    @property
    def readings(self) -> Readings:
        return self.record.readings

    @cached_property
    def point_of_row(self) -> Indices:
        """−1 for a row that is in no point."""
        of_row = np.full(len(self.readings), -1, dtype=np.intp)
        if (points := self.out.points) is not None:
            of_row[np.searchsorted(self.readings.rows, points.rows)] = points.of_row
        return of_row

    def rows_of(self, points: Indices | Sequence[int]) -> Mask:
        """All rows, if the points are not known."""
        return np.isin(self.point_of_row, points) | (self.out.points is None)

    def points_of(self, rows: Mask) -> Indices:
        return np.unique(self.point_of_row[rows & (self.point_of_row >= 0)])


Scope = Callable[[Case, Mask], Mask]
"""From the rows at which a value is wanted to those that it is made from."""
Condition = Callable[[Case], Mask | bool]
Need: TypeAlias = Union[str, Field, "Over", Callable[[Case], str | Field]]
"""A `Column` is its readings and a `Setting` its value. Any other field, or a name, is that result."""


@dataclass(frozen=True)
class Over:
    """Needs that are taken from other rows than the formula's own."""

    rows: Scope
    needs: Sequence[Need]


@dataclass(frozen=True, eq=False)
class Formula:
    """`of` is a result, the code of a headline figure's or a check's label, or `TABLE:COLUMN` (`TABLE:*` for any).

    Several for one result are alternatives: each row takes the first whose `only` holds there. One without `text`
    and `words` shows no step of its own.
    """

    of: Field | str
    text: str
    needs: Sequence[Need]
    clause: str = ""
    _: KW_ONLY
    words: str = ""
    """The entry of `formula.toml` that says what symbols cannot."""
    units: str = ""
    """Where a factor depends on them: the result's and then the others', with spaces between."""
    rows: Scope | None = None
    only: Condition | None = None
    works_on: Literal["points", "each_row", "rows"] = "points"
    """The points' means; each row, and a point is the mean of those; or several rows' own values."""
    value: Callable[[Case, Mask], float | None] | None = None
    """At one point's rows, for a value that the evaluation does not keep."""

    @property
    def name(self) -> str:
        return self.of if isinstance(self.of, str) else self.of.name


@dataclass(frozen=True, eq=False)
class Formulas:
    """Those of some procedures. A layer's formulas for a result replace those of the layers before it."""

    procedures: Sequence[str]
    layers: Sequence[Sequence[Formula]]
    tables: Mapping[str, Scope] = field(default_factory=dict)
    """The record's rows behind row `Case.index` of a table. Without one, those of its point, or else all."""

    @cached_property
    def by_name(self) -> Mapping[str, Sequence[Formula]]:
        found: dict[str, Sequence[Formula]] = {}
        for layer in self.layers:
            found |= {each.name: [other for other in layer if other.name == each.name] for each in layer}
        return found

    @cached_property
    def by_label(self) -> Mapping[str, str]:
        return {each.of.label: each.name for layer in self.layers for each in layer if isinstance(each.of, Field)}


def as_read(of: Field | str, column: Column, rows: Scope | None = None) -> Formula:
    return Formula(
        of,
        "",
        (column,),
        rows=rows,
        only=lambda case: case.readings.filled(column),
        works_on="each_row",
        value=lambda case, at: mean_of(case.readings[column][at]),
    )


def formulas_of(procedure_id: str) -> Formulas:
    return _declared().get(procedure_id) or Formulas((), ())


@cache
def _declared() -> Mapping[str, Formulas]:
    """Every `Formulas` at the top level of a module under `calc.standards`."""
    found: dict[str, Formulas] = {}
    for module in pkgutil.walk_packages(standards.__path__, f"{standards.__name__}."):
        for value in vars(import_module(module.name)).values():
            for name in value.procedures if isinstance(value, Formulas) else ():
                if found.setdefault(name, value) is not value:
                    raise ValueError(f"The formulas of {name} are declared twice")
    return MappingProxyType(found)
