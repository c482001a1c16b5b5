"""Replies kept under an `Idempotency-Key`, each in the transaction that made the change it tells of.

The statements go by the connection, as a customer's session sees none of these rows. Each names its user.
"""

from datetime import datetime, timedelta

from psycopg.errors import LockNotAvailable
from sqlalchemy import ForeignKey, delete, func, select, text
from sqlalchemy.dialects.postgresql import insert
from sqlalchemy.exc import OperationalError
from sqlalchemy.orm import Mapped, mapped_column

from pumplab.platform.database import Base
from pumplab.platform.errors import ConflictError, bad_field
from pumplab.platform.work import Work

HEADER = "Idempotency-Key"
LIFETIME = timedelta(days=7)
LONGEST_WAIT = "10s"


class StoredReply(Base):
    """Not audited: the change that it tells of is."""

    __tablename__ = "stored_replies"

    user_id: Mapped[int] = mapped_column(ForeignKey("users.id"), primary_key=True)
    key: Mapped[str] = mapped_column(primary_key=True)
    request_sha256: Mapped[str]
    status: Mapped[int]
    body: Mapped[bytes]
    expires_at: Mapped[datetime] = mapped_column(index=True)


def earlier_reply(work: Work, key: str, request_sha256: str) -> tuple[int, bytes] | None:
    """The status and body that this key was given, if any. Until this transaction ends, the key's other users wait."""
    connection = work.db.connection()
    connection.execute(select(func.set_config("lock_timeout", LONGEST_WAIT, True)))
    try:
        work.take_turn(f"reply.{work.actor.user_id}.{key}")
    except OperationalError as error:
        if isinstance(error.orig, LockNotAvailable):
            raise ConflictError("api.key_busy") from None
        raise
    connection.execute(text("SET LOCAL lock_timeout TO DEFAULT"))
    query = select(StoredReply.request_sha256, StoredReply.status, StoredReply.body).where(
        StoredReply.user_id == work.actor.user_id, StoredReply.key == key, StoredReply.expires_at > func.now()
    )
    if (found := connection.execute(query).first()) is None:
        return None
    if found.request_sha256 != request_sha256:
        raise bad_field(HEADER, "api.key_reused")
    return found.status, found.body


def keep_reply(work: Work, key: str, request_sha256: str, status: int, body: bytes) -> None:
    """Follows `earlier_reply`, so a row that it replaces has expired."""
    reply = {"request_sha256": request_sha256, "status": status, "body": body, "expires_at": func.now() + LIFETIME}
    row = insert(StoredReply).values(user_id=work.actor.user_id, key=key, **reply)
    work.db.connection().execute(row.on_conflict_do_update(index_elements=["user_id", "key"], set_=reply))


def forget_old_replies(work: Work) -> None:
    work.db.execute(delete(StoredReply).where(StoredReply.expires_at <= func.now()))
