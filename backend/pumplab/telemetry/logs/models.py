from datetime import datetime
from enum import StrEnum

from sqlalchemy import CheckConstraint, ForeignKey, Index, Text
from sqlalchemy.dialects.postgresql import ARRAY, JSONB
from sqlalchemy.orm import Mapped, mapped_column, relationship

from pumplab.accounts.models import User
from pumplab.benches.models import Bench
from pumplab.platform.database import Base, Json, Versioned


class LogState(StrEnum):
    UPLOADING = "uploading"
    DRAFT = "draft"
    RUNNING = "running"
    IMPORTED = "imported"


class LogFile(Versioned):
    """Once it is imported, triggers keep it and its parts from being altered."""

    __tablename__ = "log_files"
    __table_args__ = (
        Index(None, "bench_id", "id"),
        CheckConstraint("state IN ('uploading', 'draft', 'running', 'imported')", name="state"),
    )

    bench_id: Mapped[int] = mapped_column(ForeignKey("benches.id"))
    by_id: Mapped[int] = mapped_column(ForeignKey("users.id"))
    name: Mapped[str]
    size: Mapped[int]
    sha256: Mapped[str | None] = mapped_column(index=True)
    state: Mapped[str]
    choices: Mapped[Json] = mapped_column(default=dict, info={"internal": True})
    problems: Mapped[list[Json]] = mapped_column(JSONB, default=list, info={"internal": True})
    """Why the last attempt stored nothing."""
    remarks: Mapped[list[Json]] = mapped_column(JSONB, default=list, info={"internal": True})
    log_channels: Mapped[list[str]] = mapped_column(ARRAY(Text), default=list)
    log_rows: Mapped[int] = mapped_column(default=0)
    first_sample_at: Mapped[datetime | None]
    last_sample_at: Mapped[datetime | None]

    bench: Mapped[Bench] = relationship()
    by: Mapped[User] = relationship(lazy="selectin")

    @property
    def label(self) -> str:
        return self.name


class LogPart(Base):
    """A piece of the original file, compressed. The audited `LogFile.sha256` stands for all of them."""

    __tablename__ = "log_parts"

    file_id: Mapped[int] = mapped_column(ForeignKey("log_files.id", ondelete="CASCADE"), primary_key=True)
    number: Mapped[int] = mapped_column(primary_key=True)
    packed: Mapped[bytes]
