"""The keys of a stored evaluation's numbers, and the result that each one names.

A key is `TABLE.LINE.COLUMN`, `fact.N`, `check.N` or `row.ROW.COLUMN` (a corrected reading), all counted from 1.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from pumplab.calc import catalogue
from pumplab.calc.fields import NUMERIC_KINDS
from pumplab.calc.formulas.model import Formulas, formulas_of

Stored = Mapping[str, Any]
_TRANSPARENT = ("form.during", "check.band.subject")
"""Labels that only say where their quantity was found."""


@dataclass(frozen=True)
class Named:
    """The result or formula that a number stands for, and the result that its label speaks of."""

    name: str
    subject: str = ""


@dataclass(frozen=True)
class Keys:
    """A number that merely repeats a setting or a label has no key."""

    document: Stored

    @cached_property
    def formulas(self) -> Formulas:
        return formulas_of(self.document["procedure"])

    @cached_property
    def _columns(self) -> Mapping[str, str]:
        return {column.name: column.label for column in catalogue.procedure(self.document["procedure"]).columns}

    @cached_property
    def _names(self) -> Mapping[str, str]:
        return {**{label: name for name, label in self._columns.items()}, **self.formulas.by_label}

    def of_column(self, table: Stored, index: int, count: int) -> list[str | None]:
        """For each line of a table's column, whether or not it holds a value."""
        field = table["columns"][index]
        if field["kind"] == "text":
            known = [self.in_table(table, index, line) is not None for line in range(count)]
        else:
            known = [count > 0 and self.in_table(table, index, 0) is not None] * count
        return [f"{table['id']}.{line}.{field['name']}" if has else None for line, has in enumerate(known, 1)]

    def of_fact(self, index: int) -> str | None:
        return f"fact.{index + 1}" if self.in_fact(index) else None

    def of_check(self, index: int) -> str | None:
        return f"check.{index + 1}" if self.in_check(index) else None

    def in_table(self, table: Stored, index: int, line: int) -> Named | None:
        name, kind, declared = table["columns"][index]["name"], table["columns"][index]["kind"], self.formulas.by_name
        if table["rows"] is None:
            known = index > 0 and kind in NUMERIC_KINDS and (name in declared or name in self._columns)
            return Named(name) if known else None
        first, cell = table["rows"][line][0], table["rows"][line][index]
        if kind not in NUMERIC_KINDS and not (index and _is_measure(cell)):
            return None
        code = first["code"] if _is_message(first) else ""
        subject = self._names.get((_inner(first) or first)["code"], "") if code else name
        for candidate in (name, code, "*"):
            if (own := f"{table['id']}:{candidate}") in declared:
                return Named(own, subject)
        copied = name in self._columns and table["id"] in self.formulas.tables
        return Named(name) if kind in NUMERIC_KINDS and (name in declared or copied) else None

    def in_fact(self, index: int) -> Named | None:
        fact = self.document["facts"][index]
        return self._labelled(fact["label"]) if holds_number(fact["value"]) else None

    def in_check(self, index: int) -> Named | None:
        check = self.document["checks"][index]
        if check["kind"] != "limit" or not holds_number(check["found"]):
            return None
        return self._labelled(check["subject"], placed=worst_of(check["found"])[1] is not None)

    def _labelled(self, label: Stored, *, placed: bool = False) -> Named | None:
        """A number with a place is a point's or a row's own, even if a headline figure has the same label."""
        code, inner = label["code"], _inner(label)
        if code in self.formulas.by_name and not (placed and code in self._names):
            return Named(code, self._names.get(inner["code"], "") if inner else "")
        if inner and (code in _TRANSPARENT or "point" in label["values"]):
            return self._labelled(inner, placed=placed)
        return Named(self._names[code]) if code in self._names else None


def holds_number(value: Any) -> bool:
    return type(value) in (int, float) or any(_is_measure(part) for part in _parts(value))


def worst_of(found: Any) -> tuple[Any, Stored | None]:
    """The value that a check reports, and the message that names its point or its row."""
    for part in _parts(found):
        if _is_message(part) and part["code"] == "check.at":
            value, place = part["values"]["value"], part["values"]["place"]
            return value, place if _is_message(place) else None
    return found, None


def _parts(value: Any) -> Iterator[Any]:
    yield value
    for inner in value["values"].values() if _is_message(value) else ():
        yield from _parts(inner)


def _inner(label: Stored) -> Stored | None:
    return next(filter(_is_message, map(label["values"].get, ("quantity", "subject"))), None)


def _is_message(value: Any) -> bool:
    return isinstance(value, dict) and "code" in value


def _is_measure(value: Any) -> bool:
    return isinstance(value, dict) and "unit" in value
