"""The base quantities of each row, by whichever measuring method the row uses, and their means at each point."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pumplab.calc import columns as c
from pumplab.calc import liquids
from pumplab.calc import settings as s
from pumplab.calc.fields import Array, Column, Field, Mask, Setting
from pumplab.calc.messages import message
from pumplab.calc.points import Points, group_points
from pumplab.calc.record.model import Record
from pumplab.calc.record.values import refusal
from pumplab.calc.uncertainty import Term, random_uncertainty


@dataclass(frozen=True)
class Part:
    """A column that a base quantity comes from. `reading` is NaN in the rows that do not use it."""

    column: Column
    reading: Array
    slope: Array | float
    """∂quantity/∂column in each row."""
    scales: int = 1
    """How many readings of the one instrument `reading` sums."""


@dataclass(frozen=True)
class Quantity:
    """A base quantity: `rows` has one value a row, and `mean` one a point."""

    field: Field
    rows: Array
    parts: Sequence[Part]
    record: Record
    points: Points

    @cached_property
    def mean(self) -> Array:
        return self.points.mean(self.rows)

    @property
    def measured(self) -> bool:
        return not np.isnan(self.rows).all()

    def uses(self, *columns: Column) -> Mask:
        """The rows in which it comes from any of these columns."""
        used = [~np.isnan(part.reading) for part in self.parts if part.column in columns]
        return np.asarray(np.any([np.zeros(len(self.rows), dtype=bool), *used], axis=0))

    def systematic(self) -> list[Term]:
        """One term for each column that it comes from."""
        terms = []
        for part in self.parts:
            stated = self.record.uncertainty(part.column)
            if stated is None and not part.column.measured:
                continue
            reading = self.points.mean(part.reading)
            size = np.nan_to_num(stated.at(reading / part.scales) * part.scales) if stated else np.zeros(len(reading))
            slopes = np.where(np.isnan(part.reading), self.rows * 0, part.slope)
            # Weighted by the readings, so that 1 % of a mass is 1 % of the flow however much the fills differ.
            with np.errstate(invalid="ignore"):
                weights = np.abs(part.reading) / self.points.mean(np.abs(part.reading))[self.points.of_row]
            slope = self.points.mean(slopes * np.where(np.isfinite(weights), weights, 1.0))
            terms.append(Term(part.column, reading, size, slope, stated=stated is not None))
        return terms

    def random(self) -> list[Term]:
        """t·s/√n of each point's rows; no term if no point has repeated rows."""
        size = random_uncertainty(self.points.deviation(self.rows), self.points.count(self.rows))
        return [Term(self.field, self.mean, size, np.ones(len(size)), random=True)] if size.any() else []

    def terms(self) -> list[Term]:
        return self.systematic() + self.random()


_Way = tuple[Array, Sequence[Part]]


