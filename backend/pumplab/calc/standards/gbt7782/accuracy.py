"""Flow calibration and metering accuracy (6.2.7), judged by 5.3.4."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from pumplab.calc import aims
from pumplab.calc import columns as c
from pumplab.calc import results as r
from pumplab.calc import settings as s
from pumplab.calc.base import Base
from pumplab.calc.checks import not_above, requirement, some
from pumplab.calc.declaration import Aim, Step
from pumplab.calc.fields import Array, Column, Field, Mask, Setting, agreed_limit
from pumplab.calc.messages import InputError, Measure, Message, message
from pumplab.calc.outcome import Outcome
from pumplab.calc.points import Points, group_points, mean_of
from pumplab.calc.record.model import Readings, Record
from pumplab.calc.standards.gbt7782 import calibration as cal
from pumplab.calc.standards.gbt7782 import conditions, ratings
from pumplab.calc.standards.gbt7782.calibration import FULL_STROKE, Calibration
from pumplab.calc.standards.gbt7782.common import clause, declare, item, judge_gaps
from pumplab.calc.standards.gbt7784.aims import held_at_rating
from pumplab.calc.uncertainty import Term, random_uncertainty, scaled

STROKE = Column("stroke", "percent", "S", required=True, positive=True, maximum=100, digits="exact")
SERIES = Column("series", choices=("steady", "repeat"), required=True, label="gbt7782.series")
NORMAL_FROM = Setting(
    "options.normal_flow_from", "percent", positive=True, maximum=100, label="gbt7782.normal_flow_from"
)
AGREED_ACCURACY = agreed_limit("metering_accuracy", cal.METERING_ACCURACY, label="gbt7782.agreed_accuracy")

MEAN_FLOW = Field("mean_flow", "flow", label="gbt7782.mean_flow")
STEADY_COUNT = Field("steady_readings", kind="integer", label="gbt7782.steady_readings")
REPEAT_COUNT = Field("repeat_readings", kind="integer", label="gbt7782.repeat_readings")
MAX_FLOW = Field("max_flow", "flow", "Qmax", label="gbt7782.max_flow")
SLOPE = Field("slope", "flow", "Kc", label="gbt7782.slope")
INTERCEPT = Field("intercept", "flow", "Qcs", label="gbt7782.intercept")
TURNDOWN_FROM = Field("turndown_from", "percent", label="gbt7782.turndown_from", digits="exact")
DEPARTURE = Field("departure", "percent", label="gbt7782.departure", digits=2)

_STEADY_READINGS = 3  # 6.2.7.1
_REPEAT_READINGS = {100.0: 3, 75.0: 2, 50.0: 2, 30.0: 1, 10.0: 1}  # 6.2.7.2, by stroke
_FEWEST_STROKES = 3  # a line through two says nothing of linearity
_SAME_MARK = 0.5  # % of the full stroke


def _by_stroke(readings: Readings) -> Points:
    descending, of_row = np.unique(-np.round(readings[STROKE], 6), return_inverse=True)
    return Points((-descending).tolist(), of_row, readings.rows, STROKE)


def _evaluate(record: Record, out: Outcome) -> None:
    readings, points = record.readings, _by_stroke(record.readings)
    base = Base(record, points, temperature=mean_of(readings[c.TEMPERATURE]))
    base.need(base.flow)
    factor = np.ones(len(readings))
    if base.speed.measured:
        factor = np.nan_to_num(record.need(s.RATED_SPEED) / base.speed.rows, nan=1.0)
    flow, steady = base.flow.rows * factor, readings.equal(SERIES, "steady")
    calibration = cal.calibrate(points, flow, steady)
    counts = [points.count(np.where(series, flow, np.nan)) for series in (steady, ~steady)]
    out.set_points(
        points,
        {
            STEADY_COUNT: counts[0].astype(int).tolist(),
            REPEAT_COUNT: counts[1].astype(int).tolist(),
            MEAN_FLOW: points.mean(flow),
            cal.CALIBRATED_FLOW: calibration.flow_at(calibration.strokes),
            **calibration.accuracies,
        },
    )
    out.decisive = 0
    out.estimate(MEAN_FLOW, _flow_terms(base, flow, points.mean(factor)))
    _judge_limits(record, out, calibration)
    out.result(MAX_FLOW, calibration.max_flow, uncertainty=float(np.nan_to_num(out.uncertainty(MEAN_FLOW)[0])))
    out.result(SLOPE, calibration.slope)
    out.result(INTERCEPT, calibration.intercept)
    _judge_programme(record, out, points, *counts)
    judge_gaps(out, clause("6.2.7.1"), [(c.FLOW, np.isnan(flow))])
    conditions.judge_accuracy_test(base, out)
    _show(record, out, calibration, base, flow)


def _flow_terms(base: Base, flow: Array, factor: Array) -> list[Term]:
    """The scatter is that of the flows at rated speed, which already holds the speed's."""
    points = base.points
    mean = points.mean(flow)
    scatter = random_uncertainty(points.deviation(flow), points.count(flow))
    return [
        *scaled(base.flow.systematic(), factor),
        *scaled(base.speed.systematic(), np.nan_to_num(-mean / base.speed.mean)),
        Term(c.FLOW, mean, scatter, np.ones(len(mean)), random=True),
    ]


