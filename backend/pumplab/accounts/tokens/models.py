from datetime import UTC, datetime
from typing import Literal

from sqlalchemy import ARRAY, ColumnElement, ForeignKey, Text, select
from sqlalchemy.orm import Mapped, mapped_column, relationship

from pumplab.accounts.models import User
from pumplab.platform.database import Base, Entity

Status = Literal["active", "expired", "revoked"]


class ApiTokenUse(Base):
    """Apart from the token, so that each use is not an entry in the audit trail."""

    __tablename__ = "api_token_uses"

    token_id: Mapped[int] = mapped_column(ForeignKey("api_tokens.id"), primary_key=True)
    at: Mapped[datetime]

    @classmethod
    def visible_to_customer(cls, customer_id: int) -> ColumnElement[bool]:
        return cls.token_id.in_(select(ApiToken.id).where(ApiToken.visible_to_customer(customer_id)))


class ApiToken(Entity):
    __tablename__ = "api_tokens"

    user_id: Mapped[int] = mapped_column(ForeignKey("users.id"), index=True)
    name: Mapped[str]
    scopes: Mapped[list[str]] = mapped_column(ARRAY(Text))
    token_hash: Mapped[str] = mapped_column(unique=True, info={"internal": True})
    ending: Mapped[str] = mapped_column(info={"internal": True})
    expires_at: Mapped[datetime]
    revoked_at: Mapped[datetime | None]

    user: Mapped[User] = relationship(lazy="joined", innerjoin=True)
    use: Mapped[ApiTokenUse | None] = relationship(lazy="joined", viewonly=True)

    @property
    def label(self) -> str:
        return self.name

    @property
    def status(self) -> Status:
        if self.revoked_at or not self.user.active:
            return "revoked"
        return "active" if self.expires_at > datetime.now(UTC) else "expired"

    @property
    def last_used_at(self) -> datetime | None:
        return self.use.at if self.use else None

    @classmethod
    def visible_to_customer(cls, customer_id: int) -> ColumnElement[bool]:
        return cls.user_id.in_(select(User.id).where(User.customer_id == customer_id))
