"""Replies about programmes, orders, lots and the bench journal."""

from datetime import date, datetime
from typing import Literal

from pumplab.attachments.http import AttachmentOut
from pumplab.calc.inspection.conclusion import Conclusion, ItemStatus
from pumplab.calc.inspection.sampling import Method
from pumplab.calc.inspection.templates import Need
from pumplab.customers.schemas import OrderOut
from pumplab.planning.lot_standing import Finding, Outcome
from pumplab.planning.schemas import Decision
from pumplab.platform.schemas import Out, Ref
from pumplab.presentation.views import Fact, Rule, TableView, Verdict
from pumplab.testing.models import State


class ProgrammeItemOut(Out):
    procedure: str
    title: str
    need: Need
    by_table: Need | None
    """What the standard's table says, if there is one and it lists this test."""
    needs_limits: bool
    hours: float | None
    minutes: int
    """To book. For a model it may be otherwise, where the time follows from its ratings."""
    unattended: bool
    after: list[str]


class TemplateOut(Out):
    template: str
    standard: str
    inspection: str
    source: str | None
    """The clause whose table it copies. Null if the choice of tests is Pumplab's own."""
    bench: str
    """The grade of bench that it needs."""
    for_lots: bool
    name: str
    aim: str
    method: str
    basis: str
    items: list[ProgrammeItemOut]


class ProgrammeOut(TemplateOut):
    id: int
    version: int
    label: str
    edition: int
    status: Literal["draft", "approved", "retired"]
    rule: Rule | None
    departures: list[str]
    """The tests that the standard requires and this programme does not."""
    approved_by: Ref | None
    approved_at: datetime | None
    created_at: datetime


class ProgressOut(Out):
    """A customer is told how far the work is, and nothing of results before they are signed."""

    pumps: int
    received: int
    tests: int
    done: int
    under_way: int
    held: int | None
    passed: int | None
    failed: int | None
    complete: bool


class OrderWithProgress(OrderOut):
    progress: ProgressOut
    overdue: bool


class AgreedDeviationOut(Out):
    clause: str
    reason: str
    procedure: str | None
    agreed_by: str
    agreed_on: date


class TermsOut(Out):
    version: int
    programme: Ref | None
    rule: Rule | None
    agreed_items: list[str]
    witness_points: list[str]
    deviations: list[AgreedDeviationOut]


class OrderFileOut(Out):
    id: int
    file: AttachmentOut
    by: Ref
    created_at: datetime


class SerialsOut(Out):
    serials: list[str]
    taken: list[str]
    """Those that the order already has."""


class AttemptOut(Out):
    test: Ref
    state: State
    verdict: Verdict | None
    reason: str


class WitnessingOut(Out):
    attended: bool
    name: str
    reason: str
    created_at: datetime


class PlanItemOut(Out):
    id: int
    procedure: str
    title: str
    need: Literal["required", "agreed"]
    status: ItemStatus
    minutes: int
    unattended: bool
    bench_level: str
    bench: Ref
    after: list[Ref]
    witness: bool
    witnessing: WitnessingOut | None
    attempts: list[AttemptOut]
    """The last one counts."""


class AppliedProgramme(Out):
    id: int
    programme: Ref
    inspection: str
    conclusion: Conclusion
    departures: list[str]
    items: list[PlanItemOut]
    offered: list[str]
    """The by-agreement tests that it does not have."""


class PumpPlanOut(Out):
    conclusion: Conclusion | None
    """Null without a programme."""
    missing: list[str]
    plans: list[AppliedProgramme]
    lots: list[Ref]


class TestPlanOut(Out):
    """What a test's order and programme have settled."""

    programme: Ref | None
    item: PlanItemOut | None
    fixed: list[Fact]
    rule: Rule | None
    deviations: list[AgreedDeviationOut]
    witness: bool
    witnessing: WitnessingOut | None


class Mark(Out):
    test_id: int
    title: str
    status: ItemStatus
    attempts: int


class OrderPumpOut(Out):
    id: int
    serial: str
    model: Ref
    received_on: date | None
    condition: str
    programmes: list[Ref]
    conclusion: Conclusion | None
    """Null without any test."""
    marks: list[Mark]


class ProposalOut(Out):
    lot_size: int
    first: str
    last: str
    left_over: int
    sample_size: int
    accept_at: int
    method: Method


class LotDecisionOut(Out):
    decision: Decision | Literal["cancelled"]
    nonconforming: list[str]
    comment: str
    by: Ref
    created_at: datetime


class LotSummary(Out):
    id: int
    number: str
    scheme: str
    inspection: str
    order: Ref
    customer: Ref
    model: Ref
    programme: Ref
    made_in_month: date | None
    lot_size: int
    sample_size: int
    accept_at: int
    decision: LotDecisionOut | None
    created_at: datetime


class DrawOut(Out):
    stage: int
    method: Method
    seed: str
    serials: list[str]
    reproduces: bool
    """The seed has just given the same pumps again."""
    by: Ref
    created_at: datetime


class SampledOut(Out):
    id: int
    """The pump's."""
    serial: str
    stage: int
    finding: Finding
    conclusion: Conclusion
    marks: list[Mark]


class LotOut(LotSummary):
    rule: str
    grounds: list[Fact]
    serials: list[str]
    draws: list[DrawOut]
    sample: list[SampledOut]
    outcome: Outcome
    """What the results give now. It differs from `decision` only if a test has changed since."""
    outcome_text: str
    aborted_failures: list[str]


class JournalEntry(Out):
    """GOST 17335 2.5.7.5."""

    id: int
    number: str
    title: str
    inspection: str
    pump: Ref
    kind: str
    maker: str
    year_made: int | None
    first_day: date
    last_day: date
    aborted: bool
    verdict: Verdict | None
    reasons: list[str]
    """Why the pump was rejected, or the test aborted."""
    pump_conclusion: Conclusion | None
    tested_by: list[str]
    approved_by: str
    readings: TableView | None
    tables: list[TableView]
    results: list[Fact]
    rows_left_out: int
    """Of a long log, which the test's own page has in full."""
