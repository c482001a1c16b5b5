"""Head on NPSH at constant flows: the arithmetic of JB/T 8126.2 8.5 and 8.6, for any centrifugal pump."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from pumplab.calc import columns as c
from pumplab.calc import hydraulics, liquids
from pumplab.calc import results as r
from pumplab.calc import settings as s
from pumplab.calc.base import Base
from pumplab.calc.declaration import Method
from pumplab.calc.fields import Array, Column, Field
from pumplab.calc.forms.cavitation import Fall, find_fall
from pumplab.calc.messages import message
from pumplab.calc.outcome import Outcome
from pumplab.calc.points import Label, Points, group, group_points
from pumplab.calc.record.model import Readings, Record
from pumplab.calc.record.values import refusal
from pumplab.calc.standards.centrifugal.performance import total_head
from pumplab.calc.uncertainty import Term, scaled

FALL = 3  # % of the head
MOST_SERIES = 50
UNNAMED = "—"

SERIES = Column("series", kind="text", label="centrifugal.series")
NPSH = replace(r.NPSH, label="centrifugal.npsh")
REFERENCE_HEAD = Field("reference_head", "length", label="centrifugal.reference_head")
NPSH_CRITICAL = Field("npsh_critical", "length", "NPSHc", label="centrifugal.npsh_critical", digits=2)
PRESSURE_METHODS = replace(
    c.PRESSURE_METHODS,
    methods=(
        *c.PRESSURE_METHODS.methods,
        Method("differential", (c.INLET_PRESSURE, c.DIFFERENTIAL_PRESSURE), (s.DIFFERENTIAL_CELL,)),
    ),
)
SETTINGS = (
    s.RATED_SPEED,
    s.RATED_FLOW,
    s.RATED_NPSH,
    s.required(s.BAROMETRIC_PRESSURE),
    *s.BORES,
    *s.GAUGE_HEIGHTS,
    *s.LIQUID,
    s.VAPOUR_PRESSURE,
)
_TEMPERATURE_STEP = 0.01  # K, for the slope of the vapour pressure


@dataclass(frozen=True)
class Curves:
    """The cavitation curves of a test. `series` groups the points, as `base.points` groups the rows."""

    base: Base
    series: Points
    falls: list[Fall]
    """Each one's `order` counts among all the points."""

    def each(self, figure: Callable[[Fall], float | None]) -> Array:
        """One value a series."""
        return np.array([figure(fall) for fall in self.falls], dtype=float)

    @property
    def flow(self) -> Array:
        return self.series.mean(self.base.flow.mean)

    @property
    def speed(self) -> Array:
        return self.series.mean(self.base.speed.mean)


def group_series(readings: Readings) -> tuple[Points, Points]:
    """The rows by point, and the points by series. Each series may number its points from 1 again."""
    names, series_of_row = group([text or UNNAMED for text in readings.texts(SERIES)])
    if len(names) > MOST_SERIES:
        raise refusal("centrifugal.too_many_series", SERIES.name, most=MOST_SERIES)
    points = group_points(readings)
    pairs, of_row = group(list(zip(series_of_row.tolist(), points.of_row.tolist(), strict=True)))
    if len(pairs) > len(points):
        points = Points([f"{names[series]}/{points.labels[point]}" for series, point in pairs], of_row, readings.rows)
    of_point = np.array([series for series, _ in pairs], dtype=np.intp)
    return points, Points([_label(name) for name in names], of_point, np.arange(len(points)), SERIES)


def measure_cavitation(record: Record, out: Outcome) -> Curves:
    """Gives the points their NPSH and head, with uncertainties, and finds each series' fall."""
    points, series = group_series(record.readings)
    base = Base(record, points)
    base.need(base.flow, base.inlet_pressure, base.gauge_difference)
    head, of_head = total_head(base, out)
    npsh, of_npsh = _npsh(base, out)
    names = [str(series.labels[index]) for index in series.of_row.tolist()]
    values = {c.FLOW: base.flow.mean, c.SPEED: base.speed.mean, c.TEMPERATURE: base.temperature}
    out.set_points(points, {SERIES: names, **values, NPSH: npsh, r.HEAD: head})
    out.estimate(NPSH, of_npsh)
    out.estimate(r.HEAD, of_head)
    falls = []
    for index in range(len(series)):
        members = np.flatnonzero(series.of_row == index)
        fall = find_fall(npsh[members], head[members], FALL)
        falls.append(replace(fall, order=members[fall.order]))
    return Curves(base, series, falls)


def _npsh(base: Base, out: Outcome) -> tuple[Array, list[Term]]:
    """NPSH = z₁ + v₁²/2g + (p₁ + pₐ − pᵥ)/ρg in m (formulas 9 and 10), with its uncertainty."""
    record, flow = base.record, base.flow.mean
    per_pressure = hydraulics.head_of(1.0, base.density)
    per_flow_squared = hydraulics.velocity_head(np.ones(len(flow)), hydraulics.inlet_area(record))
    margin = base.inlet_pressure.mean + record.need(s.BAROMETRIC_PRESSURE) - base.vapour_pressure
    npsh = out.or_zero(s.INLET_GAUGE_HEIGHT) + per_flow_squared * flow**2 + margin * per_pressure
    terms = scaled(base.inlet_pressure.terms(), per_pressure) + scaled(base.flow.terms(), 2 * per_flow_squared * flow)
    if record.number(s.VAPOUR_PRESSURE) is None:
        slope = (liquids.vapour_pressure(record, base.temperature + _TEMPERATURE_STEP) - base.vapour_pressure) / (
            _TEMPERATURE_STEP
        )
        terms += scaled(base.column(c.TEMPERATURE).terms(), -np.maximum(slope, 0) * per_pressure)
    if (boiling := npsh < 0).any():
        found = message(
            "check.implausible.found", value=NPSH.measure(npsh[boiling][0]), points=base.points.named(boiling)
        )
        out.warn(message("check.implausible.subject", quantity=NPSH.words), found, None, "centrifugal.boiling")
    return npsh, terms


def _label(name: str) -> Label:
    return int(name) if name.isascii() and name.isdigit() and len(name) < 10 and str(int(name)) == name else name
