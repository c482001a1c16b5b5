"""Formulas that several standards share. Everything is in fixed units, one value a point."""

import numpy as np

from pumplab.calc import columns as c
from pumplab.calc import settings as s
from pumplab.calc.base import Base
from pumplab.calc.fields import Array, Setting
from pumplab.calc.liquids import G
from pumplab.calc.outcome import Outcome
from pumplab.calc.record.model import Record
from pumplab.calc.record.values import refusal


def pressure_of(head: Array | float, density: Array) -> Array:
    """ρ·g·h·10⁻⁶: the pressure in MPa of a column in m."""
    return density * G * head * 1e-6


def head_of(pressure: Array | float, density: Array) -> Array:
    """p·10⁶/(ρ·g): the column in m of a pressure in MPa."""
    return pressure * 1e6 / (density * G)


def output_power(pressure: Array, flow: Array) -> Array:
    """5/18·p·Q in kW, from MPa and m³/h (GB/T 7784 formula 15, as corrected).

    >>> output_power(np.array([1.8]), np.array([10.0])).tolist()
    [5.0]
    """
    return 5 / 18 * pressure * flow


def inlet_area(record: Record) -> float | None:
    """m², or `None` without a bore."""
    return _circle(record.number(s.INLET_DIAMETER))


def outlet_area(record: Record) -> float | None:
    """m², or `None` without a bore or an area."""
    return record.number(s.OUTLET_AREA) or _circle(record.number(s.OUTLET_DIAMETER))


def velocity_head(flow: Array, area: float | None) -> Array:
    """v²/2g in m; 0 without an area."""
    return (flow / 3600 / area) ** 2 / (2 * G) if area else np.zeros(len(flow))


def static_head(base: Base, out: Outcome) -> Array:
    """(p₂ − p₁)/ρg + (z₂ − z₁) in m. A differential cell's reading already includes the heights."""
    rise = out.or_zero(s.OUTLET_GAUGE_HEIGHT) - out.or_zero(s.INLET_GAUGE_HEIGHT)
    difference = base.gauge_difference
    in_cell = difference.uses(c.DIFFERENTIAL_PRESSURE) & bool(base.record.flag(s.DIFFERENTIAL_CELL))
    heights = np.where(in_cell, 0.0, rise) + difference.rows * 0
    return head_of(difference.mean, base.density) + base.points.mean(heights)


def theoretical_flow(record: Record, speed: Array) -> Array:
    """The swept volume a minute times 60, in m³/h (GB/T 7784 6.6). NaN if the record does not give the geometry."""
    if displacement := record.number(s.DISPLACEMENT):
        return 60 * displacement * speed
    diameter, stroke, cylinders = (_or_nan(record, each) for each in (s.PLUNGER_DIAMETER, s.STROKE_LENGTH, s.CYLINDERS))
    if record.text(s.ACTING) == "single":
        return 15 * np.pi * diameter**2 * stroke * speed * cylinders
    rod = _or_nan(record, s.ROD_DIAMETER)
    if rod >= diameter:
        raise refusal("record.rod_too_thick", s.ROD_DIAMETER.path)
    return 15 * np.pi * (2 * diameter**2 - rod**2) * stroke * speed * cylinders


def _circle(diameter: float | None) -> float | None:
    return np.pi * diameter**2 / 4 if diameter else None


def _or_nan(record: Record, setting: Setting) -> float:
    value = record.number(setting)
    return np.nan if value is None else value
