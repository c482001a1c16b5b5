from datetime import datetime

from sqlalchemy import (
    ARRAY,
    BigInteger,
    CheckConstraint,
    ColumnElement,
    ForeignKey,
    Index,
    UniqueConstraint,
    text,
)
from sqlalchemy.dialects.postgresql import JSONB
from sqlalchemy.orm import Mapped, mapped_column, relationship

from pumplab.accounts.models import User
from pumplab.customers.models import Customer
from pumplab.platform.database import Entity, Json
from pumplab.pumps.models import Pump


class SigningKey(Entity):
    __tablename__ = "signing_keys"

    ca_pem: Mapped[str] = mapped_column(info={"internal": True})
    certificate_pem: Mapped[str] = mapped_column(info={"internal": True})
    encrypted_key: Mapped[bytes]


class Signing(Entity):
    """A manager's order to issue a report of exactly these evaluations. A worker carries it out."""

    __tablename__ = "signings"
    __table_args__ = (Index("uq_signings_queued", "pump_id", unique=True, postgresql_where=text("state = 'queued'")),)

    pump_id: Mapped[int] = mapped_column(ForeignKey("pumps.id"), index=True)
    evaluation_ids: Mapped[list[int]] = mapped_column(ARRAY(BigInteger), info={"internal": True})
    language: Mapped[str]
    reason: Mapped[str]
    signed_by_id: Mapped[int] = mapped_column(ForeignKey("users.id"))
    state: Mapped[str] = mapped_column(default="queued")
    failure: Mapped[list[Json]] = mapped_column(JSONB, default=list, info={"internal": True})

    signed_by: Mapped[User] = relationship()


class Report(Entity):
    __tablename__ = "reports"
    __table_args__ = (
        UniqueConstraint("year", "sequence"),
        CheckConstraint("sha256 = encode(sha256(pdf), 'hex')", name="hash"),
    )

    number: Mapped[str] = mapped_column(unique=True)
    year: Mapped[int] = mapped_column(info={"internal": True})
    sequence: Mapped[int] = mapped_column(info={"internal": True})
    pump_id: Mapped[int] = mapped_column(ForeignKey("pumps.id"), index=True)
    customer_id: Mapped[int] = mapped_column(ForeignKey("customers.id"), index=True)
    signing_id: Mapped[int] = mapped_column(ForeignKey("signings.id"), unique=True, info={"internal": True})
    signing_key_id: Mapped[int] = mapped_column(ForeignKey("signing_keys.id"), info={"internal": True})
    supersedes_id: Mapped[int | None] = mapped_column(ForeignKey("reports.id"), unique=True)
    reason: Mapped[str]
    language: Mapped[str]
    conclusion: Mapped[str]
    tests: Mapped[list[Json]] = mapped_column(JSONB, info={"internal": True})
    """Each test's `id`, `evaluation_id`, `number`, `procedure` and `verdict`, as printed."""
    signer: Mapped[str]
    signed_at: Mapped[datetime]
    sha256: Mapped[str]
    size: Mapped[int]
    pdf: Mapped[bytes] = mapped_column(deferred=True)

    pump: Mapped[Pump] = relationship(lazy="selectin")
    customer: Mapped[Customer] = relationship(lazy="selectin")
    supersedes: Mapped["Report | None"] = relationship(
        remote_side="Report.id", viewonly=True, lazy="selectin", join_depth=1
    )
    superseded_by: Mapped["Report | None"] = relationship(
        remote_side=supersedes_id, uselist=False, viewonly=True, lazy="selectin", join_depth=1
    )

    @property
    def label(self) -> str:
        return self.number

    @classmethod
    def visible_to_customer(cls, customer_id: int) -> ColumnElement[bool]:
        return cls.customer_id == customer_id


class Inclusion(Entity):
    """An evaluation that a report holds: the index from a test to its reports."""

    __tablename__ = "inclusions"

    report_id: Mapped[int] = mapped_column(ForeignKey("reports.id"), index=True)
    test_id: Mapped[int] = mapped_column(ForeignKey("tests.id"), index=True)
    evaluation_id: Mapped[int] = mapped_column(ForeignKey("evaluations.id"), index=True)


class Download(Entity):
    """A row for each time that a report left the laboratory, so that the audit trail has it."""

    __tablename__ = "report_downloads"

    report_id: Mapped[int] = mapped_column(ForeignKey("reports.id"), index=True)
    user_id: Mapped[int] = mapped_column(ForeignKey("users.id"))
