"""The self-priming characteristic: GOST 17335 2.4.7, 2.5.1.7, 2.5.1.8 and 2.5.5.4."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pumplab.calc import charts
from pumplab.calc import columns as c
from pumplab.calc import settings as s
from pumplab.calc.base import Base, Part, Quantity
from pumplab.calc.charts import Axis, Chart, Panel, Trace
from pumplab.calc.checks import not_above
from pumplab.calc.curves import interpolate
from pumplab.calc.declaration import Method, MethodGroup, Step
from pumplab.calc.fields import Array, Column, Field, Mask, Setting, agreed_limit
from pumplab.calc.instruments import judge_class
from pumplab.calc.messages import Message, message
from pumplab.calc.outcome import Outcome
from pumplab.calc.points import Points, group, group_points, mean_of, nearest
from pumplab.calc.record.model import Record
from pumplab.calc.standards.gost17335 import common
from pumplab.calc.standards.gost17335 import conditions as gost
from pumplab.calc.standards.gost17335.conditions import clause
from pumplab.calc.uncertainty import relative, scaled

SERIES = Column("series", choices=("rising", "falling"), label="gost17335.series")
AIR_FLOW = Column("air_flow", "flow", measured=True, minimum=0, label="gost17335.air_flow")
AIR_VOLUME = Column("air_volume", "volume", unit="L", measured=True, minimum=0, label="gost17335.air_volume")
ORIFICE_PRESSURE = Column(
    "orifice_pressure", "pressure", unit="Pa", measured=True, minimum=0, label="gost17335.orifice_pressure"
)
ORIFICE_FLOW = Setting("rig.air_orifice_flow", "flow", positive=True, label="gost17335.air_orifice_flow")
ON_AIR = replace(c.DURATION, label="gost17335.on_air")
AIR_METHODS = MethodGroup(
    "air_flow",
    "gost17335.air",
    (
        Method("rotameter", (AIR_FLOW,)),
        Method("gas_meter", (AIR_VOLUME, c.TIME)),
        Method("orifice", (ORIFICE_PRESSURE,), (ORIFICE_FLOW,)),
    ),
)
INLET_METHODS = MethodGroup(
    "inlet_pressure",
    c.PRESSURE_METHODS.label,
    (Method("gauges", (c.INLET_PRESSURE,)), Method("vacuum", (c.INLET_VACUUM,))),
)

AIR_AT_SUCTION = Field("air_flow_at_suction", "flow", "Q", label="gost17335.air_flow_at_suction")
HEIGHT = Field("priming_height", "length", "h", label="gost17335.priming_height", digits=2)
AIR_AT_RATED = Field("air_flow_at_rated_height", "flow", label="gost17335.air_flow_at_rated_height")
ALLOWABLE_DURATION = Field("allowable_duration", "duration", unit="min", label="gost17335.allowable_duration", digits=1)
LEAST_AIR_FLOW = agreed_limit("air_flow", AIR_FLOW, label="gost17335.limit.air_flow")
LEAST_DURATION = agreed_limit("priming_duration", ALLOWABLE_DURATION, label="gost17335.limit.priming_duration")

_FIRST_VACUUM = 0.005  # MPa
_LAST_VACUUM = 0.01  # MPa: our own bound on the least vacuum to which the test returns
_LEAST_POINTS = 5
_BEYOND_RATED = 1.1
_AIR_METER = 4.0  # %: the class of 2.3.7
_ORIFICE_DROP = 0.001  # MPa, at which the orifice's flow is stated


def _grouped(record: Record) -> tuple[Base, Mask]:
    """The points, and which are of the falling series. A row without a series rises up to the deepest vacuum."""
    readings, plain = record.readings, group_points(record.readings)
    deepest = nearest(Base(record, plain).inlet_pressure.mean, -1.0) or 0
    falling = np.where(readings.filled(SERIES), readings.equal(SERIES, "falling"), plain.of_row > deepest)
    keys, of_row = group(list(zip(plain.of_row.tolist(), falling.tolist(), strict=True)))
    points = Points([plain.labels[point] for point, _ in keys], of_row, readings.rows)
    return Base(record, points), np.array([falls for _, falls in keys], dtype=bool)


def _share_speed(base: Base) -> None:
    """The note to 2.4.7.1 lets one reading of the speed serve the points that have none."""
    speed = base.speed
    if not speed.measured:
        return
    lacking = np.isnan(speed.mean)[base.points.of_row]
    parts = []
    for part in speed.parts:
        used = ~np.isnan(part.reading)
        slope = np.broadcast_to(part.slope, used.shape)
        reading, slope = (np.where(lacking, each[used].mean(), each) for each in (part.reading, slope))
        parts.append(replace(part, reading=reading, slope=slope))
    base.speed = replace(speed, rows=np.where(lacking, np.nanmean(speed.mean), speed.rows), parts=parts)


def _air_flow(base: Base) -> Quantity:
    """At atmospheric conditions, in m³/h: read, V/t, or by the square root of an orifice's drop."""
    readings = base.readings
    read, volume, time, drop = (readings[each] for each in (AIR_FLOW, AIR_VOLUME, c.TIME, ORIFICE_PRESSURE))
    metered = 3600 * volume / time
    by_orifice = (
        base.record.need(ORIFICE_FLOW) * np.sqrt(drop / _ORIFICE_DROP) if readings.has(ORIFICE_PRESSURE) else drop
    )
    return base.derived(
        AIR_FLOW,
        (read, [Part(AIR_FLOW, read, 1.0)]),
        (metered, [Part(AIR_VOLUME, volume, 3600 / time), Part(c.TIME, time, -metered / time)]),
        (by_orifice, [Part(ORIFICE_PRESSURE, drop, np.where(drop > 0, by_orifice / drop / 2, 0))]),
    )


