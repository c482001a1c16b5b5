"""The JSON Schema of a record, generated from the procedures' declarations."""

from collections.abc import Iterable, Mapping
from typing import Any

from pumplab.calc import catalogue
from pumplab.calc.corrections import HIGHEST_DEGREE
from pumplab.calc.declaration import Procedure
from pumplab.calc.fields import Field
from pumplab.calc.record import bands, corrections, instruments, readings, sections, windows
from pumplab.calc.record.reader import FORMAT
from pumplab.calc.record.values import LONGEST_TEXT
from pumplab.platform.languages import say

Schema = dict[str, Any]
_TEXT: Schema = {"type": ["string", "number", "null"], "maxLength": LONGEST_TEXT}
_TYPES = {"quantity": "number", "number": "number", "integer": "integer", "boolean": "boolean", "datetime": "string"}


def record_schema() -> Schema:
    """It checks keys and types. Units, and what is physically possible, are checked by `evaluate`."""
    known = sections.vocabulary(None)
    properties = _settings("", known)["properties"]
    properties["acceptance"]["properties"]["bands"] = _list(_band(), bands.MOST_BANDS)
    deviation = _object(dict.fromkeys(sections.DEVIATION_KEYS, _TEXT), "clause", "reason")
    instrument = _object(
        {**dict.fromkeys(instruments.KEYS, _TEXT), "range": {"type": ["array", "string", "number", "null"]}}
    )
    properties |= {
        "format": {"const": FORMAT},
        "procedure": {"enum": list(catalogue.procedures())},
        "uncertainty": _map(_uncertainty(), known.columns),
        "corrections": _map(_list(_correction(), corrections.MOST_ENTRIES), known.columns),
        "instruments": _map(instrument, known.columns),
        "deviations": _list(deviation, sections.MOST_DEVIATIONS),
        "checklist": _map({"type": ["boolean", "null"]}, known.checklist),
        "readings": _object(
            {
                "units": _map(_TEXT),
                "rows": _list({"type": "object"}, readings.MOST_ROWS),
                "columns": _map(_TEXT),
                "sheet": _TEXT,
                "notes": {"type": "array", "items": _TEXT},
                "windows": _list(_window(), readings.MOST_ROWS),
            }
        ),
    }
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "Pumplab test record",
        **_object(properties, "format", "procedure", "readings"),
        "allOf": [_rows_of(procedure) for procedure in catalogue.procedures().values()],
    }


def _object(properties: Mapping[str, Schema], *required: str) -> Schema:
    schema: Schema = {"type": "object", "properties": dict(properties), "additionalProperties": False}
    return {**schema, "required": list(required)} if required else schema


def _map(values: Schema, keys: Iterable[str] = ()) -> Schema:
    schema: Schema = {"type": "object", "additionalProperties": values}
    return {**schema, "propertyNames": {"enum": sorted(keys)}} if keys else schema


def _list(items: Schema, most: int, least: int = 0) -> Schema:
    return {"type": "array", "items": items, "minItems": least, "maxItems": most}


def _value(field: Field) -> Schema:
    if field.kind == "choice":
        return {"enum": [*field.choices, *(int(choice) for choice in field.choices if choice.isdigit()), None]}
    return {"type": [_TYPES[field.kind], "null"]} if field.kind in _TYPES else _TEXT


def _settings(path: str, known: sections.Vocabulary) -> Schema:
    properties = {}
    for key in sorted(known.children[path]):
        child = f"{path}.{key}" if path else key
        if setting := known.settings.get(child):
            quantity = {"type": ["string", "null"], "examples": [f"1 {setting.unit}"]}
            properties[key] = {"title": say(setting.label), **(quantity if setting.dimension else _value(setting))}
        elif child in known.children:
            properties[key] = _settings(child, known)
    return _object(properties)


def _band() -> Schema:
    curve = _list(_list({"type": "number"}, 2, 2), bands.MOST_CURVE_POINTS, 1)
    properties = {**dict.fromkeys(bands.KEYS, _TEXT), "units": _list({"type": "string"}, 2, 2), "curve": curve}
    return _object(properties, "quantity", "units", "curve")


def _window() -> Schema:
    sizes = {
        "row": {"type": "integer", "minimum": 1},
        "seconds": {"type": "number", "minimum": windows.SHORTEST_SECONDS},
        "samples": {"type": "integer", "minimum": windows.FEWEST_SAMPLES},
    }
    return _object({**sizes, **dict.fromkeys(windows.EXTENTS, _map(_list({"type": "number"}, 2, 2)))}, *sizes)


def _table() -> dict[str, Schema]:
    return {"unit": _TEXT, "points": _list(_list({"type": "number"}, 2, 2), corrections.MOST_POINTS, 1)}


def _uncertainty() -> Schema:
    single = [_TEXT, _object(_table(), "points")]
    return {"anyOf": [*single, _list({"anyOf": single}, corrections.MOST_ENTRIES)]}


def _correction() -> Schema:
    rows = {**_list({"type": "integer", "minimum": 1}, readings.MOST_ROWS), "type": ["array", "null"]}
    common = {"certificate": _TEXT, "rows": rows}
    degree = {"type": ["integer", "null"], "minimum": 0, "maximum": HIGHEST_DEGREE}
    method = {"enum": [name for name in corrections.METHODS if name != "error"]}
    calibration = _object({**common, "method": method, "degree": degree, **_table()}, "method", "points")
    error = _object({**common, "method": {"const": "error"}, "error": _TEXT}, "method", "error")
    return {"anyOf": [calibration, error]}


def _rows_of(procedure: Procedure) -> Schema:
    cells = {column.name: _value(column) for column in procedure.columns}
    if procedure.may_exclude_rows:
        cells[readings.EXCLUDED] = {"type": ["string", "null"]}
    rows = {"items": _object(cells, *(column.name for column in procedure.columns if column.required))}
    return {
        "if": {"properties": {"procedure": {"const": procedure.id}}},
        "then": {"properties": {"readings": {"properties": {"rows": rows}}}},
    }
