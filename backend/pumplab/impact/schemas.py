from datetime import datetime
from typing import Annotated, Literal

from pydantic import Field

from pumplab.platform.paging import ListQuery
from pumplab.platform.schemas import Edit, Id, Out, Paragraph, Reason, Ref
from pumplab.presentation.views import Verdict
from pumplab.testing.views import TestOut

Decision = Literal["no_effect", "amend", "withdraw", "retest"]


class NonconformitySummary(Out):
    id: int
    version: int
    number: str
    instrument: Ref
    certificate: Ref | None
    description: str
    since: datetime
    until: datetime
    state: Literal["open", "closed"]
    opened_by: Ref
    created_at: datetime
    closed_by: Ref | None
    closed_at: datetime | None
    conclusion: str


class NonconformityListed(NonconformitySummary):
    analysed: int = 0
    turned: int = 0
    undecided: int = 0


class NonconformityOut(NonconformitySummary):
    error: str
    """The error as found, in words."""
    analysing: bool
    """Workers are at it. Ask again shortly."""
    analysed: int
    total: int
    """More than `analysed` while `analysing`, or if readings from the time in doubt were entered since."""
    turned: int
    """Tests whose verdict would turn."""
    unknown: int
    """Tests that could not be evaluated again."""
    undecided: int
    undecided_unchanged: int
    """Those that a decision with `all_unchanged` would take."""
    reports: int
    outstanding: int
    """Reports that still stand, although their results are to be amended, withdrawn or measured again."""
    customers: list[Ref]


class NonconformityQuery(ListQuery):
    sort: Literal["number", "-number"] = "-number"
    state: Literal["open", "closed"] | None = None
    instrument_id: Id | None = None


class ImpactOut(Out):
    id: int
    test: TestOut
    reports: list[Ref]
    approved_since: bool = False
    """The test stands approved on an evaluation made after the analysis."""
    reissued: Ref | None = None
    """The latest report that holds a later evaluation of the test."""
    outstanding: Ref | None = None
    """The report that must still be superseded or withdrawn for the decision to be carried out."""
    withdrawn: Ref | None = None
    """The latest withdrawn report that held the analysed results, or later ones."""
    verdict_before: Verdict | None
    verdict_after: Verdict | None
    """Null if the error cannot be carried into the test, which a person must then judge."""
    turns: bool
    largest_shift: float | None
    """In %."""
    decision: Decision | None
    comment: str
    decided_by: Ref | None


class ReportDoubt(Out):
    """A nonconformity that touches readings behind a report."""

    nonconformity: NonconformitySummary
    impact: ImpactOut
    evaluated_since: bool
    """The report holds a later evaluation than the one analysed, as it does after an amendment."""


class ImpactQuery(ListQuery):
    only: Literal["turned", "undecided", "reported", "outstanding"] | None = None
    customer_id: Id | None = None


class Move(Out):
    label: str
    point: str | None
    """Null for a result of the whole test."""
    before: str
    after: str
    shift: float | None


class CheckMove(Out):
    subject: str
    clause: str
    status_before: str | None
    status_after: str
    found_before: str
    found_after: str
    required: str


class ImpactDetail(Out):
    checks: list[CheckMove]
    moves: list[Move]
    """At most 1,000."""


class DecisionIn(Edit):
    """`version` is the nonconformity's."""

    decision: Decision
    comment: Paragraph = ""
    """Needed for `no_effect` where the verdict would turn or could not be worked out."""
    impact_ids: Annotated[list[Id], Field(max_length=1000)] = []
    all_unchanged: bool = False
    """Also every undecided test whose verdict stays as it is."""


class Closing(Edit):
    conclusion: Reason
