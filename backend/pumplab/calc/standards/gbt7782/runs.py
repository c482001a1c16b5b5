"""The timed runs: without load (6.2.1), in stages of pressure (6.2.2), and at overpressure (6.2.11.2)."""

from collections.abc import Callable, Sequence

import numpy as np

from pumplab.calc import columns as c
from pumplab.calc import settings as s
from pumplab.calc.base import Base
from pumplab.calc.checks import not_above
from pumplab.calc.declaration import MethodGroup
from pumplab.calc.fields import Column
from pumplab.calc.forms.bounds import Bounded
from pumplab.calc.forms.stages import Stage, Stages
from pumplab.calc.messages import Measure, Message, message
from pumplab.calc.outcome import Outcome
from pumplab.calc.points import row_place
from pumplab.calc.record.model import Record
from pumplab.calc.standards.gbt7782 import conditions, ratings
from pumplab.calc.standards.gbt7782.common import clause, declare, item
from pumplab.calc.standards.gbt7782.parts import REQUIRED_PRESSURE
from pumplab.calc.standards.gbt7784 import rules as gbt
from pumplab.calc.standards.gbt7784.conditions import judge_speed
from pumplab.calc.standards.gbt7784.running import judge_stretches

WATER = Bounded(clause("6.1.2"), c.TEMPERATURE, least=0, most=conditions.HOTTEST_WATER, kind="condition")


def heating(number: str, *, optional: bool = False) -> tuple[Bounded, ...]:
    """The limits on the oil and the bearings, which 5.3.1 and 5.3.2 both set."""
    return (
        Bounded(clause(number), c.OIL_TEMPERATURE, most=ratings.HOTTEST_OIL, optional=optional, uncertain=True),
        Bounded(clause(number), c.BEARING_TEMPERATURE, most=ratings.HOTTEST_BEARING, optional=optional, uncertain=True),
    )


def _held(number: str, name: Message, hours: float, column: Column, least: float | None, most: float | None) -> Stage:
    return Stage(
        clause(number), name, hours, [Bounded(clause(number), column, least=least, most=most, kind="condition")]
    )


def _no_load_plan(record: Record) -> Sequence[Stage]:
    return [
        _held("6.2.1.2", Message("gbt7782.stage.zero_flow"), 0.5, c.STROKE, None, 0),
        _held("6.2.1.3", Message("gbt7782.stage.full_stroke"), 0.5, c.STROKE, 100, None),
    ]


def _loading_plan(record: Record) -> Sequence[Stage]:
    rated, number, gauge = record.need(s.RATED_OUTLET_PRESSURE), "6.2.2.1", c.OUTLET_PRESSURE
    room = rated * gbt.STEP_TOLERANCE / 100

    def step(name: Message, hours: float, pressure: float) -> Stage:
        return _held(number, name, hours, gauge, pressure - room, pressure + room)

    if not not_above(rated, 5):
        shares = {share: rated * share / 100 for share in (25, 50, 75)}
        first = [
            step(message("gbt7782.stage.share", share=Measure(share, "%"), pressure=gauge.measure(at)), 0.25, at)
            for share, at in shares.items()
        ]
    elif not_above(1, rated):
        first = [step(message("gbt7782.stage.at", pressure=gauge.measure(1)), 0.5, 1)]
    else:
        least = gbt.least_pressure(record)
        first = [_held(number, message("gbt7782.stage.open", pressure=gauge.measure(least)), 0.5, gauge, None, least)]
    full = message("gbt7782.stage.full_load", pressure=gauge.measure(rated))
    return [*first, _held(number, full, 2, gauge, rated, rated + room)]


def _overpressure_plan(record: Record) -> Sequence[Stage]:
    pressure = ratings.overpressure(record)
    name = message("gbt7782.stage.overpressure", pressure=c.OUTLET_PRESSURE.measure(pressure))
    return [_held("6.2.11.2", name, 5 / 60, c.OUTLET_PRESSURE, pressure, None)]


