"""The regulation test: 4.6.5."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pumplab.calc import columns as c
from pumplab.calc import results as r
from pumplab.calc import settings as s
from pumplab.calc.aims import speed_near
from pumplab.calc.bands import judge_bands
from pumplab.calc.base import Base
from pumplab.calc.declaration import Step
from pumplab.calc.fields import Setting
from pumplab.calc.messages import message
from pumplab.calc.outcome import Outcome
from pumplab.calc.plausibility import warn_of_implausible, warn_of_strays
from pumplab.calc.points import nearest
from pumplab.calc.record.model import Record
from pumplab.calc.record.values import refusal
from pumplab.calc.standards.gbt7784 import aims, conditions, performance, tables
from pumplab.calc.standards.gbt7784 import measurement as m
from pumplab.calc.standards.gbt7784.envelopes import ellipse_charts
from pumplab.calc.standards.gbt7784.rules import clause
from pumplab.calc.steps import match_steps

LOWEST_SPEED = Setting("pump.lowest_speed", "speed", positive=True, required=True, label="gbt7784.lowest_speed")
HIGHEST_SPEED = Setting("pump.highest_speed", "speed", positive=True, label="gbt7784.highest_speed")

_CURVES = (c.FLOW, c.INPUT_POWER, r.EFFICIENCY)
_SPEEDS, _TOLERANCE = 5, 2  # the second in % of the highest speed


def _match_speeds(base: Base) -> list[tuple[float, int | None]]:
    """Each prescribed speed, with its point."""
    record = base.record
    lowest, highest = record.need(LOWEST_SPEED), record.number(HIGHEST_SPEED) or record.need(s.RATED_SPEED)
    if lowest >= highest:
        raise refusal("gbt7784.speeds_reversed", LOWEST_SPEED.path)
    targets = np.linspace(lowest, highest, _SPEEDS).tolist()
    return list(zip(targets, match_steps(base.speed.mean, targets, highest * _TOLERANCE / 100), strict=True))


def evaluate(record: Record, out: Outcome) -> None:
    base, own = m.Bench(record), clause("4.6.5.3")
    performance.measure(base, out)
    speed = base.speed.mean
    out.decisive = nearest(speed, record.need(s.RATED_SPEED))
    judge_bands(out, clause("4.6.5.2"))
    missing = [c.SPEED.measure(target) for target, match in _match_speeds(base) if match is None]
    found = message("gbt7784.check.missing", steps=missing) if missing else message("gbt7784.check.none_missing")
    judge = out.condition(own, "gbt7784.check.speeds", advice="gbt7784.check.steps.advice")
    judge.holds(not missing, found, message("gbt7784.check.speeds.required"))
    conditions.judge_completeness(out, own, [*conditions.flow_quantities(base), base.input_power])
    conditions.judge_held_at_rating(out, "4.6.5.3")
    conditions.judge_rated_suction(out, out.condition(own, m.SUCTION))
    conditions.judge_suction_margin(base, out)
    conditions.judge_measurement(base, out)
    warn_of_implausible(out, m.PRESSURE)
    for quantity in (base.flow, base.input_power):
        warn_of_strays(out, speed, quantity)
    for at in dict.fromkeys([] if out.decisive is None else [int(np.nanargmin(speed)), int(np.nanargmax(speed))]):
        label = message("gbt7784.flow_at", speed=c.SPEED.measure(float(f"{speed[at]:.4g}")))
        out.fact(c.FLOW, out[c.FLOW][at], label=label, uncertainty=out.uncertainty(c.FLOW)[at])
    out.point_table("points", "gbt7784.table.regulation", (c.SPEED, *_CURVES, m.VOLUMETRIC, m.SUCTION, m.DISCHARGE))
    tables.show_uncertainty(base, out)
    ellipse_charts(out, "regulation", "gbt7784.chart.regulation", c.SPEED, _CURVES)


def guide(record: Record) -> Iterator[Step]:
    pressure = m.DISCHARGE.measure(record.need(s.RATED_OUTLET_PRESSURE))
    speeds = _match_speeds(m.Bench(record))
    for target, match in speeds:
        text = message("gbt7784.step.speed", speed=c.SPEED.measure(target), pressure=pressure)
        at = [speed_near(target, speeds[-1][0] * _TOLERANCE / 100), *aims.held_at_rating(record)]
        yield Step(text, match is not None, aims=at)


REGULATION = replace(
    performance.PERFORMANCE,
    id="gbt7784.regulation",
    clauses="4.6.5",
    evaluate=evaluate,
    guide=guide,
    uses=(LOWEST_SPEED, HIGHEST_SPEED, *performance.POINT_SETTINGS),
    bands=dict.fromkeys((*_CURVES, r.OUTPUT_POWER, r.UNIT_EFFICIENCY, m.VOLUMETRIC), c.SPEED),
)
