"""The performance test (4.6.4, clause 7, annex A) and the flow at the rated point (4.5.8, 4.6.10)."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pumplab.calc import columns as c
from pumplab.calc import results as r
from pumplab.calc import settings as s
from pumplab.calc.bands import judge_bands
from pumplab.calc.base import Base
from pumplab.calc.charts import Trace
from pumplab.calc.checks import not_above
from pumplab.calc.curves import interpolate
from pumplab.calc.declaration import Procedure, Step
from pumplab.calc.fields import Array
from pumplab.calc.messages import Measure, Message, message
from pumplab.calc.outcome import Outcome
from pumplab.calc.plausibility import warn_of_implausible, warn_of_strays
from pumplab.calc.points import nearest
from pumplab.calc.record.model import Record
from pumplab.calc.standards.gbt7784 import aims, conditions, tables
from pumplab.calc.standards.gbt7784 import measurement as m
from pumplab.calc.standards.gbt7784 import rules as gbt
from pumplab.calc.standards.gbt7784.envelopes import Ellipses, ellipse_charts
from pumplab.calc.standards.gbt7784.instruments import ELECTRICAL_SETTINGS, GRADE_SETTINGS, MOST_SCATTER
from pumplab.calc.standards.gbt7784.outliers import FEWEST_ROWS
from pumplab.calc.standards.gbt7784.rules import OWN_RULES, Rules
from pumplab.calc.steps import match_steps

CURVES = (r.FLOW_AT_RATED_SPEED, r.POWER_AT_RATED_SPEED, r.EFFICIENCY, c.SPEED)
BANDED = (*CURVES, c.FLOW, c.INPUT_POWER, c.DRIVER_POWER, r.OUTPUT_POWER, r.UNIT_EFFICIENCY, m.VOLUMETRIC)
READINGS = (
    c.POINT,
    c.FLOW_METHODS,
    c.PRESSURE_METHODS,
    c.SPEED_METHODS,
    m.POWER_METHODS,
    *c.TEMPERATURES,
    c.LEAKAGE,
    c.REMARK,
)
POINT_SETTINGS = (
    *conditions.RATINGS,
    *GRADE_SETTINGS,
    *s.GEOMETRY,
    *m.LINE_SETTINGS,
    *conditions.NPSH_SETTINGS,
    *ELECTRICAL_SETTINGS,
    MOST_SCATTER,
)
SETTINGS = (s.RATED_FLOW, *POINT_SETTINGS, *tables.FORM_A_SETTINGS)
CHECKLIST = (*gbt.MEASURING_CHECKLIST, *m.POWER_CHECKLIST)

_STEPS = (25, 50, 75, 100)  # % of the rated differential pressure
RATED_POINT_FLOW = replace(r.FLOW_AT_RATED_SPEED, label="gbt7784.rated_point_flow")


def measure(base: Base, out: Outcome) -> None:
    """Every result of clause 6 at each point."""
    base.need(base.flow, base.outlet_pressure)
    m.measure_flow(base, out)
    m.measure_power(base, out)


def evaluate(record: Record, out: Outcome) -> None:
    evaluate_performance(m.Bench(record), out)


def evaluate_performance(base: Base, out: Outcome, rules: Rules = OWN_RULES, *, volumetric_curve: bool = False) -> None:
    record = base.record
    measure(base, out)
    out.decisive = nearest(out[m.PRESSURE], gbt.rated_differential(record))
    _judge_rated_flow(out, rules)
    judge_bands(out, rules.clause("4.5.8"))
    _judge_programme(base, out, rules)
    _judge_reach(base, out, rules)
    conditions.judge_suction_margin(base, out, rules)
    conditions.judge_measurement(base, out, rules)
    warn_of_implausible(out, m.PRESSURE)
    for quantity in (base.flow, base.input_power):
        warn_of_strays(out, out[m.PRESSURE], quantity, factor=record.need(s.RATED_SPEED) / base.speed.mean)
    _show(base, out, volumetric_curve)


def _judge_rated_flow(out: Outcome, rules: Rules) -> None:
    """The curve at the rated differential pressure, with the band between its envelopes there."""
    at, rated = gbt.rated_differential(out.record), out.record.number(s.RATED_FLOW)
    ellipses = Ellipses.of(out, m.PRESSURE, r.FLOW_AT_RATED_SPEED)
    flow = interpolate(ellipses.x, ellipses.y, at)
    low = high = spread = None
    if flow is not None:
        low, high = (float(side[0]) for side in ellipses.envelopes(np.clip([at], ellipses.x[0], ellipses.x[-1])))
        spread = max(flow - low if rated is None or not_above(rated, flow) else high - flow, 0.0)
    advice = "gbt7784.check.rated_flow.advice" if flow is None else ""
    judge = out.limit(rules.clause("4.6.10"), RATED_POINT_FLOW, advice=advice)
    check = judge.at_least(flow, rated, uncertainty=spread, optional=True)
    zone = check.zone if check else None
    out.results["rated_point"] = {"flow": flow, "band_low": low, "band_high": high, "zone": zone}
    out.fact(RATED_POINT_FLOW, flow, uncertainty=spread, zone=zone)


def _match_steps(record: Record, pressure: Array) -> list[int | None]:
    """The point of the lowest pressure, then that of each step."""
    rated = gbt.rated_differential(record)
    targets, tolerance = [rated * step / 100 for step in _STEPS], rated * gbt.STEP_TOLERANCE / 100
    lowest = nearest(pressure, float(np.fmin.reduce(pressure, initial=np.inf)))
    if lowest is not None:
        others = match_steps(np.where(np.arange(len(pressure)) == lowest, np.nan, pressure), targets, tolerance)
        if others[0] is not None or not not_above(targets[0] - tolerance, pressure[lowest]):
            return [lowest, *others]
    return [None, *match_steps(pressure, targets, tolerance)]


def _step_names(record: Record) -> list[Message]:
    rated = gbt.rated_differential(record)
    steps = [
        message("gbt7784.step.share", share=Measure(step, "%"), pressure=m.PRESSURE.measure(rated * step / 100))
        for step in _STEPS
    ]
    return [message("gbt7784.step.lowest", pressure=m.DISCHARGE.measure(gbt.least_pressure(record))), *steps]


def _fewest_readings(base: Base) -> Array:
    """At each point, of the quantity that was read least often. One that was not read at all is not counted."""
    counts = [base.points.count(each.rows) for each in (*conditions.flow_quantities(base), base.input_power)]
    return np.asarray(np.fmin.reduce([np.where(count > 0, count, np.nan) for count in counts]))


def _judge_programme(base: Base, out: Outcome, rules: Rules) -> None:
    record, clause, place = base.record, rules.clause("4.6.4.2"), base.points.place
    matches = _match_steps(record, out[m.PRESSURE])
    missing = [name for name, match in zip(_step_names(record), matches, strict=True) if match is None]
    found = message("gbt7784.check.missing", steps=missing) if missing else message("gbt7784.check.none_missing")
    judge = out.condition(clause, "gbt7784.check.steps", advice="gbt7784.check.steps.advice")
    judge.holds(not missing, found, message("gbt7784.check.steps.required"))
    conditions.judge_completeness(out, clause, [*conditions.flow_quantities(base), base.input_power])
    judge = out.condition(clause, "gbt7784.check.repeats", advice="gbt7784.check.repeats.advice")
    judge.at_least(np.nan_to_num(_fewest_readings(base)), FEWEST_ROWS, at=place)
    if unread := [each.words for each in (c.TEMPERATURE, c.OIL_TEMPERATURE) if not record.readings.has(each)]:
        out.warn("gbt7784.check.unread", unread, None, "gbt7784.check.unread.advice", clause)
    conditions.judge_rated_suction(out, out.recommendation(clause, m.SUCTION))
    rated = record.need(s.RATED_SPEED)
    speed = out.recommendation(rules.clause("4.4.4.2"), c.SPEED, advice="gbt7784.check.speed.advice")
    speed.within(base.speed.mean, 0.65 * rated, 1.07 * rated, at=place)


def _judge_reach(base: Base, out: Outcome, rules: Rules) -> None:
    """The curve runs from the least pressure of 4.3.8 to the rated one of 4.4.1.3."""
    record, outlet, pressure = base.record, out[m.DISCHARGE], out[m.PRESSURE]
    judge = out.condition(rules.clause("4.3.8"), "gbt7784.check.least", m.DISCHARGE, "gbt7784.check.least.advice")
    judge.at_most(float(np.fmin.reduce(outlet)), gbt.least_pressure(record))
    reach = np.minimum(outlet - record.need(s.RATED_OUTLET_PRESSURE), pressure - gbt.rated_differential(record))
    best = [int(np.argmax(np.where(np.isnan(reach), -np.inf, reach)))]
    conditions.judge_rated_pressure(out, outlet[best], pressure[best], base.points.place, rules)


def _show(base: Base, out: Outcome, volumetric_curve: bool) -> None:
    record, at = base.record, gbt.rated_differential(base.record)
    for result in (r.POWER_AT_RATED_SPEED, r.EFFICIENCY, m.VOLUMETRIC):
        if (value := interpolate(out[m.PRESSURE], out[result], at)) is not None:
            spread = interpolate(out[m.PRESSURE], out.uncertainty(result), at)
            out.fact(result, value, label=message("gbt7784.at_rated", quantity=result.words), uncertainty=spread)
    tables.show_record_form(base, out)
    tables.show_uncertainty(base, out)
    rated = Trace(s.RATED_FLOW.words, "points", "nominal", [at], [record.number(s.RATED_FLOW) or np.nan])
    curves = (*CURVES[:3], m.VOLUMETRIC, c.SPEED) if volumetric_curve else CURVES
    ellipse_charts(out, "performance", "gbt7784.chart.performance", m.PRESSURE, curves, {r.FLOW_AT_RATED_SPEED: rated})


def guide(record: Record) -> Iterator[Step]:
    base, out = m.Bench(record), Outcome(record)
    if len(record.readings):
        m.measure_flow(base, out)
    pressure = out[m.PRESSURE] if out.points else np.zeros(0)
    counts, taken = _fewest_readings(base), set(base.points.labels)
    for number, (name, match) in enumerate(zip(_step_names(record), _match_steps(record, pressure), strict=True), 1):
        done = match is not None and bool(counts[match] >= FEWEST_ROWS)
        if number > len(_STEPS):
            name = message("gbt7784.step.rated", step=name)
            done &= bool(not_above(gbt.rated_differential(record), pressure).any())
        label = base.points.labels[match] if match is not None else number + 10 * (number in taken)
        at = aims.share(record, _STEPS[number - 2]) if number > 1 else aims.lowest(record, _STEPS[0])
        yield Step(message("gbt7784.step.thrice", step=name), done, {c.POINT.name: str(label)}, FEWEST_ROWS, at)


PERFORMANCE = Procedure(
    id="gbt7784.performance",
    standard=gbt.STANDARD,
    clauses="4.6.4, 4.4, 4.5, 5, 6, 7, A, C",
    evaluate=evaluate,
    guide=guide,
    readings=READINGS,
    uses=SETTINGS,
    checklist=CHECKLIST,
    bands=dict.fromkeys(BANDED, m.PRESSURE),
    pump_kinds=gbt.PUMP_KINDS,
    may_exclude_rows=True,
)
