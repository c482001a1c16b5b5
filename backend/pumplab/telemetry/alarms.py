"""Tells engineers of trouble at a bench that nobody may be watching: once, and again only after it has been over."""

import time
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta

import numpy as np
from sqlalchemy import delete, select

from pumplab.benches.models import Bench
from pumplab.calc.messages import Measure, Message, message
from pumplab.notices.service import notify, users_with
from pumplab.platform.work import Role, Work
from pumplab.telemetry import agents
from pumplab.telemetry.channels import Channel, channels_by_bench
from pumplab.telemetry.models import Stream, Trouble
from pumplab.telemetry.samples import read_traces
from pumplab.telemetry.schemas import AgentOut

LOOK_BACK = timedelta(minutes=3)
"""Longer than the time between chores, so that every sample is looked at."""


def tell_of_troubles(work: Work) -> None:
    recent = select(Stream.bench_id).where(Stream.received_at > datetime.now(UTC) - LOOK_BACK)
    told = {(one.bench_id, one.key) for one in work.db.scalars(select(Trouble))}
    active = Bench.id.in_(recent) | Bench.id.in_({bench_id for bench_id, _ in told})
    benches = work.db.execute(select(Bench.id, Bench.name).where(active)).all()
    ids = [bench_id for bench_id, _ in benches]
    channels, heard = channels_by_bench(work, ids), agents.agents_by_bench(work, ids)
    for bench_id, name in benches:
        found = dict(_passed_limits(work, bench_id, name, list(channels[bench_id].values()), heard[bench_id]))
        found |= _agent_troubles(name, heard[bench_id])
        for key, words in found.items():
            if (bench_id, key) not in told:
                work.db.add(Trouble(bench_id=bench_id, key=key))
                notify(work, users_with(work, Role.ENGINEER), words, f"/benches/{bench_id}/live")
        work.db.execute(delete(Trouble).where(Trouble.bench_id == bench_id, Trouble.key.not_in(found)))


def _passed_limits(
    work: Work, bench_id: int, bench: str, channels: list[Channel], heard: list[AgentOut]
) -> Iterator[tuple[str, Message]]:
    if not (watched := [one for one in channels if one.limits != (None, None)]):
        return
    now, reach = int((time.time() + agents.skew_of(heard)) * 1e6), int(LOOK_BACK.total_seconds() * 1e6)
    for name, trace in read_traces(work, bench_id, now - reach, now + reach, watched).items():
        if trace.good.any():
            for value in (float(np.nanmin(trace.values)), float(np.nanmax(trace.values))):
                if trace.channel.beyond_limits(value):
                    values = {"channel": trace.channel.words, "value": Measure(value, trace.unit)}
                    yield f"limit {name}", message("telemetry.notice.alarm", bench=bench, **values)


def _agent_troubles(bench: str, heard: list[AgentOut]) -> dict[str, Message]:
    found = [warning.code for one in heard for warning in one.report.warnings if warning.code.startswith("buffer_")]
    found += ["set_aside" for one in heard if one.report.set_aside]
    kinds = {"set_aside" if code == "set_aside" else "buffer" for code in found}
    return {kind: message(f"telemetry.notice.{kind}", bench=bench) for kind in kinds}
