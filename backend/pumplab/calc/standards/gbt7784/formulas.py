"""The formulas behind each result of GB/T 7784."""

from dataclasses import replace

import numpy as np

from pumplab.calc import columns as c
from pumplab.calc import results as r
from pumplab.calc import settings as s
from pumplab.calc.fields import Field, Indices, Mask
from pumplab.calc.forms import log, noise
from pumplab.calc.forms.inspection import SATISFACTORY
from pumplab.calc.formulas import forms, measuring, scopes
from pumplab.calc.formulas.measuring import INLET_VELOCITY, OUTLET_VELOCITY
from pumplab.calc.formulas.model import Case, Formula, Formulas, Need, Over, as_read
from pumplab.calc.formulas.scopes import everywhere, subject, subject_readings
from pumplab.calc.standards.gbt7784 import cavitation, endurance, relief
from pumplab.calc.standards.gbt7784 import measurement as m
from pumplab.calc.standards.gbt7784.performance import RATED_POINT_FLOW
from pumplab.calc.standards.gbt7784.rules import clause, rated_differential

_CITED = {
    name: clause(number)
    for name, number in {
        "tank": "6.1.1 (1)",
        "scale": "6.1.1 (2)",
        "flow_at_rated_speed": "6.1.2 (3)",
        "strokes": "6.3.1 (9)",
        "drive": "6.3.2 (10)",
        "torque": "6.4.1 (11)",
        "motor": "6.4.2 (12)",
        "power_at_rated_speed": "6.4.3 (13)",
        "efficiency": "6.5 (14)",
        "output_power": "6.5 (15)",
        "swept": "6.6",
        "volumetric_efficiency": "6.6 (16)",
        "unit_efficiency": "6.7 (17)",
    }.items()
}
_OUTLET_GAUGE = Field("outlet_gauge", "pressure", "p₂", label=c.OUTLET_PRESSURE.label)
_INLET_GAUGE = Field("inlet_gauge", "pressure", "p₁", label=c.INLET_PRESSURE.label)
_RATINGS = (s.RATED_OUTLET_PRESSURE, s.RATED_INLET_PRESSURE)
_DIRECT_CURRENT = Formula(c.DRIVER_POWER, "P_dr = U·I / 1000", (m.VOLTAGE, m.CURRENT), clause("5.5.3"))

HIGHEST = forms.highest("gbt7784.highest", subject_readings)
MEASURING = (
    measuring.measuring(_CITED),
    [*measuring.driver_power(_CITED), measuring.per_row(_DIRECT_CURRENT, m.VOLTAGE, m.CURRENT), HIGHEST],
)
_AT_THE_DATUM = (
    as_read(_OUTLET_GAUGE, c.OUTLET_PRESSURE),
    *measuring.inlet_gauge(_INLET_GAUGE),
    *measuring.velocities(clause("6.2.2"), clause("6.2.1")),
    Formula(
        m.DISCHARGE,
        "p_d = p₂ + 10⁻⁶·ρ·[g·(z₂ + h_a2 + h_f2) + v₂² / 2]",
        (_OUTLET_GAUGE, r.DENSITY, OUTLET_VELOCITY, s.OUTLET_GAUGE_HEIGHT, *s.LINE_HEADS[2:]),
        clause("6.2.1 (4)"),
        units="MPa m",
    ),
    Formula(
        m.SUCTION,
        "p_s = p₁ + 10⁻⁶·ρ·[g·(z₁ − h_a1 − h_f1) + v₁² / 2]",
        (_INLET_GAUGE, r.DENSITY, INLET_VELOCITY, s.INLET_GAUGE_HEIGHT, *s.LINE_HEADS[:2]),
        clause("6.2.2 (5)–(7)"),
        units="MPa m",
    ),
    Formula(m.PRESSURE, "p = p_d − p_s", (m.DISCHARGE.name, m.SUCTION.name), clause("6.2.3 (8)")),
    *measuring.displacement(_CITED, m.VOLUMETRIC),
    Formula(m.RATED_OUTPUT, "P_ur = P_u·nᵣ / n", (r.OUTPUT_POWER, "speed", s.RATED_SPEED)),
    measuring.GUARANTEE,
)


def _of_scatter(column: str, text: str, number: str, words: str = "") -> Formula:
    rows = scopes.at_point(lambda case: case.out.decisive)
    return Formula(f"scatter:{column}", text, (subject,), clause(number), words=words, rows=rows, works_on="rows")


_RECORD_FORM = (
    forms.mean_of_points(f"basic_data:{r.DENSITY.label}", r.DENSITY),
    forms.mean(f"basic_data:{c.TEMPERATURE.label}", c.TEMPERATURE),
    replace(HIGHEST, of=f"basic_data:{HIGHEST.name}"),
    Formula(
        "uncertainty:*",
        "e = 100·√(Σ(∂y/∂x·e_s)² + Σ(∂y/∂x·t·s / √N)²) / y",
        (subject, measuring.STATED),
        clause("C.4 (C.6), C.5 (C.9)"),
        words="uncertainty",
    ),
    _of_scatter("count", "", "C.3", "counted"),
    _of_scatter("mean", "x̄ = Σxᵢ / N", "C.3 (C.1)"),
    _of_scatter("deviation", "s = √(Σ(xᵢ − x̄)² / (N − 1))", "C.3 (C.2)"),
    _of_scatter("random", "e_r = t·s / √N", "C.3 (C.3)", "student"),
    replace(_of_scatter("systematic", "e_s = √Σ(∂y/∂x·e_x)²", "C.4 (C.6)"), needs=(subject, measuring.STATED)),
)
POINTS = (*MEASURING, _AT_THE_DATUM, _RECORD_FORM)


