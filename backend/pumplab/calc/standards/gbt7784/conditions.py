"""The conditions of 4.4 that hold for every test."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pumplab.calc import columns as c
from pumplab.calc import liquids
from pumplab.calc import results as r
from pumplab.calc import settings as s
from pumplab.calc.base import Base, Quantity
from pumplab.calc.checks import Judge, Place, not_above
from pumplab.calc.fields import Array
from pumplab.calc.fluctuation import Moving
from pumplab.calc.messages import Measure, message
from pumplab.calc.outcome import Outcome
from pumplab.calc.points import mean_of, row_place
from pumplab.calc.record.model import Readings, Record
from pumplab.calc.record.reader import STANDARD_ATMOSPHERE
from pumplab.calc.standards.gbt7784.instruments import judge_instruments, judge_total_uncertainty
from pumplab.calc.standards.gbt7784.measurement import DISCHARGE, PRESSURE, SUCTION, npsh
from pumplab.calc.standards.gbt7784.outliers import judge_outliers
from pumplab.calc.standards.gbt7784.rules import (
    FLUCTUATION,
    OWN_RULES,
    STEP_TOLERANCE,
    Rules,
    allowed,
    rated_differential,
)

RATINGS = (s.required(s.RATED_SPEED), s.required(s.RATED_OUTLET_PRESSURE), s.RATED_INLET_PRESSURE)
NPSH_SETTINGS = (s.RATED_NPSH, s.BAROMETRIC_PRESSURE, s.VAPOUR_PRESSURE)


def judge_measurement(base: Base, out: Outcome, rules: Rules = OWN_RULES) -> None:
    """All that binds any test with measured points: 4.4.2, 4.4.3, 4.5, clause 5 and annex C.3."""
    judge_liquid(out, base.readings, rules)
    judge_fluctuation(base, out, rules)
    judge_instruments(base, out, rules)
    judge_total_uncertainty(base, out, rules)
    if base.record.procedure.may_exclude_rows:
        judge_outliers(base, out, rules)


def judge_liquid(out: Outcome, readings: Readings, rules: Rules = OWN_RULES) -> None:
    """4.4.3: water of 0 to 50 °C is usual, and every reading lies within 2 K of the test's mean."""
    rows = readings.where(readings.filled(c.TEMPERATURE))
    temperatures, advice = rows[c.TEMPERATURE], "gbt7784.check.temperature.advice"
    name = out.record.text(s.LIQUID_NAME)
    if name and not liquids.is_water(out.record):
        out.note(message("gbt7784.other_liquid", name=name))
    if rules.hottest_binds or liquids.is_water(out.record):
        judge = out.condition if rules.hottest_binds else out.recommendation
        judge(rules.clause("4.4.3.1"), c.TEMPERATURE, advice=advice).within(
            temperatures, 0, rules.hottest, at=row_place(rows)
        )
    departure = np.abs(temperatures - (mean_of(temperatures) or 0.0))
    steady = out.condition(rules.clause("4.4.3.3"), "gbt7784.check.temperature", r.TEMPERATURE_CHANGE, advice)
    steady.at_most(departure, 2, at=row_place(rows))


def table_2(base: Base, *, with_flow: bool = True) -> list[tuple[Moving, float]]:
    """Each quantity, with the ± % by which it may fluctuate. Counted strokes are exempt."""
    speed = replace(base.speed, rows=np.where(base.speed.uses(c.STROKES), np.nan, base.speed.rows))
    swinging = [
        (Moving.of(base.outlet_pressure), "outlet_pressure"),
        (Moving.of(base.inlet_pressure, atmosphere(base.record)), "inlet_pressure"),
        *[(Moving.of(base.flow), "flow")] * with_flow,
        (Moving.of(speed), "speed"),
        (Moving.of(base.input_power), "power"),
        (Moving.of(base.driver_power), "power"),
    ]
    return [(moving, allowed(base.record, FLUCTUATION, row)) for moving, row in swinging]