class Base:
    """Each quantity is worked out when first asked for, so a record needs only what its procedure uses.

    `temperature` overrides the points' means in the liquid's properties, where a standard takes one for the test.
    """

    def __init__(self, record: Record, points: Points | None = None, *, temperature: float | None = None) -> None:
        self.record = record
        self.readings = record.readings
        self.points = group_points(record.readings) if points is None else points
        self._temperature = temperature

    def column(self, column: Column) -> Quantity:
        """Any column, as it was read."""
        return self._first_of(column, self._direct(column))

    def derived(self, field: Field, *ways: _Way) -> Quantity:
        """A procedure's own quantity. Each row takes the first of the ways that gives it a value."""
        return self._first_of(field, *ways)

    def need(self, *quantities: Quantity) -> None:
        """Refuses readings in which no row at all gives one of these."""
        for quantity in quantities:
            if not quantity.measured:
                name = quantity.field.name
                group = next((group for group in self.record.procedure.methods if name.endswith(group.id)), None)
                ways = [" + ".join(column.name for column in way.columns) for way in group.methods] if group else [name]
                raise refusal("record.missing_quantity", "readings", name=quantity.field.words, ways=ways)

    @cached_property
    def temperature(self) -> Array:
        """Each point's, for the liquid's properties."""
        if self._temperature is not None:
            return np.full(len(self.points), self._temperature)
        return self.points.mean(self.readings[c.TEMPERATURE])

    @cached_property
    def density(self) -> Array:
        return liquids.density(self.record, self.temperature)

    @cached_property
    def vapour_pressure(self) -> Array:
        return liquids.vapour_pressure(self.record, self.temperature)

    @cached_property
    def flow(self) -> Quantity:
        """Q = 3600·V/t or 3600·m/(ρ·t), in m³/h."""
        ways = [self._direct(c.FLOW), self._per_time(c.VOLUME, 3600.0)]
        if self.readings.has(c.MASS):
            ways.append(self._per_time(c.MASS, 3600 / self.density[self.points.of_row]))
        return self._first_of(c.FLOW, *ways)

    @cached_property
    def speed(self) -> Quantity:
        """The pump's: n = 60·k/t, or the motor's over the drive ratio, in min⁻¹."""
        by_motor = self._direct(c.MOTOR_SPEED, 1 / self.record.need(s.DRIVE_RATIO))
        return self._first_of(c.SPEED, self._direct(c.SPEED), self._per_time(c.STROKES, 60.0), by_motor)

    @cached_property
    def shaft_speed(self) -> Quantity:
        """Of the motor shaft, which carries the torque meter."""
        by_pump = _times(self.speed, self.record.need(s.DRIVE_RATIO))
        return self._first_of(c.MOTOR_SPEED, self._direct(c.MOTOR_SPEED), by_pump)

    @cached_property
    def torque(self) -> Quantity:
        """M = l·(F − F₀), in N·m. The scale's relative uncertainty is taken as the torque's."""
        ways = [self._direct(c.TORQUE)]
        if self.readings.has(c.FORCE):
            force, tare = self.readings[c.FORCE], self.record.number(s.TARE_FORCE) or 0.0
            self.readings.refuse(
                force <= tare, c.FORCE, message("record.force_within_tare", tare=c.FORCE.measure(tare))
            )
            torque = self.record.need(s.LEVER_ARM) * (force - tare)
            ways.append((torque, [Part(c.FORCE, force, torque / force)]))
        return self._first_of(c.TORQUE, *ways)

    @cached_property
    def driver_power(self) -> Quantity:
        """What the motor draws: read, or C·(αA + αB + αC), in kW."""
        ways = [self._direct(c.DRIVER_POWER)]
        if scales := [self.readings[a] for a in (c.WATTMETER_A, c.WATTMETER_B, c.WATTMETER_C) if self.readings.has(a)]:
            divisions, constant = np.sum(scales, axis=0), self.record.need(s.WATTMETER_CONSTANT)
            self.readings.refuse(divisions <= 0, c.WATTMETER_A, message("record.wattmeter_sum"))
            ways.append((divisions * constant, [Part(c.WATTMETER_A, divisions, constant, len(scales))]))
        return self._first_of(c.DRIVER_POWER, *ways)

    @cached_property
    def metered_power(self) -> Quantity:
        """The input power, with only the power or torque instrument (and the motor's efficiency) as its sources."""
        by_torque = _times(self.torque, np.pi / 30000 * self.shaft_speed.rows)
        direct = self._direct(c.INPUT_POWER)
        driver = self.driver_power.rows
        efficiency = self._column_or_setting(
            c.MOTOR_EFFICIENCY, s.MOTOR_EFFICIENCY, ~np.isnan(driver) & np.isnan(direct[0]) & np.isnan(by_torque[0])
        )
        power, parts = _times(self.driver_power, efficiency / 100)
        by_motor = (power, [*parts, Part(c.MOTOR_EFFICIENCY, efficiency, driver / 100)])
        return self._first_of(c.INPUT_POWER, direct, by_torque, by_motor)

    @cached_property
    def input_power(self) -> Quantity:
        """Read, or π/30000·M·n, or the motor's power times its efficiency, in kW."""
        metered = self.metered_power
        by_torque = np.where(metered.uses(c.TORQUE, c.FORCE), metered.rows / self.shaft_speed.rows, np.nan)
        of_speed = self._first_of(c.INPUT_POWER, _times(self.shaft_speed, by_torque))
        return replace(metered, parts=[*metered.parts, *of_speed.parts])

    @cached_property
    def inlet_pressure(self) -> Quantity:
        """The gauge's reading, signed, in MPa."""
        return self._first_of(c.INLET_PRESSURE, self._direct(c.INLET_PRESSURE), self._direct(c.INLET_VACUUM, -1.0))

    @cached_property
    def outlet_pressure(self) -> Quantity:
        return self.column(c.OUTLET_PRESSURE)

    @cached_property
    def gauge_difference(self) -> Quantity:
        """p₂ − p₁ as the gauges or a differential gauge read it, without heights, in MPa."""
        below, parts = _times(self.inlet_pressure, -1.0)
        by_gauges = (self.outlet_pressure.rows + below, [*parts, *self.outlet_pressure.parts])
        return self._first_of(c.DIFFERENTIAL_PRESSURE, by_gauges, self._direct(c.DIFFERENTIAL_PRESSURE))

    def _direct(self, column: Column, factor: float = 1.0) -> _Way:
        return self.readings[column] * factor, [Part(column, self.readings[column], factor)]

    def _per_time(self, column: Column, factor: Array | float) -> _Way:
        amount, time = self.readings[column], self.readings[c.TIME]
        rate = factor * amount / time
        return rate, [Part(column, amount, factor / time), Part(c.TIME, time, -rate / time)]

    def _column_or_setting(self, column: Column, setting: Setting, needed: Mask) -> Array:
        values = self.readings[column]
        if needed.any() and not self.readings.has(column):
            return np.full(len(values), self.record.need(setting))
        return np.where(np.isnan(values), self.record.number(setting) or np.nan, values)

    def _first_of(self, field: Field, *ways: _Way) -> Quantity:
        rows = np.full(len(self.readings), np.nan)
        parts: dict[str, Part] = {}
        for values, sources in ways:
            chosen = np.isnan(rows) & ~np.isnan(values)
            if not chosen.any():
                continue
            rows = np.where(chosen, values, rows)
            for part in sources:
                used = chosen & ~np.isnan(part.reading)
                other = parts.get(part.column.name) or replace(part, reading=rows * np.nan)
                if used.any():
                    reading, slope = (
                        np.where(used, part.reading, other.reading),
                        np.where(used, part.slope, other.slope),
                    )
                    parts[part.column.name] = replace(part, reading=reading, slope=slope)
        return Quantity(field, rows, list(parts.values()), self.record, self.points)


def _times(quantity: Quantity, factor: Array | float) -> _Way:
    return quantity.rows * factor, [replace(part, slope=part.slope * factor) for part in quantity.parts]
