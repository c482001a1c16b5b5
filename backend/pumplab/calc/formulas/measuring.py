"""The formulas of `base`, `liquids`, `hydraulics` and `bands`, which all standards share."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from pumplab.calc import columns as c
from pumplab.calc import hydraulics, liquids
from pumplab.calc import results as r
from pumplab.calc import settings as s
from pumplab.calc.base import Base, Quantity
from pumplab.calc.fields import Array, Column, Field, Mask, Setting
from pumplab.calc.formulas.model import Case, Formula, Need, Scope, as_read
from pumplab.calc.formulas.scopes import any_filled, between, everywhere, filled, given, has_speed, or_all, subject
from pumplab.calc.messages import Measure
from pumplab.calc.points import mean_of
from pumplab.calc.record.model import Record
from pumplab.calc.units import DIMENSIONS, fixed_unit

VAPOUR_PRESSURE = Field("vapour_pressure", "pressure", unit="kPa", label=s.VAPOUR_PRESSURE.label)
GAUGE_DIFFERENCE = Field("gauge_difference", "pressure", "Δp", label=c.DIFFERENTIAL_PRESSURE.label)
INLET_VELOCITY = Field("inlet_velocity", unit="m/s", label="formula.name.inlet_velocity")
OUTLET_VELOCITY = Field("outlet_velocity", unit="m/s", label="formula.name.outlet_velocity")
STATED = Setting("uncertainty")
"""As a need, the stated uncertainties of the instruments behind the formula's readings."""
LINEAR = "y = y₁ + (y₂ − y₁)·(x − x₁) / (x₂ − x₁)"
WATTMETER = (c.WATTMETER_A, c.WATTMETER_B, c.WATTMETER_C)

SYMBOLS: Mapping[str, str] = {
    each.name: symbol
    for each, symbol in (
        (c.MOTOR_SPEED, "n_dr"),
        (c.DRIVER_POWER, "P_dr"),
        (c.MOTOR_EFFICIENCY, "η_mot"),
        (c.INLET_VACUUM, "p_vac"),
        (c.INPUT_POWER, "P"),
        (s.RATED_SPEED, "nᵣ"),
        (s.RATED_FLOW, "Qᵣ"),
        (s.RATED_OUTLET_PRESSURE, "p₂ᵣ"),
        (s.RATED_INLET_PRESSURE, "p₁ᵣ"),
        (s.SERVICE_DENSITY, "ρₛ"),
        (s.PLUNGER_DIAMETER, "D"),
        (s.ROD_DIAMETER, "d"),
        (s.STROKE_LENGTH, "s"),
        (s.CYLINDERS, "Z"),
        (s.DISPLACEMENT, "V₀"),
        (s.INLET_DIAMETER, "d₁"),
        (s.OUTLET_DIAMETER, "d₂"),
        (s.OUTLET_AREA, "A₂"),
        (s.INLET_GAUGE_HEIGHT, "z₁"),
        (s.OUTLET_GAUGE_HEIGHT, "z₂"),
        (s.INLET_FRICTION_HEAD, "h_f1"),
        (s.INLET_ACCELERATION_HEAD, "h_a1"),
        (s.OUTLET_FRICTION_HEAD, "h_f2"),
        (s.OUTLET_ACCELERATION_HEAD, "h_a2"),
        (s.BAROMETRIC_PRESSURE, "pₐ"),
        (s.DRIVE_RATIO, "i"),
        (s.MOTOR_EFFICIENCY, "η_mot"),
        (s.LEVER_ARM, "l"),
        (s.TARE_FORCE, "F₀"),
        (s.WATTMETER_CONSTANT, "C"),
        (s.DENSITY, "ρ"),
        (s.VAPOUR_PRESSURE, "pᵥ"),
    )
}
"""What the formulas call the columns and settings that have no symbol of their own."""


def per_row(formula: Formula, *columns: Column) -> Formula:
    """A way to measure something, for the rows that fill these columns."""
    return replace(formula, works_on="each_row", only=filled(*columns) if columns else formula.only)


def _valued(quantity: Callable[[Base], Quantity], ways: Sequence[Formula]) -> list[Formula]:
    """These ways show the quantity's mean, even where the points do not keep it."""
    return [replace(each, value=lambda case, at: mean_of(quantity(Base(case.record)).rows[at])) for each in ways]


def measuring(cited: Mapping[str, str]) -> list[Formula]:
    """`cited` has a standard's clauses for `tank`, `scale`, `strokes`, `drive`, `torque`, `lever`, `wattmeter`,
    `motor` and `swept`, as far as it has any."""
    return [
        *_valued(lambda base: base.flow, _flow(cited)),
        *speed(cited),
        *_valued(lambda base: base.shaft_speed, _shaft_speed(cited)),
        *_valued(lambda base: base.torque, _torque(cited)),
        *_power(cited),
        *inlet_gauge(c.INLET_PRESSURE),
        *liquid(),
        *_swept(cited),
    ]


