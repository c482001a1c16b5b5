"""The universal characteristic (9.4): head and power at each speed, with lines of equal efficiency."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from contourpy import LineType, contour_generator
from numpy.polynomial import Polynomial

from pumplab.calc import charts
from pumplab.calc import columns as c
from pumplab.calc import results as r
from pumplab.calc.charts import Axis, Chart, Panel, Trace
from pumplab.calc.fields import Array, Field, Indices
from pumplab.calc.messages import Measure, Message, Value
from pumplab.calc.outcome import Outcome

MOST_SPEEDS = 12
"""Of more test speeds, those with the most points are drawn."""
BEST_EFFICIENCY = Field("best_efficiency", "percent", "η", label="centrifugal.best.efficiency", digits=1)
BEST_FLOW = Field("best_flow", "flow", "Q", label="centrifugal.best.flow")
BEST_HEAD = Field("best_head", "length", "H", label="centrifugal.best.head")

_FEWEST_FLOWS = 4
_ENOUGH_FOR_A_QUARTIC = 8
_ALONG, _BETWEEN = 61, 5  # grid lines along the flow, and from one speed to the next


@dataclass(frozen=True)
class Curve:
    """A polynomial in the flow, fitted to one result at one speed."""

    fit: Polynomial
    low: float
    high: float

    def __call__(self, flow: Array) -> Array:
        """NaN outside the measured flows."""
        slack = 1e-9 * self.high
        return np.where((self.low - slack <= flow) & (flow <= self.high + slack), self.fit(flow), np.nan)

    def line(self, count: int = 41) -> tuple[Array, Array]:
        flow = np.linspace(self.low, self.high, count)
        return flow, self(flow)


@dataclass(frozen=True)
class SpeedCurves:
    speed: float
    members: Indices
    curves: dict[Field, Curve]


def fit_speed(out: Outcome, members: Indices) -> SpeedCurves:
    """Least squares through the points of one test speed, without the suspect ones."""
    trusted = members[~np.isin(members, list(out.suspects))]
    curves = {}
    for result in (r.HEAD, c.INPUT_POWER, r.EFFICIENCY):
        known = trusted[np.isfinite(out[c.FLOW][trusted] + out[result][trusted])]
        flow = out[c.FLOW][known]
        if (count := len(np.unique(flow))) >= _FEWEST_FLOWS:
            degree = min(count - 2, 4 if result is r.EFFICIENCY and count >= _ENOUGH_FOR_A_QUARTIC else 3)
            fit, _ = Polynomial.fit(flow, out[result][known], degree, full=True)  # `full` keeps it from warning
            curves[result] = Curve(fit, float(flow.min()), float(flow.max()))
    return SpeedCurves(float(out[c.SPEED][members].mean()), members, curves)


def best_point(fitted: SpeedCurves) -> dict[Field, float]:
    """The highest efficiency on one speed's curve, with its flow and head."""
    if r.EFFICIENCY not in fitted.curves or r.HEAD not in fitted.curves:
        return dict.fromkeys((BEST_EFFICIENCY, BEST_FLOW, BEST_HEAD), np.nan)
    flow, efficiency = fitted.curves[r.EFFICIENCY].line(1001)
    best = int(np.argmax(efficiency))
    head = fitted.curves[r.HEAD](flow[[best]])[0]
    return {BEST_EFFICIENCY: float(efficiency[best]), BEST_FLOW: float(flow[best]), BEST_HEAD: float(head)}


