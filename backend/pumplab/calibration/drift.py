"""An instrument's errors across its certificates and intermediate checks."""

from collections.abc import Sequence
from datetime import date

from pumplab.calc.messages import message
from pumplab.calc.units import DIMENSIONS, convert
from pumplab.calibration.errors_of_indication import allowed_error, error_of
from pumplab.calibration.models import Instrument, IntermediateCheck
from pumplab.platform.database import Json
from pumplab.platform.languages import Language, say, unit_label
from pumplab.presentation.views import Axis, ChartView, Panel, Trace

MOST_CURVES = 8


def drift_charts(instrument: Instrument, checks: Sequence[IntermediateCheck], language: Language) -> list[ChartView]:
    occasions: list[tuple[date, str, str, Sequence[Json]]] = [
        (one.calibrated_on, stage, one.unit or "", points)
        for one in reversed(instrument.standing_certificates)
        for stage, points in (("as_found", one.as_found), ("as_left", one.as_left))
        if points
    ]
    occasions += [(one.checked_on, "check", one.unit, [vars(one)]) for one in checks]
    if not occasions:
        return []
    occasions.sort(key=lambda occasion: occasion[0])
    unit = occasions[-1][2]
    found = [(day, kind, _errors(instrument, points, own, unit)) for day, kind, own, points in occasions]
    axis = Axis(label=say("drift.error", language), unit=unit_label(unit, language))
    charts = [_over_time(found, axis, language)]
    if curves := [one for one in found if one[1] != "check"][-MOST_CURVES:]:
        charts.insert(0, _over_range(instrument, curves, unit, axis, language))
    return charts


_Found = Sequence[tuple[date, str, list[tuple[float, float]]]]


def _errors(instrument: Instrument, points: Sequence[Json], own: str, unit: str) -> list[tuple[float, float]]:
    units = DIMENSIONS[instrument.dimension].units
    ratio = units[own].factor / units[unit].factor
    return sorted((convert(one["reference"], own, unit, instrument.dimension), error_of(one) * ratio) for one in points)


def _over_range(instrument: Instrument, curves: _Found, unit: str, axis: Axis, language: Language) -> ChartView:
    traces = [
        Trace(
            name=say(message("drift.curve", day=day.isoformat(), stage=message(f"drift.{kind}")), language),
            shape="line_points",
            role="measured",
            x=[reference for reference, _ in errors],
            y=[error for _, error in errors],
            series=series,
        )
        for series, (day, kind, errors) in enumerate(curves)
    ]
    span = sorted({reference for _, _, errors in curves for reference, _ in errors})
    allowed = [size for reference in span if (size := allowed_error(instrument, reference, unit)) is not None]
    if allowed:
        x, y = [*span, None, *span], [*allowed, None, *(-size for size in allowed)]
        traces.append(Trace(name=say("drift.tolerance", language), shape="line", role="limit", x=x, y=y))
    along = Axis(label=say("drift.reference", language), unit=axis.unit)
    return ChartView(
        id="range", title=say("drift.over_range", language), x=along, panels=[Panel(y=axis, traces=traces)]
    )


def _over_time(found: _Found, axis: Axis, language: Language) -> ChartView:
    days = sorted({day for day, _, _ in found})
    traces = []
    for series, kind in enumerate(("as_found", "as_left", "check")):
        if own := [(day, max((error for _, error in errors), key=abs)) for day, one, errors in found if one == kind]:
            trace = Trace(
                name=say(f"drift.{kind}", language),
                shape="line_points" if kind == "as_found" else "points",
                role="measured",
                x=[days.index(day) for day, _ in own],
                y=[error for _, error in own],
                series=series,
            )
            traces.append(trace)
    along = Axis(label=say("drift.date", language), categories=[day.isoformat() for day in days])
    return ChartView(id="time", title=say("drift.over_time", language), x=along, panels=[Panel(y=axis, traces=traces)])
