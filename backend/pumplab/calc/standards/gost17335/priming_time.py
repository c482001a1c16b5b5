"""The check of self-priming, by the time to fill the inlet line or to evacuate a vessel: GOST 17335 2.4.13."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pumplab.calc import columns as c
from pumplab.calc import settings as s
from pumplab.calc.base import Base
from pumplab.calc.checks import some
from pumplab.calc.declaration import Method, MethodGroup, Step
from pumplab.calc.fields import Column, Field, Setting, agreed_limit
from pumplab.calc.messages import message
from pumplab.calc.outcome import Outcome
from pumplab.calc.points import row_place
from pumplab.calc.record.model import Record
from pumplab.calc.standards.gost17335 import common
from pumplab.calc.standards.gost17335 import conditions as gost
from pumplab.calc.standards.gost17335.conditions import clause

TIME = replace(c.TIME, label="gost17335.time_to_prime")
HEIGHT = Column("installed_height", "length", "h", minimum=0, label="gost17335.installed_height")
VACUUM = replace(c.INLET_VACUUM, label="gost17335.vessel_vacuum")
PRIMED = Column("primed", kind="boolean", label="gost17335.primed")
PRIMING_TIME = Field("priming_time", "time", label="gost17335.longest_priming")

MOST_TIME = agreed_limit("priming_time", TIME, label="gost17335.limit.priming_time")
AGREED_HEIGHT = agreed_limit("priming_height", HEIGHT, label="gost17335.limit.priming_height")
LEAST_VACUUM = agreed_limit("vessel_vacuum", VACUUM, label="gost17335.limit.vessel_vacuum")
LEAST_VOLUME = agreed_limit("vessel_volume", c.VOLUME, label="gost17335.limit.vessel_volume")
VESSEL_VOLUME = Setting("rig.vessel_volume", "volume", unit="L", positive=True, label="gost17335.vessel_volume")
METHODS = MethodGroup(
    "priming",
    "gost17335.priming",
    (
        Method("line", (HEIGHT,), (AGREED_HEIGHT,)),
        Method("vessel", (VACUUM,), (VESSEL_VOLUME, LEAST_VOLUME, LEAST_VACUUM)),
    ),
)


def _height(record: Record) -> float | None:
    agreed = record.number(AGREED_HEIGHT)
    return record.number(s.RATED_PRIMING_HEIGHT) if agreed is None else agreed


def evaluate(record: Record, out: Outcome) -> None:
    base, readings = Base(record), record.readings
    time, failed = base.column(TIME), readings[PRIMED] == 0
    out.set_points(
        base.points,
        {TIME: time.mean, **{each: base.column(each).mean for each in (HEIGHT, VACUUM)}, c.SPEED: base.speed.mean},
    )
    out.estimate(TIME, time.systematic())
    number = clause("2.4.13.1")
    if failed.any():
        found = message("gost17335.check.not_primed", rows=some(readings.rows[failed].tolist()))
        out.limit(number, PRIMED).holds(False, found, message("gost17335.check.always"))
    timed = readings.where(~failed)
    if len(timed):
        times = timed[TIME]
        errors = common.error_of(record, TIME, times)
        check = out.limit(number, TIME).at_most(
            times, record.number(MOST_TIME), uncertainty=errors, at=row_place(timed), optional=True
        )
        common.show_worst(out, PRIMING_TIME, times, errors, check)
    out.results.setdefault(PRIMING_TIME.name, None)
    _judge_inlet(base, out)
    if not failed.any():
        gost.judge_completeness(out, "2.4.13.1", time)
    common.judge_by_table_2(base, out, TIME, "time")
    common.judge_by_table_2(base, out, VACUUM, "pressure")
    gost.judge_instruments(base, out)
    common.judge_running(base, out)
    common.judge_barometer(out)


def _judge_inlet(base: Base, out: Outcome) -> None:
    """Priming is the quicker the lower the pump stands, the smaller the vessel and the slighter the vacuum."""
    record, readings = base.record, base.readings
    by_vessel = readings.filled(VACUUM) & ~readings.filled(HEIGHT)
    line, vessel = readings.where(~by_vessel), readings.where(by_vessel & (readings[PRIMED] != 0))
    if len(line):
        judge = out.condition(clause("2.4.13.1"), HEIGHT, advice="gost17335.check.height.advice")
        if np.isnan(line[HEIGHT]).any():
            judge.holds(False, message("check.not_known"), message("gost17335.check.height.required"))
        else:
            judge.at_least(line[HEIGHT], _height(record), at=row_place(line))
    if len(vessel):
        number = clause("2.4.13.2")
        out.condition(number, VACUUM).at_least(vessel[VACUUM], record.number(LEAST_VACUUM), at=row_place(vessel))
        out.condition(number, VESSEL_VOLUME).at_least(record.number(VESSEL_VOLUME), record.number(LEAST_VOLUME))


def guide(record: Record) -> Iterator[Step]:
    readings, height, vacuum = record.readings, _height(record), record.number(LEAST_VACUUM)
    yield Step(message("gost17335.step.barometer"), record.number(s.BAROMETRIC_PRESSURE) is not None)
    by_vessel = readings.has(VACUUM) or (vacuum is not None and not readings.has(HEIGHT))
    target = (VACUUM.measure(vacuum) if vacuum else None) if by_vessel else height and HEIGHT.measure(height)
    text = message("gost17335.step.vessel" if by_vessel else "gost17335.step.line", target=target)
    yield Step(text, bool((readings.filled(TIME) & readings.filled(VACUUM if by_vessel else HEIGHT)).any()))


PRIMING = common.declare(
    id="gost17335.priming_time",
    clauses="2.4.13",
    evaluate=evaluate,
    guide=guide,
    readings=(METHODS, TIME, PRIMED, common.READ_SPEED, common.DRIVE_SUPPLY, c.TEMPERATURE, c.REMARK),
    uses=(s.RATED_SPEED, s.RATED_PRIMING_HEIGHT, s.BAROMETRIC_PRESSURE, s.TEST_KIND, s.LIQUID_NAME, MOST_TIME),
    checklist=(*common.checklist(), gost.item("priming_line", "2.4.13.1", HEIGHT)),
)
