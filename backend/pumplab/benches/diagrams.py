"""Which diagram showed a bench at some instant. The audit trail has every one that the bench has had."""

import json
from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import select

from pumplab.audit.models import AuditEntry
from pumplab.benches.models import Bench
from pumplab.platform.work import Work

CORRECTION = "bench.correct_diagram"
"""The action that replaces a wrong drawing of an unchanged bench, also for the time that the wrong one stood."""


@dataclass(frozen=True)
class Diagrams:
    periods: list[tuple[datetime, int]]
    """When each began, and its attachment's id, oldest first."""

    def at(self, instant: datetime) -> int | None:
        """A bench's first diagram also counts for the time before it was uploaded."""
        shown = [file_id for since, file_id in self.periods if since <= instant]
        return shown[-1] if shown else next((file_id for _, file_id in self.periods), None)


def diagrams_of(work: Work, bench: Bench) -> Diagrams:
    entries = select(AuditEntry.at, AuditEntry.action, AuditEntry.after).where(
        AuditEntry.subject == Bench.__tablename__,
        AuditEntry.subject_id == bench.id,
        AuditEntry.entity == Bench.__tablename__,
    )
    periods: list[tuple[datetime, int]] = []
    for at, action, after in work.db.execute(entries.order_by(AuditEntry.seq)):
        if file_id := json.loads(after or "{}").get("diagram_id"):
            since = periods.pop()[0] if action == CORRECTION and periods else at
            periods.append((since, file_id))
    return Diagrams(periods)