def equal_efficiency(speeds: Sequence[SpeedCurves]) -> list[tuple[float, Array, Array]]:
    """Each line's efficiency, flows and heads.

    Between two test speeds, H/n² and η are interpolated at equal Q/n, that is, along the affinity parabolas. A line
    ends where either speed's measured range does.
    """
    usable = [each for each in speeds if r.HEAD in each.curves and r.EFFICIENCY in each.curves]
    if len(usable) < 2:
        return []
    ends = [end / each.speed for each in usable for end in (each.curves[r.HEAD].low, each.curves[r.HEAD].high)]
    similar = np.linspace(min(ends), max(ends), _ALONG)
    speed = _between(np.array([[each.speed] for each in usable]))
    head = _between(np.array([each.curves[r.HEAD](similar * each.speed) / each.speed**2 for each in usable]))
    efficiency = _between(np.array([each.curves[r.EFFICIENCY](similar * each.speed) for each in usable]))
    surface = np.ma.masked_where(~np.isfinite(head + efficiency), efficiency)
    if not surface.count():
        return []
    grid = contour_generator(similar * speed, np.nan_to_num(head) * speed**2, surface, line_type=LineType.Separate)
    return [
        (level, np.asarray(line)[:, 0], np.asarray(line)[:, 1])
        for level in efficiency_levels(float(surface.min()), float(surface.max()))
        for line in grid.lines(level)
    ]


def efficiency_levels(lowest: float, highest: float) -> list[float]:
    """Round values, closer together near the peak, where the surface is flat.

    >>> efficiency_levels(21.0, 54.3)
    [30.0, 40.0, 45.0, 50.0, 52.0, 54.0]
    """
    highest = min(highest, 100)
    fives = [level for level in range(5, 100, 5) if lowest < level < highest - 1]
    levels = [level for level in fives if level % 10 == 0 or level > highest - 12]
    near_the_peak = [level for level in range(2, 100, 2) if max(lowest, *levels, 0) + 1 < level < highest]
    return [float(level) for level in levels + near_the_peak[-2:]]


def _between(rows: Array) -> Array:
    """Puts evenly spaced rows between each two."""
    shares = np.linspace(0, 1, _BETWEEN, endpoint=False)[1:, None]
    strips = [np.vstack([below, below + shares * (above - below)]) for below, above in pairwise(rows)]
    return np.vstack([*strips, rows[-1]])


def draw(out: Outcome, speeds: Sequence[SpeedCurves]) -> list[Chart]:
    contours = [
        Trace(Message("jbt8126.equal_efficiency"), "line", "contour", x, y, labels=_one_label(level, y, turn))
        for turn, (level, x, y) in enumerate(equal_efficiency(speeds)[: charts.MOST_SHAPES])
    ]
    panels = [_panel(out, speeds, r.HEAD, contours), _panel(out, speeds, c.INPUT_POWER)]
    flow = Axis(c.FLOW, from_zero=True)
    if contours:
        out.note("jbt8126.equal_efficiency.method")
    return [
        Chart("universal", Message("jbt8126.universal"), flow, panels),
        Chart("efficiency", Message("jbt8126.efficiency_chart"), flow, [_panel(out, speeds, r.EFFICIENCY)]),
    ]


def _one_label(level: float, heads: Array, turn: int) -> list[Value]:
    """Near the line's upper end, where the lines lie furthest apart, and by turns a little lower."""
    labels: list[Value] = [""] * len(heads)
    top = int(np.argmax(heads))
    branch = np.arange(top, len(heads)) if top < len(heads) / 2 else np.arange(top, -1, -1)
    low_enough = branch[heads[branch] <= heads[top] * (0.87, 0.66)[turn % 2]]
    labels[int(low_enough[0] if low_enough.size else branch[len(branch) // 2])] = Measure(level, "%")
    return labels


def _panel(out: Outcome, speeds: Sequence[SpeedCurves], result: Field, behind: Sequence[Trace] = ()) -> Panel:
    assert out.points is not None
    flow, values, traces = out[c.FLOW], out[result], list(behind)
    for series, each in enumerate(speeds):
        name, curve = c.SPEED.measure(round(each.speed)), each.curves.get(result)
        labels = [out.points.labels[index] for index in each.members.tolist()]
        shape: charts.Shape = "points" if curve else "line_points"
        x, y = flow[each.members], values[each.members]
        traces.append(charts.measured(x, y, name=name, shape=shape, series=series, labels=labels))
        if curve:
            traces.append(Trace("", "line", "fit", *curve.line(), series=series))
    suspects = sorted(out.suspects)
    traces.append(Trace(Message("sheet.trace.suspect"), "points", "suspect", flow[suspects], values[suspects]))
    return Panel(Axis(result, from_zero=True), traces)
