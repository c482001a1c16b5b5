"""A diaphragm pump's hydraulic chamber valves (6.2.4, 5.2.4), and the bench's line valve (6.1.7)."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pumplab.calc import settings as s
from pumplab.calc.declaration import Step
from pumplab.calc.fields import Column, Field
from pumplab.calc.forms.bounds import Bounded, Source
from pumplab.calc.forms.inspection import Inspection, Item
from pumplab.calc.messages import Message, message
from pumplab.calc.outcome import Outcome
from pumplab.calc.points import mean_of, row_place
from pumplab.calc.record.model import Record
from pumplab.calc.standards.gbt7782 import conditions, ratings
from pumplab.calc.standards.gbt7782.common import clause, declare, inspect, item

OPENING = Column("opening_pressure", "pressure", measured=True, positive=True, label="gbt7782.opening_pressure")
RESEATING = Column("reseating_pressure", "pressure", minimum=0, label="gbt7782.reseating_pressure")
VACUUM = Column("vacuum_degree", "percent", minimum=0, maximum=100, label="gbt7782.vacuum_degree", digits="exact")
RESEATING_RATIO = Field("reseating_ratio", "percent", label="gbt7782.reseating_ratio", digits=1)

_TRIALS = 3
_LEAST_RESEATING = 80.0  # % of the opening pressure
_SETTING_TOLERANCE = 0.05  # of the rated pressure, as for any prescribed pressure


def _line_setting(side: int) -> Source:
    def limit(record: Record) -> float | None:
        setting = ratings.line_valve_pressure(record)
        if setting is None:
            return None
        room = _SETTING_TOLERANCE * record.need(s.RATED_OUTLET_PRESSURE)
        return max(setting + side * room, ratings.line_valve_floor(record))

    return limit


_LINE = Bounded(clause("6.1.7"), OPENING, least=_line_setting(-1), most=_line_setting(1), kind="condition", needed=True)
_VALVES = Inspection(
    "gbt7782.valve",
    [
        Item(
            "chamber",
            clause("6.2.4"),
            values=(Bounded(clause("5.2.4"), OPENING), Bounded(clause("5.2.4"), RESEATING)),
            repeats=_TRIALS,
        ),
        Item(
            "compensating",
            clause("5.2.4"),
            values=(Bounded(clause("5.2.4"), VACUUM, least=80, kind="recommendation", optional=True),),
            optional=True,
        ),
        Item("line", clause("6.1.7"), values=(_LINE,), observed=False),
    ],
)


def _valves(record: Record) -> Inspection:
    """A plunger pump has no hydraulic chamber: only its line valve is needed."""
    chamber, *others = _VALVES.items
    return replace(_VALVES, items=[replace(chamber, optional=record.text(s.KIND) == "plunger"), *others])


def _evaluate(record: Record, out: Outcome) -> None:
    readings = record.readings
    readings.refuse(readings[RESEATING] > readings[OPENING], RESEATING, message("gbt7782.reseats_above_opening"))
    if readings.equal(_VALVES.item, "chamber").any():
        _judge_chamber_valve(record, out)
    out.fact(OPENING, ratings.line_valve_pressure(record), label=ratings.LINE_VALVE.label)
    out.results["line_valve_pressure"] = ratings.line_valve_pressure(record)
    inspect(_valves(record), record, out)
    conditions.judge_pressure_gauge(out, OPENING, float(np.fmin.reduce(readings[OPENING])))


def _judge_chamber_valve(record: Record, out: Outcome) -> None:
    rows = record.readings.where(record.readings.equal(_VALVES.item, "chamber"))
    opening, at, cited = rows[OPENING], row_place(rows), clause("5.2.4")
    stated = record.uncertainty(OPENING)
    spread = stated.at(opening) if stated else None
    least, most = ratings.least_opening(record), ratings.most_opening(record)
    out.limit(cited, "gbt7782.chamber_opening", OPENING).within(opening, least, most, uncertainty=spread, at=at)
    if most is None:
        judge = out.limit(cited, ratings.MOST_OPENING.words, OPENING, "gbt7782.highest_opening_pressure.advice")
        judge.at_most(opening, None, at=at)
    ratio = 100 * rows[RESEATING] / opening
    of_ratio = (
        100 * np.hypot(stated.at(rows[RESEATING]), ratio / 100 * stated.at(opening)) / opening if stated else None
    )
    out.limit(cited, RESEATING_RATIO).at_least(ratio, _LEAST_RESEATING, uncertainty=of_ratio, at=at)
    if (setting := record.number(ratings.RELIEF_SETTING)) is not None:
        margin = _SETTING_TOLERANCE * record.need(s.RATED_OUTLET_PRESSURE)
        judge = out.recommendation(clause("A"), "gbt7782.chamber_valve_setting.check", OPENING)
        judge.within(opening, setting - margin, setting + margin, at=at)
    out.results[OPENING.name] = mean_of(opening)
    out.fact(OPENING, mean_of(opening), label="gbt7782.mean_opening")
    out.result(RESEATING_RATIO, float(ratio.min()))


def _guide(record: Record) -> Iterator[Step]:
    def worded(pressure: float | None) -> Message:
        return message("sheet.text", text=OPENING.measure(pressure)) if pressure else Message("gbt7782.as_agreed")

    chamber, compensating, line = _valves(record).guide(record)
    if record.text(s.KIND) != "plunger":
        low, high = worded(ratings.least_opening(record)), worded(ratings.most_opening(record))
        yield replace(chamber, text=message("gbt7782.step.chamber", valve=chamber.text, low=low, high=high))
        yield compensating
    pressure = worded(ratings.line_valve_pressure(record))
    yield replace(line, text=message("gbt7782.step.line", valve=line.text, pressure=pressure))


RELIEF = declare(
    "relief",
    "6.2.4, 5.2.4, 6.1.7",
    evaluate=_evaluate,
    guide=_guide,
    readings=_VALVES.readings,
    uses=(
        s.required(s.RATED_OUTLET_PRESSURE),
        s.KIND,
        ratings.RELIEF_SETTING,
        ratings.MOST_OPENING,
        ratings.LINE_VALVE,
        *conditions.GAUGE_SETTINGS,
    ),
    checklist=(item("rated_running", "6.2.4"), item("discharges_fully", "5.2.4")),
)