def _height(base: Base) -> Array:
    """2.5.1.8."""
    return -10330 * base.inlet_pressure.mean / (base.record.need(s.BAROMETRIC_PRESSURE) * base.density)


def _measure(base: Base, out: Outcome, air: Quantity, falling: Mask) -> None:
    record, inlet = base.record, base.inlet_pressure
    barometer = record.need(s.BAROMETRIC_PRESSURE)
    speed = base.speed.mean
    ratio = record.need(s.RATED_SPEED) / speed
    if not base.speed.measured and record.readings.has(gost.DRIVE_PRESSURE):
        ratio = np.ones(len(speed))
        out.note("gost17335.no_speed")
    factor = barometer / (barometer + inlet.mean) * ratio  # 2.5.1.7
    reduced = air.mean * factor
    out.set_points(
        base.points,
        {
            SERIES: [SERIES.choices[falls] for falls in falling.tolist()],
            HEIGHT: _height(base),
            AIR_AT_SUCTION: reduced,
            AIR_FLOW: air.mean,
            c.INLET_PRESSURE: inlet.mean,
            c.SPEED: speed,
        },
    )
    terms = scaled(air.systematic(), factor) + scaled(base.speed.systematic(), -reduced / speed)
    terms += scaled(inlet.systematic(), -reduced / (barometer + inlet.mean))
    out.estimate(AIR_AT_SUCTION, terms, percent=gost.round_to_r10(relative(terms, reduced)))
    out.estimate(HEIGHT, scaled(inlet.systematic(), -10330 / (barometer * base.density)))


def _at_height(out: Outcome, values: Array, falling: Mask, height: float | None) -> float | None:
    """The mean of the two series; unknown unless both reach across the height."""
    up, down = (interpolate(out[HEIGHT][which], values[which], height) for which in (~falling, falling))
    return None if up is None or down is None else (up + down) / 2


def evaluate(record: Record, out: Outcome) -> None:
    base, falling = _grouped(record)
    air = _air_flow(base)
    base.need(air, base.inlet_pressure)
    rated = record.number(s.RATED_PRIMING_HEIGHT)
    as_read = Base(record, base.points)
    _share_speed(base)
    _measure(base, out, air, falling)
    out.decisive = nearest(out[HEIGHT], rated or float(np.nanmax(out[HEIGHT])))
    gost.judge_instruments(as_read, out)
    flow, error = (_at_height(out, y, falling, rated) for y in (out[AIR_AT_SUCTION], out.uncertainty(AIR_AT_SUCTION)))
    least = record.number(LEAST_AIR_FLOW)
    check = out.limit(clause("2.5.5.4"), AIR_AT_RATED).at_least(flow, least, uncertainty=error, optional=True)
    common.judge_leniency(out, check, "2.3.7", air, out.decisive, _AIR_METER)
    out.result(AIR_AT_RATED, flow, uncertainty=error, zone=common.zone_of(check))
    _judge_course(out, falling, flow)
    _judge_duration(base, out)
    _judge_conditions(base, out, air)
    _draw(out, falling, flow)


