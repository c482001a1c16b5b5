from datetime import date, datetime
from typing import Annotated, Literal

from pydantic import Field

from pumplab.calc.control import FEWEST_FOR_LIMITS
from pumplab.platform.paging import ListQuery
from pumplab.platform.schemas import Day, Form, Id, Line, Out, Ref
from pumplab.presentation.figures import Figure
from pumplab.presentation.views import Verdict
from pumplab.testing.views import TestOut

Kind = Literal[
    "pump",
    "order",
    "report",
    "conformity",
    "lot",
    "test",
    "instrument",
    "certificate",
    "model",
    "customer",
    "bench",
    "past_test",
]


class SearchQuery(Form):
    q: Annotated[Line, Field(max_length=80)] = ""
    kind: Kind | None = None
    """Up to 50 of this kind, in place of 5 of each."""


class Hit(Out):
    title: str
    detail: str
    link: str
    fallen: Literal["withdrawn", "superseded"] | None


class HitGroup(Out):
    kind: Kind
    hits: list[Hit]
    more: bool


class Today(Out):
    """The length of each list that a start page leads to."""

    day: date
    open: int
    mine: int
    returned: int
    to_review: int
    deviations: int
    overdue: int
    overdue_orders: int
    submitted: int
    to_sign: int
    calibrations: int
    nonconformities: int
    bookings: int
    my_bookings: int
    unsound_bookings: int


class SlotQuery(ListQuery):
    since: Day | None = None
    until: Day | None = None
    """The last day that counts."""
    bench_id: Id | None = None
    engineer_id: Id | None = None
    unsound: bool = False


class Slot(Out):
    """A booking."""

    id: int
    label: str
    bench: Ref
    engineer: Ref | None
    test: TestOut | None
    starts_at: datetime
    ends_at: datetime
    unsound: bool
    hours: float
    """The working hours that it holds within the days asked for."""


class ApprovalQuery(ListQuery):
    since: Day | None = None
    until: Day | None = None
    first_attempts: bool = False
    """Only those that count for the first-pass yield."""
    verdict: Verdict | None = None


class Approval(Out):
    id: int
    test: TestOut
    received_on: date | None
    approved_on: date
    days: int | None


class Figures(Out):
    """Of the days from `since` to `until`. A figure with nothing to rest on is null."""

    since: date
    until: date
    approved: int
    median_days: float | None
    longest_days: int | None
    first_attempts: int
    first_passes: int
    bookings: int
    booked_hours: float
    working_hours: float


class BenchUse(Out):
    bench: Ref
    bookings: int
    booked_hours: float
    working_hours: float


class Performance(Out):
    periods: list[Figures]
    whole: Figures
    benches: list[BenchUse]


class ProductionQuery(Form):
    procedure: Line | None = None
    """By default, that of the most tests."""
    since: Day | None = None
    """Leaves out earlier pumps, and so starts a new baseline."""
    baseline: Annotated[int, Field(ge=FEWEST_FOR_LIMITS, le=100)] = 20
    last: Annotated[int, Field(ge=10, le=500)] = 100


class ProcedureCount(Out):
    id: str
    tests: int


class ControlledValue(Out):
    text: str
    signals: list[str]


class ProducedPump(Out):
    id: int
    """The test's."""
    number: str
    serial: str
    tested_on: date
    verdict: Verdict | None
    retest: bool
    values: dict[str, ControlledValue]
    """By `Control.quantity`."""


class Control(Out):
    quantity: str
    label: str
    unit: str
    state: Literal["no_limits", "steady", "earlier_signals", "drifting"]
    baseline: int
    """The number of pumps that the limits come from."""
    centre: str | None
    low: str | None
    high: str | None
    figure: Figure


class Production(Out):
    procedures: list[ProcedureCount]
    procedure: str | None
    total: int
    pumps: list[ProducedPump]
    """The latest `last` of `total`, oldest first."""
    curves: Figure | None
    controls: list[Control]
