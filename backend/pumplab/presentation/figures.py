"""Charts as the browser receives them."""

from typing import Any

from pumplab.platform.languages import Language
from pumplab.presentation.plotly import figure
from pumplab.presentation.views import ChartView, View


class Figure(View):
    """`data` and `layout` go to plotly.js as they are."""

    id: str
    title: str
    panels: int
    data: list[dict[str, Any]]
    layout: dict[str, Any]


def figure_of(chart: ChartView, language: Language) -> Figure:
    return Figure(id=chart.id, title=chart.title, panels=len(chart.panels), **figure(chart, language))
