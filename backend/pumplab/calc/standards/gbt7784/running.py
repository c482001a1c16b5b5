"""What the trial, load and endurance runs share: the logged values and the limits on them."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pumplab.calc import columns as c
from pumplab.calc import settings as s
from pumplab.calc.checks import some
from pumplab.calc.fields import Column, agreed_limit
from pumplab.calc.forms.bounds import Bounded
from pumplab.calc.forms.stages import STAGE
from pumplab.calc.messages import message
from pumplab.calc.outcome import Outcome
from pumplab.calc.points import row_place
from pumplab.calc.record.model import Readings, Record
from pumplab.calc.standards.gbt7784 import conditions
from pumplab.calc.standards.gbt7784 import measurement as m
from pumplab.calc.standards.gbt7784 import rules as gbt
from pumplab.calc.standards.gbt7784.instruments import ELECTRICAL_SETTINGS, GRADE_SETTINGS
from pumplab.calc.standards.gbt7784.rules import OWN_RULES, Rules

READINGS = (c.PRESSURE_METHODS, c.SPEED_METHODS, c.FLOW_METHODS, m.POWER_METHODS, *c.TEMPERATURES, c.LEAKAGE, c.NORMAL)
LOGGED = (c.OUTLET_PRESSURE, c.INLET_PRESSURE, c.SPEED, c.FLOW, c.INPUT_POWER, *c.TEMPERATURES, c.LEAKAGE)
SETTINGS = (*conditions.RATINGS, *GRADE_SETTINGS, *ELECTRICAL_SETTINGS)
CHECKLIST = (*gbt.MEASURING_CHECKLIST, *m.POWER_CHECKLIST, gbt.item("no_cavitation_in_run", "4.4.1.2"))

_AGREED = {
    c.OIL_TEMPERATURE: agreed_limit("oil_temperature", c.OIL_TEMPERATURE, label="gbt7784.most_oil_temperature"),
    c.BEARING_TEMPERATURE: agreed_limit(
        "bearing_temperature", c.BEARING_TEMPERATURE, label="gbt7784.most_bearing_temperature"
    ),
    c.LEAKAGE: agreed_limit("leakage", c.LEAKAGE, label="gbt7784.most_leakage"),
}
AGREED_LIMITS = tuple(_AGREED.values())


def agreed_bounds(clause: str) -> tuple[Bounded, ...]:
    """The limits on heating and leakage, which GB/T 7784 leaves to the product's standard."""
    return tuple(Bounded(clause, column, most=setting) for column, setting in _AGREED.items())


def resolved(record: Record) -> Record:
    """The record with flow, speed, power and pressures in their plain columns, by whichever method they were read."""
    base = m.Bench(record)
    rated_inlet = record.number(s.RATED_INLET_PRESSURE) or 0.0
    inlet = base.inlet_pressure.rows
    plain = {each.field.name: each.rows for each in (base.flow, base.speed, base.input_power, base.inlet_pressure)}
    plain[m.PRESSURE.name] = base.outlet_pressure.rows - np.where(np.isnan(inlet), rated_inlet, inlet)
    return replace(record, readings=replace(record.readings, numeric={**record.readings.numeric, **plain}))


def judge_stretches(
    out: Outcome, clause: str, rows: Readings, throughout: Sequence[Column], at_end: Sequence[Column]
) -> None:
    """A stretch counts towards its stage only with the `throughout` values at which it was run.

    A stage that has one of the `at_end` values needs it in or after its last stretch: a cold start proves nothing.
    """
    timed = rows[c.DURATION] > 0
    blanks = {column: timed & ~rows.filled(column) for column in throughout}
    for column in at_end:
        blanks[column] = np.zeros(len(rows), dtype=bool)
        for stage in np.unique(rows[STAGE]):
            stretches, read = (np.flatnonzero((rows[STAGE] == stage) & each) for each in (timed, rows.filled(column)))
            if stretches.size and read.size and read[-1] < stretches[-1]:
                blanks[column][stretches[-1]] = True
    gaps = [
        message("gbt7784.log.gap", quantity=column.words, rows=some(rows.rows[blank].tolist()))
        for column, blank in blanks.items()
        if blank.any()
    ]
    judge = out.condition(clause, "gbt7784.log.complete", advice="check.complete.advice")
    judge.holds(not gaps, gaps or message("check.complete.all"), [column.words for column in blanks])


def judge_rated_running(out: Outcome, rows: Readings, rules: Rules = OWN_RULES) -> None:
    """4.4.1.3 and 4.4.4.1, in those of some `resolved` rows that give a pressure or a speed."""
    loaded, timed = rows.where(rows.filled(c.OUTLET_PRESSURE)), rows.where(rows.filled(c.SPEED))
    conditions.judge_rated_pressure(out, loaded[c.OUTLET_PRESSURE], loaded[m.PRESSURE], row_place(loaded), rules)
    conditions.judge_speed(out, timed[c.SPEED], row_place(timed), rules)
