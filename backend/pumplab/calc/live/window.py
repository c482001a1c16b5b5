"""A stretch of samples, and the reading that it gives."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from pumplab.calc.fields import Array, Column
from pumplab.calc.messages import Measure, Message, message
from pumplab.calc.record.model import Readings, Record
from pumplab.calc.record.windows import EXTENTS, FEWEST_SAMPLES, SECONDS, Extent, offsets

_PARTS = 5
_JITTER_SECONDS = 1.0
_MISSED_STEPS = 3
_SLOW = ("temperature", "leakage", "viscosity")
"""No rule judges their fluctuation, and they are often read seldom: one good sample is enough."""


@dataclass(frozen=True)
class Series:
    """One channel's samples in order of time (s), in its column's fixed unit. A bad sample is NaN."""

    times: Array
    values: Array

    def between(self, start: float, end: float) -> "Series":
        """After `start`, up to and with `end`: neighbouring windows share no sample."""
        first, last = np.searchsorted(self.times, [start, end], side="right")
        return Series(self.times[first:last], self.values[first:last])

    def ends(self, extent: Extent) -> tuple[float, float]:
        values = self.values
        if extent == "drift":
            values = np.array([part.mean() for part in np.array_split(values, min(_PARTS, len(values)))])
        return float(values.min()), float(values.max())


@dataclass(frozen=True)
class Window:
    start: float
    end: float
    series: Mapping[Column, Series]

    @property
    def seconds(self) -> float:
        return round(self.end - self.start, 3)

    @property
    def samples(self) -> int:
        """Of the quick channel that has fewest."""
        return min((len(each.times) for each in self.quick.values()), default=0)

    @property
    def quick(self) -> dict[Column, Series]:
        return {column: each for column, each in self.series.items() if column.dimension not in _SLOW}

    def between(self, start: float, end: float) -> "Window":
        start, end = round(start * 1e6) / 1e6, round(end * 1e6) / 1e6  # as the samples' times are
        return Window(start, end, {column: each.between(start, end) for column, each in self.series.items()})

    def last(self, seconds: float) -> "Window":
        return self.between(self.end - seconds, self.end)

    def split(self, count: int) -> list["Window"]:
        edges = np.linspace(self.start, self.end, count + 1).tolist()
        return [self.between(start, end) for start, end in pairwise(edges)]

    def faults(self) -> list[Message]:
        """Why it is no reading: a channel with bad samples, too few, or a hole."""
        found = [self.fault(column) for column in self.series]
        return [fault for fault in found if fault] if found else [Message("window.no_channels")]

    def as_record(self, record: Record) -> Record:
        """The record with this window as its only row. A channel without a good sample leaves its cell empty."""
        numeric = {SECONDS.name: self.seconds}
        for column, each in self.series.items():
            if (good := np.isfinite(each.values)).any():
                kept = Series(each.times[good], each.values[good])
                numeric[column.name] = mean = float(kept.values.mean())
                for extent in EXTENTS:
                    for field, end in zip(offsets(column.name, extent), kept.ends(extent), strict=True):
                        numeric[field.name] = end - mean
        readings = Readings(np.array([1]), {name: np.array([value]) for name, value in numeric.items()})
        return replace(record, readings=readings, raw=None)

    def fault(self, column: Column) -> Message | None:
        series, slow = self.series[column], column.dimension in _SLOW
        count, least = len(series.times), 1 if slow else FEWEST_SAMPLES
        if bad := int((~np.isfinite(series.values)).sum()):
            return message("window.bad_samples", channel=column.words, bad=bad, count=count)
        if count < least:
            return message("window.few_samples", channel=column.words, count=count, least=least)
        if slow:
            return None
        longest = float(np.diff([self.start, *series.times, self.end]).max())
        usual = float(np.median(np.diff(series.times)))
        if longest > min(max(_MISSED_STEPS * usual, _JITTER_SECONDS), self.seconds / 3) + 1e-3:
            return message("window.hole", channel=column.words, length=Measure(round(longest, 1), "s"))
        return None
