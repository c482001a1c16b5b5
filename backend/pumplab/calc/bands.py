"""Judges measured points against acceptance bands and guarantee points, and draws them."""

from collections.abc import Mapping, Sequence

import numpy as np

from pumplab.calc import charts
from pumplab.calc.charts import Axis, Chart, Panel, Trace
from pumplab.calc.checks import PASSING, ZONES, not_above, requirement, zone_indices
from pumplab.calc.curves import Fit, interpolate, tidy
from pumplab.calc.fields import Array, Field, Indices, Mask
from pumplab.calc.messages import Message, message
from pumplab.calc.outcome import Outcome
from pumplab.calc.record.model import Band

_ENVELOPE_STEPS = 41
_LEAST_COVERED = 2 / 3  # of a band's x range: our own bound


def band_zones(band: Band, x: Array, y: Array, half_width: Array, half_height: Array) -> Indices:
    """Each point's place in `ZONES`, by its rectangle cut to the curve's x range; −1 for one that is not judged."""
    left, right = x - half_width, x + half_width
    inside, wholly, touching = (np.ones(len(x), dtype=bool) for _ in range(3))
    for edge, sign in ((band.low, -1), (band.high, 1)):
        if edge is not None:
            # With the lower edge mirrored, both are ceilings.
            tightest, widest = _extremes(band.xs, sign * edge, left, right)
            inside &= not_above(sign * y, np.interp(x, band.xs, sign * edge))
            wholly &= not_above(sign * y + half_height, tightest)
            touching &= not_above(sign * y - half_height, widest)
    judged = not_above(band.xs[0], x) & not_above(x, band.xs[-1]) & np.isfinite(y + half_width + half_height)
    return np.where(judged, np.where(inside, np.where(wholly, 0, 1), np.where(touching, 2, 3)), -1)


def judge_bands(out: Outcome, clause: str) -> None:
    """One limit for each of the record's bands. Call it once the points have their results and uncertainties."""
    for band in out.record.sections.bands:
        (_judge_band if len(band.xs) > 1 else _judge_guarantee)(out, band, clause)


def _judge_band(out: Outcome, band: Band, clause: str) -> None:
    assert out.points is not None
    x, y = out[band.x], out[band.y]
    zones = band_zones(band, x, y, out.uncertainty(band.x), out.uncertainty(band.y))
    earlier = [ZONES.index(zone) if zone else -1 for zone in out.zones.get(band.y.name, [None] * len(x))]
    out.zones[band.y.name] = [ZONES[index] if index >= 0 else None for index in np.maximum(zones, earlier).tolist()]
    subject = message("check.band.subject", quantity=band.y.words)
    reach = {"low": band.x.measure(band.xs[0]), "high": band.x.measure(band.xs[-1])}
    beyond = np.isfinite(x) & ~(not_above(band.xs[0], x) & not_above(x, band.xs[-1]))
    unknown = np.flatnonzero((zones < 0) & ~beyond)
    failed = np.flatnonzero(zones >= len(PASSING[out.record.rule]))
    if not failed.size and (unknown.size or zones.max() < 0):
        labels = out.points.named(unknown)
        found = message("check.band.unknown", points=labels) if unknown.size else message("check.band.no_point")
        required = message("check.band.reach", axis=band.x.words, **reach)
        out.limit(clause, subject, advice="check.band.advice_unjudged").holds(None, found, required)
        return
    low, high = _edge_at(band, band.low, x, -np.inf), _edge_at(band, band.high, x, np.inf)
    excess = np.maximum(low - y, y - high) / np.maximum(np.abs(np.interp(x, band.xs, band.ys)), 1e-12)
    worst = int(np.argmax(np.where(zones == zones.max(), excess, -np.inf)))
    value = band.y.measure(y[worst])
    spread = out.uncertainty(band.y)[worst]
    shown = message("check.plus_minus", value=value, uncertainty=band.y.difference(spread)) if spread else value
    at = message("check.at", value=shown, place=out.points.place(worst))
    judged = int((zones >= 0).sum())
    if failed.size:
        labels = out.points.named(failed)
        found = message("check.band.outside", worst=at, points=labels, judged=judged)
    else:
        found = message("check.band.inside", worst=at, judged=judged)
    ends = [band.y.measure(edge[worst]) if np.isfinite(edge[worst]) else None for edge in (low, high)]
    out.limit(clause, subject).holds(not failed.size, found, requirement(*ends), zone=ZONES[zones.max()])
    if not failed.size:
        _warn_of_reach(out, band, clause, beyond)


def _warn_of_reach(out: Outcome, band: Band, clause: str, beyond: Mask) -> None:
    """A band can hold though much of it was never tested, or though it stops short of the rated point."""
    assert out.points is not None
    x, whole = out[band.x], requirement(*map(band.x.measure, band.xs[[0, -1]]))
    tested = np.clip([np.nanmin(x), np.nanmax(x)], band.xs[0], band.xs[-1])
    if np.ptp(tested) < _LEAST_COVERED * np.ptp(band.xs):
        subject = message("check.band.covered", quantity=band.y.words)
        out.warn(subject, requirement(*map(band.x.measure, tested)), whole, "check.band.advice_covered", clause)
    if out.decisive is not None and beyond[out.decisive]:
        found = message("check.at", value=band.x.measure(x[out.decisive]), place=out.points.place(out.decisive))
        out.warn(message("check.band.rated", quantity=band.y.words), found, whole, "check.band.advice_rated", clause)


