"""The seal test (7.3.1): with water, both running and under static pressure, or with compressed air."""

from collections.abc import Iterator

import numpy as np

from pumplab.calc import columns as c
from pumplab.calc import settings as s
from pumplab.calc.checks import not_above, some
from pumplab.calc.declaration import Procedure, Step
from pumplab.calc.fields import Column, Field, Mask
from pumplab.calc.forms.inspection import FINDINGS, SATISFACTORY, Inspection, Item
from pumplab.calc.messages import Message, Value, message
from pumplab.calc.outcome import Outcome
from pumplab.calc.points import row_place
from pumplab.calc.record.model import Readings, Record
from pumplab.calc.record.values import refusal
from pumplab.calc.standards.jbt8126 import conditions
from pumplab.calc.standards.jbt8126.conditions import HOT, ONE_SPEED, SEAL_LOCATION, clause

TEST_PRESSURE = Column("test_pressure", "pressure", "p", measured=True, minimum=0, label="jbt8126.test_pressure")
SETTLING_TIME = Column("settling_time", "time", minimum=0, digits="exact", label="jbt8126.settling_time")
AIR_LEAKAGE = Column("air_leakage", "leakage", unit="mL/min", measured=True, minimum=0, label="jbt8126.air_leakage")

_WATER, _AIR = clause("7.3.1.2"), clause("7.3.1.3")
_LEAST_HOURS = 3 / 60
_LEAST_PRESSURE = 0.05  # MPa
_OUTLET_FACTOR = 1.5
_COLD = (0, 40)  # °C
_SETTLING, _MEASURING = 10, 5  # s
_MOST_AIR = 0.6  # L/h, which is 10 mL/min

_NEEDED = {
    "running": (c.SPEED, c.DURATION, c.TEMPERATURE, SATISFACTORY),
    "static": (TEST_PRESSURE, c.DURATION, c.TEMPERATURE, SATISFACTORY),
    "air": (TEST_PRESSURE, SETTLING_TIME, c.TIME, AIR_LEAKAGE),
}
_LOGGED = (c.SPEED, TEST_PRESSURE, c.DURATION, c.TEMPERATURE, SETTLING_TIME, c.TIME, AIR_LEAKAGE)
_ITEMS = (Item("running", _WATER), Item("static", _WATER), Item("air", _AIR, observed=False))
_FORM = Inspection("jbt8126.seal_item", _ITEMS, _LOGGED)


def _rows(record: Record, *items: str) -> Readings:
    return record.readings.where(record.readings.equal(_FORM.item, *items))


def _begun(record: Record) -> list[Item]:
    """Either method will do, but one that was begun is judged whole, unless the pump has already leaked."""
    water = _rows(record, "running", "static")
    whole = len(water) > 0 and not (water[SATISFACTORY] == 0).any()
    return [item for item in _ITEMS if len(_rows(record, item.id)) or (whole and item.id != "air")]


def _static_pressure(record: Record) -> float:
    if (location := record.text(SEAL_LOCATION)) is None:
        raise refusal("record.missing_setting", SEAL_LOCATION.path, name=SEAL_LOCATION.words)
    return _LEAST_PRESSURE if location == "inlet" else _OUTLET_FACTOR * record.need(s.RATED_OUTLET_PRESSURE)


def evaluate(record: Record, out: Outcome) -> None:
    items = _begun(record)
    Inspection(_FORM.label, items, _LOGGED).evaluate(record, out)
    for item in items:
        if len(rows := _rows(record, item.id)):
            _judge_item(record, out, item, rows)
    if len(water := _rows(record, "running", "static")):
        conditions.judge_liquid(record, out, "6.1.2")
        _judge_temperature(out, water)
    elif not out.results[FINDINGS.name]:
        out.facts.pop(0)  # "no findings" would read as "no leak"
    conditions.judge_logged_instruments(record, out, TEST_PRESSURE, c.SPEED)
    conditions.ask_for_particulars(record, out)


