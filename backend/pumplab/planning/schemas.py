"""Requests about programmes, the terms and pumps of orders, and lots."""

from typing import Annotated, Literal

from pydantic import Field

from pumplab.calc.inspection.templates import Need
from pumplab.customers.schemas import OrderQuery
from pumplab.platform.paging import ListQuery
from pumplab.platform.schemas import Day, Edit, Form, Id, Line, Name, Paragraph, Reason
from pumplab.presentation.views import Rule

MOST_PUMPS = 500
"""The largest lot of GB/T 7782 table 10."""

Procedures = Annotated[list[Name], Field(max_length=100)]
PumpIds = Annotated[list[Id], Field(min_length=1, max_length=MOST_PUMPS)]
Decision = Literal["accepted", "sorted", "rejected"]
Year = Annotated[int, Field(ge=1900, le=2200)]


class ProgrammeItem(Form):
    procedure: Name
    need: Need
    needs_limits: bool = True
    """A result of `no_limits` then leaves the pump unjudged."""
    hours: Annotated[float, Field(gt=0, le=20_000)] | None = None
    """To book, in place of the time worked out. It never cuts the running time that the standard sets."""


class _ProgrammeFields(Form):
    name: Name
    aim: Paragraph = ""
    method: Paragraph = ""
    basis: Paragraph = ""
    rule: Rule | None = None
    items: Annotated[list[ProgrammeItem], Field(min_length=1, max_length=100)] | None = None
    """In the order of testing. Without them, those of the template."""


class ProgrammeIn(_ProgrammeFields):
    template: Name


class ProgrammeEdit(_ProgrammeFields, Edit):
    pass


class ProgrammeStep(Edit):
    verb: Literal["approve", "revise", "retire", "restore"]
    """`revise` leaves this edition as it is and answers with the next, as a draft."""


class ProgrammeQuery(ListQuery):
    sort: Literal["name", "-name", "created_at", "-created_at"] = "name"
    status: Literal["draft", "approved", "retired"] | None = None
    template: Line | None = None
    for_lots: bool | None = None


class OrdersQuery(OrderQuery):
    state: Literal["open", "overdue"] | None = None
    """`open`: a pump is awaited, or a test is unfinished. `overdue`: open, and past its due date."""
    programme_id: Id | None = None


class AgreedDeviationIn(Form):
    clause: Name
    """As the checks name it, such as `GB/T 7784 4.4.1.3`."""
    reason: Reason
    procedure: Name | None = None
    """Without it, every test of the order."""


class TermsEdit(Edit):
    """`version` is the order's."""

    programme_id: Id | None = None
    rule: Rule | None = None
    agreed_items: Procedures = []
    """The programme's by-agreement tests that the customer wants."""
    witness_points: Procedures = []
    deviations: Annotated[list[AgreedDeviationIn], Field(max_length=50)] = []
    reason: Paragraph = ""
    """Needed to change the rule or the deviations once a test has begun."""


class SerialRange(Form):
    first: Name
    last: Line = ""
    """Without it, one pump."""
    model_id: Id | None = None


class PumpsIn(SerialRange):
    model_id: Id
    received_on: Day | None = None
    """Null until they arrive."""
    condition: Paragraph = ""
    year_made: Year | None = None
    apply_programme: bool = True
    """Opens the tests of the order's programme, if it has one. Leave it off for pumps that a lot will sample."""
    bench_id: Id | None = None


class Receipt(Form):
    pump_ids: PumpIds
    received_on: Day
    condition: Paragraph = ""


class PlansIn(Form):
    pump_ids: PumpIds
    programme_id: Id
    bench_id: Id | None = None
    """Without it, each test goes to the bench that suits it best. Booking may move it."""
    engineer_id: Id | None = None


class RetestIn(Form):
    reason: Reason


class ItemIn(Form):
    procedure: Name


class PlanWithdrawal(Form):
    reason: Reason


class WitnessingIn(Form):
    attended: bool
    """False waives the point, which only a manager may do. True is a note, and no substitute for a countersignature."""
    name: Name
    reason: Paragraph = ""
    """Needed for a waiver. The report prints it."""


class LotIn(Form):
    order_id: Id
    model_id: Id
    """The lot is every pump of this model in the order that is not yet in a lot of this kind."""
    programme_id: Id
    made_in_month: Day | None = None
    """GOST 17335 delivery tests: any day of the month whose output the lot is."""
    annual_output: Annotated[int, Field(ge=1, le=100_000_000)] | None = None
    """GOST 17335 periodic and type tests."""
    sample_size: Annotated[int, Field(ge=1, le=MOST_PUMPS)] | None = None
    """GOST 17335 delivery tests: as read from figure 1. Without it, every pump is tested."""
    stable_process: bool = False
    returns: Annotated[float, Field(ge=0, le=100)] | None = None
    """The mean share of pumps returned for repair under full inspection, in per cent."""
    bench_id: Id | None = None
    lot_size: Id | None = None
    """As the preview gave it. If the order's pumps have changed since, nothing is drawn."""


class LotDecisionIn(Form):
    decision: Decision
    """The one that the manager was shown. It must be what the results give."""
    comment: Paragraph = ""


class LotCancellation(PlanWithdrawal):
    pass


class LotQuery(ListQuery):
    sort: Literal["number", "-number"] = "-number"
    order_id: Id | None = None
    model_id: Id | None = None
    decision: Literal["open", "accepted", "sorted", "rejected", "cancelled"] | None = None


class JournalQuery(ListQuery):
    limit: Annotated[int, Field(ge=1, le=25)] = 10
    since: Day | None = None
    until: Day | None = None
