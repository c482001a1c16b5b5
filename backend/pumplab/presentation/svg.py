"""A chart as SVG for the report, drawn by matplotlib with no pyplot and no change to its global settings."""

import io
import math
from collections.abc import Sequence
from dataclasses import replace

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis as Scale
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from matplotlib.ticker import FixedLocator, LogLocator, MaxNLocator, NullLocator
from matplotlib.transforms import IdentityTransform

from pumplab.platform.languages import Language, format_number
from pumplab.presentation import chart_style as style
from pumplab.presentation.chart_style import Layer
from pumplab.presentation.lettering import width, wrap
from pumplab.presentation.svg_pen import LEADING, SIZE, TEXT, Renderer, draw, fill, print_labels, stroke
from pumplab.presentation.views import Axis, ChartView

# Lengths are in points.
_WIDTH = 490
_LEFT, _RIGHT, _GAP = 62, 12, 9
_PLOT_WIDTH = _WIDTH - _LEFT - _RIGHT
_TALLEST = 400
_KEY = 24
_MOST_TITLE_LINES = 4
_THEN = "\n"
"""Between an axis's title and its English."""

_Entry = tuple[Layer, list[str], float]


def render(chart: ChartView, language: Language = "en", english: ChartView | None = None) -> str:
    """The chart without its title, as wide as a report's text. With `english`, it is lettered in both languages."""
    panels = [style.layers(chart, panel, language) for panel in chart.panels]
    if english:
        chart, panels = _in_both(chart, panels, english)
    count = max(len(panels), 1)
    panel_height = min({1: 175, 2: 140}.get(count, 112), _TALLEST / count - _GAP)
    legend = _legend_rows(style.legend(panels))
    ticks = style.category_ticks(chart.x)
    categories = [wrap(name, _PLOT_WIDTH / len(ticks) / SIZE - 0.4, 3) for _, name in ticks]
    x_title = wrap(style.axis_title(chart.x).replace(_THEN, " / "), _PLOT_WIDTH / SIZE, 2)
    legend_height = sum(_row_height(row) for row in legend) + 4
    bottom = legend_height + 14 + LEADING * (len(x_title) + max(map(len, categories), default=1))
    height = bottom + count * (panel_height + _GAP)

    figure = Figure(figsize=(_WIDTH / 72, height / 72), dpi=72, facecolor="white")
    stack: list[Axes] = []
    for index, (panel, layers) in enumerate(zip(chart.panels, panels, strict=True)):
        foot = bottom + (count - 1 - index) * (panel_height + _GAP)
        box = (_LEFT / _WIDTH, foot / height, _PLOT_WIDTH / _WIDTH, panel_height / height)
        axes = figure.add_axes(box, sharex=stack[0] if stack else None)
        stack.append(axes)
        _frame(axes, chart.x, panel.y, last=index == count - 1)
        for order, layer in enumerate(layers):
            draw(axes, layer, 2 + order / len(layers))
    if stack:
        _scale(stack[-1], "x", chart.x, language, bins=9, categories=categories)
    for axes, panel, layers in zip(stack, chart.panels, panels, strict=True):
        _scale(axes, "y", panel.y, language, bins=7 if count == 1 else 6)
        lines = _upright(style.axis_title(panel.y), panel_height / SIZE)
        middle = (axes.get_position().y0 + axes.get_position().y1) / 2
        for row, line in enumerate(reversed(lines)):
            figure.text(
                (max(25, 8.5 * len(lines) - 4) - row * 8.5) / _WIDTH,
                middle,
                line,
                rotation=90,
                ha="center",
                va="center",
                **TEXT,
            )
        print_labels(axes, layers)
    for row, line in enumerate(reversed(x_title)):
        place = ((_LEFT + _PLOT_WIDTH / 2) / _WIDTH, (legend_height + 7 + row * LEADING) / height)
        figure.text(*place, line, ha="center", **TEXT)
    _draw_legend(figure, legend, legend_height)

    output = io.StringIO()
    no_metadata = dict.fromkeys(("Creator", "Date", "Format", "Type"))
    renderer = Renderer(_WIDTH, height, output, metadata=no_metadata)  # type: ignore[no-untyped-call]
    figure.draw(renderer)
    renderer.finalize()  # type: ignore[no-untyped-call]
    document = output.getvalue()
    return document[document.index("<svg") :]


def _in_both(chart: ChartView, panels: list[list[Layer]], english: ChartView) -> tuple[ChartView, list[list[Layer]]]:
    """Labels on the curves stay in the first language, as they are mostly numbers and there is little room."""

    def axis(own: Axis, other: Axis) -> Axis:
        title = _pair(style.axis_title(own), style.axis_title(other), _THEN)
        categories = [_pair(*names) for names in zip(own.categories, other.categories, strict=True)]
        return own.model_copy(update={"label": title, "unit": "", "categories": categories})

    lettered, named = [], []
    for own, layers, other in zip(chart.panels, panels, english.panels, strict=True):
        lettered.append(own.model_copy(update={"y": axis(own.y, other.y)}))
        pairs = zip(layers, style.layers(english, other, "en"), strict=True)
        named.append([replace(layer, name=_pair(layer.name, twin.name)) for layer, twin in pairs])
    return chart.model_copy(update={"x": axis(chart.x, english.x), "panels": lettered}), named


