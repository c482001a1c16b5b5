from datetime import UTC, datetime
from typing import Literal

from sqlalchemy import CheckConstraint, ColumnElement, ForeignKey, Index, text
from sqlalchemy.orm import Mapped, mapped_column, relationship

from pumplab.accounts.models import User
from pumplab.customers.models import Customer
from pumplab.platform.database import Entity

InvitationStatus = Literal["open", "accepted", "revoked", "expired"]


class Invitation(Entity):
    """An offer of an account with a customer. Only the hash of its link's secret is kept."""

    __tablename__ = "invitations"
    __table_args__ = (CheckConstraint("user_id IS NULL OR revoked_at IS NULL", name="one_end"),)

    customer_id: Mapped[int] = mapped_column(ForeignKey("customers.id"), index=True)
    email: Mapped[str] = mapped_column(index=True)
    name: Mapped[str]
    language: Mapped[str]
    token_hash: Mapped[str] = mapped_column(unique=True, info={"internal": True})
    expires_at: Mapped[datetime]
    by_id: Mapped[int] = mapped_column(ForeignKey("users.id"))
    revoked_at: Mapped[datetime | None]
    user_id: Mapped[int | None] = mapped_column(ForeignKey("users.id"))
    """The account that it became."""

    customer: Mapped[Customer] = relationship()
    by: Mapped[User] = relationship(lazy="selectin", foreign_keys=by_id)

    @property
    def label(self) -> str:
        return self.email

    @property
    def status(self) -> InvitationStatus:
        if self.user_id or self.revoked_at:
            return "accepted" if self.user_id else "revoked"
        return "open" if self.expires_at > datetime.now(UTC) else "expired"


class Witness(Entity):
    """One person's leave to watch one test and countersign it. Their colleagues do not see it."""

    __tablename__ = "witnesses"
    __table_args__ = (
        Index("uq_witnesses_standing", "test_id", "user_id", unique=True, postgresql_where=text("revoked_at IS NULL")),
    )

    test_id: Mapped[int] = mapped_column(ForeignKey("tests.id"))
    user_id: Mapped[int] = mapped_column(ForeignKey("users.id"), index=True)
    customer_id: Mapped[int] = mapped_column(ForeignKey("customers.id"))
    by_id: Mapped[int] = mapped_column(ForeignKey("users.id"))
    revoked_at: Mapped[datetime | None]

    user: Mapped[User] = relationship(lazy="selectin", foreign_keys=user_id)

    @property
    def label(self) -> str:
        return self.user.name

    @classmethod
    def visible_to_customer(cls, customer_id: int) -> ColumnElement[bool]:
        return (cls.customer_id == customer_id) & cls.revoked_at.is_(None)

    @classmethod
    def visible_to_person(cls, user_id: int) -> ColumnElement[bool]:
        return cls.user_id == user_id


class LiveSwitch(Entity):
    """Staff say that a test's pump is on the bench now, or that it no longer is. The latest counts."""

    __tablename__ = "live_switches"
    __table_args__ = (Index(None, "bench_id", "created_at"),)

    test_id: Mapped[int] = mapped_column(ForeignKey("tests.id"), index=True)
    bench_id: Mapped[int] = mapped_column(ForeignKey("benches.id"))
    shown_live: Mapped[bool]
    by_id: Mapped[int] = mapped_column(ForeignKey("users.id"))
