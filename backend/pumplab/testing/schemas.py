"""Requests about tests. Every one that writes names the test's version, and is answered with the new workspace."""

from datetime import date
from typing import Annotated, Any, Literal

from pydantic import Field

from pumplab.files.views import ImportChoices
from pumplab.platform.paging import ListQuery
from pumplab.platform.schemas import Edit, Form, Id, Line, Name, Paragraph, Reason
from pumplab.presentation.views import Verdict
from pumplab.testing.models import State

MOST_ROWS = 10_000

Verb = Literal["start", "submit", "approve", "return", "abort", "reopen"]
Values = dict[Name, bool | int | float | Paragraph | None]


class TestIn(Form):
    __test__ = False

    pump_id: Id
    procedure: Name
    bench_id: Id
    engineer_id: Id | None = None
    settings: dict[str, dict[str, Any]] = {}
    notes: Paragraph = ""


class TestEdit(Edit):
    """A field that is left out stays as it is."""

    __test__ = False

    bench_id: Id | None = None
    """Only until there are readings."""
    engineer_id: Id | None = None
    settings: dict[str, dict[str, Any]] | None = None
    """The record's sections other than `pump` and `acceptance`, which belong to the pump model."""
    channels: dict[str, Id | None] | None = None
    """Instruments that took all of a column's readings in place of the bench's. Null goes back to the bench's."""
    checklist: dict[str, bool] | None = None
    notes: Paragraph | None = None
    """For the laboratory's staff only."""


class RowChange(Form):
    row: Id
    values: Values
    """The whole row as it should be."""
    measured_on: date | None = None


class RowExclusion(Form):
    row: Id
    excluded: bool


class ReadingsEdit(Edit):
    """All of it is stored, or none. A fault's field is `add.INDEX.COLUMN` or `change.INDEX.COLUMN`."""

    units: dict[Name, Name] = {}
    """Giving a column that has readings another unit corrects them all: the numbers stay, and mean the new unit."""
    add: Annotated[list[Values], Field(max_length=MOST_ROWS)] = []
    change: Annotated[list[RowChange], Field(max_length=MOST_ROWS)] = []
    withdraw: Annotated[list[Id], Field(max_length=MOST_ROWS)] = []
    exclude: Annotated[list[RowExclusion], Field(max_length=MOST_ROWS)] = []
    measured_on: date | None = None
    """The day on which the added rows were read, if not today. Calibrations are judged on it."""
    reason: Paragraph = ""
    """Needed to alter, withdraw or exclude what is stored, though not to fill in an empty cell."""


class ImportIn(Form):
    choices: ImportChoices = ImportChoices()


class ImportCommit(ImportIn, Edit):
    measured_on: date | None = None
    replace: bool = False
    """Withdraws the present rows, which needs a reason."""
    reason: Paragraph = ""


class StepIn(Edit):
    verb: Verb
    comment: Paragraph = ""
    evaluation_id: Id | None = None
    """To submit or approve: the evaluation that the person is looking at."""
    confirmed: Annotated[list[Line], Field(max_length=1000)] = []
    """To approve: the id of each check that `needs_confirmation`."""


class DeviationIn(Edit):
    clause: Name
    reason: Reason


class DeviationDecision(Edit):
    decision: Literal["agreed", "declined", "withdrawn"]
    comment: Paragraph = ""


class TestQuery(ListQuery):
    __test__ = False

    sort: Literal["number", "-number", "pump", "-pump", "procedure", "-procedure", "state", "-state"] = "-number"
    state: State | None = None
    verdict: Verdict | None = None
    procedure: Line | None = None
    pump_id: Id | None = None
    order_id: Id | None = None
    bench_id: Id | None = None
    customer_id: Id | None = None
    engineer_id: Id | None = None
    queue: Literal["open", "mine", "returned", "to_review", "deviations", "overdue"] | None = None
    """`open`: unfinished. `mine`: planned or running, and the caller's or nobody's. `returned`: those of `mine` that
    came back. `to_review`: submitted, and not the caller's work. `deviations`: waiting for a manager's consent.
    `overdue`: unfinished after the order's due date."""
