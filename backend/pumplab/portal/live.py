"""What a witness sees of the bench: their test's channels, for the time that the test has held it."""

import json
from collections.abc import AsyncIterator, Callable
from contextlib import aclosing
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

from fastapi.concurrency import run_in_threadpool
from sqlalchemy.exc import SQLAlchemyError

from pumplab.calc.catalogue import procedure
from pumplab.calc.messages import Message
from pumplab.platform.work import Work
from pumplab.portal.occupancy import held_since
from pumplab.portal.schemas import WitnessLive
from pumplab.telemetry import agents, layouts, stream
from pumplab.telemetry.channels import Channel, channels_of, units_sent
from pumplab.telemetry.views import describe_channel
from pumplab.testing.models import Test

_SAMPLES, _TICK = b"event: samples\ndata: ", b"event: tick\n"


@dataclass(frozen=True)
class Window:
    bench_id: int
    since: datetime
    skew: float
    channels: dict[str, Channel]

    def holds(self, time: int) -> bool:
        """Of a sample's time: microseconds by the bench's clock."""
        return time / 1e6 - self.skew >= self.since.timestamp()

    def cut(self, batches: list[dict[str, Any]]) -> list[dict[str, Any]]:
        """An agent's backlog may reach back into the test before."""
        kept = []
        for batch in batches:
            frames = [index for index, time in enumerate(batch["times"]) if self.holds(time)]
            channels = [
                {"name": one["name"], "unit": one["unit"], "values": [one["values"][index] for index in frames]}
                for one in batch["channels"]
                if one["name"] in self.channels
            ]
            if frames and channels:
                kept.append({"times": [batch["times"][index] for index in frames], "channels": channels})
        return kept


def window_of(work: Work, test: Test) -> Window | None:
    # The newest samples are read first: whatever took the bench before them is then sure to be noticed.
    found = channels_of(work, test.bench_id)
    if isinstance(since := held_since(work, test), Message):
        return None
    names = [column.name for column in procedure(test.procedure).columns]
    channels = {name: found[name] for name in names if name in found and found[name].shown}
    return Window(test.bench_id, since, agents.skew_of(agents.agents_of(work, test.bench_id)), channels)


def describe(work: Work, window: Window) -> WitnessLive:
    sent, channels = layouts.of_bench(work, window.bench_id), []
    for channel in window.channels.values():
        hidden = ["settings", "alarm_low", "alarm_high"]
        if not channel.newest or channel.newest.imported or not window.holds(channel.newest.time):
            hidden += ["value", "at", "age_seconds"]
        whole = describe_channel(work, channel, units_sent(sent, channel.name), window.skew)
        channels.append(whole.model_copy(update=dict.fromkeys(hidden)))
    return WitnessLive(now=datetime.now(UTC), since=window.since, skew_seconds=window.skew, channels=channels)


def watch(bench_id: int, look: Callable[[], Window | None]) -> stream.EventStream:
    """`look` says what the viewer may see at this moment."""
    return stream.EventStream(_events(bench_id, look), headers={"X-Accel-Buffering": "no"})


async def _events(bench_id: int, look: Callable[[], Window | None]) -> AsyncIterator[bytes]:
    """Samples wait for the next tick, and pass only if access still holds then, after they were taken."""
    waiting: list[dict[str, Any]] = []
    async with aclosing(stream.events(bench_id, lambda: True)) as events:
        async for chunk in events:
            if chunk.startswith(_SAMPLES):
                waiting += json.loads(chunk.removeprefix(_SAMPLES))
            elif chunk.startswith(_TICK):
                try:
                    window = await run_in_threadpool(look)
                except SQLAlchemyError:
                    return
                if window is None or window.bench_id != bench_id:
                    yield stream.event("denied", {})
                    return
                if shown := window.cut(waiting):
                    yield stream.event("samples", shown)
                waiting = []
                yield chunk
