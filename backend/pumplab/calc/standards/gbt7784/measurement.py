"""The results of clause 6 at each point, and their uncertainties by annex C."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from pumplab.calc import columns as c
from pumplab.calc import hydraulics
from pumplab.calc import results as r
from pumplab.calc import settings as s
from pumplab.calc.base import Base, Part, Quantity
from pumplab.calc.declaration import Method
from pumplab.calc.fields import Array, Column, Field
from pumplab.calc.outcome import Outcome
from pumplab.calc.standards.gbt7784.rules import item
from pumplab.calc.uncertainty import Term, merged, scaled

VOLTAGE = Column("dc_voltage", "voltage", "U", measured=True, positive=True, label="gbt7784.dc_voltage")
CURRENT = Column("dc_current", "current", "I", measured=True, positive=True, label="gbt7784.dc_current")
POWER_METHODS = replace(
    c.POWER_METHODS,
    methods=(*c.POWER_METHODS.methods, Method("direct_current", (VOLTAGE, CURRENT), (s.MOTOR_EFFICIENCY,))),
    label="gbt7784.method.power",
)
POWER_CHECKLIST = (
    item("torque_meter_aligned", "5.5.2", c.TORQUE),
    item("power_at_terminals", "5.5.3", c.DRIVER_POWER, c.WATTMETER_A, VOLTAGE),
)
LINE_SETTINGS = (*s.LIQUID, *s.BORES, *s.LINE_HEADS)

DISCHARGE = replace(c.OUTLET_PRESSURE, label="gbt7784.discharge_pressure", symbol="pd")
SUCTION = replace(c.INLET_PRESSURE, label="gbt7784.suction_pressure", symbol="ps")
PRESSURE = replace(c.DIFFERENTIAL_PRESSURE, symbol="p")
VOLUMETRIC = replace(r.VOLUMETRIC_EFFICIENCY, label="gbt7784.volumetric_coefficient", symbol="Kv")
RATED_OUTPUT = Field("output_power_at_rated_speed", "power", label="gbt7784.output_power_at_rated_speed")


class Bench(Base):
    """The base quantities, with a direct-current motor's power from its voltage and current (5.5.3)."""

    @cached_property
    def driver_power(self) -> Quantity:
        metered, volts, amperes = super().driver_power, self.readings[VOLTAGE], self.readings[CURRENT]
        parts = [Part(VOLTAGE, volts, amperes / 1000), Part(CURRENT, amperes, volts / 1000)]
        return self._first_of(c.DRIVER_POWER, (metered.rows, metered.parts), (volts * amperes / 1000, parts))


def measure_flow(base: Base, out: Outcome) -> None:
    """Flow, speed and the pressures at the pump's datum (formulas 1 to 10), with their uncertainties."""
    record, flow, speed = base.record, base.flow.mean, base.speed.mean
    above = out.or_zero(s.OUTLET_GAUGE_HEIGHT) + out.or_zero(s.OUTLET_ACCELERATION_HEAD)
    above += out.or_zero(s.OUTLET_FRICTION_HEAD)
    below = out.or_zero(s.INLET_GAUGE_HEIGHT) - out.or_zero(s.INLET_ACCELERATION_HEAD)
    below -= out.or_zero(s.INLET_FRICTION_HEAD)
    outlet_area, inlet_area = hydraulics.outlet_area(record), hydraulics.inlet_area(record)
    if not (outlet_area and inlet_area):
        out.note("gbt7784.no_bores")
    discharge, suction = (
        gauge.mean + hydraulics.pressure_of(head + hydraulics.velocity_head(flow, area), base.density)
        for gauge, head, area in ((base.outlet_pressure, above, outlet_area), (base.inlet_pressure, below, inlet_area))
    )
    ratio = record.need(s.RATED_SPEED) / speed
    theoretical = hydraulics.theoretical_flow(record, speed)
    out.set_points(
        base.points,
        {
            c.FLOW: flow,
            c.SPEED: speed,
            DISCHARGE: discharge,
            SUCTION: suction,
            PRESSURE: discharge - suction,
            r.FLOW_AT_RATED_SPEED: flow * ratio,
            r.THEORETICAL_FLOW: theoretical,
            VOLUMETRIC: 100 * flow / theoretical,
            c.TEMPERATURE: base.column(c.TEMPERATURE).mean,
        },
    )
    of_flow, of_speed = base.flow.terms(), base.speed.terms()
    out.estimate(c.FLOW, of_flow)
    out.estimate(c.SPEED, of_speed)
    out.estimate(PRESSURE, base.outlet_pressure.terms() + scaled(base.inlet_pressure.terms(), -1))
    out.estimate(r.FLOW_AT_RATED_SPEED, scaled(of_flow, ratio) + scaled(of_speed, -flow * ratio / speed))
    _estimate_banded(out, {VOLUMETRIC: scaled(of_flow, 100 / theoretical) + scaled(of_speed, -out[VOLUMETRIC] / speed)})


