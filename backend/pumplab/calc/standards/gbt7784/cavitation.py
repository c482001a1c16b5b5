"""The cavitation test: 4.6.6 and 6.8."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from pumplab.calc import columns as c
from pumplab.calc import hydraulics
from pumplab.calc import results as r
from pumplab.calc import settings as s
from pumplab.calc.aims import ANOTHER_SUCTION
from pumplab.calc.base import Base
from pumplab.calc.checks import not_above
from pumplab.calc.declaration import Procedure, Step
from pumplab.calc.fields import Field
from pumplab.calc.forms.cavitation import Fall, cavitation_chart, find_fall
from pumplab.calc.messages import message
from pumplab.calc.outcome import Outcome
from pumplab.calc.record.model import Record
from pumplab.calc.standards.gbt7784 import aims, conditions
from pumplab.calc.standards.gbt7784 import measurement as m
from pumplab.calc.standards.gbt7784 import rules as gbt
from pumplab.calc.standards.gbt7784.instruments import GRADE_SETTINGS
from pumplab.calc.standards.gbt7784.rules import OWN_RULES, Rules
from pumplab.calc.uncertainty import scaled

NPSH_REQUIRED = Field("npsh_required", "length", "NPSHr", label="gbt7784.npsh_required", digits=2)
FLOW_DROP = Field("flow_drop", "percent", label="gbt7784.flow_drop", digits=1)

_FEWEST_POINTS = 8
_CRITICAL_DROP, _LEAST_DROP, _MOST_DROP = 3, 5, 10  # %


def evaluate(record: Record, out: Outcome) -> None:
    evaluate_cavitation(m.Bench(record), out)


def evaluate_cavitation(base: Base, out: Outcome, rules: Rules = OWN_RULES) -> Fall:
    """Returns the curve, whose `at_critical` gives any result of the points at the critical one."""
    base.need(base.flow, base.inlet_pressure)
    record, fall = base.record, _measure(base, out)
    out.decisive = int(fall.order[0]) if fall.order.size else None
    spread, rated = fall.at_critical(out.uncertainty(r.NPSH)), record.number(s.RATED_NPSH)
    advice = "gbt7784.check.drop.advice" if fall.critical is None else ""
    judge = out.limit(rules.clause("4.6.6.3"), NPSH_REQUIRED, advice=advice)
    check = judge.at_most(fall.critical, rated, uncertainty=spread, optional=True)
    out.result(NPSH_REQUIRED, fall.critical, uncertainty=spread, zone=check.zone if check else None)
    out.result(r.REFERENCE_FLOW, fall.reference)
    _judge_programme(base, out, fall, rules)
    _judge_pressures(base, out, fall, rules)
    conditions.judge_speed(out, base.speed.mean, base.points.place, rules)
    conditions.judge_measurement(base, out, rules)
    shown = (r.NPSH, r.FLOW_AT_RATED_SPEED, FLOW_DROP, c.FLOW, c.SPEED, m.SUCTION, m.DISCHARGE, c.TEMPERATURE)
    out.point_table("points", "gbt7784.table.cavitation", shown)
    out.chart(cavitation_chart(r.NPSH, r.FLOW_AT_RATED_SPEED, [fall], limit=rated))
    return fall


def _measure(base: Base, out: Outcome) -> Fall:
    m.measure_flow(base, out)
    flow, npsh = out[r.FLOW_AT_RATED_SPEED], m.npsh(base, out)
    fall = find_fall(npsh, flow, _CRITICAL_DROP)
    out.set_points(base.points, {r.NPSH: npsh, FLOW_DROP: 100 * (1 - flow / (fall.reference or np.nan))})
    out.estimate(r.NPSH, scaled(base.inlet_pressure.terms(), hydraulics.head_of(1.0, base.density)))
    return fall


def _judge_programme(base: Base, out: Outcome, fall: Fall, rules: Rules) -> None:
    clause = rules.clause("4.6.6.2")
    conditions.judge_completeness(out, clause, conditions.flow_quantities(base))
    judge = out.condition(clause, "gbt7784.check.points", advice="gbt7784.check.points.advice")
    judge.count(len(fall.x), _FEWEST_POINTS)
    judge = out.condition(clause, "gbt7784.check.drop", FLOW_DROP, "gbt7784.check.drop.advice")
    judge.at_least(fall.last_drop or 0.0, _LEAST_DROP)
    if fall.last_drop is not None and not not_above(fall.last_drop, _MOST_DROP):
        deep = out.recommendation(clause, "gbt7784.check.drop", FLOW_DROP, "gbt7784.check.drop.deep")
        deep.at_most(fall.last_drop, _MOST_DROP)
    if fall.critical is not None:
        gaps = -np.diff(fall.x)
        across = gaps[np.clip((fall.x > fall.critical).sum() - 1, 0, len(gaps) - 1)]
        close = out.recommendation(clause, "gbt7784.check.spacing", r.NPSH, "gbt7784.check.spacing.advice")
        close.at_most(float(across), float(gaps.mean()))
    if (out[r.NPSH] < 0).any():
        found = r.NPSH.measure(np.nanmin(out[r.NPSH]))
        out.warn(message("check.implausible.subject", quantity=r.NPSH.words), found, None, "gbt7784.negative_npsh")


def _judge_pressures(base: Base, out: Outcome, fall: Fall, rules: Rules) -> None:
    if not rules.holds_differential:
        conditions.judge_held_at_rating(out, "4.6.6.2", rules)
        return
    clause, place, advice = rules.clause("4.6.6.2"), base.points.place, "gbt7784.check.rated_pressure.advice"
    outlet, rated = out[m.DISCHARGE], base.record.need(s.RATED_OUTLET_PRESSURE)
    out.condition(rules.clause("4.4.1.3"), m.DISCHARGE, advice=advice).at_least(outlet[fall.order[:1]], rated)
    judge = out.condition(clause, m.PRESSURE, advice=advice)
    judge.at_least(out[m.PRESSURE], gbt.rated_differential(base.record), at=place)
    judge = out.condition(clause, "gbt7784.check.held", m.DISCHARGE, "gbt7784.check.held.advice")
    judge.at_most(outlet, rated * (1 + gbt.STEP_TOLERANCE / 100), at=place)


def guide(record: Record) -> Iterator[Step]:
    fall = _measure(m.Bench(record), Outcome(record)) if len(record.readings) else None
    count, drop = (len(fall.x), fall.last_drop or 0.0) if fall else (0, 0.0)
    pressure = m.DISCHARGE.measure(record.need(s.RATED_OUTLET_PRESSURE))
    speed = c.SPEED.measure(record.need(s.RATED_SPEED))
    step = partial(Step, aims=[*aims.held_at_rating(record), aims.rated_speed(record)], apart=ANOTHER_SUCTION)
    yield step(message("gbt7784.step.reference", pressure=pressure, speed=speed), count >= 3)
    yield step(message("gbt7784.step.points", count=count), count >= _FEWEST_POINTS)
    text = message("gbt7784.step.drop")
    if fall and fall.reference:
        high, low = (c.FLOW.measure(float(f"{fall.reference * (1 - x / 100):.4g}")) for x in (_LEAST_DROP, _MOST_DROP))
        text = message("gbt7784.step.drop_to", low=low, high=high)
    yield step(text, bool(not_above(_LEAST_DROP, drop)))


CAVITATION = Procedure(
    id="gbt7784.cavitation",
    standard=gbt.STANDARD,
    clauses="4.6.6, 6.2.2, 6.8",
    evaluate=evaluate,
    guide=guide,
    readings=(c.POINT, c.FLOW_METHODS, c.PRESSURE_METHODS, c.SPEED_METHODS, c.TEMPERATURE, c.REMARK),
    uses=(
        *conditions.RATINGS,
        s.required(s.BAROMETRIC_PRESSURE),
        *conditions.NPSH_SETTINGS,
        *GRADE_SETTINGS,
        *m.LINE_SETTINGS,
    ),
    checklist=(*gbt.MEASURING_CHECKLIST, gbt.item("suction_lowered", "4.3.6")),
    pump_kinds=gbt.PUMP_KINDS,
    may_exclude_rows=True,
)
