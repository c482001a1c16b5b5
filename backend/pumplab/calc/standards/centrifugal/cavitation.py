"""The cavitation test of any centrifugal pump: what makes a curve readable, and the limits on its critical NPSH."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from pumplab.calc import aims, hydraulics
from pumplab.calc import columns as c
from pumplab.calc import results as r
from pumplab.calc import settings as s
from pumplab.calc.bands import curve_charts, judge_bands
from pumplab.calc.base import Base
from pumplab.calc.charts import Panel, Trace
from pumplab.calc.checks import not_above
from pumplab.calc.curves import interpolate
from pumplab.calc.declaration import Aim, Procedure, Step
from pumplab.calc.fields import Array, Field, Mask
from pumplab.calc.forms.cavitation import Fall, cavitation_chart
from pumplab.calc.messages import InputError, Message, Value, message
from pumplab.calc.outcome import Estimate, Outcome
from pumplab.calc.points import nearest
from pumplab.calc.record.model import Record
from pumplab.calc.standards.centrifugal import suction
from pumplab.calc.standards.centrifugal.performance import CLAUSE, ask_about_exclusions
from pumplab.calc.standards.centrifugal.suction import FALL, NPSH, NPSH_CRITICAL, REFERENCE_HEAD, SERIES, Curves

NPSH_AT_RATED_SPEED = Field("npsh_at_rated_speed", "length", label="centrifugal.npsh_at_rated_speed", digits=2)
BANDS = {NPSH_AT_RATED_SPEED: r.FLOW_AT_RATED_SPEED, NPSH_CRITICAL: c.FLOW}
SAME = 2  # %: speeds or flows this close count as one

_LAST_DROP = Field("last_drop", "percent", label="centrifugal.last_drop", digits=1)
_SPREAD = Field("npsh_uncertainty", "length", "U", label="centrifugal.npsh_uncertainty", digits="uncertainty")
_CONVERTIBLE = (0.8, 1.2)  # the test speed over the rated one, where NPSH ∝ n² is trusted
_LEVEL_HEAD = 1.2  # %: the steady change of JB/T 8126.2 table 3
_MOST_FLOW_DRIFT = 6  # %: its table 2
_SUGGESTED_POINTS = 8


def judge_curves(out: Outcome, curves: Curves, *, stages: str, flow: str, speed: str) -> None:
    """Each curve must start level and end broken down, at one flow and one speed. The arguments are the clauses."""
    at, base = curves.series.place, curves.base
    drop = np.nan_to_num(curves.each(lambda fall: fall.last_drop))
    out.condition(stages, _LAST_DROP, advice="centrifugal.last_drop.advice").at_least(drop, FALL, at=at)
    slant = curves.each(_slant)
    judge = out.recommendation if not_above(np.nanmax(np.append(slant, 0)), FALL) else out.condition
    judge(stages, "centrifugal.level", "%", "centrifugal.level.advice").at_most(slant, _LEVEL_HEAD, at=at)
    drift = _drift(curves, base.flow.mean)
    strict = not not_above(np.nanmax(np.append(drift, 0)), _MOST_FLOW_DRIFT)
    judge = out.condition if strict else out.recommendation
    judge(flow, "centrifugal.flow_drift", "%", "centrifugal.flow_drift.advice").at_most(
        drift, _MOST_FLOW_DRIFT if strict else SAME, at=base.points.place
    )
    if base.speed.measured:
        out.condition(speed, "centrifugal.speed_drift", "%", "centrifugal.speed_drift.advice").at_most(
            _drift(curves, base.speed.mean), SAME, at=base.points.place
        )


def _slant(fall: Fall) -> float | None:
    """The spread of the three heads that make the reference, in % of it."""
    return None if fall.reference is None else float(100 * np.ptp(fall.y[:3]) / fall.reference)


def _drift(curves: Curves, values: Array) -> Array:
    """Each point's departure from its series' mean, in %."""
    mean = curves.series.mean(values)[curves.series.of_row]
    return np.where(values == mean, 0.0, 100 * np.abs(values / mean - 1))


def show_and_judge(out: Outcome, curves: Curves) -> None:
    """The results of each series, the charts, and the limits. Sets `out.decisive`."""
    record, labels = out.record, curves.series.labels
    critical = curves.each(lambda fall: fall.critical)
    spread = curves.each(lambda fall: fall.at_critical(out.uncertainty(NPSH)))
    ratio = _speed_ratio(out, curves)
    figures = {
        c.FLOW: curves.flow,
        c.SPEED: curves.speed,
        REFERENCE_HEAD: curves.each(lambda fall: fall.reference),
        _LAST_DROP: curves.each(lambda fall: fall.last_drop),
        NPSH_CRITICAL: critical,
        _SPREAD: np.where(spread > 0, spread, np.nan),
        r.FLOW_AT_RATED_SPEED: curves.flow * ratio,
        NPSH_AT_RATED_SPEED: critical * ratio**2,
    }
    out.results["series"] = [
        {"series": label, **{field.name: values[index] for field, values in figures.items()}}
        for index, label in enumerate(labels)
    ]
    out.table("series", "centrifugal.critical_table", {SERIES: [str(label) for label in labels], **figures})
    out.note("centrifugal.critical_method")
    names: list[Value] = [_flow_name(flow) for flow in curves.flow.tolist()]
    for name, value, size in zip(names, critical.tolist(), np.nan_to_num(spread).tolist(), strict=True):
        label = message("centrifugal.critical_at", flow=name)
        out.fact(NPSH_CRITICAL, value if np.isfinite(value) else None, label=label, uncertainty=size)
    out.chart(cavitation_chart(NPSH, r.HEAD, curves.falls, names=names))

    # The limits bind the series, so these are the points of a second outcome, which writes into the first.
    by_series = Outcome(record, checks=out.checks, facts=out.facts, charts=out.charts, results=out.results)
    by_series.set_points(curves.series, figures)
    if hydraulics.inlet_area(record) is None:
        # Without the inlet's velocity head the NPSH comes out low, and would pass falsely.
        by_series.set_points(curves.series, dict.fromkeys(BANDS, critical * np.nan))
    for result, size in ((NPSH_CRITICAL, spread), (NPSH_AT_RATED_SPEED, spread * ratio**2)):
        by_series.estimates[result.name] = Estimate(size, 100 * size / by_series[result], ())
    rated_flow = _duty(by_series, ratio)
    _judge_rated_npsh(by_series, rated_flow)
    judge_bands(by_series, CLAUSE)
    if len(labels) > 1 or record.sections.bands:
        title = Message("centrifugal.critical_chart")
        curve_charts(by_series, "npsh_on_flow", title, r.FLOW_AT_RATED_SPEED, (NPSH_AT_RATED_SPEED,))
        _mark_rated_npsh(out, rated_flow)
    _require_uncertainties(out)
    duty = curves.falls[nearest(np.where(np.isnan(ratio), 1, ratio) * curves.flow, rated_flow) or 0]
    out.decisive = int(duty.order[0]) if len(duty.order) else None


def _flow_name(flow: float) -> Value:
    return c.FLOW.measure(flow) if np.isfinite(flow) else suction.UNNAMED


def _speed_ratio(out: Outcome, curves: Curves) -> Array:
    """The rated speed over each series'. NaN where that is too far to convert, and 1 if no speed is rated."""
    if (rated := out.record.number(s.RATED_SPEED)) is None:
        out.note("centrifugal.as_measured")
        return np.ones(len(curves.series))
    share = curves.speed / rated
    convertible = not_above(_CONVERTIBLE[0], share) & not_above(share, _CONVERTIBLE[1])
    if not convertible.all():
        out.note("centrifugal.not_convertible")
    return np.where(convertible, 1 / share, np.nan)


