"""Limits on logged values, declared once and used by every form."""

from collections.abc import Callable, Iterable
from dataclasses import KW_ONLY, dataclass
from typing import Literal

import numpy as np

from pumplab.calc.checks import some
from pumplab.calc.columns import NORMAL
from pumplab.calc.fields import Column, Mask, Setting
from pumplab.calc.messages import Message, message
from pumplab.calc.outcome import Outcome
from pumplab.calc.points import Points, row_place
from pumplab.calc.record.model import Readings, Record

Source = float | Setting | Callable[[Record], float | None] | None
"""A limit in the fixed unit: printed in the standard, agreed, or worked out from the pump's ratings."""


def resolve(source: Source, record: Record) -> float | None:
    if isinstance(source, Setting):
        return record.number(source)
    return source(record) if callable(source) else source


def share_of(setting: Setting, percent: float) -> Source:
    """Such as 95 % of the rated speed."""
    return lambda record: None if (rated := record.number(setting)) is None else rated * percent / 100


def settings_among(sources: Iterable[Source]) -> tuple[Setting, ...]:
    return tuple(source for source in sources if isinstance(source, Setting))


@dataclass(frozen=True)
class Bounded:
    """Every logged value of a column must lie from `least` to `most`.

    If neither limit is known there is no check, as for a limit that nobody agreed; with `needed` it is `not_checked`.
    If the column is empty it is `not_checked`; with `optional` there is no check.
    """

    clause: str
    column: Column
    _: KW_ONLY
    least: Source = None
    most: Source = None
    kind: Literal["limit", "condition", "recommendation"] = "limit"
    needed: bool = False
    optional: bool = False
    label: str = ""
    strict: bool = False
    """A value on the limit fails, as where the standard prints "<"."""
    uncertain: bool = False
    """The column's stated uncertainty enters the zone, so that the decision rule applies."""

    @property
    def settings(self) -> tuple[Setting, ...]:
        return settings_among((self.least, self.most))

    def judge(
        self, out: Outcome, readings: Readings, *, each: Points | None = None, during: Message | None = None
    ) -> None:
        """With `each`, every one of those groups of rows needs a value."""
        if self.optional and not readings.has(self.column):
            return
        subject = Message(self.label or self.column.label)
        if during:
            subject = message("form.during", subject=subject, stage=during)
        rows = readings.where(_to_judge(readings, self.column, each))
        judge = {"limit": out.limit, "condition": out.condition, "recommendation": out.recommendation}[self.kind]
        least, most = resolve(self.least, out.record), resolve(self.most, out.record)
        stated = out.record.uncertainty(self.column) if self.uncertain else None
        judge(self.clause, subject, self.column).within(
            rows[self.column],
            least,
            most,
            uncertainty=stated.at(rows[self.column]) if stated else None,
            at=row_place(rows),
            optional=not self.needed,
            strict=self.strict,
        )


def judge_normal(out: Outcome, clause: str, readings: Readings, *, each: Points | None = None, label: str = "") -> None:
    """A limit on the `normal` column: one "no" fails it, and without an answer it cannot be judged."""
    rows = readings.where(_to_judge(readings, NORMAL, each))
    judge, required = out.limit(clause, label or NORMAL.label), message("form.normal.always")
    if abnormal := rows.rows[rows[NORMAL] == 0].tolist():
        judge.holds(False, message("form.normal.not", rows=some(abnormal)), required)
    elif not len(rows) or np.isnan(rows[NORMAL]).any():
        judge.holds(None, message("form.normal.unknown"), required)
    else:
        judge.holds(True, required, required)


def _to_judge(readings: Readings, column: Column, each: Points | None) -> Mask:
    filled = readings.filled(column)
    return filled if each is None else filled | (each.count(readings[column]) == 0)[each.of_row]
