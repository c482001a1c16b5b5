"""Reads the `uncertainty` and `instruments` sections."""

import re
from collections.abc import Mapping

from pumplab.calc.corrections import StatedUncertainty
from pumplab.calc.fields import Column, Field
from pumplab.calc.record.corrections import read_uncertainty
from pumplab.calc.record.model import Instrument
from pumplab.calc.record.values import Problems, possible, read_number, read_quantity, read_text, refusal, shown
from pumplab.calc.units import parse_quantity, parse_uncertainty

LABELS = ("id", "name", "serial", "certificate")
KEYS = (*LABELS, "accuracy_class", "range", "resolution")
_CLASS = Field("accuracy_class", "percent", positive=True, maximum=100)
_SPAN = re.compile(r"([−+-]?[0-9]+(?:[.,][0-9]+)?)\s*(?:\.{2,3}|…|to|~|–|-)\s*([−+-]?[0-9]+(?:[.,][0-9]+)?)(.*)")


def read_uncertainties(
    section: object, columns: Mapping[str, Column], problems: Problems
) -> dict[str, StatedUncertainty]:
    uncertainties = {}
    for name, value in problems.mapping(section, "uncertainty", columns).items():
        if stated := read_uncertainty(value, columns[name], f"uncertainty.{name}", problems):
            uncertainties[name] = stated
    return uncertainties


def read_instruments(section: object, columns: Mapping[str, Column], problems: Problems) -> dict[str, Instrument]:
    return {
        name: _instrument(value, columns[name], problems)
        for name, value in problems.mapping(section, "instruments", columns).items()
    }


def _instrument(value: object, column: Column, problems: Problems) -> Instrument:
    path = f"instruments.{column.name}"
    accuracy_class = span = resolution = None
    for key, item in problems.mapping(value, path, KEYS).items():
        with problems.at(f"{path}.{key}"):
            if key in LABELS or item == "":
                read_text(item)
            elif key == "accuracy_class":
                accuracy_class = possible(_CLASS, parse_quantity(f"{read_text(item).rstrip('% ')} %", "percent"))
            elif key == "range":
                span = _range(item, column)
            else:
                step = parse_uncertainty(read_text(item), column.dimension)
                if step.percent and column.dimension != "percent":
                    raise refusal("record.resolution", value=shown(item))
                resolution = step.absolute or step.percent
    return Instrument(accuracy_class, span, resolution)


def _range(value: object, column: Column) -> tuple[float, float]:
    """From `["0 MPa", "2.5 MPa"]`, from `"0 to 2.5 MPa"`, or from the full scale alone."""
    if isinstance(value, str) and (found := _SPAN.fullmatch(read_text(value)[:100])):
        value = [found[1] + found[3], found[2] + found[3]]
    ends = [_end(end, column) for end in value[:3]] if isinstance(value, list | tuple) else [0.0, _end(value, column)]
    if len(ends) != 2 or ends[0] >= ends[1]:
        raise refusal("record.range", example=f'["0 {column.unit}", "10 {column.unit}"]')
    return ends[0], ends[1]


def _end(value: object, column: Column) -> float:
    if value is None or value == "":
        return 0.0
    if column.dimension:
        return read_quantity(value, column.dimension)
    return parse_quantity(f"{read_text(value)} %", "percent") if isinstance(value, str) else read_number(value)
