"""Checks the chain without trusting the database's own functions."""

import hashlib
from datetime import UTC, datetime

from sqlalchemy import select

from pumplab.audit.models import AuditEntry
from pumplab.platform.schemas import Out
from pumplab.platform.work import Work

_HASHED = (
    "seq", "event", "at", "actor_id", "actor", "action", "reason",
    "subject", "subject_id", "entity", "entity_id", "before", "after",
)  # fmt: skip


class ChainCheck(Out):
    sound: bool
    entries: int
    """How many were found sound."""
    head: str
    """The hash of the last of those. Kept elsewhere, it exposes a trail that is later shortened or rewritten."""
    first_bad: int | None
    """The number of the first entry that is altered or missing."""


def hashed_fields(entry: AuditEntry) -> dict[str, object]:
    return {name: getattr(entry, name) for name in _HASHED} | {"at": _instant(entry.at)}


def verify_chain(work: Work) -> ChainCheck:
    """Each hash is SHA-256 of the hash before, then each field as `<bytes>:<UTF-8 text>`, or `-` for null."""
    columns = [AuditEntry.__table__.c[name] for name in (*_HASHED, "hash")]
    rows = work.db.execute(select(*columns).order_by(AuditEntry.seq).execution_options(yield_per=2000))
    previous, count = b"", 0
    with rows:
        for *fields, stored in rows:
            fields[2] = _instant(fields[2])
            if fields[0] != count + 1 or hashlib.sha256(previous + b"".join(map(_framed, fields))).digest() != stored:
                return ChainCheck(sound=False, entries=count, head=previous.hex(), first_bad=count + 1)
            previous, count = stored, count + 1
    return ChainCheck(sound=True, entries=count, head=previous.hex(), first_bad=None)


def _instant(at: datetime) -> str:
    return at.astimezone(UTC).strftime("%Y-%m-%dT%H:%M:%S.%fZ")


def _framed(field: object) -> bytes:
    if field is None:
        return b"-"
    text = str(field).encode()
    return b"%d:%s" % (len(text), text)
