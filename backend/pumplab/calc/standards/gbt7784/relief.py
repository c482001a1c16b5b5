"""The test of the relief device: 4.6.7. Its pressures are set by GB/T 9234, so the laboratory enters them."""

from dataclasses import replace

import numpy as np

from pumplab.calc import columns as c
from pumplab.calc import settings as s
from pumplab.calc.declaration import Procedure
from pumplab.calc.fields import Field, Setting, agreed_limit
from pumplab.calc.forms.bounds import Bounded
from pumplab.calc.forms.inspection import Inspection, Item
from pumplab.calc.messages import message
from pumplab.calc.outcome import Outcome
from pumplab.calc.points import row_place
from pumplab.calc.record.model import Record
from pumplab.calc.standards.gbt7784 import duty
from pumplab.calc.standards.gbt7784 import rules as gbt
from pumplab.calc.standards.gbt7784.instruments import judge_gauge, judge_grade
from pumplab.calc.standards.gbt7784.rules import clause

OPENING = Field("opening_pressure", "pressure", label="gbt7784.relief.opening")
DISCHARGING = Field("full_discharge_pressure", "pressure", label="gbt7784.relief.discharge")
LEAST_OPENING = agreed_limit("least_opening_pressure", OPENING, label="gbt7784.relief.least_opening")
MOST_OPENING = agreed_limit("most_opening_pressure", OPENING, label="gbt7784.relief.most_opening")
MOST_DISCHARGING = agreed_limit("full_discharge_pressure", DISCHARGING, label="gbt7784.relief.most_discharge")
CAN_DISCHARGE = Setting("pump.relief_full_discharge", kind="boolean", label="gbt7784.relief.can_discharge")

_LIFT = Item("lift", clause("4.6.7.2"), values=[Bounded(clause("4.6.7.2"), c.OUTLET_PRESSURE)], repeats=3)
_DISCHARGE = Item("full_discharge", clause("4.6.7.3"), values=_LIFT.values, observed=False, optional=True)
_FORM = Inspection("gbt7784.relief.item", (_LIFT, _DISCHARGE, Item("sealed", clause("4.6.7.1"))), (c.SPEED,))


def evaluate(record: Record, out: Outcome) -> None:
    _FORM.evaluate(record, out)
    least, most = record.number(LEAST_OPENING) or record.number(s.RATED_OUTLET_PRESSURE), record.number(MOST_OPENING)
    # One limit alone would pass a device that opens far too early, or far too late.
    _judge_pressure(out, _LIFT, OPENING, *((None, None) if least is None or most is None else (least, most)))
    can, most = record.flag(CAN_DISCHARGE), record.number(MOST_DISCHARGING)
    if can or record.readings.equal(_FORM.item, _DISCHARGE.id).any() or (can is None and most is not None):
        _judge_pressure(out, _DISCHARGE, DISCHARGING, None, most)
    elif can is None:
        required = message("gbt7784.relief.can_discharge.required")
        out.condition(_DISCHARGE.clause, CAN_DISCHARGE.words).holds(None, message("check.not_known"), required)
    duty.judge_running_speed(record, out)
    judge_grade(out)
    judge_gauge(out, c.OUTLET_PRESSURE, float(np.fmin.reduce(record.readings[c.OUTLET_PRESSURE])))
    out.note("gbt7784.relief.source")


def _judge_pressure(out: Outcome, item: Item, result: Field, least: float | None, most: float | None) -> None:
    readings = out.record.readings
    rows, stated = readings.where(readings.equal(_FORM.item, item.id)), out.record.uncertainty(c.OUTLET_PRESSURE)
    pressures = rows[c.OUTLET_PRESSURE]
    spread = stated.at(pressures) if stated else None
    out.limit(item.clause, result).within(pressures, least, most, uncertainty=spread, at=row_place(rows))
    out.results[result.name] = highest = float(np.fmax.reduce(pressures, initial=np.nan))
    out.fact(result, highest, label=message("gbt7784.highest", quantity=result.words))


RELIEF = Procedure(
    id="gbt7784.relief",
    standard=gbt.STANDARD,
    clauses="4.6.7",
    evaluate=evaluate,
    guide=_FORM.guide,
    readings=(*_FORM.readings[:2], replace(c.SPEED_METHODS, optional=True), *_FORM.readings[3:]),
    uses=(
        *(LEAST_OPENING, MOST_OPENING, MOST_DISCHARGING, CAN_DISCHARGE),
        *(s.RATED_OUTLET_PRESSURE, s.RATED_SPEED, s.GRADE, s.TEST_KIND),
    ),
    checklist=(*gbt.BENCH_CHECKLIST, gbt.item("relief_while_running", "4.6.7.1")),
    pump_kinds=gbt.PUMP_KINDS,
)
