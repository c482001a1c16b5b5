"""The vibration test: 4.6.9. The method is GB/T 13364's, and the limit is agreed."""

from collections.abc import Iterator

import numpy as np

from pumplab.calc.declaration import Procedure, Step
from pumplab.calc.fields import agreed_limit
from pumplab.calc.forms import vibration as form
from pumplab.calc.forms.noise import POSITION
from pumplab.calc.messages import message
from pumplab.calc.outcome import Outcome
from pumplab.calc.points import group_by, row_place
from pumplab.calc.record.model import Record
from pumplab.calc.standards.gbt7784 import duty
from pumplab.calc.standards.gbt7784 import rules as gbt
from pumplab.calc.standards.gbt7784.rules import OWN_RULES, Rules

MOST_VIBRATION = agreed_limit("vibration_velocity", form.VELOCITY, label="gbt7784.most_vibration")


def evaluate(record: Record, out: Outcome) -> None:
    evaluate_vibration(record, out, record.number(MOST_VIBRATION))
    out.note("gbt7784.vibration.source")


def evaluate_vibration(record: Record, out: Outcome, limit: float | None, rules: Rules = OWN_RULES) -> None:
    """`limit` is on every velocity, in mm/s."""
    readings, own = record.readings, rules.clause("4.6.9")
    measured = form.vibration(record, out, limit=limit)
    velocity, spread = measured.velocity, np.zeros(len(readings))
    if stated := record.uncertainty(form.VELOCITY):
        spread = stated.at(velocity)
    if stated := record.uncertainty(form.VELOCITY_LEVEL):
        spread = np.where(
            readings.filled(form.VELOCITY), spread, velocity * (10 ** (stated.at(measured.level) / 20) - 1)
        )
    out.limit(own, form.VELOCITY).at_most(velocity, limit, uncertainty=spread, at=row_place(readings), optional=True)
    positions = group_by(readings, POSITION, [text or "?" for text in readings.texts(POSITION)])
    counts = [
        positions.count(np.where(readings.equal(form.DIRECTION, direction), velocity, np.nan))
        for direction in form.DIRECTION.choices
    ]
    short = np.min(counts, axis=0) == 0
    found = message("gbt7784.check.incomplete", positions=positions.named(short)) if short.any() else None
    judge = out.condition(own, "gbt7784.check.directions", advice="gbt7784.check.directions.advice")
    judge.holds(not found, found or message("gbt7784.check.none_missing"), message("gbt7784.check.directions.required"))
    duty.judge_duty(record, out, "4.6.9", rules)


def guide(record: Record) -> Iterator[Step]:
    yield from form.vibration_steps(record)
    yield duty.duty_step(record)


VIBRATION = Procedure(
    id="gbt7784.vibration",
    standard=gbt.STANDARD,
    clauses="4.6.9",
    evaluate=evaluate,
    guide=guide,
    readings=(*form.VIBRATION_READINGS[:-1], *duty.DUTY_READINGS, form.VIBRATION_READINGS[-1]),
    uses=(MOST_VIBRATION, *duty.DUTY_SETTINGS),
    checklist=(*gbt.BENCH_CHECKLIST, gbt.item("vibration_method", "4.6.9")),
    pump_kinds=gbt.PUMP_KINDS,
)
