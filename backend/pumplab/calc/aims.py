"""What the steps of guides commonly aim at."""

from pumplab.calc import columns as c
from pumplab.calc import settings as s
from pumplab.calc.base import Base
from pumplab.calc.declaration import Aim, Apart
from pumplab.calc.fields import Array
from pumplab.calc.record.model import Record
from pumplab.calc.record.reader import STANDARD_ATMOSPHERE

_MARGIN = 0.8
"""An aim is narrower than the standard's tolerance, so that a certificate's correction cannot carry a point out."""


def outlet_pressure(record: Record) -> Array:
    return Base(record).outlet_pressure.mean


def inlet_pressure(record: Record) -> Array:
    return Base(record).inlet_pressure.mean


def _absolute_inlet_pressure(record: Record) -> Array:
    return inlet_pressure(record) + (record.number(s.BAROMETRIC_PRESSURE) or STANDARD_ATMOSPHERE)


ANOTHER_SUCTION = Apart(c.INLET_PRESSURE, _absolute_inlet_pressure, 2)


def speed(record: Record) -> Array:
    return Base(record).speed.mean


def flow(record: Record) -> Array:
    return Base(record).flow.mean


def temperature(record: Record) -> Array:
    return Base(record).temperature


def around(target: float, tolerance: float) -> tuple[float, float]:
    return target - _MARGIN * tolerance, target + _MARGIN * tolerance


def just_above(target: float, tolerance: float) -> tuple[float, float]:
    return target + (1 - _MARGIN) / 4 * tolerance, target + _MARGIN * tolerance


def speed_near(target: float, tolerance: float) -> Aim:
    return Aim(c.SPEED, speed, *around(target, tolerance))
