"""Finds the tables of points in a Digital Calibration Certificate, by the `refType` of their quantities."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple
from xml.etree.ElementTree import Element

import numpy as np

from pumplab.calc.fields import Array
from pumplab.calc.messages import Message, message
from pumplab.calc.record.corrections import MOST_POINTS
from pumplab.calc.record.values import refusal
from pumplab.files.dsi_units import SiUnit, own_unit
from pumplab.files.dsi_values import USUAL_K, Values, read_values, relative_uncertainty, spread
from pumplab.files.safe_xml import text_of

Stage = Literal["as_found", "as_left"]
MOST_SERIES = 100
_MOST_COLUMNS = 50
_MOST_VALUES = 100_000
_LONGEST_TEXT = 500
_ROLES = {
    "reference": ("referencevalue",),
    "indicated": ("measuredvalue", "indicationvalue", "indicatedvalue"),
    "error": ("measurementerror", "relativemeasurementerror", "deviation"),
    "correction": ("correction", "correctionvalue"),
    "uncertainty": ("uncertainty", "measurementuncertainty", "expandeduncertainty"),
}
_ASIDES = ("measurementMetaData", "measuringEquipments", "usedMethods")


@dataclass(frozen=True, slots=True)
class Point:
    """`error` is the indication less the reference. `uncertainty` is expanded by `k`."""

    reference: float
    indicated: float
    error: float
    uncertainty: float | None
    k: float | None


@dataclass(frozen=True, slots=True)
class Series:
    """The points are in `unit`: the certificate's own where we know it. `dimension` is `None` if it is none of ours."""

    name: str
    dimension: str | None
    unit: str
    stage: Stage
    points: list[Point]
    size: SiUnit

    def in_si(self) -> "Series":
        """In the coherent SI unit: kelvins, pascals, and a ratio such as humidity as a fraction."""
        factor, offset = self.size.factor, self.size.offset
        points = [
            Point(
                _tidy(p.reference * factor + offset),
                _tidy(p.indicated * factor + offset),
                _tidy(p.error * factor),
                p.uncertainty and _tidy(p.uncertainty * factor),
                p.k,
            )
            for p in self.points
        ]
        return replace(self, unit=self.size.si_symbol, points=points, size=replace(self.size, factor=1.0, offset=0.0))


class _Table(NamedTuple):
    quantities: list[Element]
    name: str
    stage: Stage
    parent: Element


class _Column(NamedTuple):
    role: str
    element: Element
    values: Values


def kinds(element: Element) -> set[str]:
    """Its `refType`s, without their namespaces: `basic_referenceValue` is `referencevalue`."""
    return {word.split("_", 1)[-1].lower() for word in element.get("refType", "").split()}


def words_of(element: Element | None) -> str:
    """A text in several languages: in English if it has that."""
    contents = [] if element is None else [each for each in element.iterfind("content") if text_of(each)]
    return text_of(min(contents, key=lambda each: each.get("lang") != "en", default=element))[:_LONGEST_TEXT]


def read_series(root: Element, notes: list[Message]) -> list[Series]:
    """In the order of the file. What is passed over or doubtful goes to `notes`."""
    found: list[Series] = []
    by_rows: dict[object, Series] = {}
    values = 0
    for result in root.iterfind("measurementResults/measurementResult"):
        for table in list(_tables(result, result, "", "as_left")) or _across_results(result):
            columns = _columns(table)
            if (values := values + sum(len(each.values.k) for each in columns)) > _MOST_VALUES:
                raise refusal("dcc.too_much", series=MOST_SERIES, columns=_MOST_COLUMNS, values=_MOST_VALUES)
            for place, series in enumerate(_series_of(table, columns, notes)):
                # Some certificates give each point a list of its own.
                key = (table.parent, place, series.stage, series.unit)
                if len(series.points) > 1 or (begun := by_rows.setdefault(key, series)) is series:
                    found.append(series)
                elif len(begun.points) < MOST_POINTS:
                    begun.points.extend(series.points)
                else:
                    raise refusal("dcc.too_many_points", limit=MOST_POINTS)
            if len(found) > MOST_SERIES:
                raise refusal("dcc.too_much", series=MOST_SERIES, columns=_MOST_COLUMNS, values=_MOST_VALUES)
    return found


def _role(quantity: Element) -> str | None:
    own = kinds(quantity)
    return next((role for role, names in _ROLES.items() if own.intersection(names)), None)


def _tables(element: Element, parent: Element, name: str, stage: Stage) -> Iterator[_Table]:
    if element.tag in _ASIDES or (element.tag == "influenceCondition" and _stage(element) is None):
        return
    name, stage = words_of(element.find("name")) or name, _stage(element) or stage
    quantities = [each for each in element.iterfind("quantity") if _role(each)]
    if "reference" in map(_role, quantities) and len(quantities) > 1:
        yield _Table(quantities, name, stage, parent)
    for child in element:
        if len(child):
            yield from _tables(child, parent if element.tag in ("result", "data") else element, name, stage)


def _across_results(result: Element) -> list[_Table]:
    """A table whose every column is a result of its own."""
    quantities = [each for each in result.iterfind("results/result/data/quantity") if _role(each)]
    return [_Table(quantities, words_of(result.find("name")), _stage(result) or "as_left", result)]


def _stage(element: Element) -> Stage | None:
    """By its own status, or that of a condition on it. A condition that holds a table speaks of that table alone."""
    conditions = element.findall("influenceConditions/influenceCondition")
    marks = kinds(element)
    for each in (element, *(each for each in conditions if "reference" not in map(_role, each.iter("quantity")))):
        marks.add(text_of(each.find("status")).lower())
    if marks & {"beforeadjustment", "beforerepair", "asfound"}:
        return "as_found"
    return "as_left" if marks & {"afteradjustment", "afterrepair", "asleft"} else None