def _flow(cited: Mapping[str, str]) -> list[Formula]:
    tank, scale = (c.VOLUME, c.TIME), (c.MASS, c.TIME)
    by_mass = (*scale, r.DENSITY)
    return [
        as_read(c.FLOW, c.FLOW),
        per_row(Formula(c.FLOW, "Q = 3600·V / t", tank, cited.get("tank", ""), units="m3/h m3 s"), *tank),
        per_row(Formula(c.FLOW, "Q = 3600·m / (ρ·t)", by_mass, cited.get("scale", ""), units="m3/h kg s"), *scale),
    ]


def speed(cited: Mapping[str, str]) -> list[Formula]:
    counted = (c.STROKES, c.TIME)
    return [
        as_read(c.SPEED, c.SPEED),
        per_row(Formula(c.SPEED, "n = 60·k / t", counted, cited.get("strokes", "")), *counted),
        per_row(
            Formula(c.SPEED, "n = n_dr / i", (c.MOTOR_SPEED, s.DRIVE_RATIO), cited.get("drive", "")), c.MOTOR_SPEED
        ),
    ]


def driver_power(cited: Mapping[str, str]) -> list[Formula]:
    needs, clause = (*WATTMETER, s.WATTMETER_CONSTANT), cited.get("wattmeter", "")
    summed = Formula(c.DRIVER_POWER, "P_dr = C·(αA + αB + αC)", needs, clause, only=any_filled(*WATTMETER))
    return [as_read(c.DRIVER_POWER, c.DRIVER_POWER), per_row(summed)]


def _by_torque(case: Case) -> Mask:
    return any_filled(c.TORQUE, c.FORCE)(case) & has_speed(case)


def _by_motor(case: Case) -> bool:
    methods = [method for group in case.record.procedure.methods if group.id == "power" for method in group.methods]
    return any(case.readings.has(*each.columns) for each in methods if s.MOTOR_EFFICIENCY in each.settings)


def _shaft_speed(cited: Mapping[str, str]) -> list[Formula]:
    by_pump = Formula(c.MOTOR_SPEED, "n_dr = i·n", ("speed", s.DRIVE_RATIO), cited.get("drive", ""), only=has_speed)
    return [as_read(c.MOTOR_SPEED, c.MOTOR_SPEED), per_row(by_pump)]


def _torque(cited: Mapping[str, str]) -> list[Formula]:
    by_lever = Formula(c.TORQUE, "M = l·(F − F₀)", (c.FORCE, s.LEVER_ARM, s.TARE_FORCE), cited.get("lever", ""))
    return [as_read(c.TORQUE, c.TORQUE), per_row(by_lever, c.FORCE)]


def _power(cited: Mapping[str, str]) -> list[Formula]:
    shaft, motor = ("torque", "motor_speed"), ("driver_power", "motor_efficiency")
    by_torque = Formula(c.INPUT_POWER, "P = π·M·n_dr / 30000", shaft, cited.get("torque", ""), units="kW N*m")
    return [
        *driver_power(cited),
        as_read(c.MOTOR_EFFICIENCY, c.MOTOR_EFFICIENCY),
        Formula(c.MOTOR_EFFICIENCY, "", (s.MOTOR_EFFICIENCY,)),
        as_read(c.INPUT_POWER, c.INPUT_POWER),
        per_row(replace(by_torque, only=_by_torque)),
        per_row(Formula(c.INPUT_POWER, "P = P_dr·η_mot / 100", motor, cited.get("motor", ""), only=_by_motor)),
    ]


def inlet_gauge(of: Field) -> list[Formula]:
    ways = [as_read(of, c.INLET_PRESSURE), per_row(Formula(of, "p₁ = −p_vac", (c.INLET_VACUUM,)), c.INLET_VACUUM)]
    return _valued(lambda base: base.inlet_pressure, ways)


def by_two_gauges(case: Case) -> Mask:
    return Base(case.record).gauge_difference.uses(c.OUTLET_PRESSURE)


DIFFERENCE = _valued(
    lambda base: base.gauge_difference,
    (
        per_row(Formula(GAUGE_DIFFERENCE, "Δp = p₂ − p₁", (c.OUTLET_PRESSURE, "inlet_pressure"), only=by_two_gauges)),
        as_read(GAUGE_DIFFERENCE, c.DIFFERENTIAL_PRESSURE),
    ),
)


def liquid(rows: Scope | None = None) -> list[Formula]:
    """`rows` are those whose temperature counts, if not the point's own."""
    rows = rows or or_all(filled(c.TEMPERATURE))

    def of_water(compute: Callable[[Record, Array], Array]) -> Callable[[Case, Mask], float | None]:
        def value(case: Case, at: Mask) -> float | None:
            temperature = mean_of(case.readings[c.TEMPERATURE][everywhere(case, at) if rows is everywhere else at])
            return None if temperature is None else float(compute(case.record, np.array([temperature]))[0])

        return value

    formulas = []
    for result, setting, text, compute in (
        (r.DENSITY, s.DENSITY, "ρ = ρ(T)", liquids.density),
        (VAPOUR_PRESSURE, s.VAPOUR_PRESSURE, "pᵥ = pᵥ(T)", liquids.vapour_pressure),
    ):
        needs = (c.TEMPERATURE, s.LIQUID_NAME)
        formulas += [
            Formula(result, "", (setting,), rows=everywhere, only=given(setting)),
            Formula(result, text, needs, "IAPWS-IF97", words="water", rows=rows, value=of_water(compute)),
        ]
    return formulas