def _judge_course(out: Outcome, falling: Mask, at_rated: float | None) -> None:
    """2.4.7.2."""
    number, rated = clause("2.4.7.2"), out.record.number(s.RATED_PRIMING_HEIGHT)
    known, vacuum = np.isfinite(out[HEIGHT] + out[AIR_FLOW]), -out[c.INLET_PRESSURE]
    for name, which in zip(SERIES.choices, (known & ~falling, known & falling), strict=True):
        subject = message("form.during", subject=Message("gost17335.check.points"), stage=SERIES.choice(name))
        count = len(np.unique(vacuum[which]))
        out.condition(number, subject, advice="gost17335.check.points.advice").count(count, _LEAST_POINTS)
    first = vacuum[known & ~falling]
    start = out.condition(number, "gost17335.check.first_vacuum", c.INLET_VACUUM, "gost17335.check.first_vacuum.advice")
    start.at_most(float(first.min()) if first.size else None, _FIRST_VACUUM)
    if (last := vacuum[known & falling]).size and not not_above(last.min(), _LAST_VACUUM):
        end = out.recommendation(number, "gost17335.check.last_vacuum", c.INLET_VACUUM, "gost17335.check.open_again")
        end.at_most(float(last.min()), _LAST_VACUUM)
    reach = out.condition(number, "gost17335.check.reach", HEIGHT, "gost17335.check.reach.advice")
    reach.at_least(float(out[HEIGHT][known].max()) if known.any() else None, rated and rated * _BEYOND_RATED)
    if rated:
        found = message("check.not_known") if at_rated is None else AIR_AT_RATED.measure(at_rated)
        across = out.condition(number, AIR_AT_RATED, advice="gost17335.check.reach.advice")
        across.holds(at_rated is not None, found, message("gost17335.check.across"))
    if known.any() and (vacuum[known] <= 0).all():
        out.warn(c.INLET_PRESSURE.words, message("gost17335.check.no_vacuum"), None, "check.stray.sign")


def _allowable_duration(base: Base) -> float | None:
    """The longest run on air at the rated height, or deeper."""
    rated = base.record.number(s.RATED_PRIMING_HEIGHT) or np.nan
    deep = not_above(rated * (1 - common.STEP_TOLERANCE / 100), _height(base))[base.points.of_row]
    runs = base.readings[ON_AIR][deep & base.readings.filled(ON_AIR)]
    return float(runs.max()) if runs.size else None


def _judge_duration(base: Base, out: Outcome) -> None:
    number, duration, least = clause("2.4.7.3"), _allowable_duration(base), base.record.number(LEAST_DURATION)
    out.result(ALLOWABLE_DURATION, duration)
    if least is not None:
        out.limit(number, ALLOWABLE_DURATION).at_least(duration, least)
    elif duration is None:
        required = message("gost17335.check.on_air.required")
        out.condition(number, ALLOWABLE_DURATION).holds(None, message("check.not_known"), required)


def _judge_conditions(base: Base, out: Outcome, air: Quantity) -> None:
    driven = not base.speed.measured and base.readings.has(gost.DRIVE_PRESSURE)
    running = base.column(gost.DRIVE_PRESSURE) if driven else base.speed
    gost.judge_completeness(out, "2.4.7.1", air, base.inlet_pressure, running)
    for column in (c.INLET_PRESSURE, c.INLET_VACUUM):
        common.judge_by_table_2(base, out, column, "pressure")
    if air.uses(AIR_VOLUME).any() and not base.speed.uses(c.STROKES).any():
        common.judge_by_table_2(base, out, c.TIME, "time")
    judge_class(out, clause("2.3.7"), AIR_VOLUME, air.systematic(), _AIR_METER)
    if not driven:
        gost.judge_speed(base, out)
    gost.judge_drive_supply(base, out)
    gost.judge_liquid(base.record, out)
    common.judge_barometer(out)


