"""The charts of a model's production."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from pumplab.calc.charts import Axis, Chart, Panel, Trace, level
from pumplab.calc.control import Limits
from pumplab.calc.fields import Field
from pumplab.calc.messages import Message, Value, dump, message
from pumplab.overview.rated_values import FLOW, curve_of
from pumplab.platform.database import Json
from pumplab.presentation.charts import chart_view
from pumplab.presentation.display import Display
from pumplab.presentation.figures import Figure, figure_of

_SERIAL = Field("serial", kind="text", label="overview.serial")
_GREY = 4
_COLOURED = (0, 1, 2, 3, 5, 6)
_BAND_ROLES = ("band", "nominal", "limit")
_MOST_PANELS = 3


@dataclass(frozen=True)
class Specimen:
    """One approved test."""

    id: int
    number: str
    serial: str
    tested_on: date
    verdict: str | None
    retest: bool
    values: Mapping[Field, float]
    rated_flow: float | None
    chart: Json | None

    @property
    def name(self) -> Value:
        named: Value = message("overview.retest", serial=self.serial) if self.retest else self.serial
        return message("overview.failed", serial=named) if self.verdict == "fail" else named


def overlay(specimens: Sequence[Specimen], display: Display) -> Figure | None:
    """The latest pumps in colour over all the earlier ones in grey, on the band that the latest was judged by."""
    drawn = [(one, one.chart) for one in specimens if one.chart]
    if not drawn:
        return None
    latest = drawn[-1][1]
    drawn = [(one, chart) for one, chart in drawn if chart["x"]["field"]["name"] == latest["x"]["field"]["name"]]
    panels = [
        {"y": panel["y"], "traces": [t for t in panel["traces"] if t["role"] in _BAND_ROLES] + _curves(drawn, panel)}
        for panel in latest["panels"][:_MOST_PANELS]
    ]
    chart = {"id": "curves", "title": dump(Message("overview.curves")), "x": latest["x"], "panels": panels}
    figure = figure_of(chart_view(chart, display), display.language)
    earlier = display.words(dump(Message("overview.earlier")))
    for trace in figure.data:
        if trace.get("name") == earlier:
            trace |= {"opacity": 0.45, "line": trace["line"] | {"width": 1}}
    return figure


def _curves(drawn: Sequence[tuple[Specimen, Json]], like: Json) -> list[Json]:
    plain: Json = {"shape": "line", "role": "measured", "zones": [], "labels": []}
    grey: Json = plain | {"name": dump(Message("overview.earlier")), "series": _GREY, "x": [], "y": [], "labels": []}
    coloured = []
    for age, (one, chart) in enumerate(reversed(drawn)):
        own = [panel for panel in chart["panels"] if panel["y"]["field"]["name"] == like["y"]["field"]["name"]]
        if not own or not (curve := curve_of(own[0])):
            continue
        if age < len(_COLOURED):
            coloured.append(
                plain | {"name": dump(one.name), "series": _COLOURED[age], "x": curve["x"], "y": curve["y"]}
            )
        else:
            grey["x"] += [*curve["x"], None]
            grey["y"] += [*curve["y"], None]
            grey["labels"] += [one.serial] * (len(curve["x"]) + 1)
    return [*([grey] if grey["x"] else []), *reversed(coloured)]


def control_chart(
    quantity: Field,
    charted: Sequence[Specimen],
    limits: Limits | None,
    signals: Mapping[int, Sequence[str]],
    display: Display,
) -> Figure:
    values, ends = [one.values[quantity] for one in charted], [-0.6, len(charted) - 0.4]
    flagged = [place for place, one in enumerate(charted) if signals.get(one.id)]
    rated = charted[-1].rated_flow if charted and quantity is FLOW else None
    low, centre, high = (limits.low, limits.centre, limits.high) if limits else (None, None, None)
    names = [one.name for one in charted]
    traces = [
        level(Message("overview.limits"), high, ends),
        level(Message("overview.limits"), low, ends),
        level(Message("overview.centre"), centre, ends, "critical"),
        level(Message("overview.rated_flow"), rated, ends, "nominal"),
        Trace(Message("overview.pump"), "line_points", "measured", range(len(values)), values, labels=names),
        Trace(
            Message("overview.signal"),
            "points",
            "suspect",
            flagged,
            [values[place] for place in flagged],
            labels=[f"{charted[place].serial}: {signals[charted[place].id][0]}" for place in flagged],
        ),
    ]
    along = Axis(_SERIAL, categories=[one.serial for one in charted])
    chart = Chart(quantity.name, quantity.words, along, [Panel(Axis(quantity), traces)])
    return figure_of(chart_view(chart.to_json(), display), display.language)
