"""Heartbeats, and which batches are missing."""

import json
from collections import defaultdict
from collections.abc import Collection, Iterator
from datetime import UTC, datetime, timedelta
from typing import Any

from sqlalchemy import func, select, union_all

from pumplab.agent import wire
from pumplab.platform.errors import bad_field
from pumplab.platform.languages import say
from pumplab.platform.settings import settings
from pumplab.platform.work import Work, transaction
from pumplab.telemetry import amendments, layouts, tokens
from pumplab.telemetry.channels import channels_of, problem_with
from pumplab.telemetry.direct import directly
from pumplab.telemetry.models import AgentState, AgentToken, FreshBatch, Receipt, Stream
from pumplab.telemetry.schemas import AgentOut, Gap
from pumplab.telemetry.tokens import Sender

SILENT_AFTER = timedelta(seconds=15)
MOST_GAPS_LISTED = 10
MOST_STREAMS = 200
_MOST_SKEW_SECONDS = 1e10  # three centuries: more would overflow the times that are reckoned from it

# Channels that have already come together in a batch need no further check.
_HEAR = """
WITH own AS (SELECT id, bench_id FROM agent_tokens WHERE id = %(token)s AND revoked_at IS NULL), kept AS (
    INSERT INTO agent_states (bench_id, stream, token_id, seen_at, report)
    SELECT bench_id, %(stream)s, id, %(seen_at)s, %(report)s::jsonb FROM own WHERE %(keep)s
    ON CONFLICT (bench_id, stream)
    DO UPDATE SET token_id = excluded.token_id, seen_at = excluded.seen_at, report = excluded.report
)
SELECT name, settings, EXISTS (SELECT FROM sample_layouts WHERE bench_id = own.bench_id AND key = %(layout)s)
FROM own JOIN benches ON benches.id = own.bench_id LEFT JOIN simulations USING (bench_id)
"""


def hear(sender: Sender, beat: wire.Heartbeat) -> wire.HeartbeatReply:
    if "\\u0000" in json.dumps(beat.simulator):
        raise bad_field("simulator", "input.bad_character")
    told = {
        "token": sender.token_id,
        "stream": beat.stream,
        "report": beat.model_dump_json(),
        "keep": not beat.probe,
        "seen_at": datetime.now(UTC),
        "layout": layouts.key_of([one.name for one in beat.channels], [one.unit for one in beat.channels]),
    }
    if (found := directly(lambda connection: connection.execute(_HEAR, told).fetchone())) is None:
        raise tokens.refused()
    bench, simulator, admitted = found
    if beat.amendments and not beat.probe:
        with transaction() as work:
            amendments.keep(work, sender, beat.amendments)
    problems = {}
    if beat.channels and not admitted:
        with transaction() as work:
            channels = channels_of(work, sender.bench_id)
            problems = {one.name: problem_with(channels, one.name, one.unit) for one in beat.channels}
    return wire.HeartbeatReply(
        server_time=datetime.now(UTC),
        bench=bench,
        channel_problems={name: say(problem) for name, problem in problems.items() if problem},
        simulator=simulator if settings().demo else None,
    )


def agents_of(work: Work, bench_id: int) -> list[AgentOut]:
    return agents_by_bench(work, [bench_id])[bench_id]


def agents_by_bench(work: Work, bench_ids: Collection[int]) -> dict[int, list[AgentOut]]:
    """Those that answer, and the last heard of each other token in force. The most recent is first."""
    query = select(AgentState, AgentToken.name).join(AgentToken).order_by(AgentState.seen_at.desc())
    query = query.where(AgentState.bench_id.in_(bench_ids), AgentToken.revoked_at.is_(None))
    found: dict[int, list[AgentOut]] = defaultdict(list)
    heard = set()
    for state, name in work.db.execute(query.execution_options(populate_existing=True)):
        online = datetime.now(UTC) - state.seen_at < SILENT_AFTER
        if online or state.token_id not in heard:
            found[state.bench_id].append(AgentOut(name=name, seen_at=state.seen_at, online=online, report=state.report))
        heard.add(state.token_id)
    return found


def skew_of(agents: list[AgentOut]) -> float:
    """How many seconds the bench's clock is ahead of the server's, as last measured."""
    told = (agents[0].report.skew_seconds or 0.0) if agents else 0.0
    return min(max(told, -_MOST_SKEW_SECONDS), _MOST_SKEW_SECONDS)


def missing(work: Work, bench_id: int) -> tuple[int, list[Gap]]:
    """How many batches have not come though later ones have, and the newest such gaps."""
    own = (AgentState.bench_id == Stream.bench_id) & (AgentState.stream == Stream.uuid)
    query = (
        select(Stream.id, Stream.received, AgentToken.name, AgentState.report)
        .join(AgentToken, AgentToken.id == Stream.token_id)
        .outerjoin(AgentState, own)
        .where(Stream.bench_id == bench_id)
        .where(func.int8multirange(func.int8range(1, func.upper(Stream.received))) != Stream.received)
        .order_by(Stream.received_at.desc(), Stream.id)
    )
    count = 0
    gaps: list[Gap] = []
    for stream_id, received, name, report in work.db.execute(query.limit(MOST_STREAMS)).all():
        holes = list(_holes(received))
        absent = sum(last - first + 1 for first, last in holes)
        count += absent
        for first, last in holes[::-1][: MOST_GAPS_LISTED - len(gaps)]:
            after, before = _around(work, stream_id, first, last)
            gaps.append(
                Gap(sender=name, first=first, last=last, after=after, before=before, cause=_cause(report, absent))
            )
    return count, gaps


def _holes(received: list[Any]) -> Iterator[tuple[int, int]]:
    expected = 1
    for run in received:
        if run.lower > expected:
            yield expected, run.lower - 1
        expected = run.upper


def _cause(report: dict[str, Any] | None, absent: int) -> str:
    # Samples that the agent holds back for a channel's problem have no numbers yet.
    if report and sum(one["batches"] for one in report["set_aside"] if one["code"] != "channel_problem") >= absent:
        return "set_aside"
    return "waiting" if report and report["backlog_batches"] else "unknown"


def _around(work: Work, stream_id: int, first: int, last: int) -> tuple[datetime | None, datetime | None]:
    """When the batch before a gap ends, and the one after it begins."""
    fresh, kept = FreshBatch.stream_id == stream_id, Receipt.stream_id == stream_id
    previous = select(Receipt.last_time).where(kept, Receipt.first_sequence < first)
    ends = union_all(
        select(FreshBatch.last_time).where(fresh, FreshBatch.sequence == first - 1),
        previous.order_by(Receipt.first_sequence.desc()).limit(1),
    )
    begins = union_all(
        select(FreshBatch.first_time).where(fresh, FreshBatch.sequence == last + 1),
        select(Receipt.first_time).where(kept, Receipt.first_sequence == last + 1),
    )
    after, before = work.db.execute(select(ends.limit(1).scalar_subquery(), begins.limit(1).scalar_subquery())).one()
    return wire.instant(after) if after else None, wire.instant(before) if before else None