def _at_rated(of: str, y: Need) -> Formula:
    formula = measuring.interpolated(of, y, m.PRESSURE, lambda case: rated_differential(case.record), *_RATINGS)
    return replace(
        formula, text=f"{formula.text}, x = p₂ᵣ − p₁ᵣ", clause=clause("4.6.10" if y is r.FLOW_AT_RATED_SPEED else "7")
    )


def _end_of_speeds(case: Case) -> int:
    return int((np.nanargmax if case.index else np.nanargmin)(case.out[c.SPEED]))


CURVE = (*POINTS, [_at_rated(RATED_POINT_FLOW.label, r.FLOW_AT_RATED_SPEED), _at_rated("gbt7784.at_rated", subject)])
RATED = (*POINTS, [forms.lowest(RATED_POINT_FLOW.label, r.FLOW_AT_RATED_SPEED, clause=clause("4.6.10"))])
_FALL = (r.REFERENCE_FLOW, r.FLOW_AT_RATED_SPEED, r.NPSH)
SUCTION = (
    *POINTS,
    [
        Formula(
            r.NPSH,
            "NPSH = 10⁶·(pₐ + p_s − pᵥ) / (ρ·g)",
            (m.SUCTION.name, measuring.VAPOUR_PRESSURE, r.DENSITY, s.BAROMETRIC_PRESSURE),
            clause("6.8 (18)"),
            units="m MPa",
        ),
        forms.reference(r.REFERENCE_FLOW, r.NPSH, r.FLOW_AT_RATED_SPEED, clause("4.6.6.3")),
        forms.fall(cavitation.NPSH_REQUIRED, 3, "x = NPSH, y = Q_r", _FALL, clause("4.6.6.3")),
        Formula(cavitation.FLOW_DROP, "δ = 100·(1 − Q_r / y₀)", _FALL[:2], clause("4.6.6.2")),
    ],
)
_DUTY = (forms.mean("duty:test_duty", subject),)
_CORRECTED = Formula(
    noise.CORRECTED_LEVEL, "L_c = L − K(ΔL)", (noise.DIFFERENCE, noise.FREQUENCY), clause("D.3.3"), words="table_d1"
)
SOUND = (*MEASURING, _DUTY, forms.sound(_CORRECTED, clause("D.4.2.4 (D.1)")))
SHAKING = (*MEASURING, _DUTY, forms.shaking(""))


def _own_temperature(case: Case, rows: Mask) -> Mask:
    return rows if case.readings.filled(c.TEMPERATURE)[rows].all() else everywhere(case, rows)


_RUNNING = (*MEASURING, measuring.liquid(_own_temperature))
LONG_RUN = (
    *_RUNNING,
    forms.LOG,
    [
        forms.counted(endurance.REPAIRS, log.EVENT, SATISFACTORY, clause=clause("4.6.2.3")),
        forms.counted("gbt7784.log.main_failure", log.EVENT, log.MAIN_PART, clause=clause("4.6.2.1")),
        forms.counted("gbt7784.strip_down.unsatisfactory", SATISFACTORY, clause=clause("4.6.2.3")),
        Formula(endurance.WEAR, "w = |x₁ − x₂|", (endurance.SIZE_BEFORE, endurance.SIZE_AFTER), clause("4.6.2.3")),
    ],
)


def _stripped(case: Case) -> Indices:
    """The strip-down is the last of the rows with a judgement."""
    readings, table = case.readings, next(each for each in case.out.tables if each.id == "strip_down")
    order = np.argsort(readings[log.AT], kind="stable")
    judged = order[(readings.equal(log.EVENT, "maintenance") & readings.filled(SATISFACTORY))[order]]
    return judged[-len(table.cells[0]) :] if table.cells else judged


LONG_RUN_TABLES = {"strip_down": scopes.listed(_stripped)}
_RELIEF = (
    HIGHEST,
    as_read(relief.OPENING, c.OUTLET_PRESSURE, scopes.among(scopes.item("lift"))),
    as_read(relief.DISCHARGING, c.OUTLET_PRESSURE, scopes.among(scopes.item("full_discharge"))),
)
_FLOW_AT = Formula("gbt7784.flow_at", "", (Over(scopes.at_point(_end_of_speeds), ("flow",)),))

PERFORMANCE = Formulas(["gbt7784.performance"], CURVE)
RATED_POINT = Formulas(["gbt7784.rated_point"], RATED)
REGULATION = Formulas(["gbt7784.regulation"], (*POINTS, [_FLOW_AT]))
CAVITATION = Formulas(["gbt7784.cavitation"], SUCTION)
RUNS = Formulas(["gbt7784.trial_run", "gbt7784.load_run"], (*_RUNNING, forms.STAGES))
ENDURANCE = Formulas(["gbt7784.endurance"], LONG_RUN, LONG_RUN_TABLES)
RELIEF = Formulas(["gbt7784.relief"], (forms.INSPECTION, _RELIEF), forms.INSPECTION_TABLES)
NOISE = Formulas(["gbt7784.noise"], SOUND)
VIBRATION = Formulas(["gbt7784.vibration"], SHAKING)
