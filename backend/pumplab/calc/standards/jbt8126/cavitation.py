"""The cavitation test (7.2, 8.5, 8.6): ten falling values of NPSH at each flow."""

import numpy as np

from pumplab.calc import aims
from pumplab.calc import columns as c
from pumplab.calc import settings as s
from pumplab.calc.checks import not_above
from pumplab.calc.declaration import Aim, Procedure
from pumplab.calc.forms.cavitation import Fall
from pumplab.calc.messages import message
from pumplab.calc.outcome import Outcome
from pumplab.calc.record.model import Record
from pumplab.calc.standards.centrifugal import cavitation as centrifugal
from pumplab.calc.standards.centrifugal import suction
from pumplab.calc.standards.centrifugal.suction import Curves
from pumplab.calc.standards.jbt8126 import conditions
from pumplab.calc.standards.jbt8126.conditions import ONE_SPEED, clause
from pumplab.calc.standards.jbt8126.stability import judge_stability

_FEWEST_POINTS = 10
_USUAL_FLOWS = {"small": 70, "rated": 100, "large": 120}  # % of the rated flow: the standard gives no figures
_DIVISION = 0.5  # % of the differential pressure before the head falls
_HOT = Aim(c.TEMPERATURE, aims.temperature, *conditions.HOT)


def evaluate(record: Record, out: Outcome) -> None:
    curves = suction.measure_cavitation(record, out)
    base = curves.base
    centrifugal.show_and_judge(out, curves)
    _judge_programme(curves, out)
    centrifugal.judge_curves(out, curves, stages=clause("7.2.1.2"), flow=clause("7.2.2.7"), speed=clause("7.2.1.1"))
    _judge_order(curves, out)
    unread = np.isnan(curves.each(lambda fall: fall.critical))
    found = message("jbt8126.critical.unread", series=curves.series.named(unread)) if unread.any() else None
    out.condition(clause("8.6"), suction.NPSH_CRITICAL, advice="centrifugal.last_drop.advice").holds(
        not unread.any(), found or message("jbt8126.critical.read"), message("jbt8126.critical.read")
    )
    conditions.judge_hydraulic_test(base, out)
    _judge_divisions(curves, out)
    judge_stability(base, out, base.speed)


def _judge_programme(curves: Curves, out: Outcome) -> None:
    base, at, general = curves.base, curves.series.place, clause("7.2.1.1")
    measured = (base.speed, base.flow, base.inlet_pressure, base.gauge_difference, base.column(c.TEMPERATURE))
    conditions.judge_complete(out, general, base.points, {each.field: np.isnan(each.mean) for each in measured})
    out.recommendation(general, c.SPEED).near(curves.speed, out.record.number(s.RATED_SPEED), ONE_SPEED, at=at)
    out.recommendation(general, "jbt8126.series").count(len(curves.series), len(_USUAL_FLOWS))
    out.condition(clause("7.2.1.3"), "centrifugal.npsh_count", advice="centrifugal.npsh_count.advice").at_least(
        centrifugal.count_points(curves), _FEWEST_POINTS, at=at
    )
    out.recommendation(
        clause("7.2.1.3"), "jbt8126.critical_step", suction.NPSH, "jbt8126.critical_step.advice"
    ).at_most(curves.each(_critical_step), curves.each(_mean_step), at=at)


def _critical_step(fall: Fall) -> float | None:
    """The step in NPSH within which the critical point lies."""
    if fall.critical is None:
        return None
    after = int(np.clip(np.searchsorted(-fall.x, -fall.critical), 1, len(fall.x) - 1))
    return float(fall.x[after - 1] - fall.x[after])


def _mean_step(fall: Fall) -> float | None:
    return float(np.ptp(fall.x)) / (len(fall.x) - 1) if len(fall.x) > 1 else None


def _judge_order(curves: Curves, out: Outcome) -> None:
    """At 80 °C, 0.1 K moves the NPSH by 2 cm, so a step back counts only if the inlet pressure rose too."""
    npsh, inlet = out[suction.NPSH], curves.base.inlet_pressure.mean
    back = np.zeros(len(npsh), dtype=bool)
    for fall in curves.falls:
        taken = np.sort(fall.order)
        earlier, later = taken[:-1], taken[1:]
        back[later] = ~not_above(npsh[later], npsh[earlier]) & ~not_above(inlet[later], inlet[earlier])
    falling = message("jbt8126.order.falling")
    found = message("jbt8126.order.rises", points=curves.base.points.named(back)) if back.any() else falling
    out.condition(clause("7.2.1.4"), "jbt8126.order", advice="jbt8126.order.advice").holds(
        not back.any(), found, falling
    )


def _judge_divisions(curves: Curves, out: Outcome) -> None:
    """Against the series with the least differential pressure."""
    base = curves.base
    initial = curves.each(lambda fall: base.gauge_difference.mean[fall.order[:3]].mean() if len(fall.order) else None)
    most = float(np.nanmin(initial)) * _DIVISION / 100 if np.isfinite(initial).any() else None
    for column in dict.fromkeys(part.column for part in (*base.inlet_pressure.parts, *base.gauge_difference.parts)):
        subject = message("jbt8126.division", quantity=column.words)
        out.condition(clause("6.3.2.4"), subject, column, "check.instrument.advice").at_most(
            out.record.instrument(column).resolution, most
        )


CAVITATION = Procedure(
    id="jbt8126.cavitation",
    standard=conditions.STANDARD,
    clauses="7.2, 8.5, 8.6, 9.5",
    evaluate=evaluate,
    guide=lambda record: centrifugal.series_steps(record, _FEWEST_POINTS, _USUAL_FLOWS, [_HOT]),
    readings=(
        suction.SERIES,
        c.POINT,
        c.SPEED_METHODS,
        c.FLOW_METHODS,
        suction.PRESSURE_METHODS,
        c.TEMPERATURE,
        c.REMARK,
    ),
    uses=(*conditions.PARTICULARS, *suction.SETTINGS),
    checklist=(
        conditions.item("closed_bench", "6.4.1"),
        *conditions.HYDRAULIC_CHECKLIST,
        conditions.item("inlet_tight", "7.2.1.5"),
    ),
    bands=centrifugal.BANDS,
    pump_kinds=conditions.KINDS,
    units=conditions.UNITS,
)
