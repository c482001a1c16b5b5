"""The trial run (4.6.1) and the load run (4.6.3)."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from pumplab.calc import columns as c
from pumplab.calc import settings as s
from pumplab.calc.base import Base
from pumplab.calc.declaration import Procedure
from pumplab.calc.forms.bounds import Bounded, resolve
from pumplab.calc.forms.stages import STAGE, Stage, Stages
from pumplab.calc.messages import Measure, message
from pumplab.calc.outcome import Outcome
from pumplab.calc.points import row_place
from pumplab.calc.record.model import Record
from pumplab.calc.standards.gbt7784 import conditions, running
from pumplab.calc.standards.gbt7784 import rules as gbt
from pumplab.calc.standards.gbt7784.instruments import judge_instruments
from pumplab.calc.standards.gbt7784.measurement import Bench
from pumplab.calc.standards.gbt7784.rules import STEP_TOLERANCE, clause


def _trial_plan(record: Record) -> list[Stage]:
    rated, own = record.need(s.RATED_OUTLET_PRESSURE), clause("4.6.1.2")
    valves_open = Bounded(clause("4.3.8"), c.OUTLET_PRESSURE, most=gbt.least_pressure, kind="condition")
    plan = [Stage(own, message("gbt7784.stage.no_load"), 0.5, [valves_open])]
    for share in (25, 50, 75, 100):
        least, most = (rated * (share + side * STEP_TOLERANCE) / 100 for side in (-1, 1))
        pressure = c.OUTLET_PRESSURE.measure(rated * share / 100)
        name = message("gbt7784.stage.share", share=Measure(share, "%"), pressure=pressure)
        if share == 100:
            name = message("gbt7784.stage.rated", pressure=pressure)
        plan.append(Stage(own, name, 0.25, [Bounded(own, c.OUTLET_PRESSURE, least=least, most=most, kind="condition")]))
    return plan


def _load_plan(record: Record) -> list[Stage]:
    pressure = c.OUTLET_PRESSURE.measure(record.need(s.RATED_OUTLET_PRESSURE))
    return [Stage(clause("4.6.3"), message("gbt7784.stage.rated", pressure=pressure), 2)]


def _stages(plan: Callable[[Record], Sequence[Stage]], number: str) -> Stages:
    limits = running.agreed_bounds(clause(number))
    return Stages(plan, running.LOGGED, limits=limits, normal_clause=clause(number), normal_label="gbt7784.normal")


_TRIAL = _stages(_trial_plan, "4.6.1.3")
_LOAD = _stages(_load_plan, "4.6.3")


def _run(stages: Stages, record: Record, out: Outcome, number: str) -> Base:
    """The last stage is at rated conditions."""
    plain = running.resolved(record)
    base = Bench(record, stages.evaluate(plain, out))
    out.decisive = len(base.points) - 1
    running.judge_rated_running(out, plain.readings.where(base.points.of_row == out.decisive))
    limited = [limit.column for limit in stages.limits if resolve(limit.most, record) is not None]
    running.judge_stretches(out, clause(number), plain.readings, (c.OUTLET_PRESSURE, c.SPEED), (c.NORMAL, *limited))
    conditions.judge_liquid(out, record.readings)
    judge_instruments(base, out)
    return base


def evaluate_trial(record: Record, out: Outcome) -> None:
    base = _run(_TRIAL, record, out, "4.6.1.2")
    conditions.judge_completeness(out, clause("4.6.1.2"), [base.outlet_pressure, base.speed])
    stage, speed = record.readings[STAGE], base.speed.rows
    idle, rising = (stage == 1) & (speed > 0), (stage > 1) & (stage < len(base.points)) & (speed > 0)
    conditions.judge_speed(out, speed[idle], row_place(record.readings.where(idle)))
    judge = out.condition(clause("4.6.1.2"), c.SPEED, advice="gbt7784.check.speed.advice")
    judge.near(speed[rising], record.need(s.RATED_SPEED), 5, at=row_place(record.readings.where(rising)))


def evaluate_load(record: Record, out: Outcome) -> None:
    base = _run(_LOAD, record, out, "4.6.3")
    conditions.judge_completeness(out, clause("4.6.3"), [*conditions.flow_quantities(base), base.input_power])


TRIAL_RUN = Procedure(
    id="gbt7784.trial_run",
    standard=gbt.STANDARD,
    clauses="4.6.1",
    evaluate=evaluate_trial,
    guide=_TRIAL.guide,
    readings=(STAGE, c.DURATION, *running.READINGS, c.REMARK),
    uses=(*running.SETTINGS, *running.AGREED_LIMITS),
    checklist=(*running.CHECKLIST, gbt.item("valves_open", "4.6.1.2")),
    pump_kinds=gbt.PUMP_KINDS,
)
LOAD_RUN = replace(
    TRIAL_RUN,
    id="gbt7784.load_run",
    clauses="4.6.3",
    evaluate=evaluate_load,
    guide=_LOAD.guide,
    checklist=(*running.CHECKLIST, gbt.item("trial_run_passed", "4.6.3")),
)
