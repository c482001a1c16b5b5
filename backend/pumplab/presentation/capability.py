"""A bench's capability for a pump, in words."""

from collections.abc import Mapping
from typing import Any

from pumplab.calc import capability
from pumplab.calc.capability import Capability, Line, Status
from pumplab.calc.messages import dump, message
from pumplab.platform.languages import Language
from pumplab.presentation.display import Display
from pumplab.presentation.views import View


class CapabilityLine(View):
    subject: str
    clause: str
    found: str
    required: str
    status: Status
    columns: list[str]
    """The channels that cause it, the largest share first."""


class CapabilityView(View):
    id: str
    title: str
    status: Status
    lines: list[CapabilityLine]
    """The worst first."""
    note: str = ""
    """The readings that the answer rests on."""


def assess(sections: Mapping[str, Any], language: Language = "en") -> list[CapabilityView]:
    """`sections` are a record's `pump`, `rig`, `liquid`, `uncertainty` and `instruments`. Raises `InputError`."""
    return [
        _view(each, Display(language, "standard", each.level.procedure.units)) for each in capability.assess(sections)
    ]


def _view(found: Capability, display: Display) -> CapabilityView:
    readings = [
        message("capability.reading", quantity=column.words, value=column.measure(float(f"{value:.4g}")))
        for column, value in found.readings.items()
    ]
    return CapabilityView(
        id=found.level.id,
        title=display.label(f"capability.level.{found.level.id}"),
        status=found.status,
        lines=[_line(line, display) for line in found.lines],
        note=display.words(dump(message("capability.note", readings=readings))),
    )


def _line(line: Line, display: Display) -> CapabilityLine:
    found, required = display.compared(dump(line.found), dump(line.required))
    return CapabilityLine(
        subject=display.words(dump(line.subject)),
        clause=line.clause,
        found=found,
        required=required,
        status=line.status,
        columns=list(line.columns),
    )