def _judge_limits(record: Record, out: Outcome, calibration: Calibration) -> None:
    cited, solids = clause("5.3.4"), record.flag(ratings.CARRIES_SOLIDS)
    _judge_range(record, out, calibration)
    limits = [record.number(AGREED_ACCURACY), None if solids else cal.ACCURACY_LIMIT]
    most = min((abs(limit) for limit in limits if limit is not None), default=None)
    if solids:
        out.note("gbt7782.note.solids")
    for field, values in calibration.accuracies.items():
        subject, value = message("gbt7782.at_full_stroke", quantity=field.words), float(values[0])
        least = -most if most is not None and field is cal.LINEARITY else None
        check = out.limit(cited, subject, field).within(value, least, most, optional=True)
        out.fact(field, value, label=subject, zone=check.zone if check else None)


def _judge_range(record: Record, out: Outcome, calibration: Calibration) -> None:
    """It fails where the readings show it to end too soon. One that they do not reach cannot be judged."""
    start, rated = calibration.turndown_from, record.number(s.RATED_TURNDOWN_FROM)
    out.results[TURNDOWN_FROM.name] = start
    found = Message("gbt7782.no_range") if start is None else cal.span_from(start)
    out.fact(TURNDOWN_FROM, found, label="gbt7782.adjustable_range")
    if rated is None:
        out.note("gbt7782.note.no_rated_range")
        return
    exceeded = calibration.exceeded
    abnormal = not not_above(record.number(NORMAL_FROM) or 0.0, rated)
    met: bool | None = None
    if start is not None and not_above(start, rated) and not abnormal:
        met = True
    elif abnormal or exceeded[calibration.strokes_in_range :][:1].any() or exceeded[calibration.strokes >= rated].any():
        met = False
    advice = "gbt7782.adjustable_range.unreached" if met is None else "gbt7782.adjustable_range.advice"
    judge = out.limit(clause("5.3.4"), "gbt7782.adjustable_range", advice=advice)
    judge.holds(
        met,
        found,
        requirement(cal.span_from(rated), None),
        zone=None if met is None else "clear_pass" if met else "clear_fail",
    )


def _prescribed(record: Record) -> dict[float, int]:
    """The strokes to measure, each with its number of repeat readings. 6.2.7.4 drops those without normal flow."""
    shortest = record.number(NORMAL_FROM) or 0.0
    return {stroke: count for stroke, count in _REPEAT_READINGS.items() if not_above(shortest, stroke)}


def _near(strokes: Array, mark: float) -> Mask:
    return not_above(np.abs(strokes - mark), 0 if mark == FULL_STROKE else _SAME_MARK)


def _judge_programme(record: Record, out: Outcome, points: Points, steady: Array, repeated: Array) -> None:
    strokes, prescribed = np.array(points.labels, dtype=float), _prescribed(record)
    missing = [mark for mark in prescribed if not _near(strokes, mark).any()]
    # Below the last stroke read, and outside the rated range, the flow may have been abnormal: only a person can tell.
    floor = min(strokes.min(), record.number(s.RATED_TURNDOWN_FROM) or FULL_STROKE)
    doubtful = [mark for mark in missing if mark < floor and record.number(NORMAL_FROM) is None]
    judge = out.condition(clause("6.2.7.1"), "gbt7782.strokes", advice="gbt7782.strokes.advice")
    judge.holds(missing == doubtful, _marks(strokes.tolist()), _marks([m for m in prescribed if m not in doubtful]))
    if doubtful:
        judge = out.condition(clause("6.2.7.4"), "gbt7782.short_strokes")
        judge.holds(None, message("gbt7782.not_measured", strokes=_marks(doubtful)), Message("gbt7782.abnormal_flow"))
    if len(strokes) < len(_REPEAT_READINGS):
        out.condition(clause("6.2.7.4"), "gbt7782.stroke_count").count(len(strokes), _FEWEST_STROKES)
    more = "gbt7782.read_more"
    out.condition(clause("6.2.7.1"), STEADY_COUNT, advice=more).at_least(steady, _STEADY_READINGS, at=points.place)
    needed = np.max([np.where(_near(strokes, mark), count, 0) for mark, count in _REPEAT_READINGS.items()], axis=0)
    out.condition(clause("6.2.7.2"), REPEAT_COUNT, advice=more).at_least(repeated, needed, at=points.place)
    if (unrepeated := (needed == 0) & (repeated == 0)).any():
        found = message("gbt7782.not_measured", strokes=_marks(strokes[unrepeated].tolist()))
        out.warn("gbt7782.extra_strokes", found, None, more, clause("6.2.7.2"))


