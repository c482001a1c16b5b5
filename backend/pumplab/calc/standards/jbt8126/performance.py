"""The performance test (7.1, 8.1 to 8.4): six flows at each of four speeds."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from pumplab.calc import aims
from pumplab.calc import columns as c
from pumplab.calc import results as r
from pumplab.calc import settings as s
from pumplab.calc.base import Base
from pumplab.calc.checks import not_above
from pumplab.calc.declaration import Aim, Apart, Procedure, Step
from pumplab.calc.fields import Array, Field, Indices
from pumplab.calc.messages import Message, Value, message
from pumplab.calc.outcome import Outcome
from pumplab.calc.plausibility import warn_of_implausible, warn_of_strays
from pumplab.calc.points import nearest
from pumplab.calc.record.model import Record
from pumplab.calc.record.values import ROUNDING
from pumplab.calc.standards.centrifugal import performance as centrifugal
from pumplab.calc.standards.jbt8126 import conditions, universal
from pumplab.calc.standards.jbt8126.conditions import HOT, ONE_SPEED, clause
from pumplab.calc.standards.jbt8126.stability import judge_stability

_FEWEST_SPEEDS, _FEWEST_FLOWS = 4, 6
_USUAL_SPEEDS = (40, 120)  # % of the rated speed
_SUGGESTED_SPEEDS = (50, 75, 100, 115)
_ONE_FLOW = 1.2  # % of a speed's highest flow: table 3's steady change
_WIDEST_GAP = 2  # times the even step
_FLOWS = Field("flows", kind="integer", label="jbt8126.flows")


def group_speeds(speed: Array) -> list[Indices]:
    """The points of each test speed, slowest first. No two speeds in a group differ by more than 2 %."""
    order = np.argsort(speed, kind="stable")[: np.isfinite(speed).sum()]
    starts = _starts(speed[order], lambda lowest: lowest * (1 + ONE_SPEED / 100))
    return [np.sort(members) for members in np.split(order, starts[1:])] if starts else []


def distinct_flows(flow: Array) -> Array:
    """In rising order. Flows that differ by no more than a steady reading may change count once."""
    known = np.sort(flow[np.isfinite(flow)])
    return known[_starts(known, lambda lowest: lowest + known[-1] * _ONE_FLOW / 100)]


def _starts(rising: Array, reach: Callable[[float], float]) -> list[int]:
    """Where each run begins, if a run takes in all values up to the `reach` of its first."""
    starts, index = [], 0
    while index < len(rising):
        starts.append(index)
        index = int(np.searchsorted(rising, reach(float(rising[index])) * (1 + ROUNDING), side="right"))
    return starts


def _rated_group(means: Array, rated: float | None) -> int | None:
    index = nearest(means, rated) if rated else None
    return (
        index if rated and index is not None and not_above(abs(means[index] - rated), rated * ONE_SPEED / 100) else None
    )


def evaluate(record: Record, out: Outcome) -> None:
    base = Base(record)
    centrifugal.measure_performance(base, out)
    out.set_points(base.points, {c.TEMPERATURE: base.temperature, r.DENSITY: base.density})
    groups = group_speeds(base.speed.mean)
    means = np.array([base.speed.mean[members].mean() for members in groups])
    at_rated = _rated_group(means, record.number(s.RATED_SPEED))
    out.decisive = _decisive(base, groups, means)
    flows = [distinct_flows(base.flow.mean[members]) for members in groups]
    _judge_programme(base, out, means, flows)
    conditions.judge_hydraulic_test(base, out)
    conditions.judge_instruments(out, base.metered_power)
    if base.metered_power.uses(c.DRIVER_POWER, c.WATTMETER_A).any():
        out.warn(c.INPUT_POWER.words, message("jbt8126.by_motor"), None, "jbt8126.by_motor.advice", clause("8.2"))
    judge_stability(base, out, base.flow, base.torque, base.input_power, base.speed)

    results = (c.SPEED, c.FLOW, r.HEAD, c.INPUT_POWER, r.OUTPUT_POWER, r.EFFICIENCY, c.TEMPERATURE)
    out.point_table("points", "sheet.table.points", results)
    drawn = sorted(sorted(range(len(groups)), key=lambda index: -len(groups[index]))[: universal.MOST_SPEEDS])
    warn_of_implausible(out, r.HEAD)
    banded = bool(record.sections.bands)
    for index in drawn:
        if not (banded and index == at_rated):  # those points get this warning with their bands
            _warn_of_strays(base, out, groups[index])
    if banded:
        _judge_bands(base, out, None if at_rated is None else groups[at_rated])
    fitted = [universal.fit_speed(out, groups[index]) for index in drawn]
    out.charts[:0] = universal.draw(out, fitted)
    _summarise(
        out, fitted, [len(flows[index]) for index in drawn], drawn.index(at_rated) if at_rated in drawn else None
    )


def _decisive(base: Base, groups: Sequence[Indices], means: Array) -> int | None:
    """At the speed nearest the rated one, the flow nearest the rated one, or else the middle flow."""
    if not groups:
        return None
    members = groups[nearest(means, base.record.number(s.RATED_SPEED) or float(means[-1])) or 0]
    flow = base.flow.mean[members]
    known = np.sort(flow[np.isfinite(flow)])
    if not known.size:
        return None
    return int(members[nearest(flow, base.record.number(s.RATED_FLOW) or float(known[len(known) // 2]))])


def _judge_programme(base: Base, out: Outcome, means: Array, flows: Sequence[Array]) -> None:
    rated, speeds = base.record.number(s.RATED_SPEED), clause("7.1.1.1")

    def at_speed(index: int) -> Value:
        return c.SPEED.measure(round(float(means[index])))

    out.condition(speeds, "jbt8126.speeds", advice="jbt8126.speeds.advice").count(len(means), _FEWEST_SPEEDS)
    closest = nearest(means, rated) if rated else None
    out.condition(speeds, "jbt8126.rated_speed", c.SPEED, "jbt8126.rated_speed.advice").near(
        None if closest is None else float(means[closest]), rated, ONE_SPEED
    )
    if rated:
        # A speed set to an end of the range may read a little beyond it.
        low, high = _USUAL_SPEEDS
        shares = 100 * means / rated
        at_an_end = [np.abs(shares / end - 1) <= ONE_SPEED / 100 for end in _USUAL_SPEEDS]
        shares = np.where(np.any(at_an_end, axis=0), np.clip(shares, low, high), shares)
        out.recommendation(speeds, "centrifugal.speed.subject", "%").within(shares, low, high, at=at_speed)
    counts = np.array([len(each) for each in flows], dtype=float)
    out.condition(clause("7.1.1.2"), _FLOWS, advice="jbt8126.flows.advice").at_least(counts, _FEWEST_FLOWS, at=at_speed)
    gaps = np.array([np.diff(each).max() / np.diff(each).mean() if len(each) > 1 else 1.0 for each in flows])
    out.recommendation(clause("7.1.1.2"), "jbt8126.evenness", advice="jbt8126.evenness.advice").at_most(
        gaps, _WIDEST_GAP, at=at_speed
    )
    measured = (base.flow, base.gauge_difference, base.speed, base.input_power)
    conditions.judge_complete(
        out, clause("7.1.1.3"), base.points, {each.field: np.isnan(each.mean) for each in measured}
    )


def _warn_of_strays(base: Base, out: Outcome, members: Indices) -> None:
    only = np.full(len(base.points), np.nan)
    only[members] = 1
    for quantity in (base.gauge_difference, base.input_power):
        warn_of_strays(out, base.flow.mean * only, quantity, against=quantity.mean * only)


def _summarise(out: Outcome, fitted: Sequence[universal.SpeedCurves], flows: list[int], rated: int | None) -> None:
    best = [universal.best_point(each) for each in fitted]
    rows = [
        {c.SPEED: each.speed, _FLOWS: count, **point} for each, count, point in zip(fitted, flows, best, strict=True)
    ]
    out.results["speeds"] = [{field.name: value for field, value in row.items()} for row in rows]
    if rows:
        out.table("speeds", "jbt8126.by_speed", {field: [row[field] for row in rows] for field in rows[0]})
    for field, value in best[rated].items() if rated is not None else ():
        if np.isfinite(value):
            out.fact(field, value, label=message("jbt8126.at_rated_speed", quantity=field.words))


def _judge_bands(base: Base, out: Outcome, members: Indices | None) -> None:
    """Bands describe the pump at its rated speed, so they judge the points of that speed alone."""
    record = base.record
    if members is None:
        for band in record.sections.bands:
            subject = message("check.band.subject", quantity=band.y.words)
            judge = out.limit(centrifugal.CLAUSE, subject, advice="jbt8126.rated_speed.advice")
            judge.holds(None, message("jbt8126.no_rated_points"))
        return
    part = Outcome(replace(record, readings=record.readings.where(np.isin(base.points.of_row, members))))
    centrifugal.evaluate(part.record, part)
    out.checks += [
        check
        for check in part.checks
        if check.clause == centrifugal.CLAUSE or check.subject.code == "check.stray.subject"
    ]
    out.row_notes += part.row_notes
    out.suspects |= {int(members[index]) for index in part.suspects}
    out.facts += [fact for fact in part.facts if fact.label.code == "check.band.guarantee"]
    out.charts += [replace(part.charts[0], title=Message("jbt8126.rated_chart")), *part.charts[1:]]
    if "guarantee_points" in part.results:
        out.results["guarantee_points"] = part.results["guarantee_points"]
    for name, zones in part.zones.items():
        by_point = dict(zip(members.tolist(), zones, strict=True))
        out.zones[name] = [by_point.get(index) for index in range(len(base.points))]
    converted = (r.FLOW_AT_RATED_SPEED, r.HEAD_AT_RATED_SPEED, r.POWER_AT_RATED_SPEED)
    for result in converted:
        values = np.full(len(base.points), np.nan)
        values[members] = part[result]
        out.set_points(base.points, {result: values})
    labels = [str(base.points.labels[index]) for index in members.tolist()]
    cells = {result: part[result] for result in (*converted, r.EFFICIENCY)}
    out.table("at_rated_speed", "sheet.table.at_rated_speed", {c.POINT: labels, **cells})
    out.note("jbt8126.bands_at_rated_speed")


def guide(record: Record) -> Iterator[Step]:
    base, rated = Base(record), record.number(s.RATED_SPEED)
    warm = record.readings[c.TEMPERATURE]
    warm = warm[np.isfinite(warm)]
    yield Step(
        message("jbt8126.step.heat"), bool(warm.size and (not_above(HOT[0], warm) & not_above(warm, HOT[1])).all())
    )
    groups = group_speeds(base.speed.mean)[: universal.MOST_SPEEDS]
    means = np.array([base.speed.mean[members].mean() for members in groups])
    steps = [
        (float(mean), len(distinct_flows(base.flow.mean[members]))) for mean, members in zip(means, groups, strict=True)
    ]
    if rated:
        if _rated_group(means, rated) is None:
            steps.append((rated, 0))
        while len(steps) < _FEWEST_SPEEDS:
            free = max(_SUGGESTED_SPEEDS, key=lambda share: min(abs(rated * share / 100 - taken) for taken, _ in steps))
            steps.append((rated * free / 100, 0))
    for speed, count in sorted(steps):
        text = message(
            "jbt8126.step.speed", speed=c.SPEED.measure(float(f"{speed:.3g}")), count=count, least=_FEWEST_FLOWS
        )
        at = [aims.speed_near(speed, speed * ONE_SPEED / 200), Aim(c.TEMPERATURE, aims.temperature, *HOT)]
        yield Step(text, count >= _FEWEST_FLOWS, aims=at, apart=Apart(c.FLOW, aims.flow, 5))
    if not rated:
        yield Step(message("jbt8126.step.speeds"), False)


PERFORMANCE = Procedure(
    id="jbt8126.performance",
    standard=conditions.STANDARD,
    clauses="7.1, 8, 9.4",
    evaluate=evaluate,
    guide=guide,
    readings=(
        c.POINT,
        c.SPEED_METHODS,
        c.FLOW_METHODS,
        c.PRESSURE_METHODS_WITH_CELL,
        c.POWER_METHODS,
        *c.TEMPERATURES,
        c.REMARK,
    ),
    uses=(*conditions.PARTICULARS, s.RATED_FLOW, s.SERVICE_DENSITY, *s.BORES, *s.GAUGE_HEIGHTS, *s.LIQUID),
    checklist=(*conditions.HYDRAULIC_CHECKLIST, conditions.item("free_of_cavitation", "7.1.2.6")),
    bands=centrifugal.PERFORMANCE.bands,
    pump_kinds=conditions.KINDS,
    units=conditions.UNITS,
)