def _swept(cited: Mapping[str, str]) -> list[Formula]:
    piston = ("speed", s.PLUNGER_DIAMETER, s.STROKE_LENGTH, s.CYLINDERS, s.ACTING)
    of, clause = r.THEORETICAL_FLOW, cited.get("swept", "")

    def single(case: Case) -> bool:
        return case.record.text(s.ACTING) == "single"

    return [
        Formula(of, "Q_t = 60·V₀·n", ("speed", s.DISPLACEMENT), clause, units="m3/h m3", only=given(s.DISPLACEMENT)),
        Formula(of, "Q_t = 15·π·D²·s·n·Z", piston, clause, units="m3/h m", only=single),
        Formula(of, "Q_t = 15·π·(2·D² − d²)·s·n·Z", (*piston, s.ROD_DIAMETER), clause, units="m3/h m"),
    ]


def displacement(cited: Mapping[str, str], volumetric: Field = r.VOLUMETRIC_EFFICIENCY) -> list[Formula]:
    """A positive-displacement pump's results. `cited` has each one's clause, by its name."""
    pressure, rated = c.DIFFERENTIAL_PRESSURE.name, ("speed", s.RATED_SPEED)
    formulas = [
        Formula(r.FLOW_AT_RATED_SPEED, "Q_r = Q·nᵣ / n", ("flow", *rated)),
        Formula(r.POWER_AT_RATED_SPEED, "P_r = P·nᵣ / n", ("input_power", *rated)),
        Formula(r.OUTPUT_POWER, "P_u = 5/18·p·Q", (pressure, "flow"), units="kW MPa m3/h"),
        Formula(r.EFFICIENCY, "η = 100·P_u / P", (r.OUTPUT_POWER, "input_power")),
        Formula(r.UNIT_EFFICIENCY, "η_ov = 100·P_u / P_dr", (r.OUTPUT_POWER, "driver_power")),
        Formula(volumetric, f"{volumetric.symbol or 'η_v'} = 100·Q / Q_t", ("flow", r.THEORETICAL_FLOW)),
    ]
    return [replace(formula, clause=cited.get(formula.name, "")) for formula in formulas]


def velocities(inlet_clause: str, outlet_clause: str) -> list[Formula]:
    """At the taps."""

    def way(of: Field, text: str, size: Setting, area: Callable[[Record], float | None]) -> Formula:
        def value(case: Case, at: Mask) -> float | None:
            flow = mean_of(Base(case.record).flow.rows[at])
            return None if flow is None else flow / 3600 / (area(case.record) or np.nan)

        clause, units = inlet_clause if of is INLET_VELOCITY else outlet_clause, fixed_unit(size.dimension)
        return Formula(of, text, ("flow", size), clause, units=f"m/s m3/h {units}", only=given(size), value=value)

    return [
        way(INLET_VELOCITY, "v₁ = Q / (900·π·d₁²)", s.INLET_DIAMETER, hydraulics.inlet_area),
        Formula(INLET_VELOCITY, "v₁ = 0", (), words="no_bore"),
        way(OUTLET_VELOCITY, "v₂ = Q / (3600·A₂)", s.OUTLET_AREA, hydraulics.outlet_area),
        way(OUTLET_VELOCITY, "v₂ = Q / (900·π·d₂²)", s.OUTLET_DIAMETER, hydraulics.outlet_area),
        Formula(OUTLET_VELOCITY, "v₂ = 0", (), words="no_bore"),
    ]


def interpolated(of: Field | str, y: Need, x: Field, at: Callable[[Case], float | None], *more: Need) -> Formula:
    """`y` is a result, or `scopes.subject`."""
    rows = between(lambda case: x, (lambda case: y.name) if isinstance(y, Field) else subject, at)
    return Formula(of, LINEAR, (y, x.name, *more), words="interpolated", rows=rows)


def band_axis(case: Case) -> Field:
    return next(x for y, x in case.record.procedure.bands.items() if y.name == case.subject)


def _guaranteed_at(case: Case) -> float | None:
    at, dimension = case.values["at"], band_axis(case).dimension
    assert isinstance(at, Measure)
    return float(DIMENSIONS[dimension].units[at.unit].to_fixed(at.value)) if dimension else at.value


around_guarantee = between(band_axis, subject, _guaranteed_at)
GUARANTEE = Formula(
    "check.band.guarantee",
    LINEAR,
    (subject, lambda case: band_axis(case).name),
    words="interpolated",
    rows=around_guarantee,
)
