from datetime import date, datetime
from typing import Literal

from pumplab.platform.paging import ListQuery
from pumplab.platform.schemas import Edit, Form, Id, Line, Name, Out, Paragraph, Ref


class CustomerIn(Form):
    name: Name
    address: Paragraph = ""
    contact: Line = ""
    notes: Paragraph = ""
    """For the laboratory's staff only."""


class CustomerEdit(CustomerIn, Edit):
    pass


class CustomerOut(Out):
    id: int
    version: int
    name: str
    address: str
    contact: str
    notes: str
    created_at: datetime


class CustomerQuery(ListQuery):
    sort: Literal["name", "-name", "created_at", "-created_at"] = "name"


class _OrderFields(Form):
    reference: Line = ""
    """The customer's own number for the order."""
    due_on: date | None = None


class OrderIn(_OrderFields):
    customer_id: Id


class OrderEdit(_OrderFields, Edit):
    """An order never moves to another customer, who would then see its reports."""


class OrderOut(Out):
    id: int
    version: int
    number: str
    customer: Ref
    reference: str
    due_on: date | None
    created_at: datetime


class OrderQuery(ListQuery):
    sort: Literal["number", "-number", "customer", "-customer", "due_on", "-due_on"] = "-number"
    customer_id: Id | None = None
