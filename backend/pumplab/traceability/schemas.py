from datetime import datetime

from pumplab.audit.chain import ChainCheck
from pumplab.calibration.schemas import CertificateOut
from pumplab.platform.schemas import Out, Ref
from pumplab.presentation.trace_views import ResultTrace
from pumplab.presentation.views import RowNote
from pumplab.testing.views import ReadingOut, TestOut


class ChainLink(Out):
    """A certificate, and those of the reference standards that it was made against."""

    instrument: Ref
    certificate: CertificateOut
    standards: list["ChainLink"]
    traceable: bool
    """Every branch ends at an accredited laboratory or a national institute."""


class TracedChannel(Out):
    column: str
    label: str
    instrument: Ref
    rows: list[int]
    """The `ReadingOut.row` of those readings that it took."""
    chain: ChainLink | None
    """Null if no certificate was in force."""
    in_service: bool
    """False if it was quarantined, away or retired when one of these readings was taken."""
    nonconformities: list[Ref]
    """Those that put these readings in doubt."""


class TraceOut(Out):
    """From one result down: formulas and clauses, readings, instruments, certificates and reference standards."""

    test: TestOut
    evaluated_at: datetime
    latest: bool
    """False if the test has been evaluated again since."""
    reports: list[Ref]
    """Those that hold this evaluation."""
    result: ResultTrace
    readings: list[ReadingOut]
    """As they were when evaluated. At most 200 of `reading_count`."""
    reading_count: int
    channels: list[TracedChannel]
    remarks: list[RowNote]
    """On those of its readings that are suspect, such as one outside the calibrated range."""


class UsedIn(Out):
    test: TestOut
    direct: bool
    """False if it relied on an instrument that was calibrated against this one."""
    reports: list[Ref]


class Usage(Out):
    items: list[UsedIn]
    next: str | None
    tests: int
    reports: int
    customers: list[Ref]
    instruments: list[Ref]
    """Those that were calibrated against it, at any remove."""


class CheckpointCheck(Out):
    """Sound if the whole chain is, and it still holds the entry that the checkpoint names."""

    sound: bool
    chain: ChainCheck
    made_at: datetime
    entries: int
    finding: str
