"""A transaction of many actions that keeps nobody else waiting."""

from collections.abc import Iterator
from dataclasses import dataclass

from sqlalchemy import insert

from pumplab.platform.work import E, Work
from pumplab.registers.models import AuditTurn


@dataclass(frozen=True)
class BulkWork(Work):
    """`Work.seal` holds the audit trail's lock until the commit, which would stop every other writer meanwhile.

    This queues a mark among the deferred audit triggers instead, so each action is still an event of its own.
    """

    source: str = ""
    """The reason for an action that has no other."""
    spare_ids: Iterator[int] | None = None
    """For a dry run, which must not leave gaps in the numbers of orders and nonconformities."""

    def act(self, action: str, reason: str = "") -> None:
        self.db.flush()
        self.db.connection().execute(insert(AuditTurn).inline(), {"action": action, "reason": reason or self.source})

    def seal(self) -> None:
        self.db.flush()

    def save(self, item: E) -> E:
        if self.spare_ids and item not in self.db:
            item.id = next(self.spare_ids)
        return super().save(item)