def _pair(own: str, english: str, between: str = " / ") -> str:
    return own if own.replace(",", ".") == english.replace(",", ".") else f"{own}{between}{english}"


def _upright(title: str, ems: float) -> list[str]:
    """Each language starts a line, if there is room for that."""
    lines = [line for side in title.split(_THEN) for line in wrap(side, ems, _MOST_TITLE_LINES)]
    return lines if len(lines) <= _MOST_TITLE_LINES else wrap(title.replace(_THEN, " / "), ems, _MOST_TITLE_LINES)


def _frame(axes: Axes, x: Axis, y: Axis, *, last: bool) -> None:
    axes.set(xscale="log" if x.log else "linear", yscale="log" if y.log else "linear", axisbelow=True)
    axes.margins(0.04, 0.09)
    axes.grid(axis="y" if x.categories else "both", color=style.GRID, linewidth=0.5)
    axes.tick_params(color=style.FRAME, length=2.5, width=0.5, pad=2.5, labelbottom=last)
    for spine in axes.spines.values():
        spine.set(color=style.FRAME, linewidth=0.6)


def _scale(
    axes: Axes, which: str, axis: Axis, language: Language, bins: int, categories: Sequence[list[str]] = ()
) -> None:
    """Fixes an axis's range and ticks, numbered in the language's manner."""
    scale: Scale = getattr(axes, f"{which}axis")
    low, high = getattr(axes, f"get_{which}lim")()
    if categories:
        low, high = -0.6, len(axis.categories) - 0.4
        places = [float(place) for place, _ in style.category_ticks(axis)]
        names = ["\n".join(lines) for lines in categories]
    else:
        if axis.from_zero and not axis.log:
            least, most = scale.get_data_interval()
            low, high = (0, max(high, most * 1.06)) if least >= 0 and high > 0 else (low, max(high, 0))
        places = _places(low, high, bins, log=axis.log)
        names = _numbers(places, language, aligned=not axis.log)
    scale.set_major_locator(FixedLocator(places))
    scale.set_minor_locator(NullLocator())
    scale.set_ticklabels(names, **TEXT)
    getattr(axes, f"set_{which}lim")(low, high)


def _places(low: float, high: float, bins: int, *, log: bool) -> list[float]:
    if log and high / low > 8:
        ticks = LogLocator(subs=(1, 2, 5) if high / low < 10 ** (bins / 3 + 0.5) else (1,), numticks=bins + 3)
        return [float(place) for place in ticks.tick_values(low, high) if low <= place <= high]
    steps = MaxNLocator(bins, steps=(1, 2, 2.5, 5, 10), min_n_ticks=3)
    return [float(place) for place in steps.tick_values(low, high) if low <= place <= high]


def _numbers(places: Sequence[float], language: Language, *, aligned: bool) -> list[str]:
    if not aligned or len(places) < 2:
        return [format_number(place, language) for place in places]
    step = places[1] - places[0]
    decimals = next((n for n in range(12) if math.isclose(round(step, n), step, rel_tol=1e-3)), 12)
    return [format_number(place, language, decimals=decimals) for place in places]


def _legend_rows(layers: Sequence[Layer]) -> list[list[_Entry]]:
    """Flows the entries into rows. Each is its layer, its lines of text and its left edge."""
    rows: list[list[_Entry]] = []
    left = math.inf
    for layer in layers:
        lines = wrap(layer.name, (_PLOT_WIDTH - _KEY) / SIZE, 2)
        extent = _KEY + max(map(width, lines)) * SIZE
        if left + extent > _WIDTH:
            rows.append([])
            left = _LEFT
        rows[-1].append((layer, lines, left))
        left += extent + 13
    return rows


def _row_height(row: Sequence[_Entry]) -> float:
    return LEADING * max(len(lines) for _, lines, _ in row) + 2


def _draw_legend(figure: Figure, rows: Sequence[Sequence[_Entry]], top: float) -> None:
    for row in rows:
        y = top - 8
        for layer, lines, left in row:
            key: Artist
            if layer.opacity:
                key = Rectangle((left, y - 3), 19, 6, **fill(layer))
            else:
                key = Line2D([left, left + 9.5, left + 19], [y] * 3, markevery=[1], **stroke(layer))
            key.set_transform(IdentityTransform())
            figure.add_artist(key)
            for index, line in enumerate(lines):
                figure.text(left + _KEY, y - 2.6 - index * LEADING, line, transform=IdentityTransform(), **TEXT)
        top -= _row_height(row)