def _duty(by_series: Outcome, ratio: Array) -> float:
    """The rated flow; without one, the middle flow of the test."""
    flows = by_series[r.FLOW_AT_RATED_SPEED] if np.isfinite(ratio).any() else by_series[c.FLOW]
    known = np.sort(flows[np.isfinite(flows)])
    return by_series.record.number(s.RATED_FLOW) or (float(known[len(known) // 2]) if known.size else 0.0)


def _judge_rated_npsh(by_series: Outcome, duty: float) -> None:
    """By the worst series at the rated flow, or else between the series on either side of it."""
    if (limit := by_series.record.number(s.RATED_NPSH)) is None:
        return
    flows, npsh = by_series[r.FLOW_AT_RATED_SPEED], by_series[NPSH_AT_RATED_SPEED]
    spreads = by_series.uncertainty(NPSH_AT_RATED_SPEED)
    value: float | None
    spread: float | None
    if (there := np.flatnonzero(not_above(np.abs(flows - duty), duty * SAME / 100))).size:
        worst = there[np.argmax(npsh[there])]  # NaN counts as the greatest
        value, spread = float(npsh[worst]), float(spreads[worst])
    else:
        below, above = np.where(flows < duty, flows, np.nan), np.where(flows > duty, flows, np.nan)
        sides = [side for side in (nearest(below, duty), nearest(above, duty)) if side is not None]
        value, spread = (interpolate(flows[sides], each[sides], duty) for each in (npsh, spreads))
    subject = message("centrifugal.rated_npsh", flow=c.FLOW.measure(duty))
    advice = "centrifugal.rated_npsh.advice" if value is None or np.isnan(value) else ""
    by_series.limit(CLAUSE, subject, NPSH_CRITICAL, advice).at_most(value, limit, uncertainty=spread)


def _mark_rated_npsh(out: Outcome, duty: float) -> None:
    mark = Trace(s.RATED_NPSH.words, "points", "limit", [duty], [out.record.number(s.RATED_NPSH) or np.nan])
    for index, chart in enumerate(out.charts):
        if chart.id == "npsh_on_flow":
            out.charts[index] = replace(chart, panels=[Panel(each.y, [*each.traces, mark]) for each in chart.panels])


def _require_uncertainties(out: Outcome) -> None:
    """A zone means little if an instrument behind it counts as perfect."""
    unstated = [term.source.words for term in out.estimates[NPSH.name].terms if not term.stated]
    if unstated and (out.record.number(s.RATED_NPSH) or out.record.sections.bands):
        found = message("check.instrument.unstated", names=unstated)
        out.condition(CLAUSE, "centrifugal.npsh_uncertainties").holds(None, found)


def count_points(curves: Curves) -> Array:
    """The different values of NPSH in each series."""
    return curves.each(lambda fall: len(np.unique(fall.x)))


def evaluate(record: Record, out: Outcome) -> None:
    curves = suction.measure_cavitation(record, out)
    if (incomplete := np.isnan(out[NPSH] + out[r.HEAD])).any():
        found = message("check.complete.gaps", points=curves.base.points.named(incomplete))
        out.warn("check.complete.subject", found, None, "check.complete.advice")
    judge_curves(out, curves, stages=CLAUSE, flow=CLAUSE, speed=CLAUSE)
    out.recommendation(CLAUSE, "centrifugal.npsh_count", advice="centrifugal.npsh_count.advice").at_least(
        count_points(curves), _SUGGESTED_POINTS, at=curves.series.place
    )
    show_and_judge(out, curves)
    ask_about_exclusions(out)


def _held(base: Base, members: Mask) -> list[Aim]:
    """A series goes on at the flow and speed of its first point, and below its lowest inlet pressure."""
    flow, speed = float(base.flow.mean[members][0]), float(base.speed.mean[members][0])
    lowest = float(np.fmin.reduce(base.inlet_pressure.mean[members]))
    if not np.isfinite(flow + lowest):
        return []
    held = [_at_flow(flow), Aim(c.INLET_PRESSURE, aims.inlet_pressure, None, lowest)]
    return [*held, aims.speed_near(speed, speed * SAME / 200)] if np.isfinite(speed) else held


def _begun_at(base: Base, flow: float) -> list[Aim]:
    """A new series begins once the inlet is opened again, not where the last one broke down."""
    taken = base.inlet_pressure.mean[np.isfinite(base.inlet_pressure.mean)]
    opened = [Aim(c.INLET_PRESSURE, aims.inlet_pressure, float(np.median(taken)), None)] if taken.size else []
    return [_at_flow(flow), *opened]


def _at_flow(flow: float) -> Aim:
    return Aim(c.FLOW, aims.flow, *aims.around(flow, flow * SAME / 100))


def series_steps(record: Record, least_points: int, flows: dict[str, int], also: Sequence[Aim] = ()) -> Iterator[Step]:
    """A step for each series begun, and one for each of `flows` (names, with % of the rated flow) still to begin."""
    rated, (points, series) = record.number(s.RATED_FLOW), suction.group_series(record.readings)
    base = Base(record, points)
    labels, measured = series.labels, series.mean(base.flow.mean)

    def step(text: Message, done: bool, label: object, at: list[Aim]) -> Step:
        values = {} if label == suction.UNNAMED else {SERIES.name: str(label)}
        return Step(text, done, values, aims=[*at, *also] if at else (), apart=aims.ANOTHER_SUCTION)

    counts, reached = np.zeros(len(labels)), np.zeros(len(labels), dtype=bool)
    try:
        curves = suction.measure_cavitation(record, Outcome(record))
    except InputError:
        pass  # the guide lists what is missing
    else:
        counts, reached = count_points(curves), np.isfinite(curves.each(lambda fall: fall.critical))
    for index, (label, count, fallen) in enumerate(zip(labels, counts.tolist(), reached.tolist(), strict=True)):
        text = message("centrifugal.step.series", series=label, count=int(count), least=least_points)
        yield step(text, count >= least_points and fallen, label, _held(base, series.of_row == index))
    waiting = {name: share for name, share in flows.items() if name not in labels}
    for label, flow in zip(labels, measured.tolist(), strict=True):
        if label not in flows and waiting:
            share = 100 * flow / rated if rated else 100
            del waiting[min(waiting, key=lambda name: abs(waiting[name] - share))]
    for name, share in waiting.items():
        which: Value = Message(f"centrifugal.flow.{name}")
        if rated:
            which = message("centrifugal.step.about", name=which, flow=c.FLOW.measure(rated * share / 100))
        text = message("centrifugal.step.new_series", flow=which, least=least_points)
        yield step(text, False, name, _begun_at(base, rated * share / 100) if rated else [])


CAVITATION = Procedure(
    id="centrifugal.cavitation",
    standard="",
    clauses="",
    evaluate=evaluate,
    guide=lambda record: series_steps(record, _SUGGESTED_POINTS, {"rated": 100}),
    readings=(
        SERIES,
        c.POINT,
        c.FLOW_METHODS,
        suction.PRESSURE_METHODS,
        replace(c.SPEED_METHODS, optional=True),
        c.TEMPERATURE,
        c.REMARK,
    ),
    uses=suction.SETTINGS,
    bands=BANDS,
    pump_kinds=("centrifugal",),
    may_exclude_rows=True,
)
