"""The check of the rated point: 4.6.10."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pumplab.calc import columns as c
from pumplab.calc import results as r
from pumplab.calc import settings as s
from pumplab.calc.base import Base
from pumplab.calc.declaration import Step
from pumplab.calc.messages import message
from pumplab.calc.outcome import Outcome
from pumplab.calc.plausibility import warn_of_implausible
from pumplab.calc.record.model import Record
from pumplab.calc.standards.gbt7784 import aims, conditions, performance, tables
from pumplab.calc.standards.gbt7784 import measurement as m
from pumplab.calc.standards.gbt7784.outliers import FEWEST_ROWS
from pumplab.calc.standards.gbt7784.rules import OWN_RULES, Rules


def evaluate(record: Record, out: Outcome) -> None:
    evaluate_rated_point(m.Bench(record), out)


def evaluate_rated_point(base: Base, out: Outcome, rules: Rules = OWN_RULES) -> None:
    """Every point must reach the rated flow; the result is the least of them."""
    own, place = rules.clause("4.6.10"), base.points.place
    performance.measure(base, out)
    flow, spread = out[r.FLOW_AT_RATED_SPEED], out.uncertainty(r.FLOW_AT_RATED_SPEED)
    out.decisive = at = int(np.argmin(np.where(np.isnan(flow), np.inf, flow)))
    judge = out.limit(own, performance.RATED_POINT_FLOW)
    check = judge.at_least(flow, base.record.need(s.RATED_FLOW), uncertainty=spread, at=place)
    zone = check.zone if check else None
    band = {"band_low": flow[at] - spread[at], "band_high": flow[at] + spread[at]}
    out.results["rated_point"] = {"flow": flow[at], **band, "zone": zone}
    out.fact(performance.RATED_POINT_FLOW, flow[at], uncertainty=spread[at], zone=zone)
    conditions.judge_completeness(out, own, conditions.flow_quantities(base))
    conditions.judge_held_at_rating(out, "4.6.10", rules)
    conditions.judge_rated_suction(out, out.condition(own, m.SUCTION))
    conditions.judge_speed(out, base.speed.mean, place, rules)
    conditions.judge_suction_margin(base, out, rules)
    repeats = out.recommendation(rules.clause("C.3"), "gbt7784.check.repeats", advice="gbt7784.check.repeats.advice")
    repeats.at_least(base.points.count(base.flow.rows), FEWEST_ROWS, at=place)
    conditions.judge_measurement(base, out, rules)
    warn_of_implausible(out, m.PRESSURE)
    tables.show_record_form(base, out)
    tables.show_uncertainty(base, out)


def guide(record: Record) -> Iterator[Step]:
    speed = c.SPEED.measure(record.need(s.RATED_SPEED))
    pressure = m.DISCHARGE.measure(record.need(s.RATED_OUTLET_PRESSURE))
    text = message("gbt7784.step.thrice", step=message("gbt7784.step.speed", speed=speed, pressure=pressure))
    base = m.Bench(record)
    done = bool((base.points.count(base.flow.rows) >= FEWEST_ROWS).any())
    yield Step(text, done, {c.POINT.name: "1"}, FEWEST_ROWS, [*aims.held_at_rating(record), aims.rated_speed(record)])


RATED_POINT = replace(
    performance.PERFORMANCE,
    id="gbt7784.rated_point",
    clauses="4.6.10",
    evaluate=evaluate,
    guide=guide,
    readings=tuple(
        replace(m.POWER_METHODS, optional=True) if each is m.POWER_METHODS else each for each in performance.READINGS
    ),
    uses=(s.required(s.RATED_FLOW), *performance.SETTINGS),
    bands={},
)