def _columns(table: _Table) -> list[_Column]:
    if len(table.quantities) > _MOST_COLUMNS:
        raise refusal("dcc.too_much", series=MOST_SERIES, columns=_MOST_COLUMNS, values=_MOST_VALUES)
    return [_Column(_role(each) or "", each, values) for each in table.quantities if (values := read_values(each))]


def _series_of(table: _Table, columns: list[_Column], notes: list[Message]) -> Iterator[Series]:
    starts = [index for index, column in enumerate(columns) if column.role == "reference"]
    measured = [columns[start].values.unit.powers for start in starts]
    for start, end, powers in zip(starts, [*starts[1:], None], measured, strict=False):
        near = columns[start:end] if measured.count(powers) > 1 else columns
        # An error or uncertainty without a dimension is a relative one, unless a ratio is calibrated here too.
        own = [
            each
            for each in near
            if each.values.unit.powers == powers
            or (each.role != "indicated" and not each.values.unit.powers and frozenset() not in measured)
        ]
        shown = [each for each in own if each.role == "indicated"]
        errors = [each for each in own if each.role == "error"] or [each for each in own if each.role == "correction"]
        sizes = [each for each in own if each.role == "uncertainty"]
        if len(shown) != len(errors):
            shown = [each for each in shown if any("mean" in kind for kind in kinds(each.element))] or shown
            errors = [each for each in errors if each.values.unit.powers == powers] or errors
        if errors and len(shown) != len(errors):
            shown = []
        if not shown and not errors:
            notes.append(message("dcc.note.passed_over", name=table.name))
        for index in range(count := max(len(shown), len(errors))):
            parts = [each[index] if index < len(each) else None for each in (shown, errors)]
            lead = parts[0] or parts[1] or columns[start]
            name = words_of(lead.element.find("name")) if count > 1 or len(starts) > 1 else ""
            named = table._replace(name=": ".join(filter(None, [table.name, name])))
            size = sizes[index if len(sizes) == count else 0] if len(sizes) in (1, count) else None
            if (series := _series(named, columns[start], parts[0], parts[1], size, notes)).points:
                yield replace(series, stage=_stage(lead.element) or table.stage)


def _series(
    table: _Table,
    reference: _Column,
    shown: _Column | None,
    stated: _Column | None,
    size: _Column | None,
    notes: list[Message],
) -> Series:
    true = reference.values.absolute
    for column in filter(None, (shown, stated)):
        if len(column.values.k) != len(true):
            raise refusal("dcc.uneven", found=len(column.values.k), count=len(true))
    error = true * np.nan
    if stated:
        error = stated.values.differences * _scale(stated, reference) * (-1 if stated.role == "correction" else 1)
    indicated = shown.values.absolute if shown else true + error
    if shown and stated:
        slack = reference.values.steps + shown.values.steps + stated.values.steps * np.abs(_scale(stated, reference))
        if (np.abs(indicated - true - error) > slack).any():
            notes.append(message("dcc.note.inconsistent", name=table.name))
    error = np.where(np.isnan(error), indicated - true, error)
    uncertainty, k = _uncertainty(reference, [each for each in (stated, shown) if each], size)
    if np.isnan(uncertainty).all() and np.isfinite(reference.values.uncertainty).any():
        uncertainty, k = reference.values.uncertainty, reference.values.k
        notes.append(message("dcc.note.of_reference", name=table.name))
    if not (known := np.isfinite(true + indicated)).all():
        notes.append(message("dcc.note.gaps", name=table.name, count=int((~known).sum())))
    symbol, unit = own_unit(reference.values.units)
    levels = [(each - unit.offset) / unit.factor for each in (true, indicated)]
    scale = float(np.abs(np.r_[true[known], indicated[known]]).max(initial=0)) / unit.factor
    rows = np.column_stack([*levels, error / unit.factor, uncertainty / unit.factor, k])[known].tolist()
    points = [
        Point(_tidy(a, scale), _tidy(b, scale), _tidy(e, scale), *((None, None) if math.isnan(u) else (_tidy(u), f)))
        for a, b, e, u, f in rows
    ]
    return Series(table.name, unit.dimension, symbol, table.stage, points, unit)


def _scale(column: _Column, reference: _Column) -> Array | float:
    """What turns a relative error or uncertainty into an absolute one."""
    return 1.0 if column.values.unit.powers == reference.values.unit.powers else reference.values.absolute


def _uncertainty(reference: _Column, results: list[_Column], size: _Column | None) -> tuple[Array, Array]:
    true = reference.values.absolute
    usual = np.full(len(true), USUAL_K)
    for column in results:
        if np.isfinite(column.values.uncertainty).any():
            return np.abs(column.values.uncertainty * _scale(column, reference)), column.values.k
    for column in results:
        if (share := relative_uncertainty(column.element)) is not None:
            return spread(share, len(true)) * np.abs(true), usual
    if size:
        return np.abs(spread(size.values.differences, len(true)) * _scale(size, reference)), usual
    return usual * np.nan, usual


def _tidy(value: float, scale: float = 0.0) -> float:
    """Without the noise that a conversion leaves past the thirteenth figure of `scale`, or of the value itself."""
    largest = max(abs(value), scale)
    return round(value, 12 - math.floor(math.log10(largest))) + 0.0 if largest else 0.0