def _draw(out: Outcome, falling: Mask, at_rated: float | None) -> None:
    height, flow = out[HEIGHT], out[AIR_AT_SUCTION]
    traces = [charts.rectangles(height, flow, out.uncertainty(HEIGHT), out.uncertainty(AIR_AT_SUCTION))]
    for series, which in enumerate((~falling, falling)):
        name = SERIES.choice(SERIES.choices[series])
        traces.append(charts.measured(height[which], flow[which], name=name, series=series))
    traces.append(charts.level(LEAST_AIR_FLOW.words, out.record.number(LEAST_AIR_FLOW), height))
    if at_rated is not None:
        rated, label = out.record.need(s.RATED_PRIMING_HEIGHT), AIR_AT_RATED.measure(at_rated)
        traces.append(Trace(AIR_AT_RATED.words, "points", "critical", [rated], [at_rated], labels=[label]))
    panel = Panel(Axis(AIR_AT_SUCTION, from_zero=True), traces)
    out.chart(Chart("self_priming", Message("gost17335.self_priming.title"), Axis(HEIGHT, from_zero=True), [panel]))


def guide(record: Record) -> Iterator[Step]:
    base, falling = _grouped(record)
    rated, barometer = record.number(s.RATED_PRIMING_HEIGHT), record.number(s.BAROMETRIC_PRESSURE)
    known = np.isfinite(_air_flow(base).mean + base.inlet_pressure.mean)
    vacuum = np.unique(-base.inlet_pressure.mean[known & ~falling])
    rising = {SERIES.name: "rising"}
    yield Step(message("gost17335.step.barometer"), barometer is not None)
    yield Step(message("gost17335.step.first_vacuum"), bool(not_above(vacuum, _FIRST_VACUUM).any()), rising)
    yield Step(message("gost17335.step.rising", done=len(vacuum)), len(vacuum) >= _LEAST_POINTS, rising)
    measured = bool(barometer and known.any())
    if rated:
        top = rated * _BEYOND_RATED
        density = mean_of(base.density) if measured else record.number(s.DENSITY)
        # Before the first reading, cold water and a normal atmosphere give an estimate.
        deepest = top * (barometer or 0.1013) * (density or 1000) / 10330
        text = message(
            "gost17335.step.reach",
            height=HEIGHT.measure(top),
            vacuum=c.INLET_VACUUM.measure(np.ceil(deepest * 1e4) / 1e4),
        )
        yield Step(text, measured and bool(not_above(top, _height(base)[known]).any()), rising)
    down = len(np.unique(base.inlet_pressure.mean[known & falling]))
    yield Step(message("gost17335.step.falling", done=down), down >= _LEAST_POINTS, {SERIES.name: "falling"})
    yield Step(message("gost17335.step.on_air"), measured and _allowable_duration(base) is not None)


SELF_PRIMING = common.declare(
    id="gost17335.self_priming",
    clauses="2.4.7, 2.5.1.7, 2.5.1.8, 2.5.5.4",
    evaluate=evaluate,
    guide=guide,
    readings=(
        c.POINT,
        SERIES,
        AIR_METHODS,
        INLET_METHODS,
        c.SPEED_METHODS,
        common.DRIVE_SUPPLY,
        *c.TEMPERATURES,
        ON_AIR,
        c.REMARK,
    ),
    uses=(
        s.required(s.RATED_SPEED),
        s.required(s.BAROMETRIC_PRESSURE),
        s.RATED_PRIMING_HEIGHT,
        s.TEST_KIND,
        *s.LIQUID,
        gost.STROKE_COUNTER,
        LEAST_AIR_FLOW,
        LEAST_DURATION,
    ),
    checklist=(
        *common.checklist("sealed_valves", "taps_near_pump", "steady_state"),
        gost.item("priming_bench", "2.1.5"),
        gost.item("air_before_throttle", "2.3.7"),
        gost.item("filled_first", "2.4.7.1"),
    ),
)
