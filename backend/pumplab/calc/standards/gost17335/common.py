"""Declarations and checks that several procedures of GOST 17335 share."""

from dataclasses import replace
from functools import partial

import numpy as np

from pumplab.calc import aims
from pumplab.calc import columns as c
from pumplab.calc import settings as s
from pumplab.calc.base import Base, Quantity
from pumplab.calc.checks import Check, Zone, not_above
from pumplab.calc.declaration import Aim, ChecklistItem, Method, MethodGroup, Procedure
from pumplab.calc.fields import Array, Column, Field, agreed_limit
from pumplab.calc.instruments import judge_column
from pumplab.calc.messages import Message, message
from pumplab.calc.outcome import Outcome
from pumplab.calc.record.model import Record
from pumplab.calc.standards.gost17335 import conditions as gost
from pumplab.calc.standards.gost17335.conditions import clause
from pumplab.calc.uncertainty import relative

STEP_TOLERANCE = 5  # % of the rated value
LOW_PRESSURE = 1.6  # MPa: the top of the low-pressure class (appendix 1)

PART_TEMPERATURE = Column(
    "part_temperature",
    "temperature",
    measured=True,
    minimum=c.ABSOLUTE_ZERO,
    digits=1,
    label="gost17335.part_temperature",
)
MOST_PART_TEMPERATURE = agreed_limit("part_temperature", PART_TEMPERATURE, label="gost17335.limit.part_temperature")
MOST_LEAKAGE = agreed_limit("leakage", c.LEAKAGE, label="gost17335.limit.leakage")

READ_SPEED = replace(c.SPEED_METHODS, methods=tuple(m for m in c.SPEED_METHODS.methods if c.TIME not in m.columns))
"""For a procedure whose `time` is that of something else, and so cannot time the strokes."""
DRIVE_SUPPLY = MethodGroup(
    "drive",
    "gost17335.drive",
    (Method("medium", (gost.DRIVE_PRESSURE, gost.DRIVE_TEMPERATURE), gost.DRIVE_SETTINGS),),
    optional=True,
)

declare = partial(
    Procedure, standard=gost.STANDARD, pump_kinds=s.DISPLACEMENT_KINDS, default_rule="widened", units=gost.UNITS
)


def checklist(*names: str) -> tuple[ChecklistItem, ...]:
    """The bench's passport and the safety of the staff, then these of the items that a characteristic needs."""
    always = ("bench_passport", "workplace_safe", "electrical_safety")
    return tuple(item for item in gost.CHECKLIST if item.id in (*always, *names))


def error_of(record: Record, column: Column, values: Array) -> Array:
    """The instrument's absolute error at each value; 0 if it is not given."""
    stated = record.uncertainty(column)
    return np.zeros(len(values)) + (stated.at(values) if stated else 0.0)


def zone_of(check: Check | None) -> Zone | None:
    return check.zone if check else None


def judge_leniency(
    out: Outcome, check: Check | None, number: str, of: Quantity, at: int | None, most: float | None
) -> None:
    """A result beyond its limit may pass by its error (2.5.8) only if the instrument has `most` % at that point."""
    if check and (check.status, check.zone) == ("pass", "marginal_fail") and at is not None:
        terms = [term for term in of.systematic() if term.source.name != c.TIME.name]
        subject = message("gost17335.check.lenient", quantity=of.field.words)
        judge = out.condition(clause(number), subject, "%", "gost17335.check.lenient.advice")
        judge.at_most(float(relative(terms, of.mean)[at]), most)


def near_rated(values: Array, rated: float) -> bool:
    return bool(not_above(np.abs(values - rated), rated * STEP_TOLERANCE / 100).all())


def judge_rated_pressure(base: Base, out: Outcome, number: str, pump_pressure: Array | None = None) -> None:
    """Every point is at the rated outlet pressure; or at that `pump_pressure`, where the clause allows it."""
    rated, subject, found = (
        base.record.number(s.RATED_OUTLET_PRESSURE),
        c.OUTLET_PRESSURE.words,
        base.outlet_pressure.mean,
    )
    if rated and pump_pressure is not None and not near_rated(found, rated) and near_rated(pump_pressure, rated):
        subject, found = Message("gost17335.pump_pressure"), pump_pressure
    judge = out.condition(clause(number), subject, c.OUTLET_PRESSURE, "gost17335.check.rated_pressure.advice")
    judge.near(found, rated, STEP_TOLERANCE, at=base.points.place)


def judge_running(base: Base, out: Outcome) -> None:
    """2.4.1.1, for a test that takes no characteristic."""
    gost.judge_speed(base, out)
    gost.judge_drive_supply(base, out)
    gost.judge_liquid(base.record, out, characteristic=False)


def judge_by_table_2(base: Base, out: Outcome, column: Column, instrument: str) -> None:
    """One column's instrument against a row of table 2. No check if the column is empty."""
    if most := gost.allowed_error(base.record, instrument):
        judge_column(out, clause("2.1.7"), column, base.column(column).systematic(), most)


def judge_part_thermometer(out: Outcome) -> None:
    """2.3.6.5: an error of at most 5 °C."""
    record = out.record
    if record.readings.has(PART_TEMPERATURE):
        read = record.readings[PART_TEMPERATURE]
        error = np.nanmax(error_of(record, PART_TEMPERATURE, read)) if record.uncertainty(PART_TEMPERATURE) else None
        subject = message("check.instrument.uncertainty", quantity=PART_TEMPERATURE.words)
        out.condition(clause("2.3.6.5"), subject, "K", "check.instrument.advice").at_most(error, 5)


def judge_barometer(out: Outcome) -> None:
    """2.4.1.6."""
    barometer = out.record.number(s.BAROMETRIC_PRESSURE)
    found = message("check.not_known") if barometer is None else s.BAROMETRIC_PRESSURE.measure(barometer)
    out.condition(clause("2.4.1.6"), s.BAROMETRIC_PRESSURE).holds(
        None if barometer is None else True, found, message("gost17335.check.barometer.required")
    )


def show_worst(out: Outcome, result: Field, values: Array, errors: Array, check: Check | None) -> None:
    """The highest of the points' values as a result; unknown if any of them is."""
    worst = int(np.argmax(values))
    out.result(result, values[worst], uncertainty=float(np.nan_to_num(errors[worst])), zone=zone_of(check))


def aims_at_rating(record: Record) -> list[Aim]:
    """The rated outlet pressure, at a speed within the 10 % of 2.4.1.1."""
    rated, speed = record.number(s.RATED_OUTLET_PRESSURE), record.number(s.RATED_SPEED)
    if not rated:
        return []
    pressure = Aim(c.OUTLET_PRESSURE, aims.outlet_pressure, *aims.around(rated, rated * STEP_TOLERANCE / 100))
    return [pressure, aims.speed_near(speed, 0.1 * speed)] if speed else [pressure]


def rated_pressure_step(record: Record) -> Message:
    rated = record.number(s.RATED_OUTLET_PRESSURE)
    if rated is None:
        return message("gost17335.step.rated_unknown")
    return message("gost17335.step.rated", pressure=c.OUTLET_PRESSURE.measure(rated))
