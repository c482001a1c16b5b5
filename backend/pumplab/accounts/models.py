from datetime import date, datetime
from zoneinfo import ZoneInfo

from sqlalchemy import ARRAY, CheckConstraint, ColumnElement, ForeignKey, Text, true
from sqlalchemy.orm import Mapped, mapped_column

from pumplab.platform.database import Entity, Versioned
from pumplab.platform.work import Actor, Role


class Laboratory(Versioned):
    """The one row that set-up makes."""

    __tablename__ = "laboratory"
    __table_args__ = (CheckConstraint("id = 1", name="only_one"),)

    name: Mapped[str]
    address: Mapped[str]
    accreditation: Mapped[str]
    time_zone: Mapped[str]
    report_prefix: Mapped[str]
    logo_id: Mapped[int | None] = mapped_column(ForeignKey("attachments.id"))
    is_demo: Mapped[bool] = mapped_column(default=False)

    @property
    def label(self) -> str:
        return self.name

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)

    def day_of(self, instant: datetime) -> date:
        return instant.astimezone(self.zone).date()

    def today(self) -> date:
        return datetime.now(self.zone).date()

    @classmethod
    def visible_to_customer(cls, customer_id: int) -> ColumnElement[bool]:
        return true()


class User(Versioned):
    __tablename__ = "users"
    __table_args__ = (
        CheckConstraint(
            "CASE WHEN 'customer' = ANY(roles) THEN customer_id IS NOT NULL AND cardinality(roles) = 1"
            " ELSE customer_id IS NULL END",
            name="customer_or_staff",
        ),
    )

    email: Mapped[str] = mapped_column(unique=True)
    name: Mapped[str]
    password_hash: Mapped[str]
    roles: Mapped[list[str]] = mapped_column(ARRAY(Text))
    customer_id: Mapped[int | None] = mapped_column(ForeignKey("customers.id"), index=True)
    active: Mapped[bool] = mapped_column(default=True)
    language: Mapped[str | None]

    @property
    def label(self) -> str:
        return self.name

    @property
    def actor(self) -> Actor:
        return Actor(self.id, self.name, frozenset(map(Role, self.roles)), self.customer_id)

    @classmethod
    def visible_to_customer(cls, customer_id: int) -> ColumnElement[bool]:
        return cls.customer_id == customer_id


class LoginSession(Entity):
    __tablename__ = "sessions"

    token_hash: Mapped[str] = mapped_column(unique=True)
    user_id: Mapped[int] = mapped_column(ForeignKey("users.id"), index=True)
    expires_at: Mapped[datetime]
