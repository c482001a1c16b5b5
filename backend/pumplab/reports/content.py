"""Everything that a report prints, gathered so that rendering needs no database."""

from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Any

from pumplab.platform.languages import Language
from pumplab.presentation.views import Sheet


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
    agreed: Act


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


@dataclass(frozen=True)
class AbortedTest:
    number: str
    title: str
    reason: str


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
    received_on: date
    condition: str
    supersedes: str | None
    supersede_reason: str
    tests: list[TestSection]
    aborted: list[AbortedTest] = field(default_factory=list)
    """Attempts that were given up after readings had been taken."""
