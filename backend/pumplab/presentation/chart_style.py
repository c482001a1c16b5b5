"""How a chart looks, decided once for the screen and the report: traces in, styled layers out.

Nothing differs by colour alone. A series has its own hollow marker and dash, and a zone its own solid marker.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal

from pumplab.platform.languages import Language, say
from pumplab.presentation.lettering import capitalised
from pumplab.presentation.views import Axis, ChartView, Panel, Trace, TraceRole, Zone

INK = "#1c2530"
FRAME = "#7b8794"
GRID = "#e3e7ec"

Symbol = Literal["circle", "square", "triangle-up", "diamond", "triangle-down", "pentagon", "hexagon", "x", "star"]
Dash = Literal["solid", "dash", "dot", "dashdot"]
Numbers = Sequence[float | None]

_COLOURS = ("#17518f", "#b4530a", "#0f766e", "#7a3e9d", "#5c6670", "#a3275f", "#6b7214")
_SYMBOLS: tuple[Symbol, ...] = (
    "circle", "square", "triangle-up", "diamond", "triangle-down", "pentagon", "hexagon", "star",
)  # fmt: skip
_DASHES: tuple[Dash, ...] = ("solid", "dash", "dashdot", "dot")
_BAR_OPACITIES = (0.85, 0.3, 0.55, 0.1)
_MOST_MARKERS_ON_A_LINE = 150
_MOST_CATEGORY_TICKS = 16


@dataclass(frozen=True)
class Line:
    """Widths and sizes are in points."""

    colour: str
    width: float
    dash: Dash = "solid"


@dataclass(frozen=True)
class Marker:
    symbol: Symbol
    colour: str
    size: float = 4.5
    inside: Literal["white", "solid", "clear"] = "white"


@dataclass(frozen=True)
class Label:
    x: float
    y: float
    text: str


@dataclass(frozen=True)
class Layer:
    """One thing to draw. With `opacity` it is filled; with `bar_widths` it is bars centred on `x`."""

    name: str
    role: TraceRole
    x: Numbers
    y: Numbers
    colour: str
    line: Line | None = None
    marker: Marker | None = None
    opacity: float = 0
    bar_widths: Sequence[float] = ()
    hover: Sequence[str] = ()
    labels: Sequence[Label] = ()


ZONE_MARKERS: dict[Zone, Marker] = {
    "clear_pass": Marker("circle", "#1a7340", 4.5, "solid"),
    "marginal_pass": Marker("diamond", "#b7860b", 5, "solid"),
    "marginal_fail": Marker("triangle-down", "#c8500a", 6, "solid"),
    "clear_fail": Marker("x", "#b01818", 6.5, "solid"),
}
_ROLE_LINES: dict[TraceRole, Line] = {
    "band": Line("#4f8a68", 0.7),
    "nominal": Line("#2f6b4a", 0.9, "dashdot"),
    "contour": Line("#66717d", 0.7),
    "limit": Line("#b01818", 1.2, "dash"),
    "critical": Line(INK, 0.8, "dot"),
    "suspect": Line("#a3275f", 0.9, "dot"),
}
_ROLE_MARKERS: dict[TraceRole, Marker] = {
    "nominal": Marker("square", "#2f6b4a", 5.5, "solid"),
    "limit": Marker("triangle-up", "#b01818", 6.5, "solid"),
    "critical": Marker("star", INK, 9, "solid"),
    "suspect": Marker("circle", "#a3275f", 11, "clear"),
}
_OPACITIES: dict[TraceRole, float] = {"band": 0.14, "envelope": 0.1, "uncertainty": 0.16}
_BACK_TO_FRONT: tuple[TraceRole, ...] = (
    "band", "envelope", "contour", "uncertainty", "nominal", "limit", "fit", "measured", "critical", "suspect",
)  # fmt: skip


def axis_title(axis: Axis) -> str:
    return ", ".join(filter(None, (axis.label, axis.unit)))


def category_ticks(axis: Axis) -> list[tuple[int, str]]:
    """Each category's place and name, thinned until they can be read."""
    return list(enumerate(axis.categories))[:: math.ceil(len(axis.categories) / _MOST_CATEGORY_TICKS) or 1]


def layers(chart: ChartView, panel: Panel, language: Language) -> list[Layer]:
    """A panel's layers, from back to front."""
    bars = [trace for trace in panel.traces if trace.shape == "bars"]
    found = list(_bars(bars, chart.x, panel.y, language))
    for trace in sorted(panel.traces, key=lambda trace: _BACK_TO_FRONT.index(trace.role)):
        if trace.shape != "bars":
            found += _with_zones(_layer(trace, chart.x, panel.y), trace, language)
    return [layer for layer in found if any(y is not None for y in layer.y)]


def legend(panels: Sequence[Sequence[Layer]]) -> list[Layer]:
    """The first layer of each name, foremost roles first."""
    first: dict[str, Layer] = {}
    for layer in (layer for panel in panels for layer in panel if layer.name):
        first.setdefault(layer.name, layer)
    order = (*reversed(_BACK_TO_FRONT[:-2]), *_BACK_TO_FRONT[-2:])
    return sorted(first.values(), key=lambda layer: order.index(layer.role))


