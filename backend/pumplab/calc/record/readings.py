"""Reads the `readings` section into arrays."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from pumplab.calc.declaration import Procedure
from pumplab.calc.fields import NUMERIC_KINDS, Array, Column, Mask
from pumplab.calc.messages import InputError
from pumplab.calc.record.model import Readings
from pumplab.calc.record.values import MOST_PROBLEMS, Problems, possible, read_number, read_text, read_value, shown
from pumplab.calc.record.windows import read_windows
from pumplab.calc.units import LARGEST, SMALLEST, Unit, parse_unit

MOST_ROWS = 200_000
EXCLUDED = "excluded"
KEYS = ("units", "rows", "columns", "sheet", "notes", "windows")
_NO_UNIT = Unit("", 1.0)
_MOST_NOTES = 100


def read_readings(procedure: Procedure, section: object, problems: Problems) -> Readings:
    """A bad cell is reported and reads as empty."""
    given = problems.mapping(section, "readings", KEYS)
    columns = {column.name: column for column in procedure.columns}
    notes = _import_notes(given, columns, problems)
    stated = problems.mapping(given.get("units"), "readings.units", columns)
    units = _units(stated, columns, problems)
    rows = _rows(given.get("rows"), problems)
    numeric: dict[str, Array] = {}
    textual: dict[str, Sequence[str | None]] = {}
    excluded: dict[int, str] = {}
    used = np.zeros(len(rows), dtype=bool)
    for name in dict.fromkeys(chain.from_iterable(rows)):
        if problems.full:
            break
        cells = [row.get(name) for row in rows]
        if name == EXCLUDED:
            excluded = _exclusions(procedure, cells, problems)
        elif (column := columns.get(name)) is None:
            problems.unknown(name, columns, "", next(number for number, row in enumerate(rows, 1) if name in row))
        elif column.kind in ("text", "choice"):
            textual[name] = [str(text) if text else None for text in _one_by_one(column, cells, problems)]
            used |= np.array([text is not None for text in textual[name]])
        else:
            if column.dimension and name not in stated and any(cell is not None for cell in cells):
                problems.add("missing_unit", f"readings.units.{name}", name=name, example=column.unit)
            numeric[name] = _numbers(column, cells, units.get(name) if column.dimension else _NO_UNIT, problems)
            used |= ~np.isnan(numeric[name])
    windows = problems.sequence(given.get("windows"), "readings.windows", MOST_ROWS)
    numeric |= read_windows(windows, len(rows), columns, units, numeric, problems)
    readings = Readings(np.arange(1, len(rows) + 1), numeric, textual, excluded, notes)
    if excluded:
        filled = readings.where(used)
        used[[row - 1 for row in excluded]] = False
        return replace(readings.where(used), with_excluded=filled)
    return readings if used.all() else readings.where(used)


def _import_notes(given: Mapping[str, Any], columns: Mapping[str, Column], problems: Problems) -> list[str]:
    """Also checks the keys that only guide an import."""
    notes = []
    for header, name in problems.mapping(given.get("columns"), "readings.columns").items():
        if not isinstance(name, str) or (name and name not in columns):
            problems.add("not_a_choice", f"readings.columns.{shown(header)}", value=shown(name), known=list(columns))
    with problems.at("readings.sheet"):
        read_text(given.get("sheet", ""))
    for note in problems.sequence(given.get("notes"), "readings.notes", _MOST_NOTES):
        with problems.at("readings.notes"):
            notes.append(read_text(note))
    return notes


def _units(stated: Mapping[str, Any], columns: Mapping[str, Column], problems: Problems) -> dict[str, Unit]:
    units = {}
    for name, text in stated.items():
        if dimension := columns[name].dimension:
            with problems.at(f"readings.units.{name}"):
                units[name] = parse_unit(read_text(text), dimension)
        elif text != "":
            problems.add("takes_no_unit", f"readings.units.{name}", name=name)
    return units


def _rows(value: object, problems: Problems) -> list[Mapping[str, Any]]:
    rows = problems.sequence(value, "readings.rows", MOST_ROWS)
    for index, row in enumerate(rows):
        if not isinstance(row, dict | Mapping):
            problems.add("not_an_object", "readings.rows", index + 1, value=shown(row))
            rows[index] = {}
    return rows


def _exclusions(procedure: Procedure, cells: Sequence[object], problems: Problems) -> dict[int, str]:
    reasons = {}
    for row, cell in enumerate(cells, 1):
        if cell is None or cell == "":
            continue
        if not procedure.may_exclude_rows:
            problems.add("may_not_exclude", EXCLUDED, row)
        elif not isinstance(cell, str) or not cell.strip():
            problems.add("needs_reason", EXCLUDED, row)
        else:
            with problems.at(EXCLUDED, row):
                reasons[row] = read_text(cell)
    return reasons


def _one_by_one(column: Column, cells: Sequence[object], problems: Problems) -> list[float | str | bool | None]:
    values: list[float | str | bool | None] = [None] * len(cells)
    for index, cell in enumerate(cells):
        if cell is None or cell == "":
            continue
        try:
            values[index] = read_number(cell) if column.kind in NUMERIC_KINDS else read_value(column, cell)
        except InputError:
            if problems.full:
                break
            with problems.at(column.name, index + 1):
                raise
    return values


def _numbers(column: Column, cells: list[Any], unit: Unit | None, problems: Problems) -> Array:
    values = _all_at_once(cells) if column.kind in NUMERIC_KINDS else None
    if values is None:
        values = np.array(_one_by_one(column, cells, problems), dtype=float)
    if unit is None:
        return np.full(len(cells), np.nan)
    values = unit.to_fixed(values)
    for index in np.flatnonzero(_doubtful(column, values)).tolist():
        if len(problems.found) >= MOST_PROBLEMS:
            break
        value, values[index] = float(values[index]), np.nan
        with problems.at(column.name, index + 1):
            values[index] = possible(column, value)
    return values


def _all_at_once(cells: list[Any]) -> Array | None:
    """The quick way, for a column of nothing but sound numbers and gaps."""
    if not set(map(type, cells)) <= {int, float, type(None)}:
        return None
    try:
        values = np.array(cells, dtype=float)
    except OverflowError:
        return None
    size = np.abs(values)
    sound = (size == 0) | ((size >= SMALLEST) & (size <= LARGEST))
    return values if int(sound.sum()) + cells.count(None) == len(cells) else None


def _doubtful(column: Column, values: Array) -> Mask:
    low = -np.inf if column.minimum is None else column.minimum
    high = np.inf if column.maximum is None else column.maximum
    doubtful: Mask = (values < low) | (values > high) | (column.positive & (values <= 0))
    return doubtful | (values % 1 > 0) if column.kind == "integer" else doubtful
