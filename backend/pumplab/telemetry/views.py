"""What a bench is doing now, for screens."""

import time
from datetime import UTC, datetime

from sqlalchemy import exists, func, select

from pumplab.agent.wire import instant
from pumplab.benches.models import Bench
from pumplab.platform.schemas import Ref
from pumplab.platform.work import Work
from pumplab.telemetry import agents, amendments, layouts
from pumplab.telemetry.channels import Channel, channels_by_bench, channels_of, units_sent
from pumplab.telemetry.models import AgentState, AgentToken, Simulation, Stream
from pumplab.telemetry.schemas import (
    AgentOut,
    AmendmentOut,
    BenchNow,
    LatestOut,
    LatestValue,
    LiveChannelOut,
    LiveOut,
    TokenOut,
    ValueNow,
)

STALE_AFTER_SECONDS = 15
VALUES_IN_BRIEF = 4


def age_of(channel: Channel, skew: float) -> float | None:
    """Seconds since the newest sample. It is never younger than its arrival, whatever its clock says."""
    if channel.newest is None:
        return None
    least = STALE_AFTER_SECONDS + 1.0 if channel.newest.imported else 0.0
    return max(least, time.time() - min(channel.newest.time / 1e6 - skew, channel.newest.arrival))


def latest(work: Work, bench: Bench) -> LatestOut:
    return LatestOut(
        channels={
            name: LatestValue(value=one.value, unit=one.unit, at=instant(one.newest.time))
            for name, one in channels_of(work, bench.id).items()
            if one.newest
        }
    )


def live(work: Work, bench: Bench) -> LiveOut:
    heard = agents.agents_of(work, bench.id)
    skew = agents.skew_of(heard)
    missing, gaps = agents.missing(work, bench.id)
    own_layouts = layouts.of_bench(work, bench.id)
    simulated, has_token = work.db.execute(
        select(
            exists().where(Simulation.bench_id == bench.id),
            exists().where(AgentToken.bench_id == bench.id, AgentToken.revoked_at.is_(None)),
        )
    ).one()
    channels = channels_of(work, bench.id).values()
    return LiveOut(
        bench=Ref.model_validate(bench),
        now=datetime.now(UTC),
        skew_seconds=skew,
        simulated=simulated,
        has_token=has_token,
        channels=[describe_channel(work, one, units_sent(own_layouts, one.name), skew) for one in channels],
        agents=heard,
        missing_batches=missing,
        gaps=gaps,
        amendments=[AmendmentOut.model_validate(one) for one in amendments.latest(work, bench.id)],
    )


def describe_channel(work: Work, channel: Channel, units: list[str], skew: float) -> LiveChannelOut:
    def conversion(unit: str) -> list[float]:
        offset = channel.converted(0.0, unit)
        return [channel.converted(1.0, unit) - offset, offset]

    return LiveChannelOut(
        name=channel.name,
        label=channel.label(work.language),
        unit=channel.unit,
        unit_label=channel.unit_label(work.language),
        dimension=channel.dimension,
        feeds_column=channel.column is not None,
        has_instrument=channel.has_instrument,
        shown_live=channel.shown,
        alarm_low=channel.limits[0],
        alarm_high=channel.limits[1],
        settings=channel.settings,
        conversions={unit: conversion(unit) for unit in units},
        value=channel.value,
        at=instant(channel.newest.time) if channel.newest else None,
        age_seconds=age_of(channel, skew),
    )


def benches_now(work: Work) -> list[BenchNow]:
    """Every bench, by name, in five queries."""
    has_token = exists().where(AgentToken.bench_id == Bench.id, AgentToken.revoked_at.is_(None))
    benches = work.db.execute(select(Bench.id, Bench.name, has_token).order_by(Bench.name, Bench.id)).all()
    ids = [bench_id for bench_id, _, _ in benches]
    channels, heard = channels_by_bench(work, ids), agents.agents_by_bench(work, ids)
    return [
        _brief(work, Ref(id=bench_id, label=name), token, list(channels[bench_id].values()), heard[bench_id])
        for bench_id, name, token in benches
    ]


def _brief(work: Work, bench: Ref, has_token: bool, channels: list[Channel], heard: list[AgentOut]) -> BenchNow:
    values = [
        ValueNow(
            name=one.name,
            label=one.label(work.language),
            value=one.value,
            unit_label=one.unit_label(work.language),
            stale=age > STALE_AFTER_SECONDS,
            alarm=age <= STALE_AFTER_SECONDS and one.value is not None and one.beyond_limits(one.value),
        )
        for one in channels
        if one.shown and (age := age_of(one, agents.skew_of(heard))) is not None
    ]
    quiet = "idle" if any(one.online for one in heard) else "offline" if has_token else "no_agent"
    newest = max((one.newest.time for one in channels if one.newest), default=None)
    return BenchNow(
        bench=bench,
        state=quiet if all(one.stale for one in values) else "live",
        sampled_at=instant(newest) if newest else None,
        backlog_samples=sum(one.report.backlog_samples for one in heard),
        set_aside_batches=sum(aside.batches for one in heard for aside in one.report.set_aside),
        values=sorted(values, key=lambda one: (not one.alarm, one.stale))[:VALUES_IN_BRIEF],
    )


def tokens_of(work: Work, bench: Bench) -> list[TokenOut]:
    """Those in force first, then the newest."""
    posted = select(func.max(Stream.received_at)).where(Stream.bench_id == bench.id, Stream.token_id == AgentToken.id)
    seen = select(func.max(AgentState.seen_at)).where(
        AgentState.bench_id == bench.id, AgentState.token_id == AgentToken.id
    )
    query = select(AgentToken, func.greatest(posted.scalar_subquery(), seen.scalar_subquery()))
    query = query.where(AgentToken.bench_id == bench.id).order_by(
        AgentToken.revoked_at.is_not(None), AgentToken.id.desc()
    )
    return [
        TokenOut.model_validate(row).model_copy(update={"used_at": used_at})
        for row, used_at in work.db.execute(query.limit(200))
    ]
