"""What a procedure writes while it evaluates a record."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from pumplab.calc import uncertainty
from pumplab.calc.charts import Chart
from pumplab.calc.checks import OWN_CLAUSE, Check, Judge, Status, Zone
from pumplab.calc.declaration import CheckKind
from pumplab.calc.fields import Array, Field, Setting
from pumplab.calc.messages import Message, Value
from pumplab.calc.points import Points
from pumplab.calc.record.model import Record
from pumplab.calc.uncertainty import Term

Cells = Array | Sequence[Value]
"""A column of a table: numbers in the fixed unit, texts or messages. A `datetime` is in seconds since 1970."""
ByField = Mapping[Any, Cells]
"""The keys are fields. A mapping's key type is invariant, so `Field` here would shut out columns."""
Words = Message | str
"""A message, or the code of one without values."""
MOST_ROW_NOTES = 200


@dataclass(frozen=True)
class Estimate:
    """A result's uncertainty at each point."""

    absolute: Array
    percent: Array
    terms: Sequence[Term]


@dataclass(frozen=True)
class Table:
    """Without `cells` it shows those fields of the points."""

    id: str
    title: Message
    fields: Sequence[Field]
    cells: Sequence[Cells] | None
    note: Message | None


@dataclass(frozen=True)
class Fact:
    label: Message
    value: Value
    uncertainty: Value
    zone: Zone | None
    digits: int | str


@dataclass
class Outcome:
    record: Record
    points: Points | None = None
    fields: dict[str, Field] = field(default_factory=dict)
    values: dict[str, Cells] = field(default_factory=dict)
    estimates: dict[str, Estimate] = field(default_factory=dict)
    zones: dict[str, list[Zone | None]] = field(default_factory=dict)
    suspects: set[int] = field(default_factory=set)
    decisive: int | None = None
    """The point at which the limits on uncertainty bind."""
    results: dict[str, Any] = field(default_factory=dict)
    """The evaluation's `results`. Put nested ones here yourself, and show them with `fact` or `table`."""
    facts: list[Fact] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    charts: list[Chart] = field(default_factory=list)
    checks: list[Check] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)
    row_notes: list[dict[str, Any]] = field(default_factory=list)
    taken_as_zero: dict[str, Setting] = field(default_factory=dict)

    def condition(self, clause: str, subject: Field | Words, unit: Field | str = "", advice: Words = "") -> Judge:
        """Was the test run as the standard demands? A field as the subject also gives the unit."""
        return self._judge(clause, "condition", subject, unit, advice, "fail")

    def limit(self, clause: str, subject: Field | Words, unit: Field | str = "", advice: Words = "") -> Judge:
        """Is the pump good enough?"""
        return self._judge(clause, "limit", subject, unit, advice, "fail")

    def recommendation(self, clause: str, subject: Field | Words, unit: Field | str = "", advice: Words = "") -> Judge:
        """A condition that only warns, and is left out if the data cannot tell."""
        return self._judge(clause, "condition", subject, unit, advice, "warning")

    def warn(self, subject: Words, found: Value, required: Value, advice: Words, clause: str = OWN_CLAUSE) -> None:
        self.recommendation(clause, subject, advice=advice).holds(False, found, required)

    def set_points(self, points: Points, values: ByField) -> None:
        """The evaluation's `points`. Call it again to add results."""
        self.points = points
        self.fields |= {each.name: each for each in values}
        self.values |= {each.name: cells for each, cells in values.items()}

    def __getitem__(self, result: Field) -> Array:
        """A numeric result at each point."""
        return np.asarray(self.values[result.name], dtype=float)

    def estimate(self, result: Field, terms: Sequence[Term], *, percent: Array | None = None) -> None:
        """Gives a result of the points its uncertainty and budget. `percent` replaces the total, if that is rounded."""
        value = self[result]
        absolute = uncertainty.total(terms, value)
        if percent is None:
            percent = uncertainty.relative(terms, value)
        else:
            absolute = np.where(np.isfinite(percent), percent / 100 * np.abs(value), absolute)
        self.estimates[result.name] = Estimate(absolute, percent, terms)

    def uncertainty(self, result: Field) -> Array:
        """Absolute, at each point; 0 if the result has no estimate."""
        estimate = self.estimates.get(result.name)
        return np.zeros(len(self[result])) if estimate is None else estimate.absolute

    def result(self, result: Field, value: Any, *, uncertainty: float | None = None, zone: Zone | None = None) -> None:
        """An entry of `results`, also shown among the headline figures."""
        self.results[result.name] = value
        self.fact(result, value, uncertainty=uncertainty, zone=zone)

    def fact(
        self, of: Field, value: Any, *, label: Words = "", uncertainty: float | None = None, zone: Zone | None = None
    ) -> None:
        """A headline figure alone. `value` is a number in the fixed unit, a text, a message or `None`."""
        if isinstance(value, int | float | np.number) and not isinstance(value, bool):
            value = int(value) if of.kind == "integer" and np.isfinite(value) else of.measure(float(value))
        elif isinstance(value, str) and value in of.choices:
            value = of.choice(value)
        spread = of.difference(uncertainty) if uncertainty else None
        self.facts.append(Fact(_message(label or of.label), value, spread, zone, of.digits))

    def table(self, table_id: str, title: Words, columns: ByField, note: Words = "") -> None:
        cells = list(columns.values())
        self.tables.append(Table(table_id, _message(title), list(columns), cells, _message(note) if note else None))

    def point_table(self, table_id: str, title: Words, results: Sequence[Field], note: Words = "") -> None:
        """Some results of the points. If a procedure declares no such table, one shows them all."""
        self.tables.append(Table(table_id, _message(title), results, None, _message(note) if note else None))

    def chart(self, chart: Chart) -> None:
        self.charts.append(chart)

    def note(self, words: Words) -> None:
        if _message(words) not in self.notes:
            self.notes.append(_message(words))

    def row_note(self, row: int, column: Field | None, kind: Literal["outlier", "suspect"], text: Message) -> None:
        if len(self.row_notes) < MOST_ROW_NOTES:
            self.row_notes.append({"row": row, "column": column and column.name, "kind": kind, "text": text.to_json()})

    def or_zero(self, setting: Setting) -> float:
        """A height or head. One that is absent is 0, and a note says so."""
        value = self.record.number(setting)
        if value is None:
            self.taken_as_zero[setting.path] = setting
        return value or 0.0

    def _judge(
        self, clause: str, kind: CheckKind, subject: Field | Words, unit: Field | str, advice: Words, failure: Status
    ) -> Judge:
        if isinstance(subject, Field):
            unit = unit or subject
            subject = subject.words
        hint = _message(advice) if advice else None
        return Judge(self.checks.append, clause, kind, _message(subject), unit, hint, self.record.rule, failure)


def _message(words: Words) -> Message:
    return Message(words) if isinstance(words, str) else words
