"""A stored chart, put into one language and one system of units."""

from collections.abc import Mapping
from typing import Any

from pumplab.platform.languages import unit_label
from pumplab.presentation.display import Display
from pumplab.presentation.views import Axis, ChartView, Panel, Trace


def chart_view(chart: Mapping[str, Any], display: Display) -> ChartView:
    panels = [
        Panel(
            y=_axis(panel["y"], display), traces=[_trace(t, chart["x"], panel["y"], display) for t in panel["traces"]]
        )
        for panel in chart["panels"]
    ]
    return ChartView(id=chart["id"], title=display.words(chart["title"]), x=_axis(chart["x"], display), panels=panels)


def _axis(axis: Mapping[str, Any], display: Display) -> Axis:
    return Axis(
        label=display.label(axis["field"]["label"]),
        unit=unit_label(display.unit_of(axis["field"]), display.language),
        log=axis["log"],
        from_zero=axis["from_zero"],
        categories=[display.words(category) for category in axis["categories"]],
    )


def _trace(trace: Mapping[str, Any], x: Mapping[str, Any], y: Mapping[str, Any], display: Display) -> Trace:
    return Trace(
        name=display.words(trace["name"]),
        shape=trace["shape"],
        role=trace["role"],
        x=trace["x"] if x["categories"] else display.numbers(trace["x"], x["field"]),
        y=display.numbers(trace["y"], y["field"]),
        series=trace["series"],
        labels=[str(label) if isinstance(label, str | int) else display.words(label) for label in trace["labels"]],
        zones=trace["zones"],
    )