def judge_fluctuation(base: Base, out: Outcome, rules: Rules = OWN_RULES) -> None:
    """Table 2. Repeated rows can show that a quantity swings too far; only their samples, that it does not."""
    points, clause = base.points, rules.clause("4.4.2")
    undecided = []
    for quantity, most in table_2(base, with_flow=rules.flow_scatter):
        mean, swing = points.mean(quantity.rows), quantity.fluctuation(points)
        swing = np.where((mean == 0) & (not quantity.sampled()), np.nan, swing)
        if quantity.sampled() or (np.isfinite(swing) & ~not_above(swing, most)).any():
            subject = message("gbt7784.check.fluctuation.of", quantity=quantity.field.words)
            judge = out.condition(clause, subject, "%", "gbt7784.check.fluctuation.advice")
            judge.at_most(swing, most, at=points.place)
        elif np.isfinite(mean).any():
            limit = Measure(most, "%")
            undecided.append(message("gbt7784.check.fluctuation.limit", quantity=quantity.field.words, limit=limit))
    if undecided:
        found = message("gbt7784.check.fluctuation.unknown")
        out.condition(clause, "gbt7784.check.fluctuation").holds(None, found, undecided)


def atmosphere(record: Record) -> float:
    return record.number(s.BAROMETRIC_PRESSURE) or STANDARD_ATMOSPHERE


def judge_speed(out: Outcome, speed: Array, at: Place, rules: Rules = OWN_RULES, number: str = "4.4.4.1") -> None:
    """Within 5 % of the rated speed."""
    judge = out.condition(rules.clause(number), c.SPEED, advice="gbt7784.check.speed.advice")
    judge.near(speed, out.record.number(s.RATED_SPEED), 5, at=at)


def judge_rated_pressure(out: Outcome, outlet: Array, differential: Array, at: Place, rules: Rules = OWN_RULES) -> None:
    """4.4.1.3, strictly: neither the outlet nor the differential pressure is below its rated value."""
    record, clause, advice = out.record, rules.clause("4.4.1.3"), "gbt7784.check.rated_pressure.advice"
    out.condition(clause, DISCHARGE, advice=advice).at_least(outlet, record.need(s.RATED_OUTLET_PRESSURE), at=at)
    out.condition(clause, PRESSURE, advice=advice).at_least(differential, rated_differential(record), at=at)


def judge_held_at_rating(out: Outcome, number: str, rules: Rules = OWN_RULES) -> None:
    """Every point is at the rated outlet pressure: 4.4.1.3, and within 5 % under the procedure's own clause."""
    assert out.points is not None
    judge_rated_pressure(out, out[DISCHARGE], out[PRESSURE], out.points.place, rules)
    judge = out.condition(rules.clause(number), "gbt7784.check.held", DISCHARGE, "gbt7784.check.held.advice")
    judge.near(out[DISCHARGE], out.record.need(s.RATED_OUTLET_PRESSURE), STEP_TOLERANCE, at=out.points.place)


def judge_rated_suction(out: Outcome, judge: Judge) -> None:
    """At the rated inlet pressure, if there is one. No tolerance is printed, so table 2's serves."""
    assert out.points is not None
    if (rated := out.record.number(s.RATED_INLET_PRESSURE)) is not None:
        room = abs(rated + atmosphere(out.record)) * allowed(out.record, FLUCTUATION, "inlet_pressure") / 100
        judge.within(out[SUCTION], rated - room, rated + room, at=out.points.place)


def judge_suction_margin(base: Base, out: Outcome, rules: Rules = OWN_RULES) -> None:
    """4.4.1.2: the bench offers more NPSH than the pump needs."""
    record = base.record
    judge = out.condition(rules.clause("4.4.1.2"), "gbt7784.check.npsh", r.NPSH, "gbt7784.check.npsh.advice")
    of_water = liquids.is_water(record) and record.readings.has(c.TEMPERATURE)
    known = record.number(s.BAROMETRIC_PRESSURE) and (of_water or record.number(s.VAPOUR_PRESSURE) is not None)
    if known and (needed := record.number(s.RATED_NPSH)):
        judge.at_least(npsh(base, out), needed, at=base.points.place, strict=True)
    else:
        judge.holds(None, message("gbt7784.check.npsh.unknown"), message("gbt7784.check.npsh.required"))


def judge_completeness(out: Outcome, clause: str, quantities: Sequence[Quantity]) -> None:
    """Each of these must have been measured at every point."""
    gaps = [
        message("check.complete.gap", quantity=each.field.words, points=each.points.named(missing))
        for each in quantities
        if (missing := np.isnan(each.mean)).any()
    ]
    judge = out.condition(clause, "check.complete.subject", advice="check.complete.advice")
    judge.holds(not gaps, gaps or message("check.complete.all"), [each.field.words for each in quantities])


def flow_quantities(base: Base) -> list[Quantity]:
    return [base.flow, base.speed, base.inlet_pressure, base.outlet_pressure]
