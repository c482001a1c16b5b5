"""From a key to its number: how it is shown, which result it is, and at which rows of the record."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from pumplab.calc.fields import Mask
from pumplab.calc.formulas.model import Case, Need
from pumplab.calc.messages import InputError, Message, Problem, message
from pumplab.calc.record.values import shown
from pumplab.presentation.display import Display
from pumplab.presentation.sheet import fact_view
from pumplab.presentation.tables import cell_text
from pumplab.presentation.trace_keys import Keys, worst_of

Stored = Mapping[str, Any]
_KEY = re.compile(r"(\w+)\.([1-9][0-9]{0,8})(?:\.(\w+))?", re.ASCII)


@dataclass(frozen=True)
class Target:
    label: str
    text: str
    need: Need
    case: Case
    rows: Mask
    point: str | None = None
    beside: Mapping[str, Any] = field(default_factory=dict)
    """The other cells of its line, if its table is not one of points."""


def find_target(keys: Keys, case: Case, key: str, display: Display) -> Target:
    target = None
    if parts := _KEY.fullmatch(key):
        kind, index, column = parts[1], int(parts[2]) - 1, parts[3]
        if column is None:
            target = (
                {"fact": _fact, "check": _check}[kind](keys, case, index, display)
                if kind in ("fact", "check")
                else None
            )
        else:
            target = _reading(keys, case, index + 1, column, display) if kind == "row" else None
            target = target or _cell(keys, case, kind, index, column, display)
    if target is None:
        raise InputError(Problem(message("formula.unknown_key", key=shown(key)), "key"))
    return target


def _fact(keys: Keys, case: Case, index: int, display: Display) -> Target | None:
    facts = keys.document["facts"]
    if index >= len(facts) or not (named := keys.in_fact(index)):
        return None
    label, view = Message.from_json(facts[index]["label"]), fact_view(facts[index], display)
    earlier = sum(fact["label"]["code"] == label.code for fact in facts[:index])
    case = replace(case, subject=named.subject, index=earlier, values=label.values)
    point = str(label.values["point"]) if "point" in label.values else None
    return Target(view.label, view.text, named.name, case, _rows_of_point(case, point), point)


def _check(keys: Keys, case: Case, index: int, display: Display) -> Target | None:
    checks = keys.document["checks"]
    if index >= len(checks) or not (named := keys.in_check(index)):
        return None
    check = checks[index]
    case = replace(case, subject=named.subject, values=Message.from_json(check["subject"]).values)
    value, at = worst_of(check["found"])
    place = at["values"] if at else {}
    of_points = case.out.points is not None and place.get("name", {}).get("code") == case.out.points.field.label
    label = place.get("point", place.get("value") if of_points else None)
    point = str(label) if isinstance(label, int | str) else None
    rows = case.readings.rows == place["row"] if "row" in place else _rows_of_point(case, point) & _rows_of_item(case)
    text = display.compared(value, check["required"])[0]
    return Target(display.words(check["subject"]), text, named.name, case, rows, point)


def _cell(keys: Keys, case: Case, table_id: str, line: int, name: str, display: Display) -> Target | None:
    points = keys.document["points"]
    table = next((each for each in keys.document["tables"] if each["id"] == table_id), None)
    names = [column["name"] for column in table["columns"]] if table else []
    if not table or name not in names or line >= len(points if table["rows"] is None else table["rows"]):
        return None
    index = names.index(name)
    cells = points[line] if table["rows"] is None else dict(zip(names, table["rows"][line], strict=True))
    if cells.get(name) is None or not (named := keys.in_table(table, index, line)):
        return None
    case, first = replace(case, subject=named.subject, index=line), cells[names[0]]
    point = str(first).removesuffix(".0") if table["rows"] is None or names[0] == "point" else None
    if table["rows"] is None:
        rows = case.rows_of([line])
    else:
        rows = _rows_of_point(case, point)
        rows = keys.formulas.tables[table_id](case, rows) if table_id in keys.formulas.tables else rows
    label = display.label(table["columns"][index]["label"])
    if isinstance(first, dict):
        label = f"{display.words(first)}: {label}"
    elif named.name.endswith(":*"):
        label = f"{display.words(table['title'])}: {label}"
    text = display.with_unit(cell_text(table, points, index, line, display), display.unit_of(table["columns"][index]))
    return Target(label, text, named.name, case, rows, point, {} if table["rows"] is None else cells)


def _reading(keys: Keys, case: Case, row: int, name: str, display: Display) -> Target | None:
    """Its text is left to the step of its correction."""
    column = next((each for each in case.record.procedure.columns if each.name == name), None)
    if column is None or name not in keys.document.get("corrections", {}).get("corrected", {}):
        return None
    rows = (case.readings.rows == row) & case.readings.filled(column)
    return Target(display.label(column.label), "", column, case, rows) if rows.any() else None


def _rows_of_point(case: Case, point: str | None) -> Mask:
    """All rows, if there is no such point."""
    labels = case.out.points.labels if case.out.points is not None else ()
    found = [index for index, label in enumerate(labels) if str(label) == point]
    return case.rows_of(found) if found else np.ones(len(case.readings), dtype=bool)


def _rows_of_item(case: Case) -> Mask | bool:
    """Those of the inspection's item that a check names."""
    stage = case.values.get("stage")
    label, _, choice = stage.code.rpartition(".") if isinstance(stage, Message) else ("", "", "")
    column = next((each for each in case.record.procedure.columns if each.label == label and each.choices), None)
    return case.readings.equal(column, choice) if column else True
