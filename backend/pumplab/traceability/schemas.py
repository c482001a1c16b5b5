from datetime import datetime

from pumplab.audit.chain import ChainCheck
from pumplab.calibration.schemas import CertificateOut
from pumplab.platform.schemas import Out, Ref
from pumplab.presentation.trace_views import ResultTrace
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
    nonconformities: list[Ref]
    """Those that put these readings in doubt."""


class TraceOut(Out):
    """From one result down: formulas and clauses, readings, instruments, certificates and reference standards."""

    test: TestOut
    result: ResultTrace
    readings: list[ReadingOut]
    """As they were when evaluated. At most 200 of `reading_count`."""
    reading_count: int
    channels: list[TracedChannel]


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
