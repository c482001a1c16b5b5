"""The noise test: 4.6.8 and annex D."""

from collections.abc import Iterator

import numpy as np

from pumplab.calc import settings as s
from pumplab.calc.checks import not_above, some
from pumplab.calc.declaration import Procedure, Step
from pumplab.calc.fields import Array, Mask, Setting, agreed_limit
from pumplab.calc.forms import noise as form
from pumplab.calc.forms.noise import Levels
from pumplab.calc.messages import message
from pumplab.calc.outcome import Outcome
from pumplab.calc.points import row_place
from pumplab.calc.record.model import Record
from pumplab.calc.standards.gbt7784 import duty, tables
from pumplab.calc.standards.gbt7784 import rules as gbt
from pumplab.calc.standards.gbt7784.rules import OWN_RULES, Rules

MOST_NOISE = agreed_limit("pump_level", form.PUMP_LEVEL)
MOTOR_SETTINGS = (
    Setting("pump.motor_model", kind="text", label="gbt7784.motor.model"),
    Setting("pump.motor_rated_speed", "speed", positive=True, label="gbt7784.motor.speed"),
    Setting("pump.motor_rated_power", "power", positive=True, label="gbt7784.motor.power"),
    Setting("pump.motor_voltage", "voltage", positive=True, label="gbt7784.motor.voltage"),
    Setting("pump.motor_current", "current", positive=True, label="gbt7784.motor.current"),
    Setting("pump.motor_frequency", "frequency", positive=True, label="gbt7784.motor.frequency"),
)
SETTINGS = (*duty.DUTY_SETTINGS, *MOTOR_SETTINGS, s.DRIVE_RATIO)

_PUMP_POSITIONS = 5  # form D.4
_LEAST_EXCESS, _LEAST_IN_A_BAND = 6, 3  # dB


def background_correction(difference: Array, is_band: Mask) -> Array:
    """Tables D.1 and D.3, in dB to subtract. Up to 10 dB, a fraction takes the whole decibel below.

    >>> background_correction(np.array([5.5, 6.0, 8.5, 10.0, 10.5]), np.zeros(5, dtype=bool)).tolist()
    [nan, 1.0, 1.0, 0.5, 0.0]
    """
    ranges = [difference > 10, difference >= 9, difference >= 6, is_band & (difference >= 4)]
    return np.select([*ranges, is_band & (difference >= 3)], [0.0, 0.5, 1.0, 2.0, 3.0], np.nan)


def evaluate(record: Record, out: Outcome) -> None:
    evaluate_noise(record, out, record.number(MOST_NOISE))


def evaluate_noise(
    record: Record, out: Outcome, limit: float | None, rules: Rules = OWN_RULES, *, limit_needed: bool = False
) -> Levels:
    """`limit` is on the pump's mean level, under 4.6.8. With `limit_needed`, a test without one cannot be judged."""
    levels = form.sound_levels(record, out, background_correction)
    stated = record.uncertainty(form.LEVEL)
    spread = float(stated.at(np.array([levels.pump]))[0]) if stated and levels.pump is not None else None
    judge = out.limit(rules.clause("4.6.8"), form.PUMP_LEVEL)
    judge.at_most(levels.pump, limit, uncertainty=spread, optional=not limit_needed)
    _warn_of_uncertain_cells(record, out, levels, limit, rules)
    _judge_background(record, out, levels, rules)
    count = len(form.by_position(record.readings, levels.corrected, _of_pump(record, levels))[0])
    judge = out.condition(rules.clause("D.4.2.1"), "gbt7784.check.positions", advice="gbt7784.check.positions.advice")
    enough = None if 0 < count < _PUMP_POSITIONS else count > 0
    judge.holds(enough, count, message("gbt7784.check.positions.required"))
    duty.judge_duty(record, out, "D.3.2", rules)
    tables.show_particulars(out, "motor", "gbt7784.table.motor", tables.particulars(record, MOTOR_SETTINGS))
    form.position_chart(out, levels, limit)
    return levels


def _of_pump(record: Record, levels: Levels) -> Mask:
    return ~levels.is_band & ~record.readings.equal(form.SOURCE, "motor")


def _judge_background(record: Record, out: Outcome, levels: Levels, rules: Rules) -> None:
    readings, known, advice = record.readings, ~np.isnan(levels.difference), "gbt7784.check.background.advice"
    if not known.all():
        found = message("gbt7784.check.missing_in", rows=some(readings.rows[~known].tolist()))
        judge = out.condition(rules.clause("D.4.1.5"), form.BACKGROUND, advice="check.complete.advice")
        judge.holds(False, found, message("check.complete.all"))
    weighted, bands = known & ~levels.is_band, known & levels.is_band
    judge = out.condition(rules.clause("D.3.3"), form.DIFFERENCE, advice=advice)
    judge.at_least(levels.difference[weighted], _LEAST_EXCESS, at=row_place(readings.where(weighted)))
    if bands.any():
        subject, advice = "gbt7784.check.band_background", "gbt7784.check.band_background.advice"
        judge = out.recommendation(rules.clause("D.4.3.3"), subject, form.DIFFERENCE, advice)
        judge.at_least(levels.difference[bands], _LEAST_IN_A_BAND, at=row_place(readings.where(bands)))


def _warn_of_uncertain_cells(record: Record, out: Outcome, levels: Levels, limit: float | None, rules: Rules) -> None:
    """The cells of table D.1 at 8 and 10 dB may be 0.5 dB off in our copy. Warns if that would turn the verdict."""
    if limit is None or levels.pump is None:
        return
    of_pump = _of_pump(record, levels)
    doubtful = of_pump & ((np.floor(levels.difference) == 8) | (levels.difference == 10))
    others = [
        form.energy_mean(form.by_position(record.readings, levels.corrected + shift * doubtful, of_pump)[1])
        for shift in (-0.5, 0.5)
    ]
    if any(not_above(other, limit) != not_above(levels.pump, limit) for other in others):
        found = message("gbt7784.outlier.rows", rows=some(record.readings.rows[doubtful].tolist()))
        out.warn("gbt7784.check.cells", found, None, "gbt7784.check.cells.advice", rules.clause("D.3.3"))


def guide(record: Record) -> Iterator[Step]:
    around_pump = [("pump", f"P-{number}") for number in range(1, _PUMP_POSITIONS + 1)]
    yield from form.noise_steps(record, [*around_pump, *(("motor", f"M-{number}") for number in (1, 2, 3))])
    yield duty.duty_step(record)


NOISE = Procedure(
    id="gbt7784.noise",
    standard=gbt.STANDARD,
    clauses="4.6.8, D",
    evaluate=evaluate,
    guide=guide,
    readings=(*form.NOISE_COLUMNS[:-1], *duty.DUTY_READINGS, form.NOISE_COLUMNS[-1]),
    uses=(MOST_NOISE, *SETTINGS),
    checklist=(
        *gbt.BENCH_CHECKLIST,
        gbt.item("sound_meter_calibrated", "D.2.2"),
        gbt.item("other_noise_kept_down", "D.3.1"),
        gbt.item("microphone_placed", "D.4.2"),
    ),
    pump_kinds=gbt.PUMP_KINDS,
)
