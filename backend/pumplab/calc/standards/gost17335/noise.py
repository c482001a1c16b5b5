"""Noise and vibration: GOST 17335 2.4.8, on a bench to 2.1.3."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pumplab.calc import columns as c
from pumplab.calc import liquids
from pumplab.calc import settings as s
from pumplab.calc.base import Base
from pumplab.calc.checks import not_above, some
from pumplab.calc.declaration import Step
from pumplab.calc.fields import Array, Setting, agreed_limit
from pumplab.calc.forms import noise, vibration
from pumplab.calc.forms.bounds import Bounded, share_of
from pumplab.calc.messages import message
from pumplab.calc.outcome import Outcome
from pumplab.calc.points import row_place
from pumplab.calc.record.model import Record
from pumplab.calc.standards.gost17335 import common
from pumplab.calc.standards.gost17335 import conditions as gost
from pumplab.calc.standards.gost17335.conditions import clause

UNIT_MASS = Setting("pump.unit_mass", "mass", positive=True, label="gost17335.unit_mass")
FOUNDATION_MASS = Setting("rig.foundation_mass", "mass", positive=True, label="gost17335.foundation_mass")
DUTY_PRESSURE = Setting("pump.duty_pressure", "pressure", positive=True, label="gost17335.duty_pressure")
MOST_NOISE = agreed_limit("noise", noise.LEVEL, label="gost17335.limit.noise")
NOISE_MARGIN = replace(agreed_limit("noise_margin", noise.LEVEL, label="gost17335.limit.noise_margin"), minimum=3)
MOST_VIBRATION = agreed_limit("vibration_level", noise.LEVEL, label="gost17335.limit.vibration_level")

_ABOVE_BACKGROUND = 8  # dB
_OIL_VISCOSITY = (65, 85)  # mm²/s
_WATER_VISCOSITY = (0.5, 1.5)  # mm²/s: what rounds to the printed 0.01 St
_DUTY = (c.OUTLET_PRESSURE, c.SPEED, c.TEMPERATURE, c.VISCOSITY)
_USES = (
    s.RATED_SPEED,
    s.RATED_OUTLET_PRESSURE,
    DUTY_PRESSURE,
    UNIT_MASS,
    FOUNDATION_MASS,
    s.TEST_KIND,
    s.LIQUID_NAME,
    s.VISCOSITY,
)
_CHECKLIST = (
    *common.checklist("steady_state"),
    gost.item("rigid_mounting", "2.1.3"),
    gost.item("acoustic_instruments", "2.1.4"),
)


def _judge_bench_and_duty(record: Record, out: Outcome) -> None:
    """The duty may be noted in one row for all."""
    unit = record.number(UNIT_MASS)
    out.condition(clause("2.1.3"), FOUNDATION_MASS).at_least(record.number(FOUNDATION_MASS), unit and 4 * unit)
    outlet, long_term = record.readings[c.OUTLET_PRESSURE], record.number(DUTY_PRESSURE)
    at_duty = long_term is not None and common.near_rated(outlet[np.isfinite(outlet)], long_term)
    pressure = DUTY_PRESSURE if at_duty else s.RATED_OUTLET_PRESSURE
    for number, column, rated, percent in (
        ("2.4.8.1", c.OUTLET_PRESSURE, pressure, common.STEP_TOLERANCE),
        ("2.4.1.1", c.SPEED, s.RATED_SPEED, 10),
    ):
        least, most = share_of(rated, 100 - percent), share_of(rated, 100 + percent)
        Bounded(clause(number), column, least=least, most=most, kind="condition", needed=True).judge(
            out, record.readings
        )
    _judge_viscosity(record, out)
    gost.judge_liquid(record, out, characteristic=False)


def _judge_viscosity(record: Record, out: Outcome) -> None:
    read = record.readings[c.VISCOSITY]
    values = read[np.isfinite(read)] if np.isfinite(read).any() else np.array([record.number(s.VISCOSITY) or np.nan])
    judge, required = out.condition(clause("2.4.8.1"), c.VISCOSITY), message("gost17335.check.viscosity.required")
    if np.isnan(values).all():
        water = liquids.is_water(record)
        judge.holds(water or None, record.text(s.LIQUID_NAME) if water else message("check.not_known"), required)
        return
    allowed = np.any([not_above(a, values) & not_above(values, b) for a, b in (_OIL_VISCOSITY, _WATER_VISCOSITY)], 0)
    judge.holds(bool(allowed.all()), c.VISCOSITY.measure(values[np.argmin(allowed)]), required)


def _judge_background(out: Outcome, excess: Array, least: float) -> None:
    judge = out.condition(clause("2.1.3"), noise.DIFFERENCE, advice="gost17335.check.background.advice")
    judge.at_least(excess, least, at=row_place(out.record.readings))


def _noise(record: Record, out: Outcome) -> None:
    levels, most = noise.sound_levels(record, out, noise.energy_correction), record.number(MOST_NOISE)
    error = None if levels.pump is None else common.error_of(record, noise.LEVEL, np.array([levels.pump]))
    out.limit(clause("2.4.8.2"), noise.PUMP_LEVEL).at_most(levels.pump, most, uncertainty=error, optional=True)
    found = message("check.not_known") if levels.pump is None else message("check.complete.all")
    complete = out.condition(clause("2.4.8.2"), "gost17335.check.levels", advice="check.complete.advice")
    complete.holds(levels.pump is not None, found, message("gost17335.check.levels.required"))
    _judge_background(out, levels.difference, record.number(NOISE_MARGIN) or _ABOVE_BACKGROUND)
    _judge_bench_and_duty(record, out)
    noise.position_chart(out, levels, most)


def _vibration(record: Record, out: Outcome) -> None:
    readings, most = record.readings, record.number(MOST_VIBRATION)
    found = vibration.vibration(record, out, as_level=True, limit=most)
    of_velocity = common.error_of(record, vibration.VELOCITY, found.velocity) / found.velocity
    errors = np.where(
        readings.filled(vibration.VELOCITY),
        20 * np.log10(1 + of_velocity),
        common.error_of(record, vibration.VELOCITY_LEVEL, found.level),
    )
    out.limit(clause("2.4.8.3"), vibration.VELOCITY_LEVEL).at_most(
        found.level, most, uncertainty=errors, at=row_place(readings), optional=True
    )
    if gaps := readings.rows[np.isnan(found.level)].tolist():
        complete = out.condition(clause("2.4.8.3"), "check.complete.subject", advice="check.complete.advice")
        complete.holds(False, message("check.complete.gaps", points=some(gaps)), vibration.VELOCITY_LEVEL.words)
    _judge_background(out, found.above_background, _ABOVE_BACKGROUND)
    _judge_bench_and_duty(record, out)


def _duty_step(record: Record) -> Step:
    return Step(common.rated_pressure_step(record), Base(record).outlet_pressure.measured)


def _noise_guide(record: Record) -> Iterator[Step]:
    readings = record.readings
    complete, band = readings.filled(noise.LEVEL) & readings.filled(noise.BACKGROUND), readings.filled(noise.FREQUENCY)
    yield _duty_step(record)
    yield Step(message("gost17335.step.a_levels"), bool((complete & ~band).any()), {noise.SOURCE.name: "pump"})
    yield Step(message("gost17335.step.spectrum"), bool((complete & band).any()), {noise.BANDWIDTH.name: "octave"})


def _vibration_guide(record: Record) -> Iterator[Step]:
    has = record.readings.has
    yield _duty_step(record)
    yield Step(message("gost17335.step.quiet_bolts"), has(vibration.BACKGROUND_LEVEL, vibration.BACKGROUND_VELOCITY))
    yield Step(message("gost17335.step.bolts"), has(vibration.VELOCITY_LEVEL, vibration.VELOCITY))


NOISE = common.declare(
    id="gost17335.noise",
    clauses="2.4.8.2, 2.4.8.1, 2.1.3",
    evaluate=_noise,
    guide=_noise_guide,
    readings=(*noise.NOISE_COLUMNS[:-1], *_DUTY, c.REMARK),
    uses=(*_USES, MOST_NOISE, NOISE_MARGIN),
    checklist=(*_CHECKLIST, gost.item("noise_method", "2.4.8.2")),
)
VIBRATION = common.declare(
    id="gost17335.vibration",
    clauses="2.4.8.3, 2.4.8.1, 2.1.3",
    evaluate=_vibration,
    guide=_vibration_guide,
    readings=(
        noise.POSITION,
        replace(vibration.VIBRATION_METHODS, methods=vibration.VIBRATION_METHODS.methods[::-1]),
        *_DUTY,
        c.REMARK,
    ),
    uses=(*_USES, MOST_VIBRATION),
    checklist=(*_CHECKLIST, gost.item("on_bolt_heads", "2.4.8.3")),
)
