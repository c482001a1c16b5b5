"""The formulas behind each result of a centrifugal pump's tests. They are those of JB/T 8126.2 clause 8."""

from collections.abc import Callable

import numpy as np

from pumplab.calc import columns as c
from pumplab.calc import hydraulics
from pumplab.calc import results as r
from pumplab.calc import settings as s
from pumplab.calc.fields import Field, Mask
from pumplab.calc.formulas import forms, measuring
from pumplab.calc.formulas.measuring import INLET_VELOCITY, OUTLET_VELOCITY
from pumplab.calc.formulas.model import Case, Formula, Formulas, Over
from pumplab.calc.formulas.scopes import everywhere, given, whole_points
from pumplab.calc.standards.centrifugal import suction
from pumplab.calc.standards.centrifugal.cavitation import NPSH_AT_RATED_SPEED
from pumplab.calc.standards.jbt8126.conditions import clause

_HEIGHTS = Field("heights", label="formula.name.heights")
_VELOCITY_HEADS = Field("velocity_heads", label="formula.name.velocity_heads")
_RATED = ("speed", s.RATED_SPEED)


def _in_cell(case: Case) -> Mask:
    return ~measuring.by_two_gauges(case) & bool(case.record.flag(s.DIFFERENTIAL_CELL))


def _has_bores(case: Case) -> bool:
    return bool(hydraulics.inlet_area(case.record) and hydraulics.outlet_area(case.record))


_HEAD = (
    *measuring.measuring({"torque": clause("8.2 (6)")}),
    *measuring.DIFFERENCE,
    *measuring.velocities(clause("8.1.1 (1)"), clause("8.1.2 (2), (3)")),
    Formula(_HEIGHTS, "Δz = 0", (s.DIFFERENTIAL_CELL,), words="in_cell", only=_in_cell),
    Formula(_HEIGHTS, "Δz = z₂ − z₁", s.GAUGE_HEIGHTS),
    Formula(_VELOCITY_HEADS, "Δh_v = (v₂² − v₁²) / (2·g)", (OUTLET_VELOCITY, INLET_VELOCITY), only=_has_bores),
    Formula(_VELOCITY_HEADS, "Δh_v = 0", (), words="no_bore"),
    Formula(
        r.HEAD,
        "H = 10⁶·Δp / (ρ·g) + Δz + Δh_v",
        (measuring.GAUGE_DIFFERENCE, r.DENSITY, _HEIGHTS, _VELOCITY_HEADS),
        clause("8.1.3 (4), (5)"),
        units="m MPa",
    ),
)
POINTS = (
    *_HEAD,
    Formula(
        r.OUTPUT_POWER, "P_u = ρ·g·Q·H / (3.6·10⁶)", (r.DENSITY, "flow", r.HEAD), clause("8.3 (7)"), units="kW m3/h m"
    ),
    Formula(r.EFFICIENCY, "η = 100·P_u / P", (r.OUTPUT_POWER, "input_power"), clause("8.4 (8)")),
    Formula(r.FLOW_AT_RATED_SPEED, "Q_r = Q·nᵣ / n", ("flow", *_RATED)),
    Formula(r.HEAD_AT_RATED_SPEED, "H_r = H·(nᵣ / n)²", (r.HEAD, *_RATED)),
    Formula(
        r.POWER_AT_RATED_SPEED,
        "P_r = P·(nᵣ / n)³·ρₛ / ρ",
        ("input_power", *_RATED, r.DENSITY, s.SERVICE_DENSITY),
        only=given(s.SERVICE_DENSITY),
    ),
    Formula(r.POWER_AT_RATED_SPEED, "P_r = P·(nᵣ / n)³", ("input_power", *_RATED)),
    measuring.GUARANTEE,
)


def _charted(measured: Field, converted: Field) -> Callable[[Case], str]:
    return lambda case: (converted if np.isfinite(case.out[r.FLOW_AT_RATED_SPEED]).any() else measured).name


