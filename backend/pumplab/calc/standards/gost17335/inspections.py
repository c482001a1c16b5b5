"""Checks by eye and to the pump's own documents: GOST 17335 2.4.2, 2.3.9а, 2.4.10, 2.4.14 and 2.4.15."""

from dataclasses import replace

from pumplab.calc import columns as c
from pumplab.calc import settings as s
from pumplab.calc.declaration import ChecklistItem, Procedure
from pumplab.calc.fields import Column, Setting, agreed_limit
from pumplab.calc.forms.bounds import Bounded
from pumplab.calc.forms.inspection import Inspection, Item
from pumplab.calc.forms.log import LABOUR, PART
from pumplab.calc.outcome import Outcome
from pumplab.calc.record.model import Record
from pumplab.calc.standards.gost17335 import common
from pumplab.calc.standards.gost17335 import conditions as gost
from pumplab.calc.standards.gost17335.common import MOST_LEAKAGE, MOST_PART_TEMPERATURE, PART_TEMPERATURE
from pumplab.calc.standards.gost17335.conditions import clause

EARTHING = Column("earthing_resistance", "resistance", measured=True, minimum=0, label="gost17335.earthing_resistance")
INSULATION = Column(
    "insulation_resistance",
    "resistance",
    unit="Mohm",
    measured=True,
    minimum=0,
    label="gost17335.insulation_resistance",
)
MOST_EARTHING = agreed_limit("earthing_resistance", EARTHING, label="gost17335.limit.earthing_resistance")
LEAST_INSULATION = agreed_limit("insulation_resistance", INSULATION, label="gost17335.limit.insulation_resistance")
MOST_INTERNAL = agreed_limit("internal_leakage", c.LEAKAGE, label="gost17335.limit.internal_leakage")
ELECTRIC = Setting("pump.electric_drive", kind="boolean", label="gost17335.electric_drive")

_SAFETY, _EXTRA = clause("2.3.9а"), clause("2.4.15.1")
_ELECTRICAL = ("earthing", "insulation")


def _for_pump(form: Inspection, record: Record) -> Inspection:
    """An agreed limit makes its item and its value obligatory. A pump without electrics needs no electrical item."""
    electric = record.flag(ELECTRIC)
    unpowered = electric is False or (electric is None and record.text(s.KIND) == "direct_acting")
    items = []
    for item in form.items:
        values = [each for each in item.values if all(record.number(limit) is not None for limit in each.settings)]
        agreed = any(each.settings for each in values)
        optional = not agreed and (item.optional or (unpowered and item.id in _ELECTRICAL))
        items.append(replace(item, values=values, optional=optional, observed=item.observed or not agreed))
    return replace(form, items=items, logged=form.readings)


def _declare(name: str, clauses: str, form: Inspection, *checklist: ChecklistItem) -> Procedure:
    def evaluate(record: Record, out: Outcome) -> None:
        _for_pump(form, record).evaluate(record, out)
        common.judge_part_thermometer(out)

    return common.declare(
        id=f"gost17335.{name}",
        clauses=clauses,
        evaluate=evaluate,
        guide=lambda record: _for_pump(form, record).guide(record),
        readings=form.readings,
        uses=(*form.settings, *([ELECTRIC] if name == "safety" else [])),
        checklist=checklist,
    )


INSPECTION = _declare(
    "inspection",
    "2.4.2",
    Inspection(
        "gost17335.inspected",
        [
            Item("design", clause("2.4.2")),
            *(Item(name, clause("2.4.2"), optional=True) for name in ("completeness", "marking", "finish")),
        ],
    ),
)
SAFETY = _declare(
    "safety",
    "2.3.9а",
    Inspection(
        "gost17335.safeguard",
        [
            Item("earthing", _SAFETY, values=[Bounded(_SAFETY, EARTHING, most=MOST_EARTHING)]),
            Item("insulation", _SAFETY, values=[Bounded(_SAFETY, INSULATION, least=LEAST_INSULATION)]),
            Item("guards", _SAFETY),
            Item(
                "hot_surfaces",
                _SAFETY,
                values=[Bounded(_SAFETY, PART_TEMPERATURE, most=MOST_PART_TEMPERATURE)],
                optional=True,
            ),
            Item("drain", clause("2.3.8")),
        ],
    ),
    gost.item("approved_method", "2.3.9а"),
)
MAINTAINABILITY = _declare(
    "maintainability",
    "2.4.10, 2.4.14",
    Inspection(
        "gost17335.upkeep",
        [
            *(Item(name, clause("2.4.10")) for name in ("tools", "fixtures", "design", "repair", "interchange")),
            *(Item(name, clause("2.4.14")) for name in ("intervals", "spares")),
        ],
        logged=[LABOUR],
    ),
)
ADDITIONAL = _declare(
    "additional",
    "2.4.15",
    Inspection(
        "gost17335.extra",
        [
            Item("indicator_diagram", _EXTRA, optional=True),
            Item("as_motor", _EXTRA, optional=True),
            Item(
                "external_leakage",
                _EXTRA,
                values=[
                    Bounded(_EXTRA, c.LEAKAGE, most=MOST_LEAKAGE),
                    Bounded(clause("2.3.8"), c.DURATION, least=5 / 60, kind="condition"),
                ],
                observed=False,
                optional=True,
            ),
            Item(
                "part_temperature",
                _EXTRA,
                values=[Bounded(_EXTRA, PART_TEMPERATURE, most=MOST_PART_TEMPERATURE)],
                observed=False,
                optional=True,
            ),
            Item("without_air_vessels", _EXTRA, optional=True),
            Item(
                "internal_leakage",
                _EXTRA,
                values=[Bounded(_EXTRA, c.LEAKAGE, most=MOST_INTERNAL)],
                observed=False,
                optional=True,
            ),
            Item("other", _EXTRA, optional=True),
        ],
        logged=[PART, c.OUTLET_PRESSURE, c.SPEED],
    ),
    gost.item("approved_method", "2.4.15.2"),
)
