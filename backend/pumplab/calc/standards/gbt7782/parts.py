"""Tests of parts before assembly: the valve seats (5.2.1) and the parts under pressure (5.2.2)."""

from collections.abc import Iterator
from dataclasses import replace

from pumplab.calc import columns as c
from pumplab.calc import settings as s
from pumplab.calc.declaration import Step
from pumplab.calc.fields import Column, Field
from pumplab.calc.forms.bounds import Bounded
from pumplab.calc.forms.inspection import Inspection, Item
from pumplab.calc.forms.log import PART
from pumplab.calc.messages import message
from pumplab.calc.outcome import Outcome
from pumplab.calc.record.model import Record
from pumplab.calc.standards.gbt7782 import conditions, ratings
from pumplab.calc.standards.gbt7782.common import clause, declare, inspect, item

TEST_PRESSURE = Column("test_pressure", "pressure", measured=True, minimum=0, label="gbt7782.test_pressure")
REQUIRED_PRESSURE = Field("required_pressure", "pressure", label="gbt7782.required_pressure", digits="exact")

_HOLD_HOURS, _SOAK_HOURS = 30 / 60, 3 / 60
_HELD = (
    Bounded(clause("5.2.2"), TEST_PRESSURE, least=ratings.hydrostatic_pressure, kind="condition"),
    Bounded(clause("5.2.2"), c.DURATION, least=_HOLD_HOURS, kind="condition"),
)
_PRESSURE_PARTS = Inspection(
    "gbt7782.pressure_part",
    [Item("pump_head", clause("5.2.2"), values=_HELD), Item("other", clause("5.2.2"), values=_HELD, optional=True)],
    logged=(PART,),
)
_SOAKED = (Bounded(clause("5.2.1"), c.DURATION, least=_SOAK_HOURS, kind="condition"),)
_SEATS = Inspection(
    "gbt7782.seat", [Item(side, clause("5.2.1"), values=_SOAKED) for side in ("inlet", "outlet")], logged=(PART,)
)


def _for_each_cylinder(inspection: Inspection, record: Record) -> Inspection:
    cylinders = int(record.number(s.CYLINDERS) or 1)
    items = [each if each.optional else replace(each, repeats=cylinders) for each in inspection.items]
    return replace(inspection, items=items)


def _evaluate_hydrostatic(record: Record, out: Outcome) -> None:
    out.result(REQUIRED_PRESSURE, ratings.hydrostatic_pressure(record))
    inspect(_for_each_cylinder(_PRESSURE_PARTS, record), record, out)
    conditions.judge_pressure_gauge(out, TEST_PRESSURE, ratings.hydrostatic_pressure(record))


def _guide_hydrostatic(record: Record) -> Iterator[Step]:
    pressure = TEST_PRESSURE.measure(ratings.hydrostatic_pressure(record))
    for step in _for_each_cylinder(_PRESSURE_PARTS, record).guide(record):
        yield replace(step, text=message("gbt7782.step.hold", part=step.text, pressure=pressure))


def _guide_valve_seat(record: Record) -> Iterator[Step]:
    for step in _for_each_cylinder(_SEATS, record).guide(record):
        yield replace(step, text=message("gbt7782.step.soak", part=step.text))


HYDROSTATIC = declare(
    "hydrostatic",
    "5.2.2",
    evaluate=_evaluate_hydrostatic,
    guide=_guide_hydrostatic,
    readings=_PRESSURE_PARTS.readings,
    uses=(s.required(s.RATED_OUTLET_PRESSURE), ratings.HYDROSTATIC_PRESSURE, s.CYLINDERS, *conditions.GAUGE_SETTINGS),
    checklist=(item("all_pressure_parts", "5.2.2"),),
)
VALVE_SEAT = declare(
    "valve_seat",
    "5.2.1",
    evaluate=lambda record, out: inspect(_for_each_cylinder(_SEATS, record), record, out),
    guide=_guide_valve_seat,
    readings=_SEATS.readings,
    uses=(s.CYLINDERS,),
    checklist=(item("kerosene", "5.2.1"),),
)