_BEST = Field("best_flow", label="centrifugal.best.flow")
_CURVE = (r.EFFICIENCY, _charted(c.FLOW, r.FLOW_AT_RATED_SPEED))
_BEST_EFFICIENCY = (
    Formula(_BEST, "Q_opt = argmax η(Q)", _CURVE, words="best_robust"),
    Formula("centrifugal.best.efficiency", "η_max = η(Q_opt)", (_BEST,)),
    Formula(
        "centrifugal.best.head", "H_opt = H(Q_opt)", (_BEST, _charted(r.HEAD, r.HEAD_AT_RATED_SPEED)), words="on_fit"
    ),
    Formula(
        "centrifugal.best.power",
        "P_opt = P(Q_opt)",
        (_BEST, _charted(c.INPUT_POWER, r.POWER_AT_RATED_SPEED)),
        words="on_fit",
    ),
)


def _of_series(case: Case, rows: Mask) -> Mask:
    points, series = suction.group_series(case.readings)
    return np.asarray(series.of_row[points.of_row] == case.index)


_FLOW, _SPEED = (Field(f"series:{each.name}", each.dimension, label=each.label) for each in (c.FLOW, c.SPEED))
_CRITICAL, _REFERENCE = suction.NPSH_CRITICAL, suction.REFERENCE_HEAD
_AT_RATED = (NPSH_AT_RATED_SPEED, r.FLOW_AT_RATED_SPEED)
_SUCTION = (
    Formula(
        suction.NPSH,
        "NPSH = z₁ + v₁² / (2·g) + 10⁶·(p₁ + pₐ − pᵥ) / (ρ·g)",
        (
            "inlet_pressure",
            INLET_VELOCITY,
            measuring.VAPOUR_PRESSURE,
            r.DENSITY,
            s.INLET_GAUGE_HEIGHT,
            s.BAROMETRIC_PRESSURE,
        ),
        clause("8.5 (9), (10)"),
        units="m MPa",
    ),
    forms.mean_of_points(_FLOW, "flow"),
    forms.mean_of_points(_SPEED, "speed"),
    forms.reference(_REFERENCE, suction.NPSH, r.HEAD, clause("8.6"), curve=whole_points),
    forms.fall(_CRITICAL, suction.FALL, "x = NPSH, y = H", (_REFERENCE, r.HEAD, suction.NPSH), clause("8.6")),
    Formula("series:last_drop", "δ = 100·(1 − H_last / y₀)", (_REFERENCE, r.HEAD, suction.NPSH)),
    Formula("series:npsh_uncertainty", "U = U(x_c)", (_CRITICAL, measuring.STATED), words="at_critical"),
    Formula(r.FLOW_AT_RATED_SPEED, "Q_r = Q·nᵣ / n", (_FLOW, _SPEED, s.RATED_SPEED), only=given(s.RATED_SPEED)),
    Formula(r.FLOW_AT_RATED_SPEED, "Q_r = Q", (_FLOW,)),
    Formula(
        NPSH_AT_RATED_SPEED, "NPSH_r = x_c·(nᵣ / n)²", (_CRITICAL, _SPEED, s.RATED_SPEED), only=given(s.RATED_SPEED)
    ),
    Formula(NPSH_AT_RATED_SPEED, "NPSH_r = x_c", (_CRITICAL,)),
    Formula("centrifugal.critical_at", "", (Over(_of_series, (_CRITICAL,)),)),
    Formula("centrifugal.rated_npsh", "", (*_AT_RATED, s.RATED_FLOW), words="at_rated_flow"),
    Formula(measuring.GUARANTEE.of, measuring.LINEAR, measuring.GUARANTEE.needs, words="interpolated", rows=everywhere),
)

PERFORMANCE = Formulas(["centrifugal.performance"], (POINTS, _BEST_EFFICIENCY))
CAVITATION = Formulas(["centrifugal.cavitation", "jbt8126.cavitation"], (_HEAD, _SUCTION), {"series": _of_series})
