"""The connecting rod's bearings (5.1.2), and the errors of the stroke dial or handwheel (5.1.6, 5.1.7)."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pumplab.calc import columns as c
from pumplab.calc import settings as s
from pumplab.calc.checks import not_above
from pumplab.calc.declaration import Step
from pumplab.calc.fields import Column, Field, Setting
from pumplab.calc.forms.bounds import Bounded
from pumplab.calc.forms.inspection import Inspection, Item
from pumplab.calc.outcome import Outcome
from pumplab.calc.points import Points
from pumplab.calc.record.model import Record
from pumplab.calc.standards.gbt7782.common import clause, declare, inspect

INDICATOR = Setting(
    "pump.stroke_indicator", choices=("dial", "handwheel"), default="dial", label="gbt7782.stroke_indicator"
)
CONTACT = Column("contact_area", "percent", minimum=0, maximum=100, label="gbt7782.contact_area", digits="exact")
TRAVEL = Column("plunger_travel", "length", unit="mm", measured=True, minimum=0, label="gbt7782.travel", digits=3)
ERROR = Column("stroke_error", "percent", minimum=-100, maximum=100, label="gbt7782.stroke_error", digits=3)
ANGLE = Column("response_angle", minimum=0, maximum=360, label="gbt7782.response_angle", digits="exact")

_ITEMS_OF = {"dial": ("setting", "repeat", "response"), "handwheel": ("handwheel",)}
_LARGEST = {
    name: Field(f"{name}_error", "percent", label=f"gbt7782.{name}_error", digits=3)
    for name in ("zero", "setting", "repeat", "handwheel")
}


def _zero_limit(record: Record) -> float:
    return 0.5 if not_above(record.need(s.STROKE_LENGTH), 0.05) else 0.3


def _measured(name: str, bound: Bounded) -> Item:
    return Item(name, bound.clause, values=(bound,), observed=False)


_EVERY_ITEM = Inspection(
    "gbt7782.adjustment",
    [
        _measured("big_end", Bounded(clause("5.1.2"), CONTACT, least=60)),
        _measured("small_end", Bounded(clause("5.1.2"), CONTACT, least=60)),
        _measured(
            "zero", Bounded(clause("5.1.6"), ERROR, least=lambda r: -_zero_limit(r), most=_zero_limit, strict=True)
        ),
        _measured("setting", Bounded(clause("5.1.7"), ERROR, least=-0.1, most=0.1)),
        _measured("repeat", Bounded(clause("5.1.7"), ERROR, least=-0.2, most=0.2)),
        _measured("response", Bounded(clause("5.1.7"), ANGLE, most=3.6)),
        _measured("handwheel", Bounded(clause("5.1.7"), ERROR, least=-0.1, most=0.1)),
    ],
    logged=(c.STROKE, TRAVEL),
)


def _inspection(record: Record) -> Inspection:
    """The items of the indicator that this pump lacks are judged only if they have rows."""
    others = [name for kind, names in _ITEMS_OF.items() if kind != record.text(INDICATOR) for name in names]
    return replace(_EVERY_ITEM, items=[replace(each, optional=each.id in others) for each in _EVERY_ITEM.items])


def _with_errors(record: Record) -> Record:
    """Works out the errors from the plunger's travel, where that was measured.

    A repeat error is the departure from the mean travel of the `setting` rows at the same mark.
    """
    readings, kind = record.readings, _EVERY_ITEM.item
    if not readings.has(TRAVEL):
        return record
    actual = 100 * readings[TRAVEL] / record.need(s.STROKE_LENGTH)
    mark = np.where(readings.equal(kind, "zero") & ~readings.filled(c.STROKE), 0.0, readings[c.STROKE])
    distinct, of_row = np.unique(mark, return_inverse=True)
    marks = Points(distinct.tolist(), of_row, readings.rows)
    first = marks.mean(np.where(readings.equal(kind, "setting"), actual + 0 * mark, np.nan))[of_row]
    worked_out = np.round(actual - np.where(readings.equal(kind, "repeat"), first, mark), 9)
    errors = np.where(np.isnan(worked_out), readings[ERROR], worked_out)
    return replace(record, readings=replace(readings, numeric={**readings.numeric, ERROR.name: errors}))


def _evaluate(record: Record, out: Outcome) -> None:
    record = _with_errors(record)
    for name, largest in _LARGEST.items():
        errors = record.readings[ERROR][record.readings.equal(_EVERY_ITEM.item, name)]
        if np.isfinite(errors).any():
            out.result(largest, float(errors[np.nanargmax(np.abs(errors))]))
    inspect(_inspection(record), record, out)


def _guide(record: Record) -> Iterator[Step]:
    inspection = _inspection(record)
    steps = inspection.guide(_with_errors(record))
    return (step for step, each in zip(steps, inspection.items, strict=True) if not each.optional)


STROKE_ADJUSTMENT = declare(
    "stroke_adjustment",
    "5.1.2, 5.1.6, 5.1.7",
    evaluate=_evaluate,
    guide=_guide,
    readings=(_EVERY_ITEM.item, c.STROKE, TRAVEL, *_EVERY_ITEM.readings),
    uses=(s.required(s.STROKE_LENGTH), INDICATOR),
)
