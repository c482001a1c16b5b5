"""An inspection: a list of items, each judged by eye or by measured values, with its findings."""

from collections.abc import Iterator, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property

import numpy as np

from pumplab.calc.checks import some
from pumplab.calc.declaration import Step, distinct
from pumplab.calc.fields import Column, Field, Setting
from pumplab.calc.forms.bounds import Bounded
from pumplab.calc.messages import Message, message
from pumplab.calc.outcome import Outcome
from pumplab.calc.record.model import Readings, Record

SATISFACTORY = Column("satisfactory", kind="boolean", label="form.satisfactory")
FINDING = Column("finding", kind="text", label="form.finding")
FINDINGS = Field("findings", kind="integer", label="form.findings")


@dataclass(frozen=True)
class Item:
    """With `observed`, a person answers whether it is satisfactory. `values` bind the rows of this item."""

    id: str
    clause: str
    _: KW_ONLY
    values: Sequence[Bounded] = ()
    observed: bool = True
    repeats: int = 1
    optional: bool = False
    """Judged only if it has a row."""


@dataclass(frozen=True)
class Inspection:
    """A row is one look at one item. The column's words are at `label`, and each item's at `LABEL.ID`.

    An item without a row cannot be judged, so the test is invalid. An item that is repeated too seldom fails a
    condition. One unsatisfactory row fails its item, whatever the later rows say.
    """

    label: str
    items: Sequence[Item]
    logged: Sequence[Column] = ()
    """Further columns, recorded without a limit."""

    @cached_property
    def item(self) -> Column:
        return Column("item", choices=tuple(item.id for item in self.items), required=True, label=self.label)

    @property
    def readings(self) -> tuple[Column, ...]:
        measured = [value.column for item in self.items for value in item.values]
        return distinct([self.item, *measured, *self.logged, SATISFACTORY, FINDING])

    @property
    def settings(self) -> tuple[Setting, ...]:
        return tuple(setting for item in self.items for value in item.values for setting in value.settings)

    def evaluate(self, record: Record, out: Outcome) -> None:
        readings = record.readings
        for item in self.items:
            rows, name = readings.where(readings.equal(self.item, item.id)), self.item.choice(item.id)
            if item.optional and not len(rows):
                continue
            if item.observed or not len(rows) or (rows[SATISFACTORY] == 0).any():
                _judge_observed(out, item, name, rows)
            if item.repeats > 1:
                judge = out.condition(item.clause, message("form.repeats", item=name), advice="form.repeat_more")
                judge.count(_complete_rows(item, rows), item.repeats)
            for value in item.values if len(rows) else ():
                value.judge(out, rows, during=name)
        out.result(FINDINGS, int((readings[SATISFACTORY] == 0).sum()))
        out.table("inspection", "form.inspection", {column: readings.cells(column) for column in self.readings})

    def guide(self, record: Record) -> Iterator[Step]:
        for item in self.items:
            rows, text = record.readings.where(record.readings.equal(self.item, item.id)), self.item.choice(item.id)
            if item.repeats > 1:
                text = message("form.times", item=text, count=item.repeats)
            if item.optional:
                text = message("form.if_applies", item=text)
            yield Step(text, _complete_rows(item, rows) >= item.repeats, {self.item.name: item.id}, item.repeats)


def _complete_rows(item: Item, rows: Readings) -> int:
    needed = [value.column for value in item.values if not value.optional] + [SATISFACTORY] * item.observed
    return int(np.all([np.ones(len(rows), dtype=bool), *map(rows.filled, needed)], axis=0).sum())


def _judge_observed(out: Outcome, item: Item, name: Message, rows: Readings) -> None:
    judge, good = out.limit(item.clause, name), message("form.is_satisfactory")
    bad = rows.where(rows[SATISFACTORY] == 0)
    if len(bad):
        findings = [
            text or message("check.row", row=row)
            for text, row in zip(bad.texts(FINDING), bad.rows.tolist(), strict=True)
        ]
        judge.holds(False, message("form.is_unsatisfactory", findings=some(findings, 3)), good)
    elif rows.has(SATISFACTORY):
        judge.holds(True, good, good)
    else:
        judge.holds(None, message("check.answer.not_checked"), good)
