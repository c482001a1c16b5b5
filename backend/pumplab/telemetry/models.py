"""Tokens and channel settings are audited like any other record. Samples are not, as there are billions of them:
triggers keep them from being altered instead. Sample times are microseconds since 1970, as on the wire.
"""

from datetime import datetime
from uuid import UUID

from sqlalchemy import BigInteger, CheckConstraint, Double, ForeignKey, Identity, Index, Text, UniqueConstraint
from sqlalchemy.dialects.postgresql import ARRAY, INT8MULTIRANGE, Range
from sqlalchemy.orm import Mapped, mapped_column, relationship

from pumplab.accounts.models import User
from pumplab.platform.database import Base, Entity, Json, Versioned


class AgentToken(Entity):
    __tablename__ = "agent_tokens"

    bench_id: Mapped[int] = mapped_column(ForeignKey("benches.id"), index=True)
    name: Mapped[str]
    token_hash: Mapped[str] = mapped_column(unique=True, info={"internal": True})
    by_id: Mapped[int | None] = mapped_column(ForeignKey("users.id"))
    revoked_at: Mapped[datetime | None]

    by: Mapped[User | None] = relationship()

    @property
    def label(self) -> str:
        return self.name


class LiveChannel(Versioned):
    """A further channel of a bench, or the settings of one that has an instrument."""

    __tablename__ = "live_channels"
    __table_args__ = (UniqueConstraint("bench_id", "name"), CheckConstraint("alarm_low < alarm_high", name="limits"))

    bench_id: Mapped[int] = mapped_column(ForeignKey("benches.id"))
    name: Mapped[str]
    caption: Mapped[str]
    unit: Mapped[str]
    """In which it is shown and its limits are given."""
    alarm_low: Mapped[float | None] = mapped_column(Double)
    alarm_high: Mapped[float | None] = mapped_column(Double)
    shown_live: Mapped[bool]

    @property
    def label(self) -> str:
        return self.caption or self.name


class Layout(Base):
    """The channels of a batch or block, with their units as they were sent."""

    __tablename__ = "sample_layouts"
    __table_args__ = (UniqueConstraint("bench_id", "key"),)

    id: Mapped[int] = mapped_column(Identity(), primary_key=True)
    bench_id: Mapped[int] = mapped_column(ForeignKey("benches.id"))
    key: Mapped[bytes]
    names: Mapped[list[str]] = mapped_column(ARRAY(Text))
    units: Mapped[list[str]] = mapped_column(ARRAY(Text))
    imported: Mapped[bool] = mapped_column(server_default="false")
    """Its samples come from loggers' files, and never from an agent."""


class Stream(Base):
    """One sender's numbering of its batches."""

    __tablename__ = "sample_streams"
    __table_args__ = (UniqueConstraint("bench_id", "uuid"),)

    id: Mapped[int] = mapped_column(Identity(), primary_key=True)
    bench_id: Mapped[int] = mapped_column(ForeignKey("benches.id"))
    uuid: Mapped[UUID]
    token_id: Mapped[int] = mapped_column(ForeignKey("agent_tokens.id"))
    """Which it last came with."""
    received: Mapped[list[Range[int]]] = mapped_column(INT8MULTIRANGE)
    received_at: Mapped[datetime]


class FreshBatch(Base):
    """A batch as it came, until it is compacted. It has no foreign keys, which would cost each insert three locks."""

    __tablename__ = "sample_batches"
    __table_args__ = (Index(None, "bench_id", "last_time"),)

    stream_id: Mapped[int] = mapped_column(primary_key=True)
    sequence: Mapped[int] = mapped_column(primary_key=True)
    bench_id: Mapped[int]
    layout_id: Mapped[int]
    first_time: Mapped[int]
    last_time: Mapped[int]
    frame_count: Mapped[int]
    received_at: Mapped[datetime]
    digest: Mapped[bytes]
    frames: Mapped[bytes]


class Receipt(Base):
    """What is left of a run of compacted batches: enough to tell a repeat from a conflict, with or without blocks."""

    __tablename__ = "sample_receipts"

    stream_id: Mapped[int] = mapped_column(ForeignKey("sample_streams.id"), primary_key=True)
    first_sequence: Mapped[int] = mapped_column(primary_key=True)
    last_sequence: Mapped[int]
    first_time: Mapped[int]
    last_time: Mapped[int]
    digests: Mapped[bytes]


class Block(Base):
    """Compacted frames, with their minima and maxima as a whole (`outline`) and in `parts`. See `packing`."""

    __tablename__ = "sample_blocks"
    __table_args__ = (Index(None, "bench_id", "first_time"),)

    id: Mapped[int] = mapped_column(Identity(), primary_key=True)
    bench_id: Mapped[int] = mapped_column(ForeignKey("benches.id"))
    layout_id: Mapped[int] = mapped_column(ForeignKey("sample_layouts.id"))
    first_time: Mapped[int]
    last_time: Mapped[int]
    frame_count: Mapped[int]
    outline: Mapped[bytes]
    parts: Mapped[bytes]
    packed: Mapped[bytes]


class Newest(Base):
    """The newest sample of each channel of a layout. Its time is 0 if there is none, and a bad one is NaN."""

    __tablename__ = "newest_samples"

    layout_id: Mapped[int] = mapped_column(ForeignKey("sample_layouts.id"), primary_key=True)
    times: Mapped[list[int]] = mapped_column(ARRAY(BigInteger))
    readings: Mapped[list[float]] = mapped_column(ARRAY(Double))
    received_at: Mapped[datetime]


class AgentState(Base):
    """An agent's last heartbeat."""

    __tablename__ = "agent_states"

    bench_id: Mapped[int] = mapped_column(ForeignKey("benches.id"), primary_key=True)
    stream: Mapped[UUID] = mapped_column(primary_key=True)
    token_id: Mapped[int] = mapped_column(ForeignKey("agent_tokens.id"))
    seen_at: Mapped[datetime]
    report: Mapped[Json]


class Amendment(Entity):
    """Samples that were relabelled or retimed at the bench before they came. It is audited and never changes."""

    __tablename__ = "sample_amendments"
    __table_args__ = (UniqueConstraint("bench_id", "report_key"),)

    bench_id: Mapped[int] = mapped_column(ForeignKey("benches.id"))
    report_key: Mapped[UUID] = mapped_column(info={"internal": True})
    since: Mapped[datetime]
    until: Mapped[datetime]
    batch_count: Mapped[int]
    amendment: Mapped[str]
    """The options of `pumplab agent retry`."""

    @property
    def label(self) -> str:
        return self.amendment


class Trouble(Base):
    """Something wrong at a bench that people have been told of. The row goes when it is over."""

    __tablename__ = "bench_troubles"

    bench_id: Mapped[int] = mapped_column(ForeignKey("benches.id"), primary_key=True)
    key: Mapped[str] = mapped_column(primary_key=True)


class Simulation(Base):
    """Marks a bench of the demonstration as simulated. Its agent gets `settings` with each heartbeat."""

    __tablename__ = "simulations"

    bench_id: Mapped[int] = mapped_column(ForeignKey("benches.id"), primary_key=True)
    settings: Mapped[Json]