def strokes(x: Numbers, y: Numbers) -> Iterator[list[tuple[int, float, float]]]:
    """The runs between liftings of the pen, as index, x and y."""
    run: list[tuple[int, float, float]] = []
    for index, (across, up) in enumerate(zip([*x, None], [*y, None], strict=True)):
        if across is not None and up is not None:
            run.append((index, across, up))
        elif run:
            yield run
            run = []


def _layer(trace: Trace, x_axis: Axis, y_axis: Axis) -> Layer:
    x, y = _drawable(trace, x_axis, y_axis)
    line = _line(trace)
    hover = [*trace.labels, *[""] * len(x)][: len(x)] if trace.labels else []
    layer = Layer(trace.name, trace.role, x, y, line.colour, hover=hover)
    if trace.role in ("contour", "critical") and hover:
        layer = replace(layer, labels=_labels(layer, each=trace.shape == "points"))
    if trace.shape == "area":
        closed = [point for run in strokes(x, y) for point in (*run, run[0], (0, None, None))][:-1]
        x, y = [point[1] for point in closed], [point[2] for point in closed]
        return replace(layer, x=x, y=y, hover=(), line=line, opacity=_OPACITIES.get(trace.role, 0.12))
    symbol = _SYMBOLS[trace.series % len(_SYMBOLS)]
    marker = _ROLE_MARKERS.get(trace.role) or Marker(symbol, line.colour, 7.5 if symbol == "star" else 4.5)
    if trace.shape == "points":
        return replace(layer, marker=marker)
    marked = trace.shape == "line_points" and len(x) <= _MOST_MARKERS_ON_A_LINE
    return replace(layer, line=line, marker=marker if marked else None)


def _drawable(trace: Trace, x_axis: Axis, y_axis: Axis) -> tuple[Numbers, Numbers]:
    def fits(value: float | None, axis: Axis) -> bool:
        return value is not None and math.isfinite(value) and (value > 0 or not axis.log)

    pairs = [
        (x, y) if fits(x, x_axis) and fits(y, y_axis) else (None, None) for x, y in zip(trace.x, trace.y, strict=True)
    ]
    return [x for x, _ in pairs], [y for _, y in pairs]


def _line(trace: Trace) -> Line:
    colour = _COLOURS[trace.series % len(_COLOURS)]
    if trace.role == "envelope":
        return Line(colour, 0.7, "dot")
    if trace.role == "uncertainty":
        return Line(colour, 0.5)
    return _ROLE_LINES.get(trace.role) or Line(colour, 1.2, _DASHES[trace.series % len(_DASHES)])


def _labels(layer: Layer, *, each: bool) -> list[Label]:
    """Along a line, a text that repeats is printed once, at the middle of its points."""
    places: dict[tuple[int, str], list[Label]] = {}
    for run in strokes(layer.x, layer.y):
        for index, x, y in run:
            if text := layer.hover[index]:
                places.setdefault((index if each else run[0][0], text), []).append(Label(x, y, text))
    return [labels[len(labels) // 2] for labels in places.values()]


def _with_zones(layer: Layer, trace: Trace, language: Language) -> list[Layer]:
    """Moves each judged point's marker to a layer of its zone."""
    if not any(trace.zones) or trace.shape == "area":
        return [layer]
    zones = [*trace.zones, *[None] * len(layer.x)][: len(layer.x)]

    def only(zone: Zone | None, name: str, marker: Marker | None) -> Layer:
        kept = [index for index, found in enumerate(zones) if found == zone]
        x, y = [layer.x[index] for index in kept], [layer.y[index] for index in kept]
        return Layer(
            name, layer.role, x, y, layer.colour, marker=marker, hover=[layer.hover[i] for i in kept if layer.hover]
        )

    return [
        *([replace(layer, marker=None)] if layer.line or layer.labels else []),
        *([only(None, layer.name, layer.marker)] if layer.marker else []),
        *(
            only(zone, capitalised(say(f"sheet.zone.{zone}", language)), marker)
            for zone, marker in ZONE_MARKERS.items()
        ),
    ]


def _bars(traces: Sequence[Trace], x_axis: Axis, y_axis: Axis, language: Language) -> Iterator[Layer]:
    """Bars that share an x stand side by side, and look equally wide on a logarithmic axis too."""
    forth, back = (math.log, math.exp) if x_axis.log else (float, float)
    drawable = [_drawable(trace, x_axis, y_axis) for trace in traces]
    places = sorted({forth(x) for xs, _ in drawable for x in xs if x is not None})
    group = 0.76 * min((right - left for left, right in pairwise(places)), default=1)
    apart = len(places) == sum(x is not None for xs, _ in drawable for x in xs)
    for order, (trace, (xs, ys)) in enumerate(zip(traces, drawable, strict=True)):
        slot, slots = (0, 1) if apart else (order, len(traces))
        start, end = (group * (edge / slots - 0.5) for edge in (slot, slot + 1))
        edges = [None if x is None else (back(forth(x) + start), back(forth(x) + end)) for x in xs]
        plain = _layer(trace, x_axis, y_axis)
        bars = replace(
            plain,
            x=[None if pair is None else sum(pair) / 2 for pair in edges],
            y=ys,
            line=Line(plain.colour, 0.6),
            opacity=_BAR_OPACITIES[order % len(_BAR_OPACITIES)],
            bar_widths=[0 if pair is None else pair[1] - pair[0] for pair in edges],
        )
        yield from _with_zones(bars, trace, language)
