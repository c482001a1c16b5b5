"""The conditions of 6.1 and 6.7.3, on top of those of GB/T 7784, which 6.1.1 and 6.3 bring in."""

import re
from dataclasses import replace

import numpy as np

from pumplab.calc import columns as c
from pumplab.calc import hydraulics, liquids
from pumplab.calc import settings as s
from pumplab.calc.base import Base, Quantity
from pumplab.calc.fields import Array, Column, Setting
from pumplab.calc.instruments import judge_uncertainty
from pumplab.calc.messages import Message, message
from pumplab.calc.outcome import Outcome
from pumplab.calc.record.model import Record
from pumplab.calc.standards.gbt7782.common import clause, item
from pumplab.calc.standards.gbt7784 import conditions as general
from pumplab.calc.standards.gbt7784 import rules as gbt
from pumplab.calc.standards.gbt7784.instruments import GRADE_SETTINGS, judge_gauge, judge_grade, judge_instruments
from pumplab.calc.standards.gbt7784.rules import Rules

HOTTEST_WATER = 40.0  # °C
RULES = Rules(
    cited={
        "4.1.1": clause("6.7.3"),
        "4.4.3.1": clause("6.1.2"),
        "4.4.3.3": clause("6.1.2"),
        "4.6.2.4": clause("5.3.2"),
        "4.6.6.2": clause("6.2.8.2"),
        "4.6.6.3": clause("5.3.5"),
        "4.6.8": clause("5.3.6"),
        "4.6.9": clause("5.3.7"),
        "4.6.10": clause("5.3.3"),
        "D.3.2": clause("6.2.9"),
    },
    metering=True,
    hottest=HOTTEST_WATER,
    hottest_binds=True,
    holds_differential=True,
    duty_is_rated=True,
)

FORCED_REFILL = Setting("pump.forced_refill", kind="boolean", default=False, label="gbt7782.forced_refill")
SETTINGS = (*GRADE_SETTINGS, s.LIQUID_NAME, FORCED_REFILL)
GAUGE_SETTINGS = (s.GRADE, s.TEST_KIND)

FULL_STROKE = item("full_stroke", "6.2")
BENCH_CHECKLIST = (item("pipe_bores", "6.1.3"), item("line_valve", "6.1.7"))
CHECKLIST = (*BENCH_CHECKLIST, item("pulsation", "6.1.4"))

ACCURACY_READINGS = (
    c.FLOW_METHODS,
    replace(c.SPEED_METHODS, optional=True),
    c.OUTLET_PRESSURE,
    c.INLET_PRESSURE,
    c.TEMPERATURE,
)
ACCURACY_SETTINGS = (s.RATED_SPEED, s.RATED_OUTLET_PRESSURE, s.RATED_INLET_PRESSURE, *s.GAUGE_HEIGHTS, *SETTINGS)
ACCURACY_CHECKLIST = (*gbt.MEASURING_CHECKLIST, *CHECKLIST, item("ample_suction", "6.1.1"))

_SOME_WATER = re.compile(r"water|\bвод[аы]\b|水", re.IGNORECASE)


def cite_method(out: Outcome, requirement: str, method: str) -> None:
    """GB/T 7784 has one clause for a test's limit and its conditions. Here the conditions stand under the method."""
    for index, check in enumerate(out.checks):
        if check.kind == "condition" and check.clause == clause(requirement):
            out.checks[index] = replace(check, clause=clause(method))


def may_be_water(record: Record) -> bool:
    name = record.text(s.LIQUID_NAME)
    return not name or liquids.is_water(record) or bool(_SOME_WATER.search(name))


def judge_water(out: Outcome) -> None:
    """6.1.2. Whether a liquid that is only called some kind of water is clean water is left to the reviewer."""
    name = out.record.text(s.LIQUID_NAME)
    met = True if liquids.is_water(out.record) else None if may_be_water(out.record) else False
    judge = out.condition(clause("6.1.2"), s.LIQUID_NAME, advice="gbt7782.water.advice")
    judge.holds(met, name or Message("check.not_known"), Message("gbt7782.water"))


def judge_bench(base: Base, out: Outcome, *, water: bool = True, refill: bool = True) -> None:
    """What this standard adds to a measuring test of GB/T 7784, which itself judges the grade of a type test."""
    record = base.record
    if water:
        judge_water(out)
    _judge_sampling_grade(out)
    if refill and record.flag(FORCED_REFILL):
        judge = out.recommendation(clause("6.1.6"), c.INLET_PRESSURE)
        judge.within(base.inlet_pressure.mean, 0.015, 0.02, at=base.points.place)


def _judge_sampling_grade(out: Outcome) -> None:
    if out.record.text(s.TEST_KIND) == "periodic":
        grade = out.record.text(s.GRADE) or ""
        judge = out.condition(clause("6.7.3"), "gbt7782.sampling_grade", advice="gbt7784.check.grade.advice")
        judge.holds(grade == "1", s.GRADE.choice(grade), s.GRADE.choice("1"))


def judge_pressure_gauge(out: Outcome, column: Column, pressure: float) -> None:
    """6.3 and 6.7.3, for a test that rests on one pressure gauge. Declare `GAUGE_SETTINGS`."""
    judge_grade(out, RULES)
    _judge_sampling_grade(out)
    judge_gauge(out, column, pressure)


def judge_accuracy_test(base: Base, out: Outcome) -> None:
    """Rated conditions at each stroke. Tables 2 and 4 of GB/T 7784 leave out the flow, whose scatter is the result."""
    rules = replace(RULES, flow_scatter=False)
    general.judge_speed(out, base.speed.mean, base.points.place, rules)
    _judge_pressures(base, out)
    judge_bench(base, out)
    general.judge_liquid(out, base.readings, rules)
    general.judge_fluctuation(base, out, rules)
    judge_instruments(base, out, rules)
    gauges = base.gauge_difference if base.gauge_difference.measured else base.outlet_pressure
    for quantity, row in ((base.speed, "speed"), (gauges, "pressure")):
        subject = message("gbt7784.check.total", quantity=quantity.field.words)
        most = gbt.allowed(base.record, gbt.TOTAL, row)
        judge_uncertainty(
            out, gbt.clause("4.5.5"), quantity.field, quantity.terms(), quantity.mean, most, subject=subject
        )


def _judge_pressures(base: Base, out: Outcome) -> None:
    def at_datum(gauge: Quantity, height: Setting) -> Array:
        rise = base.record.number(height)
        return gauge.mean + hydraulics.pressure_of(rise, base.density) if rise and gauge.measured else gauge.mean

    outlet, inlet = (
        at_datum(base.outlet_pressure, s.OUTLET_GAUGE_HEIGHT),
        at_datum(base.inlet_pressure, s.INLET_GAUGE_HEIGHT),
    )
    rated, at, cited = base.record.number(s.RATED_OUTLET_PRESSURE), base.points.place, gbt.clause("4.4.1.3")
    advice = "gbt7784.check.rated_pressure.advice"
    out.condition(cited, c.OUTLET_PRESSURE, advice=advice).at_least(outlet, rated, at=at)
    if rated is None:
        return
    out.condition(cited, c.DIFFERENTIAL_PRESSURE, advice=advice).at_least(
        outlet - inlet, gbt.rated_differential(base.record), at=at
    )
    if np.fmax.reduce(outlet) > (most := rated * (1 + gbt.STEP_TOLERANCE / 100)):
        judge = out.recommendation(
            clause("6.2.7.1"), "gbt7784.check.held", c.OUTLET_PRESSURE, "gbt7784.check.held.advice"
        )
        judge.at_most(outlet, most, at=at)
