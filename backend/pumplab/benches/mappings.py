"""How a person mapped a bench's file, kept for its next file with the very same headers and units.

It is only ever offered: an import uses the choices that its request holds, and no others.
"""

import hashlib
import json
from collections.abc import Iterable
from datetime import datetime

from sqlalchemy import ForeignKey, UniqueConstraint, func, select
from sqlalchemy.orm import Mapped, mapped_column, relationship

from pumplab.accounts.models import User
from pumplab.files.views import ImportChoices, LogChoices
from pumplab.platform.database import Entity, Json
from pumplab.platform.schemas import Out, Ref
from pumplab.platform.work import Work

# The rest, such as the day's barometer or leave to pass over faults, holds for one file alone.
_LASTING = {"columns", "decimal", "date_order", "time_zone", "time_column", "time_format"}


class ImportMapping(Entity):
    __tablename__ = "import_mappings"
    __table_args__ = (UniqueConstraint("bench_id", "headers_sha256"),)

    bench_id: Mapped[int] = mapped_column(ForeignKey("benches.id"))
    headers_sha256: Mapped[str] = mapped_column(info={"internal": True})
    choices: Mapped[Json] = mapped_column(info={"internal": True})
    name: Mapped[str]
    """Of the file with which it was last used."""
    by_id: Mapped[int] = mapped_column(ForeignKey("users.id"))
    used_at: Mapped[datetime] = mapped_column(info={"internal": True})

    by: Mapped[User] = relationship()

    @property
    def label(self) -> str:
        return self.name


class Remembered(Out):
    name: str
    by: Ref
    used_at: datetime
    choices: LogChoices


def recall(work: Work, bench_id: int, purpose: str, headers: Iterable[str]) -> Remembered | None:
    """`purpose` is a procedure's id, or `log`."""
    found = _find(work, bench_id, _key(purpose, list(headers)))
    return Remembered.model_validate(found) if found else None


def remember(
    work: Work, bench_id: int, purpose: str, headers: Iterable[str], choices: ImportChoices, name: str
) -> None:
    """A file without headers has nothing by which its like could be known. One that needed no choice forgets."""
    if not any(headers := list(headers)):
        return
    work.take_turn(f"mappings.{bench_id}")
    key, lasting = _key(purpose, headers), choices.model_dump(mode="json", include=_LASTING, exclude_defaults=True)
    found = _find(work, bench_id, key)
    if lasting:
        mapping = found or ImportMapping(bench_id=bench_id, headers_sha256=key)
        mapping.choices, mapping.name, mapping.by_id, mapping.used_at = lasting, name, work.actor.user_id, func.now()
        work.save(mapping)
    elif found:
        work.db.delete(found)


def _key(purpose: str, headers: list[str]) -> str:
    return hashlib.sha256(json.dumps([purpose, *headers]).encode()).hexdigest()


def _find(work: Work, bench_id: int, key: str) -> ImportMapping | None:
    query = select(ImportMapping).where(ImportMapping.bench_id == bench_id, ImportMapping.headers_sha256 == key)
    return work.db.scalar(query)
