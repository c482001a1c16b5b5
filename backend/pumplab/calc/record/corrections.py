"""Reads the `corrections` section and tables of uncertainty, and corrects a record's readings."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from pumplab.calc import columns as c
from pumplab.calc.corrections import (
    HIGHEST_DEGREE,
    NO_UNIT,
    Calibration,
    Correction,
    KnownError,
    LargestUncertainty,
    StatedUncertainty,
    UncertaintyTable,
)
from pumplab.calc.fields import Array, Column, Field, Indices, Mask
from pumplab.calc.record.model import Readings, Record
from pumplab.calc.record.readings import MOST_ROWS
from pumplab.calc.record.values import MOST_PROBLEMS, Problems, read_number, read_text, read_value, refusal, shown
from pumplab.calc.units import Unit, parse_uncertainty, parse_unit

MOST_ENTRIES = 100
MOST_POINTS = 1000
METHODS = ("interpolation", "polynomial", "none", "error")
TABLE_KEYS = ("unit", "points")
_CALIBRATION_KEYS = ("certificate", "method", "rows", "degree", *TABLE_KEYS)
_ERROR_KEYS = ("certificate", "method", "rows", "error")
_METHOD = Field("method", choices=METHODS)
_DEGREE = Field("degree", kind="integer", minimum=0, maximum=HIGHEST_DEGREE)
_OTHER_SCALES = (c.WATTMETER_B.name, c.WATTMETER_C.name)


def read_uncertainty(value: object, column: Column, path: str, problems: Problems) -> StatedUncertainty | None:
    """A percentage or a quantity, a table, or a list of those."""
    listed = isinstance(value, list | tuple)
    parts: list[Any] = []
    for index, item in enumerate(problems.sequence(value, path, MOST_ENTRIES) if listed else [value]):
        place = f"{path}.{index}" if listed else path
        with problems.at(place):
            if isinstance(item, Mapping):
                parts.append(_uncertainty_table(problems.mapping(item, place, TABLE_KEYS), column))
            else:
                parts.append(parse_uncertainty(read_text(item), column.dimension))
    if not parts:
        return None
    return LargestUncertainty(parts) if listed or isinstance(value, Mapping) else parts[0]


def _uncertainty_table(given: Mapping[str, Any], column: Column) -> UncertaintyTable:
    readings, sizes = _pairs(given.get("points"), "[[10, 0.05], [50, 0.2]]")
    if sizes.min() < 0:
        raise refusal("unit.error.negative_uncertainty", text=shown(float(sizes.min())))
    unit = _unit(given.get("unit"), column)
    knots, places = np.unique(readings, return_inverse=True)
    largest = np.zeros(len(knots))
    np.maximum.at(largest, places, sizes)
    return UncertaintyTable(unit.to_fixed(knots), largest * unit.factor)


def read_corrections(section: object, columns: Mapping[str, Column], problems: Problems) -> dict[str, list[Correction]]:
    """For each column its calibrations, and after them its known errors."""
    corrections = {}
    for name, entries in problems.mapping(section, "corrections", columns).items():
        path, found = f"corrections.{name}", []
        for index, entry in enumerate(problems.sequence(entries, path, MOST_ENTRIES)):
            with problems.at(f"{path}.{index}"):
                found.append(_correction(entry, columns[name], f"{path}.{index}", problems))
        with problems.at(path):
            _refuse_overlap([each for each in found if isinstance(each, Calibration)])
        corrections[name] = sorted(found, key=lambda each: isinstance(each, KnownError))
    if c.WATTMETER_A.name in corrections:
        return {**dict.fromkeys(_OTHER_SCALES, corrections[c.WATTMETER_A.name]), **corrections}
    return corrections


def _correction(entry: object, column: Column, path: str, problems: Problems) -> Correction:
    if not isinstance(entry, Mapping):
        raise refusal("record.not_an_object", value=shown(entry))
    if entry.get("method") is None:
        raise refusal("correction.no_method", known=list(METHODS))
    method: Any = read_value(_METHOD, entry["method"])
    given = problems.mapping(entry, path, _ERROR_KEYS if method == "error" else _CALIBRATION_KEYS)
    certificate, rows = read_text(given.get("certificate", "")), _rows(given.get("rows"))
    if method == "error":
        return KnownError(*_error(read_text(given.get("error", "")), column), certificate, rows)
    indicated, reference = _pairs(given.get("points"), "[[10.1, 10], [50.3, 50]]")
    degree, unit = int(read_value(_DEGREE, given.get("degree", 1))), _unit(given.get("unit"), column)
    calibration = Calibration(indicated, reference, method, degree, unit, certificate, rows)
    _ = calibration.polynomial  # A fit that the points do not determine is refused here, with its path.
    return calibration


def _error(text: str, column: Column) -> tuple[float, float]:
    sign = -1 if text.startswith(("-", "−", "–")) else 1
    size = parse_uncertainty(text[1:] if sign < 0 else text, column.dimension)
    if sign * size.percent <= -100 or text.startswith(("±", "+/-")):
        raise refusal("correction.bad_error", text=shown(text))
    return sign * size.percent, sign * size.absolute


def _pairs(value: object, example: str) -> tuple[Array, Array]:
    if (
        not isinstance(value, list | tuple)
        or not 0 < len(value) <= MOST_POINTS
        or not all(isinstance(pair, list | tuple) and len(pair) == 2 for pair in value)
    ):
        raise refusal("correction.bad_points", most=MOST_POINTS, example=example)
    first, second = np.array([[read_number(x), read_number(y)] for x, y in value]).T
    return first, second


def _unit(value: object, column: Column) -> Unit:
    if column.dimension is None:
        if value not in (None, ""):
            raise refusal("record.takes_no_unit", name=column.name)
        return NO_UNIT
    if value in (None, ""):
        raise refusal("correction.no_unit", example=column.unit)
    return parse_unit(read_text(value), column.dimension)


def _rows(value: object) -> Indices | None:
    if value is None:
        return None
    if not isinstance(value, list | tuple) or len(value) > MOST_ROWS:
        raise refusal("correction.bad_rows")
    if not all(type(row) is int and 1 <= row <= MOST_ROWS for row in value):
        raise refusal("correction.bad_rows")
    return np.unique(np.array(value, dtype=np.intp))


def _refuse_overlap(calibrations: Sequence[Calibration]) -> None:
    if len(calibrations) > 1:
        listed = [each.rows for each in calibrations if each.rows is not None]
        if len(listed) < len(calibrations) or np.bincount(np.concatenate(listed)).max(initial=0) > 1:
            raise refusal("correction.overlap")


def applies(correction: Correction, readings: Readings, column: Column) -> Mask:
    """The rows in which it has a reading to correct."""
    filled = readings.filled(column)
    return filled if correction.rows is None else filled & np.isin(readings.rows, correction.rows)


def corrected(record: Record, row_count: int, problems: Problems) -> Record:
    """The record with corrected readings, and those that were read as its `raw`."""
    if not (corrections := record.sections.corrections):
        return record
    for name, entries in corrections.items():
        last = max((int(each.rows.max(initial=0)) for each in entries if each.rows is not None), default=0)
        if last > row_count and name not in _OTHER_SCALES:
            with problems.at(f"corrections.{name}"):
                raise refusal("correction.no_such_row", row=last, count=row_count)
    raw = record.readings
    every = raw.with_excluded and _corrected(record, raw.with_excluded, Problems())
    return replace(record, readings=replace(_corrected(record, raw, problems), with_excluded=every), raw=raw)


def _corrected(record: Record, raw: Readings, problems: Problems) -> Readings:
    numeric = dict(raw.numeric)
    for column in record.procedure.columns:
        if column.name not in numeric or not (entries := record.sections.corrections.get(column.name)):
            continue
        values = raw[column]
        for entry in entries:
            chosen = applies(entry, raw, column)
            if isinstance(entry, Calibration) and column.minimum == 0:
                chosen &= ~((values == 0) & entry.outside(values))  # A shut valve passes nothing.
            values = np.where(chosen, values + entry.correction(values), values)
        low = -np.inf if column.minimum is None else column.minimum
        numeric[column.name] = np.clip(values, low, np.inf if column.maximum is None else column.maximum)
        for index in np.flatnonzero(column.positive & (values <= 0))[:MOST_PROBLEMS]:
            with problems.at(column.name, int(raw.rows[index])):
                raise refusal("correction.not_positive", value=column.measure(values[index]))
    return replace(raw, numeric=numeric)
