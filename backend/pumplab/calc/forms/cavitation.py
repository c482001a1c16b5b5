"""The point at which flow or head has fallen by some share as the suction worsens, and its chart."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pumplab.calc import charts
from pumplab.calc.charts import Axis, Chart, Panel, Trace
from pumplab.calc.curves import interpolate, last_fall
from pumplab.calc.fields import Array, Field, Indices
from pumplab.calc.messages import Measure, Message, Value, message

_REFERENCE_POINTS = 3


@dataclass(frozen=True)
class Fall:
    """One cavitation curve. `x` and `y` are its known points, from the best suction to the worst."""

    x: Array
    y: Array
    order: Indices
    """Where those points stand in the arrays that were given."""
    percent: float
    reference: float | None
    """The mean y of the first three points; `None` if there are fewer."""
    critical: float | None
    """The x at which y falls through `percent` below the reference for the last time."""
    last_drop: float | None
    """How far the last point lies below the reference, in %."""

    @property
    def threshold(self) -> float | None:
        return None if self.reference is None else self.reference * (1 - self.percent / 100)

    def at_critical(self, values: Array) -> float | None:
        """Another quantity of the same points, such as the speed, at the critical one."""
        return interpolate(self.x, values[self.order], self.critical)


def find_fall(x: Array, y: Array, percent: float, *, worsens_upward: bool = False) -> Fall:
    """Suction worsens as x (an NPSH) goes down, or with `worsens_upward` as x (a suction lift) goes up.

    >>> find_fall(np.array([9.0, 8.0, 7.0, 6.0]), np.array([100.0, 100.0, 100.0, 94.0]), 3).critical
    6.5
    """
    known = np.flatnonzero(np.isfinite(x) & np.isfinite(y))
    order = known[np.lexsort((-y[known], x[known] if worsens_upward else -x[known]))]
    x, y = x[order], y[order]
    if len(y) < _REFERENCE_POINTS or (reference := float(y[:_REFERENCE_POINTS].mean())) <= 0:
        return Fall(x, y, order, percent, None, None, None)
    critical = last_fall(x, y, reference * (1 - percent / 100))
    return Fall(x, y, order, percent, reference, critical, float(100 * (1 - y[-1] / reference)))


def cavitation_chart(
    x: Field, y: Field, falls: Sequence[Fall], *, names: Sequence[Value] = (), limit: float | None = None
) -> Chart:
    """Each curve with its threshold and critical point, and an upright line at `limit`, which is an x.

    To mark another critical point, such as the first noise, pass `dataclasses.replace(fall, critical=...)`.
    """
    traces = []
    falls = falls[: charts.MOST_SHAPES]
    for series, fall in enumerate(falls):
        traces.append(charts.measured(fall.x, fall.y, name=names[series] if names else None, series=series))
        name = message("form.fall", share=Measure(fall.percent, "%"))
        traces.append(charts.level(name, fall.threshold, fall.x, "nominal"))
        if fall.critical is not None and (height := interpolate(fall.x, fall.y, fall.critical)) is not None:
            labels = [x.measure(float(f"{fall.critical:.3g}"))]
            traces.append(
                Trace(
                    Message("form.critical"),
                    "points",
                    "critical",
                    [fall.critical],
                    [height],
                    series=series,
                    labels=labels,
                )
            )
    heights = np.concatenate([np.zeros(0), *(fall.y for fall in falls)])
    if limit is not None and heights.size:
        traces.append(
            Trace(Message("sheet.trace.limit"), "line", "limit", [limit, limit], [heights.min(), heights.max()])
        )
    return Chart("cavitation", Message("form.cavitation"), Axis(x), [Panel(Axis(y), traces)])
