from datetime import datetime

from sqlalchemy import ForeignKey, Index, text
from sqlalchemy.orm import Mapped, mapped_column, relationship

from pumplab.attachments.models import Attachment
from pumplab.calibration.models import Instrument
from pumplab.platform.database import Entity, Json, Versioned


class Assignment(Entity):
    """An instrument's time on a channel."""

    __tablename__ = "assignments"
    __table_args__ = (
        Index("uq_assignments_present", "bench_id", "channel", unique=True, postgresql_where=text("until IS NULL")),
    )

    bench_id: Mapped[int] = mapped_column(ForeignKey("benches.id"), index=True)
    channel: Mapped[str]
    instrument_id: Mapped[int] = mapped_column(ForeignKey("instruments.id"), index=True)
    since: Mapped[datetime]
    until: Mapped[datetime | None]

    instrument: Mapped[Instrument] = relationship()


class Bench(Versioned):
    __tablename__ = "benches"

    name: Mapped[str] = mapped_column(unique=True)
    location: Mapped[str]
    description: Mapped[str]
    rig: Mapped[Json]
    liquid: Mapped[Json]
    passport: Mapped[Json]
    diagram_id: Mapped[int | None] = mapped_column(ForeignKey("attachments.id"))
    channels: Mapped[Json] = mapped_column(info={"values_refer_to": "instruments"})
    """The present `assignments`: instrument ids by column."""

    diagram: Mapped[Attachment | None] = relationship()
    assignments: Mapped[list[Assignment]] = relationship(viewonly=True, order_by=Assignment.id)

    @property
    def label(self) -> str:
        return self.name

    def instrument_at(self, channel: str, instant: datetime) -> int | None:
        """A channel's first instrument also counts for the time before it was entered."""
        own = [one for one in self.assignments if one.channel == channel]
        serving = next((one for one in reversed(own) if one.since <= instant), own[0] if own else None)
        return serving.instrument_id if serving and (serving.until is None or instant < serving.until) else None