def _judge_item(record: Record, out: Outcome, item: Item, rows: Readings) -> None:
    name, at = _FORM.item.choice(item.id), row_place(rows)

    def during(column: Column) -> Message:
        return message("form.during", subject=column.words, stage=name)

    def at_least(column: Column, least: float, among: Readings = rows) -> None:
        out.condition(item.clause, during(column), column).at_least(among[column], least, at=row_place(among))

    missing: dict[Field, Mask] = {column: ~rows.filled(column) for column in _NEEDED[item.id]}
    conditions.judge_complete(out, item.clause, conditions.each_row(rows), missing)
    if item.id == "air":
        at_least(TEST_PRESSURE, _LEAST_PRESSURE)
        at_least(SETTLING_TIME, _SETTLING)
        at_least(c.TIME, _MEASURING)
        _judge_air(record, out, rows)
        return
    if item.id == "running":
        judge = out.condition(item.clause, during(c.SPEED), c.SPEED)
        judge.near(rows[c.SPEED], record.need(s.RATED_SPEED), ONE_SPEED, at=at)
    else:
        at_least(TEST_PRESSURE, _static_pressure(record))
    if len(tight := rows.where(rows[SATISFACTORY] != 0)):  # a leak ends a trial early
        at_least(c.DURATION, _LEAST_HOURS, tight)


def _judge_air(record: Record, out: Outcome, rows: Readings) -> None:
    leakage, stated = rows[AIR_LEAKAGE], record.uncertainty(AIR_LEAKAGE)
    spread = stated.at(leakage) if stated else np.zeros(len(rows))
    check = out.limit(_AIR, AIR_LEAKAGE).at_most(leakage, _MOST_AIR, uncertainty=spread, at=row_place(rows))
    if check and rows.has(AIR_LEAKAGE):
        worst = int(np.nanargmax(leakage))
        out.result(AIR_LEAKAGE, float(leakage[worst]), uncertainty=float(spread[worst]), zone=check.zone)
    if stated is None:
        out.note(message("check.note.no_uncertainty", names=[AIR_LEAKAGE.words]))


def _judge_temperature(out: Outcome, water: Readings) -> None:
    read = water[c.TEMPERATURE]
    allowed = np.any([not_above(low, read) & not_above(read, high) for low, high in (_COLD, HOT)], axis=0)
    wrong = np.flatnonzero(~allowed & np.isfinite(read))
    shown = read[wrong] if wrong.size else np.unique(read[allowed])
    found: Value = some([c.TEMPERATURE.measure(value) for value in shown.tolist()], 4) or message("check.not_known")
    met = False if wrong.size else bool(allowed.all()) or None
    out.condition(clause("6.2.2"), c.TEMPERATURE).holds(met, found, message("jbt8126.seal_temperature"))


def guide(record: Record) -> Iterator[Step]:
    location, outlet = record.text(SEAL_LOCATION), record.number(s.RATED_OUTLET_PRESSURE)
    pressure: Value = message("jbt8126.step.static_pressure")
    if location == "inlet" or (location and outlet):
        pressure = TEST_PRESSURE.measure(_static_pressure(record))
    rated = record.number(s.RATED_SPEED)
    texts = {
        "running": message("jbt8126.step.running", speed=c.SPEED.measure(rated) if rated else s.RATED_SPEED.words),
        "static": message("jbt8126.step.static", pressure=pressure),
        "air": message("jbt8126.step.air"),
    }
    for item in _begun(record) or _ITEMS:
        rows = _rows(record, item.id)
        done = len(rows) > 0 and all(rows.filled(column).all() for column in _NEEDED[item.id])
        yield Step(texts[item.id], done, {_FORM.item.name: item.id})


SEAL = Procedure(
    id="jbt8126.seal",
    standard=conditions.STANDARD,
    clauses="7.3.1",
    evaluate=evaluate,
    guide=guide,
    readings=_FORM.readings,
    uses=(*conditions.PARTICULARS, s.RATED_OUTLET_PRESSURE, s.LIQUID_NAME),
    pump_kinds=conditions.KINDS,
    units=conditions.UNITS,
)
