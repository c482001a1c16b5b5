"""The channels of a bench that supply a test's columns, and windows of their samples."""

import time
from collections.abc import Collection
from dataclasses import dataclass

from pumplab.calc.fields import Column
from pumplab.calc.live.window import Series, Window
from pumplab.calc.messages import Message, message
from pumplab.calc.record.windows import is_sampled
from pumplab.capture.plan import Plan
from pumplab.platform.errors import ConflictError
from pumplab.platform.work import Work
from pumplab.telemetry.agents import agents_of, skew_of
from pumplab.telemetry.channels import Channel, channels_of
from pumplab.telemetry.samples import any_imported, read_traces

STALE_SECONDS = 10
MOST_SKEW_MINUTES = 5
_LAG_SECONDS = 1.5


@dataclass(frozen=True)
class Sources:
    work: Work
    bench_id: int
    channels: dict[Column, Channel]

    def without(self, names: Collection[str]) -> "Sources":
        return Sources(self.work, self.bench_id, {c: one for c, one in self.channels.items() if c.name not in names})

    def read(self, start: float, end: float) -> Window:
        first, last = round(start * 1e6), round(end * 1e6)
        traces = read_traces(self.work, self.bench_id, first + 1, last + 1, list(self.channels.values()))
        series = {column: Series(traces[column.name].seconds, traces[column.name].fixed) for column in self.channels}
        return Window(first / 1e6, last / 1e6, series)

    def imported(self, window: Window) -> bool:
        used = [self.channels[column] for column in window.series]
        first, last = round(window.start * 1e6), round(window.end * 1e6)
        return bool(used) and any_imported(self.work, self.bench_id, first + 1, last + 1, used)

    def newest(self) -> float | None:
        """The time up to which every channel that keeps pace has delivered."""
        times = [one.newest.time / 1e6 for one in self.channels.values() if one.newest]
        return min((each for each in times if each > max(times) - _LAG_SECONDS), default=None)

    def clock(self) -> float:
        """The time now, by the bench's clock."""
        return time.time() + skew_of(agents_of(self.work, self.bench_id))

    def live_end(self) -> float | None:
        """`None` if the newest sample is too old to say anything of the present, or the clock was since set back."""
        newest = self.newest()
        return newest if newest is not None and abs(self.clock() - newest) <= STALE_SECONDS else None

    def why_not_live(self) -> Message:
        if (newest := self.newest()) is None:
            return Message("window.no_channels")
        return Message("capture.ahead" if newest > self.clock() else "capture.stale")

    def require_true_clock(self) -> None:
        """A row is dated by its samples, and calibrations are judged on that date."""
        if abs(skew_of(agents_of(self.work, self.bench_id))) > 60 * MOST_SKEW_MINUTES:
            raise ConflictError(message("capture.clock", minutes=MOST_SKEW_MINUTES))


def sources_of(work: Work, bench_id: int, plan: Plan, *, past: bool = False) -> Sources:
    """A channel that has never sent a sample is an instrument that is read by eye.

    One whose newest sample comes from a logger's file serves only for a window in the `past`.
    """
    channels = channels_of(work, bench_id)
    found = {
        column: channel
        for name, column in plan.columns.items()
        if is_sampled(column)
        and (channel := channels.get(name))
        and channel.newest
        and (past or not channel.newest.imported)
    }
    return Sources(work, bench_id, found)