def _stages(plan: Callable[[Record], Sequence[Stage]], logged: Sequence[Column], number: str, **more: bool) -> Stages:
    return Stages(
        plan, logged, limits=heating(number, **more), normal_clause=clause(number), normal_label="gbt7782.normal"
    )


_NO_LOAD = _stages(_no_load_plan, (c.STROKE, c.SPEED), "5.3.1")
_LOADING = _stages(_loading_plan, (c.OUTLET_PRESSURE, c.SPEED, c.TEMPERATURE), "5.3.1")
_OVERPRESSURE = _stages(_overpressure_plan, (c.OUTLET_PRESSURE, c.SPEED, c.TEMPERATURE), "5.3.8", optional=True)


def _run(stages: Stages, record: Record, out: Outcome, number: str) -> None:
    """Time counts towards a stage only with the stroke or the pressure at which it was run."""
    points, readings = stages.evaluate(record, out), record.readings
    speed = Base(record, points).speed
    out.set_points(points, {c.SPEED: speed.mean})
    limited = [limit.column for limit in stages.limits if not limit.optional or readings.has(limit.column)]
    judge_stretches(out, clause(number), readings, stages.logged[:1], (c.NORMAL, *limited))
    # Each reading is judged, since a mean would hide a slow stretch; and a stage without one cannot be.
    judged = ~np.isnan(speed.rows) | np.isnan(speed.mean)[points.of_row]
    judge_speed(out, speed.rows[judged], row_place(readings.where(judged)))
    for limit in stages.limits:
        if readings.has(limit.column):
            label = message("gbt7784.highest", quantity=limit.column.words)
            out.fact(limit.column, float(np.nanmax(readings[limit.column])), label=label)


def _run_under_pressure(stages: Stages, record: Record, out: Outcome, number: str) -> None:
    _run(stages, record, out, number)
    conditions.judge_pressure_gauge(out, c.OUTLET_PRESSURE, float(np.fmax.reduce(out[c.OUTLET_PRESSURE])))
    conditions.judge_water(out)
    WATER.judge(out, record.readings)


def _evaluate_overpressure(record: Record, out: Outcome) -> None:
    out.result(REQUIRED_PRESSURE, ratings.overpressure(record))
    _run_under_pressure(_OVERPRESSURE, record, out, "6.2.11.2")


def _with_speed_methods(stages: Stages) -> list[Column | MethodGroup]:
    return [c.SPEED_METHODS if column is c.SPEED else column for column in stages.readings]


_UNDER_PRESSURE = (s.required(s.RATED_OUTLET_PRESSURE), s.RATED_SPEED, s.LIQUID_NAME, *conditions.GAUGE_SETTINGS)

NO_LOAD = declare(
    "no_load",
    "6.2.1, 5.3.1",
    evaluate=lambda record, out: _run(_NO_LOAD, record, out, "6.2.1.1"),
    guide=_NO_LOAD.guide,
    readings=_NO_LOAD.readings,
    uses=(s.RATED_SPEED,),
    checklist=(
        item("valves_open", "6.2.1.2"),
        item("stayed_at_zero", "6.2.1.2", "limit"),
        item("adjusts_smoothly", "6.2.1.3", "limit"),
    ),
)
LOADING = declare(
    "loading",
    "6.2.2, 5.3.1",
    evaluate=lambda record, out: _run_under_pressure(_LOADING, record, out, "6.2.2.1"),
    guide=_LOADING.guide,
    readings=_with_speed_methods(_LOADING),
    uses=_UNDER_PRESSURE,
    checklist=(*conditions.CHECKLIST, item("raised_gradually", "6.2.2.1"), item("valve_group", "6.2.2.2")),
)
OVERPRESSURE = declare(
    "overpressure",
    "6.2.11.2, 5.3.8",
    evaluate=_evaluate_overpressure,
    guide=_OVERPRESSURE.guide,
    readings=_with_speed_methods(_OVERPRESSURE),
    uses=_UNDER_PRESSURE,
    checklist=(conditions.FULL_STROKE, item("valves_readjusted", "6.2.11.2")),
)
