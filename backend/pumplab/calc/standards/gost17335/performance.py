"""The characteristic of a positive-displacement pump: GOST 17335 2.4.4, 2.5.1, 2.5.2, 2.5.8 and appendix 6."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from pumplab.calc import aims, hydraulics
from pumplab.calc import columns as c
from pumplab.calc import results as r
from pumplab.calc import settings as s
from pumplab.calc.bands import curve_charts, judge_bands
from pumplab.calc.base import Base
from pumplab.calc.declaration import Aim, Method, Procedure, Step
from pumplab.calc.fields import Array, Field
from pumplab.calc.messages import Measure, Message, message
from pumplab.calc.outcome import Outcome
from pumplab.calc.plausibility import warn_of_implausible, warn_of_strays
from pumplab.calc.points import nearest
from pumplab.calc.record.model import Record
from pumplab.calc.standards.gost17335 import conditions as gost
from pumplab.calc.standards.gost17335.conditions import clause
from pumplab.calc.steps import match_steps
from pumplab.calc.uncertainty import Term, relative, scaled

PRESSURE = replace(c.DIFFERENTIAL_PRESSURE, label="gost17335.pump_pressure", symbol="p")
POWER = replace(c.INPUT_POWER, symbol="N")
DIVISIONS = Field("wattmeter_divisions", None, "α", label="gost17335.wattmeter_divisions")
DRIVE_CONSUMPTION = Field("drive_consumption", "specific_consumption", label="gost17335.drive_consumption")
POWER_METHODS = replace(
    c.POWER_METHODS,
    methods=(
        *c.POWER_METHODS.methods,
        Method("drive_medium", (gost.DRIVE_FLOW, gost.DRIVE_PRESSURE, gost.DRIVE_TEMPERATURE), gost.DRIVE_SETTINGS),
    ),
)

_STEPS = (25, 50, 75, 100, 105)  # % of the rated outlet pressure
_STEP_TOLERANCE = 5  # % of the same
_CHARACTERISTIC = (r.FLOW_AT_RATED_SPEED, r.POWER_AT_RATED_SPEED, r.EFFICIENCY, DRIVE_CONSUMPTION)
_AS_READ = (c.OUTLET_PRESSURE, c.INLET_PRESSURE, c.SPEED, DIVISIONS, c.TEMPERATURE, c.VISCOSITY, c.TIME, c.VOLUME)
_OF_THE_DRIVE = (gost.DRIVE_FLOW, gost.DRIVE_PRESSURE)
_DERIVED = (c.FLOW, c.DRIVER_POWER, POWER, r.OUTPUT_POWER, r.VOLUMETRIC_EFFICIENCY, r.UNIT_EFFICIENCY)


def measure_characteristic(base: Base, out: Outcome) -> None:
    """Gives the points the results of 2.5.1 and appendix 6, and their errors by 2.5.2.2."""
    record, points = base.record, base.points
    flow, speed, power = base.flow.mean, base.speed.mean, base.input_power.mean
    pressure = hydraulics.pressure_of(hydraulics.static_head(base, out), base.density)  # 2.5.1.2
    output = hydraulics.output_power(pressure, flow)
    ratio = record.need(s.RATED_SPEED) / speed  # 2.5.1.5
    theoretical = hydraulics.theoretical_flow(record, speed)
    viscosity = base.column(c.VISCOSITY).mean
    by_wattmeter = np.where(base.driver_power.uses(c.WATTMETER_A), base.driver_power.rows, np.nan)
    out.set_points(
        points,
        {
            c.FLOW: flow,
            c.SPEED: speed,
            PRESSURE: pressure,
            POWER: power,
            r.OUTPUT_POWER: output,
            r.EFFICIENCY: 100 * output / power,  # 2.5.1.4
            r.FLOW_AT_RATED_SPEED: flow * ratio,
            r.POWER_AT_RATED_SPEED: power * ratio,
            r.THEORETICAL_FLOW: theoretical,
            r.VOLUMETRIC_EFFICIENCY: 100 * flow / theoretical,
            c.DRIVER_POWER: base.driver_power.mean,
            r.UNIT_EFFICIENCY: 100 * output / base.driver_power.mean,
            DRIVE_CONSUMPTION: base.column(gost.DRIVE_FLOW).mean / np.where(output > 0, output, np.nan),  # 2.4.4.1
            c.INLET_PRESSURE: base.inlet_pressure.mean,
            DIVISIONS: points.mean(by_wattmeter) / (record.number(s.WATTMETER_CONSTANT) or np.nan),
            c.VISCOSITY: np.where(np.isnan(viscosity), record.number(s.VISCOSITY) or np.nan, viscosity),
            **{
                each: base.column(each).mean
                for each in (c.OUTLET_PRESSURE, c.TEMPERATURE, c.TIME, c.VOLUME, *_OF_THE_DRIVE)
            },
        },
    )
    _estimate_errors(base, out)


def _estimate_errors(base: Base, out: Outcome) -> None:
    """2.5.2.2: relative errors of the instruments alone, as independent, rounded at the end to R10."""
    flow, speed, pressure, power = out[c.FLOW], out[c.SPEED], out[PRESSURE], out[POWER]
    ratio = base.record.need(s.RATED_SPEED) / speed
    of_flow, of_speed = base.flow.systematic(), base.speed.systematic()
    # Item б) is relative to p₂ − p₁, without the heights.
    gauges = base.gauge_difference
    of_pressure = scaled(gauges.systematic(), np.where(gauges.mean == 0, 1, pressure / gauges.mean))
    of_output = scaled(of_flow, 5 / 18 * pressure) + scaled(of_pressure, 5 / 18 * flow)
    of_meter, of_power = base.metered_power.systematic(), base.input_power.systematic()
    of_drive = base.column(gost.DRIVE_FLOW).systematic()
    output, consumption = out[r.OUTPUT_POWER], out[DRIVE_CONSUMPTION]
    errors: dict[Field, Sequence[Term]] = {
        PRESSURE: of_pressure,
        r.FLOW_AT_RATED_SPEED: scaled(of_flow, ratio) + scaled(of_speed, -flow * ratio / speed),
        r.POWER_AT_RATED_SPEED: scaled(of_meter, ratio) + scaled(of_speed, -power * ratio / speed),
        r.EFFICIENCY: scaled(of_output, 100 / power) + scaled(of_power, -out[r.EFFICIENCY] / power),
    }
    # A band may lie on any other result, and needs that result's error too.
    driver, theoretical = base.driver_power, out[r.THEORETICAL_FLOW]
    others: dict[Field, Sequence[Term]] = {
        DRIVE_CONSUMPTION: scaled(of_drive, 1 / output) + scaled(of_output, -consumption / output),
        c.FLOW: of_flow,
        c.SPEED: of_speed,
        POWER: of_power,
        r.OUTPUT_POWER: of_output,
        c.DRIVER_POWER: driver.systematic(),
        r.UNIT_EFFICIENCY: scaled(of_output, 100 / driver.mean)
        + scaled(driver.systematic(), -out[r.UNIT_EFFICIENCY] / driver.mean),
        r.THEORETICAL_FLOW: scaled(of_speed, theoretical / speed),
        r.VOLUMETRIC_EFFICIENCY: scaled(of_flow, 100 / theoretical)
        + scaled(of_speed, -out[r.VOLUMETRIC_EFFICIENCY] / speed),
        c.INLET_PRESSURE: base.inlet_pressure.systematic(),
        **{each: base.column(each).systematic() for each in (c.OUTLET_PRESSURE, c.TEMPERATURE, *_OF_THE_DRIVE)},
    }
    wanted = [band.y for band in base.record.sections.bands] + [DRIVE_CONSUMPTION] * bool(of_drive)
    errors |= {result: others[result] for result in wanted if result in others}
    for result, terms in errors.items():
        out.estimate(result, terms, percent=gost.round_to_r10(relative(terms, out[result])))


def evaluate(record: Record, out: Outcome) -> None:
    base = Base(record)
    base.need(base.flow, base.outlet_pressure)
    measure_characteristic(base, out)
    out.decisive = nearest(base.outlet_pressure.mean, record.need(s.RATED_OUTLET_PRESSURE))
    judge_bands(out, clause("2.5.8"))
    gost.judge_instruments(base, out)
    gost.judge_general_conditions(base, out)
    _judge_programme(base, out)
    warn_of_implausible(out, PRESSURE)
    ratio = record.need(s.RATED_SPEED) / base.speed.mean
    warn_of_strays(out, out[PRESSURE], base.flow, factor=ratio)
    warn_of_strays(out, out[PRESSURE], base.input_power, factor=ratio)
    _show(out)


def _match_steps(record: Record, outlet: Array) -> list[int | None]:
    """The point of the lowest pressure, then that of each step."""
    rated = record.need(s.RATED_OUTLET_PRESSURE)
    matches = match_steps(outlet, [rated * step / 100 for step in _STEPS], rated * _STEP_TOLERANCE / 100)
    lowest = nearest(outlet, -1.0)
    if lowest is not None and lowest == matches[0]:
        without = np.where(np.arange(len(outlet)) == lowest, np.nan, outlet)
        others = match_steps(without, [rated * step / 100 for step in _STEPS], rated * _STEP_TOLERANCE / 100)
        matches = matches if others[0] is None else others
    is_spare = lowest is not None and lowest not in matches and outlet[lowest] < rated * _STEPS[0] / 100
    return [lowest if is_spare else None, *matches]


def _step_names(record: Record) -> list[Message]:
    rated = record.need(s.RATED_OUTLET_PRESSURE)
    steps = [
        message(
            "gost17335.step.share", share=Measure(step, "%"), pressure=c.OUTLET_PRESSURE.measure(rated * step / 100)
        )
        for step in _STEPS
    ]
    return [message("gost17335.step.lowest"), *steps]


def _judge_programme(base: Base, out: Outcome) -> None:
    record, outlet = base.record, base.outlet_pressure.mean
    needed = [base.speed, base.flow, base.inlet_pressure, base.outlet_pressure, base.column(c.TEMPERATURE)]
    if record.text(s.KIND) == "direct_acting" or record.readings.has(*_OF_THE_DRIVE):
        needed += [base.column(each) for each in _OF_THE_DRIVE]
    elif record.text(s.TEST_KIND) != "delivery":
        needed.append(base.input_power)
    elif not base.input_power.measured:
        out.note("gost17335.no_power")
    gost.judge_completeness(out, "2.4.4.1", *needed)
    matches = _match_steps(record, outlet)
    missing = [name for name, match in zip(_step_names(record), matches, strict=True) if match is None]
    found = message("gost17335.check.steps.missing", steps=missing) if missing else message("gost17335.check.steps.all")
    judge = out.condition(clause("2.4.4.2"), "gost17335.check.steps", advice="gost17335.check.steps.advice")
    judge.holds(not missing, found, message("gost17335.check.steps.required"))
    order = [match for match in matches if match is not None]
    if order != sorted(order):
        labels = [base.points.labels[index] for index in order]
        required = message("gost17335.check.order.required")
        out.warn("gost17335.check.order", labels, required, "gost17335.check.order.advice", clause("2.4.4.2"))


def _show(out: Outcome) -> None:
    assert out.points is not None
    if out.decisive is not None:
        at = out.decisive
        for result in (PRESSURE, *_CHARACTERISTIC):
            if np.isfinite(out[result][at]):
                label = message("gost17335.at_rated", quantity=result.words, point=out.points.labels[at])
                zone = out.zones[result.name][at] if result.name in out.zones else None
                out.fact(result, out[result][at], label=label, uncertainty=out.uncertainty(result)[at], zone=zone)
    out.point_table("points", "gost17335.table.characteristic", (PRESSURE, *_CHARACTERISTIC))
    errors = {
        Field(name, "percent", label=out.fields[name].label, digits="exact"): estimate.percent
        for name, estimate in out.estimates.items()
    }
    if any((percent > 0).any() for percent in errors.values()):
        out.table(
            "errors", "gost17335.table.errors", {c.POINT: out.points.labels, **errors}, "gost17335.table.errors.note"
        )
    out.point_table("as_read", "gost17335.table.as_read", (*_AS_READ, *_OF_THE_DRIVE))
    out.point_table("at_test_speed", "gost17335.table.derived", _DERIVED)
    curve_charts(out, "performance", Message("gost17335.chart"), PRESSURE, _CHARACTERISTIC)


def guide(record: Record) -> Iterator[Step]:
    matches = _match_steps(record, Base(record).outlet_pressure.mean)
    rated, speed = record.need(s.RATED_OUTLET_PRESSURE), record.need(s.RATED_SPEED)
    # The last two steps are one tolerance apart, so each aims at its own half.
    ends = [aims.around(rated * step / 100, rated * _STEP_TOLERANCE / (200 if step >= 100 else 100)) for step in _STEPS]
    lowest = (None, rated * (_STEPS[0] - _STEP_TOLERANCE - 1) / 100)
    for name, match, (low, high) in zip(_step_names(record), matches, [lowest, *ends], strict=True):
        at = [Aim(c.OUTLET_PRESSURE, aims.outlet_pressure, low, high), aims.speed_near(speed, 0.1 * speed)]
        yield Step(message("gost17335.step", pressure=name), match is not None, aims=at)


PERFORMANCE = Procedure(
    id="gost17335.performance",
    standard=gost.STANDARD,
    clauses="2.4.4, 2.5.1, 2.5.2, 2.5.5, 2.5.8",
    evaluate=evaluate,
    guide=guide,
    readings=(
        c.POINT,
        c.FLOW_METHODS,
        c.PRESSURE_METHODS,
        c.SPEED_METHODS,
        POWER_METHODS,
        *c.TEMPERATURES,
        c.VISCOSITY,
        c.REMARK,
    ),
    uses=(
        s.required(s.RATED_SPEED),
        s.required(s.RATED_OUTLET_PRESSURE),
        s.TEST_KIND,
        *s.LIQUID,
        s.VISCOSITY,
        s.DISPLACEMENT,
        *s.GEOMETRY,
        gost.STROKE_COUNTER,
    ),
    checklist=(
        *gost.CHECKLIST,
        *gost.POWER_CHECKLIST,
        gost.item("no_cavitation", "2.4.4.2"),
        gost.item("relief_valve_set", "2.4.4.3"),
    ),
    bands=dict.fromkeys(
        (
            *_CHARACTERISTIC,
            *_DERIVED,
            r.THEORETICAL_FLOW,
            c.SPEED,
            c.INLET_PRESSURE,
            c.OUTLET_PRESSURE,
            c.TEMPERATURE,
            *_OF_THE_DRIVE,
        ),
        PRESSURE,
    ),
    pump_kinds=s.DISPLACEMENT_KINDS,
    default_rule="widened",
    units=gost.UNITS,
)
