"""None of these tables is audited: they only pass on events that the trail already holds, and mail may hold secrets."""

from datetime import datetime
from enum import StrEnum

from sqlalchemy import ColumnElement, ForeignKey, Index, select, text
from sqlalchemy.dialects.postgresql import JSONB
from sqlalchemy.orm import Mapped, mapped_column

from pumplab.accounts.models import User
from pumplab.platform.database import Entity, Json


class Notice(Entity):
    __tablename__ = "notices"
    __table_args__ = (
        Index(None, "user_id", "id"),
        Index("ix_notices_unread", "user_id", postgresql_where=text("read_at IS NULL")),
    )

    user_id: Mapped[int] = mapped_column(ForeignKey("users.id"))
    message: Mapped[Json]
    link: Mapped[str]
    """A path within the product, such as `/tests/42`."""
    read_at: Mapped[datetime | None]

    @classmethod
    def visible_to_customer(cls, customer_id: int) -> ColumnElement[bool]:
        return cls.user_id.in_(select(User.id).where(User.customer_id == customer_id))


class Reminder(Entity):
    """Something that has been said once, and must not be said again."""

    __tablename__ = "reminders"

    key: Mapped[str] = mapped_column(unique=True)


class MailOptOut(Entity):
    """A person who wants their notices in the product only."""

    __tablename__ = "mail_opt_outs"

    user_id: Mapped[int] = mapped_column(ForeignKey("users.id"), unique=True)

    @classmethod
    def visible_to_customer(cls, customer_id: int) -> ColumnElement[bool]:
        return cls.user_id.in_(select(User.id).where(User.customer_id == customer_id))


class MailState(StrEnum):
    WAITING = "waiting"
    SENT = "sent"
    REFUSED = "refused"
    EXPIRED = "expired"


class Mail(Entity):
    __tablename__ = "mails"

    address: Mapped[str]
    sealed: Mapped[bytes | None]
    """The letter, encrypted under the server's secret key. It is erased when the mail stops waiting."""
    state: Mapped[str]
    cause: Mapped[Json | None] = mapped_column(JSONB(none_as_null=True))
    """Why the last attempt failed, as a message."""
    finished_at: Mapped[datetime | None]
