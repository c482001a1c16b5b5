from datetime import date, datetime
from typing import Annotated, Any, Literal

from pydantic import Field

from pumplab.platform.paging import ListQuery
from pumplab.platform.schemas import Day, Edit, Form, Id, Line, Name, Out, Paragraph, Ref
from pumplab.presentation.views import Rule


class PumpModelIn(Form):
    name: Name
    maker: Line = ""
    ratings: dict[str, Any] = {}
    """A record's `pump` section, without `model` and `serial`."""
    acceptance: dict[str, dict[str, Any]] = {}
    """A record's `acceptance` section (`rule`, `bands`, `limits`) for each procedure, by the procedure's id."""
    notes: Paragraph = ""


class PumpModelEdit(PumpModelIn, Edit):
    pass


class PumpModelOut(Out):
    id: int
    version: int
    name: str
    maker: str
    kind: str | None
    ratings: dict[str, Any]
    acceptance: dict[str, dict[str, Any]]
    notes: str


class PumpModelQuery(ListQuery):
    sort: Literal["name", "-name", "maker", "-maker"] = "name"
    kind: Line | None = None


class BandPreviewIn(Form):
    procedure: Name
    band: dict[str, Any]


class Tolerance(Form):
    quantity: Name
    minus: Line | None = None
    plus: Line | None = None


class ToleranceSetIn(Form):
    name: Name
    rule: Rule | None = None
    tolerances: Annotated[list[Tolerance], Field(min_length=1, max_length=50)]


class ToleranceSetEdit(ToleranceSetIn, Edit):
    pass


class ToleranceSetOut(Out):
    id: int
    version: int
    name: str
    rule: Rule | None
    tolerances: list[Tolerance]


class _PumpFields(Form):
    serial: Name
    model_id: Id
    received_on: Day | None = None
    """Null until it arrives."""
    condition: Paragraph = ""
    """As received. It is printed on the report."""
    year_made: Annotated[int, Field(ge=1900, le=2200)] | None = None


class PumpIn(_PumpFields):
    customer_id: Id
    order_id: Id | None = None
    """One of the customer's orders. Without it a new order is opened."""


class PumpEdit(_PumpFields, Edit):
    pass


class PumpOut(Out):
    id: int
    version: int
    label: str
    serial: str
    kind: str | None
    model: Ref
    order: Ref
    customer: Ref
    received_on: date | None
    condition: str
    year_made: int | None
    created_at: datetime


class PumpQuery(ListQuery):
    sort: Literal["serial", "-serial", "model", "-model", "customer", "-customer", "received_on", "-received_on"] = (
        "-received_on"
    )
    customer_id: Id | None = None
    order_id: Id | None = None
    model_id: Id | None = None
