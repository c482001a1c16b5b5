from datetime import datetime

from sqlalchemy import ARRAY, ForeignKey, Index, Text, text
from sqlalchemy.dialects.postgresql import JSONB
from sqlalchemy.orm import Mapped, mapped_column, relationship

from pumplab.accounts.models import User
from pumplab.platform.database import Base, Entity, Json


class AutoCapture(Entity):
    """A time during which the server takes a test's readings, in the name of the engineer who switched it on."""

    __tablename__ = "auto_captures"
    __table_args__ = (Index("uq_auto_captures_on", "bench_id", unique=True, postgresql_where=text("ended_at IS NULL")),)

    bench_id: Mapped[int] = mapped_column(ForeignKey("benches.id"))
    test_id: Mapped[int] = mapped_column(ForeignKey("tests.id"), index=True)
    by_id: Mapped[int] = mapped_column(ForeignKey("users.id"))
    window_seconds: Mapped[int]
    channels_left_out: Mapped[list[str]] = mapped_column(ARRAY(Text))
    ended_at: Mapped[datetime | None] = mapped_column(info={"internal": True})
    ending: Mapped[Json | None] = mapped_column(JSONB(none_as_null=True), info={"internal": True})
    """Why it ended by itself, as a message."""

    by: Mapped[User] = relationship()


class LogCursor(Base):
    """How far a run that logs itself has read the samples. It moves every few seconds, so it is not audited."""

    __tablename__ = "log_cursors"

    auto_capture_id: Mapped[int] = mapped_column(ForeignKey("auto_captures.id"), primary_key=True)
    until: Mapped[datetime]
    """While the pump runs, the time of the last sample that shows it."""
    silent_row: Mapped[int | None]
    """A stop that was logged only because the samples ceased. It is withdrawn if they come after all."""
