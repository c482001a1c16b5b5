"""The performance of any centrifugal pump: the arithmetic of JB/T 8126.2 clause 8, and the affinity laws."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pumplab.calc import aims, hydraulics
from pumplab.calc import columns as c
from pumplab.calc import results as r
from pumplab.calc import settings as s
from pumplab.calc.bands import curve_charts, fit_trace, judge_bands
from pumplab.calc.base import Base
from pumplab.calc.charts import Trace
from pumplab.calc.checks import OWN_CLAUSE, some
from pumplab.calc.curves import robust_fit
from pumplab.calc.declaration import Aim, Apart, Procedure, Step
from pumplab.calc.fields import Array, Field
from pumplab.calc.messages import Message, message
from pumplab.calc.outcome import Outcome
from pumplab.calc.plausibility import warn_of_implausible, warn_of_strays
from pumplab.calc.points import nearest
from pumplab.calc.record.model import Record
from pumplab.calc.steps import match_steps
from pumplab.calc.uncertainty import Term, merged, scaled

CLAUSE = "Specification"
_MEASURED = (c.FLOW, r.HEAD, c.INPUT_POWER)
_CONVERTED = (r.FLOW_AT_RATED_SPEED, r.HEAD_AT_RATED_SPEED, r.POWER_AT_RATED_SPEED)
_SUGGESTED_FLOWS = (0, 25, 50, 75, 100, 120)  # % of the rated flow
_FLOW_TOLERANCE = 5  # % of the rated flow
_LEAST_RISE = 0.005  # MPa
_FEWEST_FOR_A_CURVE = 5
_ENOUGH_FOR_A_QUARTIC = 10
_ONE_SPEED = 1.02  # the highest speed over the lowest
_SPEED_RANGE = (50, 120)  # % of the rated speed over which the affinity laws are trusted


def total_head(base: Base, out: Outcome) -> tuple[Array, list[Term]]:
    """H = (p₂ − p₁)/ρg + (z₂ − z₁) + (v₂² − v₁²)/2g in m (JB/T 8126.2 formulas 4 and 5), with its uncertainty."""
    flow = base.flow.mean
    inlet, outlet = hydraulics.inlet_area(base.record), hydraulics.outlet_area(base.record)
    head = hydraulics.static_head(base, out)
    terms = scaled(base.gauge_difference.terms(), hydraulics.head_of(1.0, base.density))
    if inlet is None or outlet is None:
        out.warn("centrifugal.bores.subject", message("centrifugal.bores.found"), None, "centrifugal.bores.advice")
        return head, terms
    per_flow_squared = hydraulics.velocity_head(flow**0, outlet) - hydraulics.velocity_head(flow**0, inlet)
    return head + per_flow_squared * flow**2, terms + scaled(base.flow.terms(), 2 * per_flow_squared * flow)


def measure_performance(base: Base, out: Outcome) -> None:
    """Gives the points their flow, speed, head, powers and efficiency, with uncertainties."""
    base.need(base.flow, base.gauge_difference)
    flow, power = base.flow.mean, base.input_power.mean
    head, of_head = total_head(base, out)
    per_flow_and_head = hydraulics.output_power(hydraulics.pressure_of(1.0, base.density), flow**0)
    output = per_flow_and_head * flow * head
    efficiency = 100 * output / power
    values = {c.FLOW: flow, c.SPEED: base.speed.mean, r.HEAD: head, c.INPUT_POWER: power}
    out.set_points(base.points, {**values, r.OUTPUT_POWER: output, r.EFFICIENCY: efficiency})
    of_flow, of_power = base.flow.terms(), merged(base.input_power.terms())
    of_output = merged(scaled(of_flow, per_flow_and_head * head) + scaled(of_head, per_flow_and_head * flow))
    out.estimate(c.FLOW, of_flow)
    out.estimate(c.SPEED, base.speed.terms())
    out.estimate(r.HEAD, of_head)
    out.estimate(c.INPUT_POWER, of_power)
    out.estimate(r.OUTPUT_POWER, of_output)
    out.estimate(r.EFFICIENCY, merged(scaled(of_output, 100 / power) + scaled(of_power, -efficiency / power)))


def evaluate(record: Record, out: Outcome) -> None:
    base = Base(record)
    measure_performance(base, out)
    ratio = _convert_to_rated_speed(base, out)
    out.set_points(base.points, {c.TEMPERATURE: base.temperature, r.DENSITY: base.density})
    converted = bool(np.isfinite(ratio).any())
    flow, head, power = _CONVERTED if converted else _MEASURED
    _warn(base, out, out[flow], ratio if converted else np.ones(len(ratio)))
    judge_bands(out, CLAUSE)
    _require_uncertainties(out)
    ask_about_exclusions(out)
    fits = _fit_curves(out, flow, head, power)
    curve_charts(out, "performance", Message("centrifugal.chart"), flow, (head, power, r.EFFICIENCY), fits)
    out.point_table(
        "points", "sheet.table.at_test_speed", (c.FLOW, c.SPEED, r.HEAD, c.INPUT_POWER, r.OUTPUT_POWER, r.EFFICIENCY)
    )
    if converted:
        out.point_table("at_rated_speed", "sheet.table.at_rated_speed", (*_CONVERTED, r.EFFICIENCY))


def _convert_to_rated_speed(base: Base, out: Outcome) -> Array:
    """Q ∝ n, H ∝ n², P ∝ n³·ρ. Returns the rated speed over the measured one."""
    record, speed = base.record, base.speed.mean
    ratio = (record.number(s.RATED_SPEED) or np.nan) / speed
    service_density = record.number(s.SERVICE_DENSITY)
    factors = (ratio, ratio**2, ratio**3 * (service_density / base.density if service_density else 1))
    for exponent, (measured, converted, factor) in enumerate(zip(_MEASURED, _CONVERTED, factors, strict=True), 1):
        value = out[measured] * factor
        out.set_points(base.points, {converted: value})
        of_speed = scaled(out.estimates[c.SPEED.name].terms, -exponent * value / speed)
        out.estimate(converted, merged(scaled(out.estimates[measured.name].terms, factor) + of_speed))
    if not np.isfinite(ratio).any():
        out.note("centrifugal.not_converted")
    elif service_density:
        out.note(message("centrifugal.service_density", density=s.SERVICE_DENSITY.measure(service_density)))
    return ratio


def _warn(base: Base, out: Outcome, flow: Array, ratio: Array) -> None:
    incomplete = np.isnan(flow + out[r.HEAD]) | (np.isnan(out[c.INPUT_POWER]) & base.input_power.measured)
    if incomplete.any():
        labels = base.points.named(incomplete)
        out.warn("check.complete.subject", message("check.complete.gaps", points=labels), None, "check.complete.advice")
    if ((100 / ratio < _SPEED_RANGE[0]) | (100 / ratio > _SPEED_RANGE[1])).any():
        judge = out.recommendation(OWN_CLAUSE, "centrifugal.speed.subject", "%", "centrifugal.speed.advice")
        judge.within(100 / ratio, *_SPEED_RANGE, at=base.points.place)
    warn_of_implausible(out, r.HEAD)
    rise = base.gauge_difference.mean
    warn_of_strays(out, flow, base.inlet_pressure, against=rise)
    if base.outlet_pressure.measured and np.nanmax(ratio) < _ONE_SPEED * np.nanmin(ratio):
        warn_of_strays(out, flow, base.outlet_pressure, against=rise)
    else:
        warn_of_strays(out, flow, base.gauge_difference, factor=ratio**2)
    warn_of_strays(out, flow, base.input_power, factor=ratio**3)


def ask_about_exclusions(out: Outcome) -> None:
    """Leaving out a row can turn a verdict, so the reviewer must agree to it."""
    if (rows := sorted(out.record.readings.excluded)) and any(check.kind == "limit" for check in out.checks):
        out.condition(CLAUSE, "centrifugal.excluded").holds(None, some(rows), message("centrifugal.excluded.required"))


def _require_uncertainties(out: Outcome) -> None:
    """A zone means little if an instrument behind it counts as perfect."""
    banded = {each.name for band in out.record.sections.bands for each in (band.x, band.y)}
    terms = [term for name, estimate in out.estimates.items() if name in banded for term in estimate.terms]
    if unstated := {term.source.name: term.source.words for term in terms if not term.stated}:
        found = message("check.instrument.unstated", names=list(unstated.values()))
        out.condition(CLAUSE, "centrifugal.uncertainties").holds(None, found)


def _fit_curves(out: Outcome, flow: Field, head: Field, power: Field) -> dict[Field, list[Trace]]:
    """Robust polynomials, and the best-efficiency point on them. Suspect points are left out of the fits."""
    x = out[flow].copy()
    x[sorted(out.suspects)] = np.nan
    count = len(np.unique(x[np.isfinite(x)]))
    fits = {y: robust_fit(x, out[y], 3) for y in (head, power)}
    fits[r.EFFICIENCY] = robust_fit(
        x, out[r.EFFICIENCY], 4 if count >= _ENOUGH_FOR_A_QUARTIC else 3, through_origin=True
    )
    enough = count >= _FEWEST_FOR_A_CURVE
    traces = {y: [fit_trace(fit)] for y, fit in fits.items() if fit and enough}
    out.results["best_efficiency"] = None
    best_flow = None
    if (fit := fits[r.EFFICIENCY]) and r.EFFICIENCY in traces:
        flows, efficiencies = fit.line(2001)
        best = int(np.argmax(efficiencies))
        best_flow, at_end = float(flows[best]), best in (0, len(flows) - 1)
        point: dict[Field, float | None] = {flow: best_flow}
        for y, curve in fits.items():
            point[y] = float(curve(flows[[best]])[0]) if curve and curve.low <= best_flow <= curve.high else None
        names = ("flow", "head", "power", "efficiency")
        out.results["best_efficiency"] = {**dict(zip(names, point.values(), strict=True)), "at_end_of_range": at_end}
        for name, (y, value) in zip(names, point.items(), strict=True):
            out.fact(y, value, label=f"centrifugal.best.{name}")
        out.note("centrifugal.best.at_end" if at_end else "centrifugal.best.method")
        mark = Trace(message("centrifugal.best"), "points", "critical", [best_flow], [efficiencies[best]])
        traces[r.EFFICIENCY].append(replace(mark, labels=[message("centrifugal.best.short")]))
    duty = out.record.number(s.RATED_FLOW) or best_flow
    out.decisive = nearest(out[flow], float(np.nanmedian(np.append(out[flow], 0))) if duty is None else duty)
    return traces


def _flow_at_rated_speed(record: Record) -> Array:
    """As measured, where it cannot be converted."""
    base = Base(record)
    converted = base.flow.mean * (record.number(s.RATED_SPEED) or np.nan) / base.speed.mean
    return np.where(np.isnan(converted), base.flow.mean, converted)


def guide(record: Record) -> Iterator[Step]:
    rated_flow, flow = record.number(s.RATED_FLOW), _flow_at_rated_speed(record)
    rated_speed = record.number(s.RATED_SPEED)
    field = r.FLOW_AT_RATED_SPEED if rated_speed else c.FLOW
    # A pump at rest is steady and has no flow either, but is not at its shut-off point.
    turning = Aim(c.DIFFERENTIAL_PRESSURE, lambda one: Base(one).gauge_difference.mean, _LEAST_RISE, None)
    if rated_flow:
        targets, tolerance = (
            [rated_flow * share / 100 for share in _SUGGESTED_FLOWS],
            rated_flow * _FLOW_TOLERANCE / 100,
        )
        for share, target, match in zip(_SUGGESTED_FLOWS, targets, match_steps(flow, targets, tolerance), strict=True):
            low, high = aims.around(target, tolerance)
            text = message("centrifugal.step.flow", share=share, flow=c.FLOW.measure(target))
            aim = Aim(field, _flow_at_rated_speed, low if share else None, high)
            yield Step(text, match is not None, aims=[aim] if share else [aim, turning])
    else:
        count = len(np.unique(flow[np.isfinite(flow)]))
        text, apart = message("centrifugal.step.spread", least=_FEWEST_FOR_A_CURVE), Apart(c.FLOW, aims.flow, 5)
        yield Step(text, count >= _FEWEST_FOR_A_CURVE, aims=[turning], apart=apart)
    for at in sorted({float(band.xs[0]) for band in record.sections.bands if len(band.xs) == 1}):
        yield Step(
            message("centrifugal.step.guarantee", flow=c.FLOW.measure(at)),
            bool((flow <= at).any() and (flow >= at).any()),
        )


PERFORMANCE = Procedure(
    id="centrifugal.performance",
    standard="",
    clauses="",
    evaluate=evaluate,
    guide=guide,
    readings=(
        c.POINT,
        c.FLOW_METHODS,
        c.PRESSURE_METHODS_WITH_CELL,
        replace(c.SPEED_METHODS, optional=True),
        replace(c.POWER_METHODS, optional=True),
        *c.TEMPERATURES,
        c.REMARK,
    ),
    uses=(s.RATED_SPEED, s.RATED_FLOW, s.SERVICE_DENSITY, *s.BORES, *s.GAUGE_HEIGHTS, *s.LIQUID),
    bands={
        **dict.fromkeys((r.HEAD_AT_RATED_SPEED, r.EFFICIENCY, r.POWER_AT_RATED_SPEED), r.FLOW_AT_RATED_SPEED),
        **dict.fromkeys((r.HEAD, c.INPUT_POWER, r.OUTPUT_POWER, c.SPEED, c.TEMPERATURE, r.DENSITY), c.FLOW),
    },
    pump_kinds=("centrifugal",),
    may_exclude_rows=True,
)
