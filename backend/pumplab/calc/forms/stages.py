"""A run in stages, each with a least duration, and with limits on what is logged meanwhile."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import KW_ONLY, dataclass

import numpy as np

from pumplab.calc import columns as c
from pumplab.calc.checks import not_above
from pumplab.calc.declaration import Step, distinct
from pumplab.calc.fields import Column, Field, Setting
from pumplab.calc.forms.bounds import Bounded, judge_normal
from pumplab.calc.messages import Message, message
from pumplab.calc.outcome import Outcome
from pumplab.calc.points import Points
from pumplab.calc.record.model import Readings, Record

STAGE = Column("stage", kind="integer", positive=True, required=True, label="form.stage")
TOTAL_DURATION = Field("total_duration", "duration", unit="min", label="form.total_duration", digits="exact")


@dataclass(frozen=True)
class Stage:
    """`name` says what to set, such as "25 % of the rated pressure". `holds` binds only this stage's rows."""

    clause: str
    name: Message
    least_hours: float | None
    holds: Sequence[Bounded] = ()


@dataclass(frozen=True)
class Stages:
    """A row is a stretch of one stage: its number from 1, its `duration`, and what was read during it.

    A stage's duration is the sum of its rows'. The points are the stages, with the mean of each logged column,
    or the highest for a temperature or a leakage.
    """

    plan: Callable[[Record], Sequence[Stage]]
    logged: Sequence[Column]
    _: KW_ONLY
    limits: Sequence[Bounded] = ()
    """These bind all stages, and need a value in each."""
    normal_clause: str = ""
    """If given, each stage must be observed to run normally."""
    normal_label: str = ""

    @property
    def readings(self) -> tuple[Column, ...]:
        observed = (c.NORMAL,) if self.normal_clause else ()
        return distinct([STAGE, c.DURATION, *self.logged, *(each.column for each in self.limits), *observed, c.REMARK])

    @property
    def settings(self) -> tuple[Setting, ...]:
        return tuple(setting for limit in self.limits for setting in limit.settings)

    def evaluate(self, record: Record, out: Outcome) -> Points:
        plan, readings = self.plan(record), record.readings
        readings.refuse(readings[STAGE] > len(plan), STAGE, message("form.no_such_stage", count=len(plan)))
        points = Points(list(range(1, len(plan) + 1)), readings[STAGE].astype(np.intp) - 1, readings.rows, STAGE)
        hours = np.array([_hours(readings, number) for number in range(1, len(plan) + 1)])
        out.set_points(points, {c.DURATION: hours})
        for column in self.readings:
            if column.kind == "quantity" and column is not c.DURATION:
                summary = points.highest if column.dimension in ("temperature", "leakage") else points.mean
                out.set_points(points, {column: summary(readings[column])})
        out.point_table("stages", "form.stages", list(out.fields.values()), "form.stages.note")
        out.result(TOTAL_DURATION, float(hours.sum()))
        for index, stage in enumerate(plan):
            name = message("form.stage_named", number=index + 1, name=stage.name)
            judge = out.condition(
                stage.clause,
                message("form.during", subject=c.DURATION.words, stage=name),
                c.DURATION,
                "form.run_longer",
            )
            rows = readings.where(points.of_row == index)
            if stage.least_hours:
                judge.at_least(float(hours[index]), stage.least_hours)
            else:
                judge.count(len(rows), 1)
            for bounded in stage.holds if len(rows) else ():
                bounded.judge(out, rows, during=name)
        for limit in self.limits:
            limit.judge(out, readings, each=points)
        if self.normal_clause:
            judge_normal(out, self.normal_clause, readings, each=points, label=self.normal_label)
        return points

    def guide(self, record: Record) -> Iterator[Step]:
        for number, stage in enumerate(self.plan(record), 1):
            text = message("form.stage_named", number=number, name=stage.name)
            done = bool((record.readings[STAGE] == number).any())
            if stage.least_hours:
                text = message("form.stage_step", stage=text, duration=c.DURATION.measure(stage.least_hours))
                done = bool(not_above(stage.least_hours, _hours(record.readings, number)))
            yield Step(text, done, {STAGE.name: number})


def _hours(readings: Readings, stage: int) -> float:
    return float(np.nansum(readings[c.DURATION][readings[STAGE] == stage]))
