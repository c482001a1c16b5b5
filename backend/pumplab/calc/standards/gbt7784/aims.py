"""Where the bench must stand for the steps of this standard's guides."""

from pumplab.calc import aims
from pumplab.calc import settings as s
from pumplab.calc.declaration import Aim
from pumplab.calc.fields import Array, Field
from pumplab.calc.outcome import Outcome
from pumplab.calc.record.model import Record
from pumplab.calc.standards.gbt7784 import measurement as m
from pumplab.calc.standards.gbt7784 import rules as gbt


def _aim(field: Field, low: float | None, high: float | None) -> Aim:
    def of(record: Record) -> Array:
        out = Outcome(record)
        m.measure_flow(m.Bench(record), out)
        return out[field]

    return Aim(field, of, low, high)


def lowest(record: Record, first_step: float) -> list[Aim]:
    """4.3.8, and clear of the first step."""
    below = gbt.rated_differential(record) * (first_step - gbt.STEP_TOLERANCE - 1) / 100
    return [_aim(m.DISCHARGE, None, 0.98 * gbt.least_pressure(record)), _aim(m.PRESSURE, None, below)]


def share(record: Record, percent: float) -> list[Aim]:
    """At the whole of the rated differential pressure, 4.4.1.3 allows nothing below it."""
    rated = gbt.rated_differential(record)
    tolerance = rated * gbt.STEP_TOLERANCE / 100
    if percent < 100:
        return [_aim(m.PRESSURE, *aims.around(rated * percent / 100, tolerance))]
    least, _ = aims.just_above(record.need(s.RATED_OUTLET_PRESSURE), tolerance)
    return [_aim(m.PRESSURE, *aims.just_above(rated, tolerance)), _aim(m.DISCHARGE, least, None)]


def held_at_rating(record: Record) -> list[Aim]:
    outlet, rated = record.need(s.RATED_OUTLET_PRESSURE), gbt.rated_differential(record)
    least, _ = aims.just_above(rated, rated * gbt.STEP_TOLERANCE / 100)
    return [
        _aim(m.DISCHARGE, *aims.just_above(outlet, outlet * gbt.STEP_TOLERANCE / 100)),
        _aim(m.PRESSURE, least, None),
    ]


def rated_speed(record: Record) -> Aim:
    """4.4.4.1."""
    rated = record.need(s.RATED_SPEED)
    return aims.speed_near(rated, 0.05 * rated)