def _judge_guarantee(out: Outcome, band: Band, clause: str) -> None:
    at = float(band.xs[0])
    value = interpolate(out[band.x], out[band.y], at)
    spread = interpolate(out[band.x], out.uncertainty(band.y), at)
    low, high = (None if edge is None else float(edge[0]) for edge in (band.low, band.high))
    subject = message("check.band.guarantee", quantity=band.y.words, at=band.x.measure(at))
    advice = "check.band.advice_guarantee" if value is None else ""
    out.limit(clause, subject, band.y, advice).within(value, low, high, uncertainty=spread)
    limits = (-np.inf if low is None else low, np.inf if high is None else high)
    zone = None if value is None else ZONES[int(zone_indices(value, spread or 0.0, *limits))]
    out.fact(band.y, value, label=subject, uncertainty=spread, zone=zone)
    entry = {"quantity": band.y.name, "at": at, "value": value, "low": low, "high": high, "zone": zone}
    out.results.setdefault("guarantee_points", []).append(entry)


def _edge_at(band: Band, edge: Array | None, x: Array, open_side: float) -> Array:
    return np.full(len(x), open_side) if edge is None else np.interp(x, band.xs, edge)


def _extremes(xs: Array, ys: Array, left: Array, right: Array) -> tuple[Array, Array]:
    """The least and the greatest of a broken line over each interval."""
    ends = np.interp(left, xs, ys), np.interp(right, xs, ys)
    least, greatest = np.minimum(*ends), np.maximum(*ends)
    for knot, height in zip(xs[1:-1], ys[1:-1], strict=True):
        covers = (left < knot) & (knot < right)
        least = np.where(covers, np.minimum(least, height), least)
        greatest = np.where(covers, np.maximum(greatest, height), greatest)
    return least, greatest


def band_traces(band: Band) -> list[Trace]:
    """The nominal curve and its tolerance."""
    edges = [edge for edge in (band.low, band.high) if edge is not None]
    if len(band.xs) == 1:
        heights = np.concatenate([band.ys, *edges])
        return [
            Trace(Message("sheet.trace.tolerance"), "line", "limit", [band.xs[0]] * 2, [heights.min(), heights.max()]),
            Trace(Message("sheet.trace.guarantee"), "points", "nominal", band.xs, band.ys),
        ]
    name = Message("sheet.trace.band")
    nominal = Trace(Message("sheet.trace.nominal"), "line", "nominal", band.xs, band.ys)
    if len(edges) == 1:
        return [Trace(Message("sheet.trace.band_edge"), "line", "limit", band.xs, edges[0]), nominal]
    return [
        Trace(name, "area", "band", np.append(band.xs, band.xs[::-1]), np.append(edges[0], edges[1][::-1])),
        nominal,
    ]


def envelope(out: Outcome, band: Band) -> Trace:
    """Where a rectangle's centre lies when it touches the band from outside, or under the guarded rule from inside."""
    inner = out.record.rule == "guarded"
    grid = np.union1d(np.linspace(band.xs[0], band.xs[-1], _ENVELOPE_STEPS), band.xs)
    sizes = [tidy(out[band.x], out.uncertainty(each)) for each in (band.x, band.y)]
    xs, ys = [], []
    if len(band.xs) > 1 and all(x.size for x, _ in sizes) and any(size.any() for _, size in sizes):
        width, height = (np.interp(grid, x, size) for x, size in sizes)
        for edge, sign in ((band.low, -1), (band.high, 1)):
            if edge is not None:
                tightest, widest = _extremes(band.xs, sign * edge, grid - width, grid + width)
                xs += [np.nan, *grid]
                ys += [np.nan, *(sign * (tightest - height if inner else widest + height))]
    return Trace(
        Message("sheet.trace.inner_envelope" if inner else "sheet.trace.envelope"), "line", "envelope", xs[1:], ys[1:]
    )


def curve_charts(
    out: Outcome,
    chart_id: str,
    title: Message,
    x: Field,
    ys: Sequence[Field],
    fits: Mapping[Field, Sequence[Trace]] | None = None,
) -> None:
    """The characteristic with its error rectangles, bands and envelopes, and a chart for any other banded result."""
    main = [_panel(out, x, y, (fits or {}).get(y, ())) for y in ys if np.isfinite(out[y]).any()]
    out.chart(Chart(chart_id, title, Axis(x, from_zero=True), main))
    drawn = {(x.name, y.name) for y in ys}
    for band in out.record.sections.bands:
        if (band.x.name, band.y.name) not in drawn:
            drawn.add((band.x.name, band.y.name))
            name = message("check.band.subject", quantity=band.y.words)
            out.chart(
                Chart(f"band_{band.y.name}", name, Axis(band.x, from_zero=True), [_panel(out, band.x, band.y, ())])
            )


def fit_trace(fit: Fit) -> Trace:
    return Trace(Message("sheet.trace.fit"), "line", "fit", *fit.line())


def _panel(out: Outcome, x: Field, y: Field, fitted: Sequence[Trace]) -> Panel:
    assert out.points is not None
    traces = []
    bands = [band for band in out.record.sections.bands if (band.x.name, band.y.name) == (x.name, y.name)]
    for band in bands:
        traces += [*band_traces(band), envelope(out, band)]
    suspects = sorted(out.suspects)
    zones = out.zones.get(y.name, ()) if bands else ()
    traces += [
        charts.rectangles(out[x], out[y], out.uncertainty(x), out.uncertainty(y)),
        *fitted,
        charts.measured(
            out[x], out[y], shape="points" if fitted else "line_points", labels=out.points.labels, zones=zones
        ),
        Trace(Message("sheet.trace.suspect"), "points", "suspect", out[x][suspects], out[y][suspects]),
    ]
    return Panel(Axis(y), traces)
