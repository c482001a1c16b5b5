from datetime import date, datetime
from typing import Annotated, Literal

from pydantic import Field

from pumplab.attachments.http import AttachmentOut
from pumplab.platform.paging import ListQuery
from pumplab.platform.schemas import Edit, Form, Id, Line, Name, Out, Paragraph, Ref

CalibrationState = Literal["valid", "due_soon", "expired", "none"]


class _InstrumentFields(Form):
    tag: Name
    """The laboratory's own number for it."""
    name: Name
    maker: Line = ""
    serial: Line = ""
    range_low: Line | None = None
    range_high: Line | None = None
    accuracy_class: Annotated[float, Field(gt=0, le=100)] | None = None
    """In % of full scale."""
    resolution: Line | None = None


class InstrumentIn(_InstrumentFields):
    dimension: Name
    """What it measures: the id of one of the catalogue's dimensions. It cannot be changed later."""


class InstrumentEdit(_InstrumentFields, Edit):
    pass


class CertificateIn(Form):
    number: Name
    laboratory: Name
    calibrated_on: date
    valid_until: date
    """The last day on which it holds, in the laboratory's time zone."""
    uncertainty: Name
    """Expanded, at 95 %: a share of the reading (`0.5 %`) or an absolute quantity (`0.01 MPa`)."""
    replaces_id: Id | None = None
    """The entry that this one corrects. A correction needs a reason, and keeps the scan unless it brings one."""
    reason: Paragraph = ""


class CertificateOut(Out):
    id: int
    number: str
    laboratory: str
    calibrated_on: date
    valid_until: date
    uncertainty: str
    file: AttachmentOut
    replaces_id: int | None
    reason: str
    replaced: bool = False
    entered_by: Ref
    created_at: datetime


class InstrumentOut(Out):
    id: int
    version: int
    label: str
    tag: str
    name: str
    maker: str
    serial: str
    dimension: str
    range_low: str | None
    range_high: str | None
    accuracy_class: float | None
    resolution: str | None
    certificates: list[CertificateOut]
    calibration: CalibrationState = "none"
    """Today. `due_soon` is within 30 days of the end."""
    certificate: CertificateOut | None = None
    """The latest that no correction has replaced."""


class InstrumentQuery(ListQuery):
    sort: Literal["tag", "-tag", "name", "-name", "valid_until", "-valid_until"] = "tag"
    dimension: Line | None = None
    needs_calibration: bool = False
    """Only those that are `due_soon`, `expired` or `none`."""
