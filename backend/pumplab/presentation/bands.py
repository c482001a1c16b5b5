"""The band editor's preview."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from pumplab.calc import catalogue
from pumplab.calc.bands import band_traces
from pumplab.calc.charts import Axis, Chart, Panel
from pumplab.calc.messages import InputError, message
from pumplab.calc.record.bands import read_band
from pumplab.calc.record.values import Problems
from pumplab.calc.units import parse_unit
from pumplab.platform.languages import Language
from pumplab.presentation.charts import chart_view
from pumplab.presentation.display import Display
from pumplab.presentation.views import ChartView


def preview_band(procedure_id: str, band: Mapping[str, Any], language: Language = "en") -> ChartView:
    """The band in the units in which it is written. Raises `InputError` if it is bad."""
    problems = Problems()
    read = read_band(band, catalogue.procedure(procedure_id).bands, "band", problems)
    if read is None:
        raise InputError(*problems.found)
    x, y = (
        replace(field, unit=parse_unit(unit, field.dimension).symbol) if field.dimension else field
        for field, unit in zip((read.x, read.y), band["units"], strict=True)
    )
    title = message("check.band.subject", quantity=y.words)
    chart = Chart("band", title, Axis(x, from_zero=True), [Panel(Axis(y), band_traces(read))])
    return chart_view(chart.to_json(), Display(language))