def measure_power(base: Base, out: Outcome) -> None:
    """Powers and efficiencies (formulas 11 to 17), with their uncertainties. Call `measure_flow` first."""
    flow, speed, pressure = out[c.FLOW], out[c.SPEED], out[PRESSURE]
    power, driver = base.input_power.mean, base.driver_power.mean
    output, ratio = hydraulics.output_power(pressure, flow), base.record.need(s.RATED_SPEED) / speed
    out.set_points(
        base.points,
        {
            c.INPUT_POWER: power,
            r.OUTPUT_POWER: output,
            r.EFFICIENCY: 100 * output / power,
            r.POWER_AT_RATED_SPEED: power * ratio,
            RATED_OUTPUT: output * ratio,
            c.DRIVER_POWER: driver,
            r.UNIT_EFFICIENCY: 100 * output / driver,
            c.TORQUE: base.torque.mean,
            c.MOTOR_SPEED: base.column(c.MOTOR_SPEED).mean
            if base.record.text(replace(s.DRIVE_RATIO, default=None)) is None
            else base.shaft_speed.mean,
        },
    )
    of_power = _power_terms(base)
    of_output = scaled(base.flow.terms(), 5 / 18 * pressure) + scaled(out.estimates[PRESSURE.name].terms, 5 / 18 * flow)
    out.estimate(c.INPUT_POWER, of_power)
    out.estimate(r.EFFICIENCY, scaled(of_output, 100 / power) + scaled(of_power, -out[r.EFFICIENCY] / power))
    # With a torque meter the speed enters twice, and cancels.
    of_rated = merged(scaled(of_power, ratio) + scaled(base.speed.terms(), -power * ratio / speed))
    out.estimate(r.POWER_AT_RATED_SPEED, of_rated)
    of_unit = scaled(of_output, 100 / driver) + scaled(base.driver_power.terms(), -out[r.UNIT_EFFICIENCY] / driver)
    _estimate_banded(
        out, {r.OUTPUT_POWER: of_output, r.UNIT_EFFICIENCY: of_unit, c.DRIVER_POWER: base.driver_power.terms()}
    )


def _power_terms(base: Base) -> list[Term]:
    """The scatter is that of the torque and of the speed where those give the power, and else the power's own."""
    power = base.input_power
    by_torque = base.points.count(np.where(power.uses(c.TORQUE, c.FORCE), 1.0, np.nan)) == base.points.count(power.rows)
    scatter = [
        replace(term, size=np.where(where, term.size, 0.0), sensitivity=power.mean / source.mean)
        for source, where in ((base.torque, by_torque), (base.speed, by_torque), (power, ~by_torque))
        for term in source.random()
    ]
    return power.systematic() + [term for term in scatter if term.size.any()]


def _estimate_banded(out: Outcome, terms: dict[Field, Sequence[Term]]) -> None:
    """These results get an uncertainty only if a band needs it."""
    banded = {band.y.name for band in out.record.sections.bands}
    for result, own in terms.items():
        if result.name in banded:
            out.estimate(result, own)


def npsh(base: Base, out: Outcome) -> Array:
    """Formula 18 as corrected: (pa + ps − pv)/ρg, in m."""
    absolute = base.record.need(s.BAROMETRIC_PRESSURE) + out[SUCTION]
    return hydraulics.head_of(absolute - base.vapour_pressure, base.density)


def scattering(base: Base) -> list[Quantity]:
    """The quantities whose repeated readings annex C treats, as far as they were measured."""
    power = base.torque if base.torque.measured else base.input_power
    quantities = (base.flow, base.speed, base.outlet_pressure, base.inlet_pressure, power)
    return [each for each in quantities if each.measured]