def _marks(strokes: list[float]) -> Message:
    return message("sheet.text", text=some([Measure(stroke, "%") for stroke in strokes]))


def _show(record: Record, out: Outcome, calibration: Calibration, base: Base, flow: Array) -> None:
    readings = record.readings
    out.point_table("accuracies", "gbt7782.accuracies", list(out.fields.values()), "gbt7782.accuracies.note")
    order = np.lexsort((readings.equal(SERIES, "repeat"), base.points.of_row))
    rows = readings.where(order)
    departure = 100 * (flow - calibration.flow_at(readings[STROKE])) / calibration.max_flow
    columns = {
        STROKE: rows[STROKE],
        SERIES: rows.cells(SERIES),
        c.FLOW: base.flow.rows[order],
        c.SPEED: base.speed.rows[order],
        r.FLOW_AT_RATED_SPEED: flow[order],
        DEPARTURE: departure[order],
    }
    out.table("single_readings", "gbt7782.single_readings", columns)
    out.chart(cal.calibration_chart(calibration, readings[STROKE], flow, record.number(s.RATED_TURNDOWN_FROM)))
    if unconverted := readings.rows[np.isnan(base.speed.rows) & ~np.isnan(flow)].tolist():
        out.note(message("gbt7782.note.unconverted", rows=some(unconverted)))


def _stroke(record: Record) -> Array:
    return group_points(record.readings).mean(record.readings[STROKE])


def _aims(record: Record, stroke: float) -> list[Aim]:
    """The stroke is told by its own scale and never by the flow, which is what the test judges."""
    with suppress(InputError):
        return [Aim(STROKE, _stroke, *aims.around(stroke, _SAME_MARK)), *held_at_rating(record)]
    return []


def _guide(record: Record) -> Iterator[Step]:
    readings, plan = record.readings, _prescribed(record)
    for extra in (record.number(NORMAL_FROM), record.number(s.RATED_TURNDOWN_FROM)):
        if extra and not_above(record.number(NORMAL_FROM) or 0, extra):
            plan.setdefault(extra, 1)
    read = readings.filled(c.FLOW) | (readings.filled(c.TIME) & (readings.filled(c.VOLUME) | readings.filled(c.MASS)))
    rated_flow = record.number(s.RATED_FLOW)
    for series in SERIES.choices:
        for stroke, repeats in sorted(plan.items(), reverse=True):
            needed = _STEADY_READINGS if series == "steady" else repeats
            done = int((read & readings.equal(SERIES, series) & _near(readings[STROKE], stroke)).sum())
            text = message(f"gbt7782.step.{series}", stroke=STROKE.measure(stroke), count=needed, done=done)
            if rated_flow and series == "steady":
                text = message("gbt7782.step.about", step=text, flow=c.FLOW.measure(rated_flow * stroke / 100))
            singly = series == "repeat"
            still_there = singly and _near(readings[STROKE][read][-1:], stroke).any()
            labels: dict[str, float | str] = {STROKE.name: stroke, SERIES.name: series}
            yield Step(
                text, done >= needed, labels, needed, [] if still_there else _aims(record, stroke), singly=singly
            )


ACCURACY = declare(
    "accuracy",
    "6.2.7, 5.3.4, 6.4.8, 6.4.9, 6.5.2",
    evaluate=_evaluate,
    guide=_guide,
    readings=(STROKE, SERIES, *conditions.ACCURACY_READINGS, c.REMARK),
    uses=(
        s.RATED_TURNDOWN_FROM,
        s.RATED_FLOW,
        ratings.CARRIES_SOLIDS,
        *conditions.ACCURACY_SETTINGS,
        NORMAL_FROM,
        AGREED_ACCURACY,
    ),
    checklist=(*conditions.ACCURACY_CHECKLIST, item("stroke_reset", "6.2.7.2")),
)
