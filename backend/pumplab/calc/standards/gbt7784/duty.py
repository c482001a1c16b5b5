"""The duty at which noise or vibration was measured. It need be noted in one row only."""

from dataclasses import replace

import numpy as np

from pumplab.calc import columns as c
from pumplab.calc import settings as s
from pumplab.calc.declaration import Step
from pumplab.calc.fields import Field
from pumplab.calc.messages import message
from pumplab.calc.outcome import Outcome
from pumplab.calc.points import mean_of, row_place
from pumplab.calc.record.model import Record
from pumplab.calc.standards.gbt7784.conditions import judge_speed
from pumplab.calc.standards.gbt7784.measurement import Bench
from pumplab.calc.standards.gbt7784.rules import OWN_RULES, STEP_TOLERANCE, Rules
from pumplab.calc.standards.gbt7784.tables import PARTICULAR

DUTY_READINGS = (replace(c.SPEED_METHODS, optional=True), c.OUTLET_PRESSURE, c.INLET_PRESSURE, c.FLOW)
DUTY_SETTINGS = (s.RATED_INLET_PRESSURE, s.RATED_OUTLET_PRESSURE, s.RATED_SPEED, s.RATED_FLOW)


def judge_running_speed(record: Record, out: Outcome, rules: Rules = OWN_RULES, number: str = "4.4.4.1") -> None:
    """In the rows that note a speed."""
    speed = Bench(record).speed.rows
    noted = ~np.isnan(speed)
    judge_speed(out, speed[noted], row_place(record.readings.where(noted)), rules, number)


def judge_duty(record: Record, out: Outcome, number: str, rules: Rules = OWN_RULES) -> None:
    """The rated speed and pressure, each within 5 %, and a table of the rated duty beside that of the test."""
    judge_running_speed(record, out, rules, number)
    rows = record.readings.where(record.readings.filled(c.OUTLET_PRESSURE))
    judge = out.condition(rules.clause(number), c.OUTLET_PRESSURE, advice="gbt7784.check.held.advice")
    judge.near(rows[c.OUTLET_PRESSURE], record.number(s.RATED_OUTLET_PRESSURE), STEP_TOLERANCE, at=row_place(rows))
    if rules.duty_is_rated and len(rows):
        judge = out.condition(rules.clause("4.4.1.3"), c.OUTLET_PRESSURE, advice="gbt7784.check.rated_pressure.advice")
        judge.at_least(rows[c.OUTLET_PRESSURE], record.number(s.RATED_OUTLET_PRESSURE), at=row_place(rows))
    base = Bench(record)
    quantities = (base.inlet_pressure, base.outlet_pressure, base.speed, base.flow)
    duties = {
        "rated_duty": [record.number(setting) for setting in DUTY_SETTINGS],
        "test_duty": [mean_of(each.rows) for each in quantities],
    }
    columns = {
        Field(name, kind="text", label=f"gbt7784.table.{name}"): [
            None if value is None else each.field.measure(value) for each, value in zip(quantities, values, strict=True)
        ]
        for name, values in duties.items()
    }
    out.table("duty", "gbt7784.table.duty", {PARTICULAR: [each.field.words for each in quantities], **columns})


def duty_step(record: Record) -> Step:
    noted = Bench(record).speed.measured and record.readings.has(c.OUTLET_PRESSURE)
    return Step(message("gbt7784.step.duty"), noted)
