"""What JB/T 8126.2 asks of every test: the liquid (6.1, 6.2), the instruments (6.3) and the pump's data (9.1)."""

import re

import numpy as np

from pumplab.calc import columns as c
from pumplab.calc import hydraulics, liquids
from pumplab.calc import settings as s
from pumplab.calc.base import Base, Quantity
from pumplab.calc.checks import not_above
from pumplab.calc.declaration import ChecklistItem
from pumplab.calc.fields import Column, Field, Mask, Setting
from pumplab.calc.instruments import judge_class, judge_uncertainty
from pumplab.calc.messages import message
from pumplab.calc.outcome import Outcome
from pumplab.calc.points import Points, row_place
from pumplab.calc.record.model import Readings, Record

STANDARD = "JB/T 8126.2-2010"
UNITS = {"m3/h": "L/min", "MPa": "kPa"}
KINDS = ("centrifugal",)
ONE_SPEED = 2  # %: speeds this close are one test speed
HOT = (78, 82)  # °C

SEAL_LOCATION = Setting("pump.seal_location", choices=("inlet", "outlet"), label="jbt8126.seal_location")
PARTICULARS = (
    Setting("pump.blade_type", kind="text", label="jbt8126.blade_type"),
    Setting("pump.blades", kind="integer", positive=True, label="jbt8126.blades"),
    Setting("pump.impeller_diameter", "length", unit="mm", positive=True, label="jbt8126.impeller_diameter"),
    SEAL_LOCATION,
    s.RATED_SPEED,
)

# The clause and the accuracy class, by what is measured.
_CLASSES = {
    "pressure": ("6.3.2.2", 0.5),
    "flow": ("6.3.3", 1.0),
    "temperature": ("6.3.4", 0.5),
    "speed": ("6.3.5", 0.2),
    "power": ("6.3.6", 0.5),
}
_COOLANT = re.compile(r"coolant|anti-?freeze|glycol|冷却液|防冻|二醇|антифриз|тосол|гликол|охлаждающ", re.IGNORECASE)


def clause(number: str) -> str:
    return f"JB/T 8126.2 {number}"


def item(name: str, number: str) -> ChecklistItem:
    """A checklist item whose words are at `jbt8126.checklist.NAME`."""
    return ChecklistItem(name, clause(number), f"jbt8126.checklist.{name}")


HYDRAULIC_CHECKLIST = (item("pipes_and_taps", "6.4.2"), item("steady_for_10_s", "6.5.2"), item("air_purged", "6.6"))


def each_row(readings: Readings) -> Points:
    """Every row as a point of its own."""
    return Points(readings.rows.tolist(), np.arange(len(readings)), readings.rows)


def judge_liquid(record: Record, out: Outcome, number: str) -> None:
    """Clean water passes. Any other liquid is for the reviewer to confirm."""
    name = record.text(s.LIQUID_NAME) or message("check.not_known")
    judge = out.condition(clause(number), s.LIQUID_NAME.words)
    judge.holds(liquids.is_water(record) or None, name, message("jbt8126.liquid.required"))


def judge_hydraulic_test(base: Base, out: Outcome) -> None:
    """What the performance and the cavitation test share. Set `out.decisive` first."""
    record, readings = base.record, base.readings
    judge_liquid(record, out, "6.1.1")
    # 6.2.1 gives a temperature for clean water only.
    judge = out.recommendation if _COOLANT.search(record.text(s.LIQUID_NAME) or "") else out.condition
    read = readings.where(readings.filled(c.TEMPERATURE) | np.isnan(base.temperature)[base.points.of_row])
    judge(clause("6.2.1"), c.TEMPERATURE, advice="jbt8126.temperature.advice").within(
        read[c.TEMPERATURE], *HOT, at=row_place(read)
    )
    judge_instruments(out, base.gauge_difference, base.flow, base.column(c.TEMPERATURE), base.speed)
    if hydraulics.inlet_area(record) is None or hydraulics.outlet_area(record) is None:
        out.condition(clause("8.1"), "jbt8126.bores").holds(None, message("check.not_known"))
    ask_for_particulars(record, out)


def judge_instruments(out: Outcome, *quantities: Quantity) -> None:
    """Each instrument's class. For those without one, their uncertainty in the quantity stands in for it."""
    for quantity in quantities:
        number, most = _CLASSES[quantity.field.dimension or ""]
        unclassed = []
        for term in quantity.systematic():
            if not isinstance(term.source, Column) or not term.source.measured:
                continue
            _warn_beyond_range(out, clause(number), term.source)
            if out.record.instrument(term.source).accuracy_class is None:
                unclassed.append(term)
            else:
                judge_class(out, clause(number), term.source, [term], most)
        judge_uncertainty(out, clause(number), quantity.field, unclassed, quantity.mean, most)


def judge_logged_instruments(record: Record, out: Outcome, *columns: Column) -> None:
    """The same for a test without points. An uncertainty binds at the column's highest reading."""
    readings = record.readings
    base = Base(record, each_row(readings))
    for column in columns:
        if readings.has(column):
            by_row = Outcome(record, base.points, decisive=int(np.nanargmax(readings[column])))
            judge_instruments(by_row, base.column(column))
            out.checks += [check for check in by_row.checks if check.subject.code != "check.instrument.elsewhere"]


def _warn_beyond_range(out: Outcome, cited: str, column: Column) -> None:
    readings, span = out.record.readings, out.record.instrument(column).range
    values = readings[column][readings.filled(column)]
    if span and not (not_above(span[0], values) & not_above(values, span[1])).all():
        subject = message("check.instrument.scale", quantity=column.words)
        judge = out.recommendation(cited, subject, column, "check.instrument.advice_scale")
        judge.within(readings[column], *span, at=row_place(readings))


def judge_complete(out: Outcome, cited: str, places: Points, missing: dict[Field, Mask]) -> None:
    """Fails a condition if any quantity is missing anywhere. Each mask has one entry for each of `places`."""
    gaps = [
        message("check.complete.gap", quantity=field.words, points=places.named(where))
        for field, where in missing.items()
        if where.any()
    ]
    judge = out.condition(cited, "check.complete.subject", advice="check.complete.advice")
    judge.holds(not gaps, gaps or message("check.complete.all"), [field.words for field in missing])


def ask_for_particulars(record: Record, out: Outcome) -> None:
    if missing := [setting.words for setting in PARTICULARS if record.text(setting) is None]:
        found = message("jbt8126.particulars.missing", names=missing)
        out.warn("jbt8126.particulars", found, None, "jbt8126.particulars.advice", clause("9.1"))
