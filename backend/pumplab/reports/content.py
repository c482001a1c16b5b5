"""Everything that a report prints, gathered so that rendering needs no database."""

from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Any, Literal

from pumplab.calc.messages import Message
from pumplab.platform.languages import Language
from pumplab.presentation.views import Sheet

Shows = Literal["test", "positions", "assembly", "strip_down"]
"""What a photograph is of. All but the first are documents that a standard asks a report to hold."""


@dataclass(frozen=True)
class Party:
    name: str
    address: str


@dataclass(frozen=True)
class Act:
    """Who did something, and when, in the laboratory's time zone."""

    name: str
    at: datetime


@dataclass(frozen=True)
class InstrumentUsed:
    channel: str
    tag: str
    name: str
    serial: str
    certificate: str
    laboratory: str
    calibrated_on: date
    valid_until: date
    uncertainty: str


@dataclass(frozen=True)
class AgreedDeviation:
    clause: str
    reason: str
    agreed_by: str
    agreed_on: date


@dataclass(frozen=True)
class Picture:
    """A JPEG or PNG, already upright and scaled for print. The size is in pixels."""

    data: bytes = field(repr=False)
    media_type: str
    width: int
    height: int


@dataclass(frozen=True)
class ChosenPhotograph:
    picture: Picture
    caption: str
    shows: Shows = "test"


@dataclass(frozen=True)
class BenchUsed:
    """A bench that was rebuilt between a pump's tests is listed once for each diagram."""

    name: str
    location: str
    description: str
    diagram: Picture | None = None
    tests: list[str] = field(default_factory=list)
    """The numbers of the tests that the diagram is true of. Empty for all on this bench."""


@dataclass(frozen=True)
class Sampling:
    """A draw by which the laboratory took the pump from a lot."""

    lot: str
    lot_size: int
    plan: str
    """The clause that sets the sample."""
    stage: int
    method: str
    size: int
    accept_at: int | None
    """Only where the plan has an acceptance number."""
    seed: str
    drawn_on: date
    drawn_by: str


@dataclass(frozen=True)
class Retest:
    number: str
    reason: str


@dataclass(frozen=True)
class Witnessed:
    """A countersignature with its remark, or a manager's waiver of the witness point with its reason."""

    act: Act
    words: str
    waived: bool = False


@dataclass(frozen=True)
class TestSection:
    """One approved test. `record` and `evaluation` are attached to the PDF as JSON."""

    number: str
    bench: str
    first_reading_on: date
    last_reading_on: date
    tested_by: list[str]
    approved: Act
    sheet: Sheet
    instruments: list[InstrumentUsed]
    deviations: list[AgreedDeviation]
    record: dict[str, Any]
    evaluation: dict[str, Any]
    photographs: list[ChosenPhotograph] = field(default_factory=list)
    repeated_as: Retest | None = None
    """Makes this an earlier attempt, which is printed in full but does not count."""
    witnessed: list[Witnessed] = field(default_factory=list)


@dataclass(frozen=True)
class AbortedTest:
    number: str
    title: str
    reason: str


@dataclass(frozen=True)
class MissingItem:
    """A test of the programme that has given no result to judge by."""

    title: Message
    number: str
    status: Message


@dataclass(frozen=True)
class ProgrammeFollowed:
    names: list[Message]
    conclusion: Literal["pass", "fail", "no_limits", "incomplete"]
    missing: list[MissingItem] = field(default_factory=list)
    left_out: list[Message] = field(default_factory=list)
    """The titles of tests that the standard requires and the programme does not."""


@dataclass(frozen=True)
class CitedReport:
    number: str
    issued_on: date


@dataclass(frozen=True)
class ReportContent:
    """`number` and `signed` are `None` in a draft, which is watermarked."""

    number: str | None
    signed: Act | None
    language: Language
    laboratory: Party
    accreditation: str
    customer: Party
    order: str
    customer_reference: str
    pump_model: str
    pump_maker: str
    pump_serial: str
    received_on: date | None
    condition: str
    supersedes: str | None
    supersede_reason: str
    tests: list[TestSection]
    aborted: list[AbortedTest] = field(default_factory=list)
    """Attempts that were given up after readings had been taken."""
    certifies: CitedReport | None = None
    """Makes this a one-page certificate of conformity, which cites that report. Only for a pump that passed."""
    verification_url: str = ""
    """The public page that says whether this report stands. Printed as a QR code."""
    changes: list[Message] = field(default_factory=list)
    """What differs from the report that this one supersedes."""
    self_issued: bool = True
    """Whether the signing certificate comes from the laboratory's own generated authority."""
    witnesses: list[Act] = field(default_factory=list)
    """Countersignatures."""
    programme: ProgrammeFollowed | None = None
    samplings: list[Sampling] = field(default_factory=list)
    year_made: int | None = None
    benches: list[BenchUsed] = field(default_factory=list)
    logo: Picture | None = None
    english: "ReportContent | None" = None
    """Makes the report bilingual. Only its wording is read."""
