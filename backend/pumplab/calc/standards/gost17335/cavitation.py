"""The cavitation characteristic and the allowable suction lift: GOST 17335 2.4.6 and 2.5.1.6."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from pumplab.calc import charts, hydraulics
from pumplab.calc import columns as c
from pumplab.calc import results as r
from pumplab.calc import settings as s
from pumplab.calc.aims import ANOTHER_SUCTION
from pumplab.calc.base import Base
from pumplab.calc.checks import not_above
from pumplab.calc.declaration import Step
from pumplab.calc.fields import Array, Column, Field
from pumplab.calc.forms.cavitation import Fall, cavitation_chart, find_fall
from pumplab.calc.messages import Measure, message
from pumplab.calc.outcome import Outcome
from pumplab.calc.points import nearest
from pumplab.calc.record.model import Record
from pumplab.calc.standards.gost17335 import common
from pumplab.calc.standards.gost17335 import conditions as gost
from pumplab.calc.standards.gost17335.conditions import clause
from pumplab.calc.standards.gost17335.performance import PRESSURE
from pumplab.calc.uncertainty import relative, scaled

NOISE = Column("cavitation_noise", kind="boolean", label="gost17335.cavitation_noise")
SUCTION_LIFT = Field("suction_lift", "length", "H", label="gost17335.suction_lift", digits=2)
CRITICAL_LIFT = Field("critical_suction_lift", "length", label="gost17335.critical_suction_lift", digits=2)
ALLOWABLE_LIFT = Field("allowable_suction_lift", "length", label="gost17335.allowable_suction_lift", digits=2)

_FALL = 10  # % of the flow
_MARGIN = 0.5  # m
_ROTARY_POINTS, _RECIPROCATING_POINTS = 6, 8
_LEVEL_START = 3  # %: our own bound on the spread of the three reference points


def _measure(base: Base, out: Outcome) -> None:
    flow, speed = base.flow.mean, base.speed.mean
    ratio = base.record.need(s.RATED_SPEED) / speed
    per_pressure = -0.102e6 / base.density  # the formula takes a vacuum in Pa
    out.set_points(
        base.points,
        {
            SUCTION_LIFT: per_pressure * base.inlet_pressure.mean - out.or_zero(s.INLET_GAUGE_HEIGHT),
            r.FLOW_AT_RATED_SPEED: flow * ratio,
            c.FLOW: flow,
            c.SPEED: speed,
            c.INLET_PRESSURE: base.inlet_pressure.mean,
            c.OUTLET_PRESSURE: base.outlet_pressure.mean,
            c.TEMPERATURE: base.temperature,
        },
    )
    of_flow = scaled(base.flow.systematic(), ratio) + scaled(base.speed.systematic(), -flow * ratio / speed)
    out.estimate(r.FLOW_AT_RATED_SPEED, of_flow, percent=gost.round_to_r10(relative(of_flow, flow * ratio)))
    out.estimate(SUCTION_LIFT, scaled(base.inlet_pressure.systematic(), per_pressure))


def _find_onset(base: Base, out: Outcome) -> tuple[Fall, float | None]:
    """The curve, whose critical point is the sooner of the fall and the noise; and the least lift with noise."""
    lift = out[SUCTION_LIFT]
    fall = find_fall(lift, out[r.FLOW_AT_RATED_SPEED], _FALL, worsens_upward=True)
    noisy = lift[(base.points.highest(base.readings[NOISE]) == 1) & np.isfinite(lift)]
    noise = float(noisy.min()) if noisy.size else None
    onsets = [each for each in (fall.critical, noise) if each is not None]
    return replace(fall, critical=min(onsets, default=None)), noise


def evaluate(record: Record, out: Outcome) -> None:
    base = Base(record)
    base.need(base.flow, base.inlet_pressure)
    _measure(base, out)
    fall, noise = _find_onset(base, out)
    out.decisive = int(fall.order[0]) if fall.order.size else None
    allowable = None if fall.critical is None else fall.critical - _MARGIN
    at_onset = None if fall.critical is None else nearest(out[SUCTION_LIFT], fall.critical)
    error = None if at_onset is None else float(out.uncertainty(SUCTION_LIFT)[at_onset])
    rated = record.number(s.RATED_SUCTION_LIFT)
    check = out.limit(clause("2.5.1.6"), ALLOWABLE_LIFT).at_least(allowable, rated, uncertainty=error, optional=True)
    common.judge_leniency(out, check, "2.1.7", base.inlet_pressure, at_onset, gost.allowed_error(record, "pressure"))
    out.result(ALLOWABLE_LIFT, allowable, uncertainty=error, zone=common.zone_of(check))
    out.result(CRITICAL_LIFT, fall.critical, uncertainty=error)
    out.result(r.REFERENCE_FLOW, fall.reference)
    _judge_course(out, fall, noise)
    _judge_pressure(base, out)
    needed = (base.speed, base.flow, base.inlet_pressure, base.outlet_pressure, base.column(c.TEMPERATURE))
    gost.judge_completeness(out, "2.4.6.1", *needed)
    gost.judge_instruments(base, out)
    gost.judge_general_conditions(base, out)
    common.judge_barometer(out)
    _draw(out, fall, None if rated is None else rated + _MARGIN)


def _least_points(record: Record) -> int | None:
    kind = record.text(s.KIND)
    if kind in s.ROTARY_KINDS:
        return _ROTARY_POINTS
    return _RECIPROCATING_POINTS if kind in s.DISPLACEMENT_KINDS else None


def _judge_course(out: Outcome, fall: Fall, noise: float | None) -> None:
    """2.4.6.2: enough points, from no cavitation to its onset."""
    number, count, least = clause("2.4.6.2"), len(np.unique(fall.x)), _least_points(out.record)
    points = out.condition(number, "gost17335.check.points", advice="gost17335.check.points.advice")
    if least is None and _ROTARY_POINTS <= count < _RECIPROCATING_POINTS:
        points.holds(None, count, message("gost17335.check.points.by_kind"))
    else:
        points.count(count, least or (_ROTARY_POINTS if count < _ROTARY_POINTS else _RECIPROCATING_POINTS))
    if fall.critical is None:
        drop = None if fall.last_drop is None else Measure(round(fall.last_drop, 2), "%")
        found = message("gost17335.check.onset.none", fall=drop)
    else:
        cause = "gost17335.check.onset.noise" if fall.critical == noise else "gost17335.check.onset.fall"
        found = message(cause, lift=SUCTION_LIFT.measure(round(fall.critical, 2)))
    out.condition(number, "gost17335.check.onset", advice="gost17335.check.onset.advice").holds(
        fall.critical is not None, found, message("gost17335.check.onset.required")
    )
    advice = "gost17335.check.start.advice"
    if noise is not None and count and not_above(noise, fall.x[0]):
        out.condition(number, "gost17335.check.start", advice=advice).holds(False, NOISE.words)
    if fall.reference and fall.threshold:
        spread = 100 * float(np.ptp(fall.y[:3])) / fall.reference
        if spread > _LEVEL_START:
            # A reference taken on the way down is too low, and puts the critical lift too high.
            judge = out.recommendation if spread < _FALL else out.condition
            judge(number, "gost17335.check.start.spread", "%", advice).at_most(spread, _LEVEL_START)
        dips = fall.x[not_above(fall.y, fall.threshold) & ~not_above(fall.critical or np.inf, fall.x)]
        if dips.size:
            dip = SUCTION_LIFT.measure(round(dips[0], 2))
            out.warn("gost17335.check.dip", dip, None, "gost17335.check.dip.advice", clause("2.5.1.6"))


def _judge_pressure(base: Base, out: Outcome) -> None:
    """2.4.6.3. Below 1.6 MPa it is the pump pressure that is held, so the outlet pressure may follow the inlet down."""
    rated = base.record.number(s.RATED_OUTLET_PRESSURE)
    pressure: Array | None = None
    if rated is not None and not not_above(common.LOW_PRESSURE, rated):
        pressure = hydraulics.pressure_of(hydraulics.static_head(base, out), base.density)
        out.set_points(base.points, {PRESSURE: pressure})
        if common.near_rated(base.outlet_pressure.mean, rated):
            held = out.recommendation(clause("2.4.6.3"), PRESSURE, advice="gost17335.check.hold_pump_pressure")
            held.near(pressure, rated, common.STEP_TOLERANCE, at=base.points.place)
    common.judge_rated_pressure(base, out, "2.4.6.3", pressure)


def _draw(out: Outcome, fall: Fall, least_critical: float | None) -> None:
    chart = cavitation_chart(SUCTION_LIFT, r.FLOW_AT_RATED_SPEED, [fall], limit=least_critical)
    both = (SUCTION_LIFT, r.FLOW_AT_RATED_SPEED)
    boxes = charts.rectangles(*(out[each] for each in both), *(out.uncertainty(each) for each in both))
    least = message("gost17335.least_critical_lift")
    traces = [replace(trace, name=least) if trace.role == "limit" else trace for trace in chart.panels[0].traces]
    out.chart(replace(chart, panels=[replace(chart.panels[0], traces=[boxes, *traces])]))


def guide(record: Record) -> Iterator[Step]:
    base, out = Base(record), Outcome(record)
    count, reached = 0, False
    if len(record.readings):
        _measure(base, out)
        fall, _ = _find_onset(base, out)
        count, reached = len(np.unique(fall.x)), fall.critical is not None
    least = _least_points(record) or _RECIPROCATING_POINTS
    yield Step(message("gost17335.step.barometer"), record.number(s.BAROMETRIC_PRESSURE) is not None)
    step = partial(Step, aims=common.aims_at_rating(record), apart=ANOTHER_SUCTION)
    yield step(message("gost17335.step.open_inlet", rated=common.rated_pressure_step(record)), count > 0)
    yield step(message("gost17335.step.throttle_inlet", least=least, done=count), count >= least)
    yield step(message("gost17335.step.onset"), reached)


CAVITATION = common.declare(
    id="gost17335.cavitation",
    clauses="2.4.6, 2.5.1.6",
    evaluate=evaluate,
    guide=guide,
    readings=(
        c.POINT,
        c.FLOW_METHODS,
        c.PRESSURE_METHODS,
        c.SPEED_METHODS,
        common.DRIVE_SUPPLY,
        NOISE,
        *c.TEMPERATURES,
        c.REMARK,
    ),
    uses=(
        s.required(s.RATED_SPEED),
        s.RATED_OUTLET_PRESSURE,
        s.RATED_SUCTION_LIFT,
        s.KIND,
        s.BAROMETRIC_PRESSURE,
        s.TEST_KIND,
        *s.LIQUID,
        gost.STROKE_COUNTER,
    ),
    checklist=(*gost.CHECKLIST, gost.item("air_vessel", "2.4.6.4")),
)
