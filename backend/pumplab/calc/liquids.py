"""The test liquid's density and vapour pressure. A value that the record gives wins over IAPWS-IF97 for water."""

from collections.abc import Callable

import numpy as np
import seuif97

from pumplab.calc import settings as s
from pumplab.calc.columns import TEMPERATURE
from pumplab.calc.fields import Array, Setting
from pumplab.calc.messages import message
from pumplab.calc.points import mean_of
from pumplab.calc.record.model import Record
from pumplab.calc.record.reader import STANDARD_ATMOSPHERE
from pumplab.calc.record.values import refusal

G = 9.81  # m/s²
WATER_NAMES = ("water", "clean water", "fresh water", "tap water", "h2o", "вода", "пресная вода", "水", "清水")
_COLDEST, _HOTTEST = 0.0, 350.0  # °C: the liquid region of IAPWS-IF97
_PRESSURE, _DENSITY = 0, 2  # seuif97's numbers for them


def is_water(record: Record) -> bool:
    return (record.text(s.LIQUID_NAME) or "").casefold() in WATER_NAMES


def water_vapour_pressure(temperature: float) -> float:
    """MPa, absolute, from 0 to 350 °C.

    >>> round(water_vapour_pressure(80.0), 5)
    0.04741
    """
    return float(seuif97.tx(temperature, 0, _PRESSURE))


def water_density(temperature: float) -> float:
    """kg/m³ at one atmosphere, or of boiling water where it is hotter than that allows. From 0 to 350 °C.

    >>> round(water_density(20.0), 1)
    998.2
    """
    if water_vapour_pressure(temperature) < STANDARD_ATMOSPHERE:
        return float(seuif97.pt(STANDARD_ATMOSPHERE, temperature, _DENSITY))
    return float(seuif97.tx(temperature, 0, _DENSITY))


def density(record: Record, temperatures: Array) -> Array:
    """kg/m³ at each temperature. Where one is missing, the test's mean serves."""
    return _property(record, s.DENSITY, water_density, temperatures)


def vapour_pressure(record: Record, temperatures: Array) -> Array:
    """MPa, absolute, at each temperature. Where one is missing, the test's mean serves."""
    return _property(record, s.VAPOUR_PRESSURE, water_vapour_pressure, temperatures)


def _property(record: Record, setting: Setting, of_water: Callable[[float], float], temperatures: Array) -> Array:
    if (given := record.number(setting)) is not None:
        return np.full(len(temperatures), given)
    if not is_water(record):
        raise refusal("record.liquid_property", setting.path, name=setting.words)
    read = record.readings[TEMPERATURE]
    why = message("record.not_liquid_water", low=TEMPERATURE.measure(_COLDEST), high=TEMPERATURE.measure(_HOTTEST))
    record.readings.refuse((read < _COLDEST - 1e-9) | (read > _HOTTEST + 1e-9), TEMPERATURE, why)
    if (mean := mean_of(read)) is None:
        raise refusal("record.water_temperature", setting.path, name=setting.words)
    filled = np.clip(np.where(np.isnan(temperatures), mean, temperatures), _COLDEST, _HOTTEST)
    distinct, places = np.unique(filled, return_inverse=True)
    return np.array([of_water(temperature) for temperature in distinct.tolist()])[places]
