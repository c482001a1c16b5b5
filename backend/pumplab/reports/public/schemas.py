from datetime import datetime
from typing import Literal

from pumplab.platform.schemas import Out
from pumplab.reports.models import Status


class Document(Out):
    number: str
    sha256: str


class Standing(Out):
    """Whether a report stands. It holds nothing of the customer, the pump or the results, and no reason."""

    status: Status
    laboratory: str
    report: Document
    issued_at: datetime
    superseded_by: str | None
    superseded_at: datetime | None
    withdrawn_at: datetime | None
    self_issued: bool
    issuer: str
    """Of the signing certificate."""
    stamped_at: datetime | None
    stamped_by: str


class FileCheck(Out):
    finding: Literal["report", "certificate", "extended", "unknown", "not_pdf"]
    """`extended` is an issued file with something added, and `unknown` was changed or never issued here."""
    standing: Standing | None
    """Only for a file that is, byte for byte, one that was issued."""
