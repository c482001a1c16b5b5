"""Charts as an evaluation stores them: fixed units and message codes. `presentation` words and converts them."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from pumplab.calc.checks import Zone
from pumplab.calc.fields import Array, Field, Indices
from pumplab.calc.messages import Message, Value, dump

MOST_MARKS = 1000
"""A longer trace is thinned, keeping its peaks."""
MOST_SHAPES = 100

Shape = Literal["points", "line", "line_points", "area", "bars"]
Role = Literal[
    "measured", "fit", "nominal", "band", "envelope", "uncertainty", "limit", "critical", "contour", "suspect"
]


@dataclass(frozen=True)
class Trace:
    """NaN lifts the pen. `labels` and `zones` have one entry a point, or none."""

    name: Value
    shape: Shape
    role: Role
    x: ArrayLike
    y: ArrayLike
    _: KW_ONLY
    series: int = 0
    labels: Sequence[Value] = ()
    zones: Sequence[Zone | None] = ()

    def to_json(self) -> dict[str, Any]:
        x, y = np.asarray(self.x, dtype=float), np.asarray(self.y, dtype=float)
        kept = _peaks(y) if self.role == "measured" and len(y) > MOST_MARKS else np.arange(len(y))
        return {
            "name": dump(self.name),
            "shape": self.shape,
            "role": self.role,
            "series": self.series,
            "x": numbers(x[kept]),
            "y": numbers(y[kept]),
            "labels": [dump(self.labels[index]) for index in kept] if self.labels else [],
            "zones": [self.zones[index] for index in kept] if self.zones else [],
        }


@dataclass(frozen=True)
class Axis:
    """With `categories`, x values are indices into them."""

    field: Field
    _: KW_ONLY
    log: bool = False
    from_zero: bool = False
    categories: Sequence[Value] = ()

    def to_json(self) -> dict[str, Any]:
        categories = dump(self.categories)
        return {"field": self.field.to_json(), "log": self.log, "from_zero": self.from_zero, "categories": categories}


@dataclass(frozen=True)
class Panel:
    y: Axis
    traces: Sequence[Trace]


@dataclass(frozen=True)
class Chart:
    """Panels stacked over one x axis."""

    id: str
    title: Message
    x: Axis
    panels: Sequence[Panel]

    def to_json(self) -> dict[str, Any]:
        """Leaves out traces and panels that have nothing to draw."""
        panels = []
        for panel in self.panels:
            traces = [trace.to_json() for trace in panel.traces if _draws(trace)]
            if traces:
                panels.append({"y": panel.y.to_json(), "traces": traces})
        return {"id": self.id, "title": self.title.to_json(), "x": self.x.to_json(), "panels": panels}


def numbers(values: Array) -> list[float | None]:
    """For JSON, which has no NaN."""
    listed: list[float | None] = values.tolist()
    for index in np.flatnonzero(~np.isfinite(values)).tolist():
        listed[index] = None
    return listed


def measured(
    x: Array,
    y: Array,
    *,
    name: Value = None,
    shape: Shape = "line_points",
    series: int = 0,
    labels: Sequence[Value] = (),
    zones: Sequence[Zone | None] = (),
) -> Trace:
    """The known points, in the order of x."""
    order = known_in_order(x, y).tolist()
    labels, zones = [labels[i] for i in order] if labels else (), [zones[i] for i in order] if zones else ()
    name = name or Message("sheet.trace.measured")
    return Trace(name, shape, "measured", x[order], y[order], series=series, labels=labels, zones=zones)


def level(name: Value, y: float | None, across: ArrayLike, role: Role = "limit") -> Trace:
    """A horizontal line over the range of some x values; nothing if `y` is `None`."""
    known = np.asarray(across, dtype=float)
    known = known[np.isfinite(known)]
    ends = [known.min(), known.max()] if known.size and y is not None else []
    return Trace(name, "line", role, ends, [y or 0.0] * len(ends))


def rectangles(x: Array, y: Array, half_width: Array, half_height: Array) -> Trace:
    return _outlines(
        "rectangles", np.array([-1, 1, 1, -1, -1]), np.array([-1, -1, 1, 1, -1]), x, y, half_width, half_height
    )


def ellipses(x: Array, y: Array, half_width: Array, half_height: Array) -> Trace:
    angles = np.linspace(0, 2 * np.pi, 25)
    return _outlines("ellipses", np.cos(angles), np.sin(angles), x, y, half_width, half_height)


def known_in_order(x: Array, y: Array) -> Indices:
    known = np.flatnonzero(np.isfinite(x) & np.isfinite(y))
    return known[np.argsort(x[known], kind="stable")]


def _outlines(name: str, across: Array, up: Array, x: Array, y: Array, width: Array, height: Array) -> Trace:
    width, height = np.nan_to_num(width), np.nan_to_num(height)
    drawn = np.flatnonzero(np.isfinite(x + y) & (width + height > 0))
    drawn = drawn[:: -(-len(drawn) // MOST_SHAPES) or 1]
    xs = x[drawn, None] + width[drawn, None] * np.append(across, np.nan)
    ys = y[drawn, None] + height[drawn, None] * np.append(up, np.nan)
    return Trace(Message(f"sheet.trace.{name}"), "area", "uncertainty", xs.ravel()[:-1], ys.ravel()[:-1])


def _draws(trace: Trace) -> bool:
    return bool(np.isfinite(np.asarray(trace.x, dtype=float) + np.asarray(trace.y, dtype=float)).any())


def _peaks(y: Array) -> Indices:
    kept = {0, len(y) - 1}
    for run in np.array_split(np.arange(len(y)), MOST_MARKS // 2 - 1):
        kept |= {int(run[np.argmin(y[run])]), int(run[np.argmax(y[run])])}
    return np.array(sorted(kept))
