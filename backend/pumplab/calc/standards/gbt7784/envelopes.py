"""Uncertainty ellipses and their envelopes (4.5.8), and the charts that carry them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from pumplab.calc import charts
from pumplab.calc.bands import band_traces, envelope
from pumplab.calc.charts import Axis, Chart, Panel, Trace
from pumplab.calc.fields import Array, Field, Indices
from pumplab.calc.messages import Message, message
from pumplab.calc.outcome import Outcome

_MOST_DRAWN = 30


@dataclass(frozen=True)
class Ellipses:
    """Centres and half-axes, in the order of x. From each to the next, all four change linearly."""

    x: Array
    y: Array
    width: Array
    height: Array

    @classmethod
    def of(cls, out: Outcome, x: Field, y: Field) -> "Ellipses":
        order = charts.known_in_order(out[x], out[y])
        return cls(out[x][order], out[y][order], *(np.nan_to_num(out.uncertainty(each)[order]) for each in (x, y)))

    def envelopes(self, at: Array, samples: int = 129) -> tuple[Array, Array]:
        """The lowest and the highest y that any ellipse reaches at each x; NaN where none does.

        >>> flat = Ellipses(np.array([0.0, 2.0]), np.array([5.0, 5.0]), np.full(2, 0.1), np.array([1.0, 1.0]))
        >>> [side.tolist() for side in flat.envelopes(np.array([1.0]))]
        [[4.0], [6.0]]
        """
        first = np.arange(max(len(self.x) - 1, min(len(self.x), 1)))
        second = np.minimum(first + 1, len(self.x) - 1)
        left, right = self.x - self.width, self.x + self.width
        reach = np.minimum(left[first], left[second]), np.maximum(right[first], right[second])
        place, leg = np.nonzero((reach[0] <= at[:, None]) & (at[:, None] <= reach[1]))
        first, second, x = first[leg], second[leg], at[place]
        # The part of each leg over which its ellipse covers x: two conditions, both linear along the leg.
        start, end = np.zeros(len(x)), np.ones(len(x))
        for before, after in ((x - left[first], x - left[second]), (right[first] - x, right[second] - x)):
            crossing = before / np.where(before == after, 1, before - after)
            start = np.maximum(start, np.where(before < 0, crossing, 0))
            end = np.minimum(end, np.where(after < 0, crossing, 1))
        along = start[:, None] + (end - start)[:, None] * (1 - np.cos(np.linspace(0, np.pi, samples))) / 2
        centre, middle, width, height = (
            _between(each, first, second, along) for each in (self.x, self.y, self.width, self.height)
        )
        offset = (x[:, None] - centre) / np.where(width > 0, width, np.inf)
        rise = height * np.sqrt(np.maximum(1 - offset**2, 0))
        low, high = np.full(len(at), np.nan), np.full(len(at), np.nan)
        np.fmin.at(low, place, (middle - rise).min(axis=1))
        np.fmax.at(high, place, (middle + rise).max(axis=1))
        return low, high

    def trace(self) -> Trace:
        """Both envelopes as one line. Of many points, an even choice is drawn, with the first and the last."""
        drawn = np.linspace(0, len(self.x) - 1, min(len(self.x), _MOST_DRAWN)).round().astype(np.intp)
        few = Ellipses(self.x[drawn], self.y[drawn], self.width[drawn], self.height[drawn])
        across = np.array([-0.7, 0, 0.7] if len(drawn) < _MOST_DRAWN else [0.0])
        grid = np.unique(few.x[:, None] + few.width[:, None] * across if few.height.any() else [])
        low, high = few.envelopes(grid, 13)
        name = Message("gbt7784.trace.envelopes")
        return Trace(name, "line", "envelope", [*grid, np.nan, *grid], [*low, np.nan, *high])


def _between(values: Array, first: Indices, second: Indices, along: Array) -> Array:
    return np.asarray(values[first, None] + (values[second] - values[first])[:, None] * along)


def ellipse_charts(
    out: Outcome, chart_id: str, title: str, x: Field, ys: Sequence[Field], marks: Mapping[Field, Trace] | None = None
) -> None:
    """The curves with their ellipses, envelopes and bands, and a chart for any other result that has a band."""
    panels = [_panel(out, x, y, (marks or {}).get(y)) for y in ys if np.isfinite(out[y]).any()]
    out.chart(Chart(chart_id, Message(title), Axis(x, from_zero=True), panels))
    others = {band.y.name: band.y for band in out.record.sections.bands}
    for name in sorted(others.keys() - {y.name for y in ys}):
        subject = message("check.band.subject", quantity=others[name].words)
        out.chart(Chart(f"band_{name}", subject, Axis(x, from_zero=True), [_panel(out, x, others[name], None)]))


def _panel(out: Outcome, x: Field, y: Field, mark: Trace | None) -> Panel:
    assert out.points is not None
    bands = [band for band in out.record.sections.bands if band.y.name == y.name]
    ellipses, suspects = Ellipses.of(out, x, y), sorted(out.suspects)
    traces = [trace for band in bands for trace in band_traces(band)]
    if out.record.rule != "simple":
        traces += [envelope(out, band) for band in bands]
    traces += [
        charts.ellipses(ellipses.x, ellipses.y, ellipses.width, ellipses.height),
        ellipses.trace(),
        charts.measured(out[x], out[y], labels=out.points.labels, zones=out.zones.get(y.name, ())),
        Trace(Message("sheet.trace.suspect"), "points", "suspect", out[x][suspects], out[y][suspects]),
    ]
    return Panel(Axis(y), [*traces, mark] if mark else traces)
