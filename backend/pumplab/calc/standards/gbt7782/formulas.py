"""The formulas behind each result of GB/T 7782, on top of those of GB/T 7784, which 6.4.1 to 6.4.5 bring in."""

from dataclasses import replace

import numpy as np

from pumplab.calc import columns as c
from pumplab.calc import results as r
from pumplab.calc import settings as s
from pumplab.calc.fields import Field, Indices, Mask, Setting
from pumplab.calc.forms import log
from pumplab.calc.formulas import forms, measuring, scopes
from pumplab.calc.formulas.measuring import per_row
from pumplab.calc.formulas.model import Case, Formula, Formulas, Need, Over, as_read
from pumplab.calc.formulas.scopes import among, at_point, everywhere, given, item, subject
from pumplab.calc.standards.gbt7782 import (
    accuracy,
    cavitation,
    cleanliness,
    endurance,
    parts,
    performance,
    ratings,
    relief,
)
from pumplab.calc.standards.gbt7782 import calibration as cal
from pumplab.calc.standards.gbt7782 import stroke_adjustment as stroke
from pumplab.calc.standards.gbt7782.common import clause
from pumplab.calc.standards.gbt7784 import formulas as general
from pumplab.calc.standards.gbt7784.cavitation import NPSH_REQUIRED
from pumplab.calc.standards.gbt7784.noise import MOST_NOISE
from pumplab.calc.standards.gbt7784.vibration import MOST_VIBRATION

_RATE = Field("leakage_rate", "leakage", label=c.LEAKAGE.label)
_COLLECTED = (performance.COLLECTED, performance.COLLECTING_TIME)
_LEAKAGE = (
    as_read(_RATE, c.LEAKAGE),
    per_row(Formula(_RATE, "q = V / t", _COLLECTED), *_COLLECTED),
    Formula(performance.PACKING_LEAKAGE.label, "y = max yᵢ", (_RATE,), clause("5.3.3"), words="rated_leakage"),
)


def _steady(case: Case) -> Mask:
    return case.readings.equal(accuracy.SERIES, "steady")


def _of_readings(of: Field, text: str, number: str, *needs: Need, words: str = "") -> Formula:
    return Formula(of, text, needs, clause(number), words=words, works_on="rows")


def _as_listed(case: Case) -> Indices:
    return np.lexsort((~_steady(case), case.point_of_row))


_SINGLE, _MARK, _FULL_STROKE = r.FLOW_AT_RATED_SPEED, accuracy.STROKE, at_point(lambda case: 0)
_LINE = (accuracy.SLOPE, accuracy.INTERCEPT, _MARK)
_FITTED = Over(everywhere, (_SINGLE, _MARK))
_OFF_LINE = (_SINGLE, cal.CALIBRATED_FLOW, accuracy.MAX_FLOW)
_STEADY = Over(among(_steady), (_SINGLE,))
_ACCURACY = (
    *measuring.liquid(everywhere),
    per_row(
        Formula(_SINGLE, "Q_r = Q·nᵣ / n", ("flow", "speed", s.RATED_SPEED), clause("6.4.1"), only=scopes.has_speed)
    ),
    per_row(Formula(_SINGLE, "Q_r = Q", ("flow",))),
    forms.mean(accuracy.MEAN_FLOW, _SINGLE),
    forms.counted(accuracy.STEADY_COUNT, _STEADY),
    forms.counted(accuracy.REPEAT_COUNT, _SINGLE, rows=among(lambda case: ~_steady(case))),
    _of_readings(accuracy.MAX_FLOW, "Q_max = ΣQ_r / K, S = 100 %", "6.4.9.1 (8)", Over(_FULL_STROKE, (_SINGLE,))),
    _of_readings(accuracy.SLOPE, "K_c = Σ(S − S̄)·(Q_r − Q̄) / Σ(S − S̄)²", "6.4.8 (6)", _FITTED, words="least_squares"),
    _of_readings(accuracy.INTERCEPT, "Q_cs = Q̄ − K_c·S̄", "6.4.8 (5)", accuracy.SLOPE),
    Formula(cal.CALIBRATED_FLOW, "Q_c = K_c·S + Q_cs", _LINE, clause("6.4.8 (4)")),
    _of_readings(
        cal.STABILITY,
        "E_s = 100·(max Q_r − min Q_r) / (2·Q_max)",
        "6.4.9.1 (7)",
        *(_STEADY, accuracy.MAX_FLOW),
        words="steady",
    ),
    _of_readings(
        cal.REPEATABILITY, "E_n = 100·(max Q_r − min Q_r) / (2·Q_max)", "6.4.9.2 (9)", _SINGLE, accuracy.MAX_FLOW
    ),
    _of_readings(cal.LINEARITY, "E_L = 100·(Q_r − Q_c) / Q_max", "6.4.9.3 (10)", *_OFF_LINE, words="farthest_flow"),
    _of_readings(accuracy.DEPARTURE, "δ = 100·(Q_r − Q_c) / Q_max", "6.4.9.3 (10)", *_OFF_LINE),
    Formula("gbt7782.at_full_stroke", "", (subject,), rows=_FULL_STROKE),
    Formula(
        "gbt7782.adjustable_range",
        "",
        (cal.STABILITY, cal.REPEATABILITY, cal.LINEARITY),
        clause("6.4.9.4"),
        words="range",
    ),
)


def _basis(site: Setting, like: Field, *others: Formula) -> list[Formula]:
    """The installation's value, or else one of `others`, or else the test's."""
    of = Field(site.path, site.dimension, unit=site.unit, label=like.label)
    of_test = [Formula(of, "", (like,), only=given(like))] if isinstance(like, Setting) else []
    ways = [replace(each, of=of) for each in others]
    return [Formula(of, "", (site,), only=given(site)), *ways[:1], *of_test, *ways[1:]]


def _of_water(text: str) -> list[Formula]:
    formula = Formula("", text, (cavitation.SITE_TEMPERATURE.path, s.LIQUID_NAME), "IAPWS-IF97", words="water")
    return [replace(formula, only=given(cavitation.SITE_TEMPERATURE)), formula]


_SITE: list[Need] = [NPSH_REQUIRED, *(each.path for each in cavitation.SITE if each is not cavitation.SITE_TEMPERATURE)]
_AVAILABLE, _NEEDED = "10⁶·(pₐ − pᵥ) / (ρ·g)", "(NPSHr + h_f1 + h_a1)"
_WHOLE_CURVE = Over(everywhere, (NPSH_REQUIRED,))
_AT_CRITICAL = measuring.interpolated(
    "gbt7782.at_critical", subject, r.NPSH, lambda case: case.out.results[NPSH_REQUIRED.name], _WHOLE_CURVE
)
_SUCTION = (
    *_basis(cavitation.SITE_BAROMETER, s.BAROMETRIC_PRESSURE),
    *_basis(cavitation.SITE_FRICTION, s.INLET_FRICTION_HEAD),
    *_basis(cavitation.SITE_ACCELERATION, s.INLET_ACCELERATION_HEAD),
    *_basis(cavitation.SITE_TEMPERATURE, c.TEMPERATURE, forms.mean("", c.TEMPERATURE)),
    *_basis(cavitation.SITE_DENSITY, s.DENSITY, *_of_water("ρ = ρ(T)")),
    *_basis(cavitation.SITE_VAPOUR_PRESSURE, s.VAPOUR_PRESSURE, *_of_water("pᵥ = pᵥ(T)")),
    Formula(cavitation.SUCTION_LIFT, f"h_max = {_AVAILABLE} − {_NEEDED}", _SITE, clause("6.4.6 (1)"), units="m MPa"),
    Formula(cavitation.FLOODED_HEAD, f"h_min = {_NEEDED} − {_AVAILABLE}", _SITE, clause("6.4.7 (3)"), units="m MPa"),
    Formula("suction_lift:gbt7782.of_test", "", (subject,)),
    replace(_AT_CRITICAL, clause=clause("6.5.3")),
)

_RESIDUE, _WEIGHED = cleanliness.RESIDUE, (cleanliness.GROSS, cleanliness.TARE)
_CLEANLINESS = (
    as_read(_RESIDUE, _RESIDUE),
    per_row(Formula(_RESIDUE, "m = m_gross − m_tare", _WEIGHED, clause("6.2.12")), *_WEIGHED),
    Formula(_RESIDUE.label, "m_Σ = Σm", (_RESIDUE.name,), clause("6.2.12")),
    Formula("gbt7782.limit", "", (cleanliness.AGREED_RESIDUE, ratings.FRAME), clause("5.2.3"), words="agreed_wins"),
)

_CHANGES = (log.RUNNING_HOURS, endurance.WEAR_PART, log.MAIN_PART)
_LIVES = (
    as_read(performance.PACKING_LEAKAGE.label, c.LEAKAGE),
    Formula(
        endurance.LEAST_LIFE,
        "",
        (s.RATED_OUTLET_PRESSURE, s.LIQUID_NAME, endurance.AGREED_LIFE),
        clause("5.4.1"),
        words="from_table",
    ),
    Formula(endurance.SHORTEST_LIFE, "t_life = min(t₂ − t₁)", _CHANGES, clause("5.4.1"), words="life"),
    Formula(endurance.IN_SERVICE, "", _CHANGES[:2], clause("5.4.1"), words="in_service"),
    Formula("gbt7782.life_of", "", (endurance.SHORTEST_LIFE, endurance.IN_SERVICE), words="life"),
    Formula("gbt7782.overhaul_life", "", _CHANGES[::2], clause("5.4.2"), words="overhaul"),
)

_CHAMBER = among(item("chamber"))
_RELIEF = (
    as_read("gbt7782.chamber_opening", relief.OPENING, _CHAMBER),
    as_read(ratings.MOST_OPENING.label, relief.OPENING, _CHAMBER),
    forms.mean("gbt7782.mean_opening", relief.OPENING, rows=_CHAMBER),
    Formula(relief.RESEATING_RATIO, "k = 100·p_close / p_open", (relief.RESEATING, relief.OPENING), clause("5.2.4")),
    forms.lowest(relief.RESEATING_RATIO.label, relief.RESEATING_RATIO, rows=_CHAMBER),
    Formula(
        ratings.LINE_VALVE.label, "", (s.RATED_OUTLET_PRESSURE, ratings.LINE_VALVE), clause("6.1.7"), words="from_table"
    ),
)


def _first_set(case: Case, rows: Mask) -> Mask:
    marks = case.readings[c.STROKE]
    return np.isin(marks, marks[rows]) & item("setting")(case) & case.readings.filled(stroke.TRAVEL)


def _set_again(case: Case) -> Mask:
    marks, measured = case.readings[c.STROKE], case.readings.filled(stroke.TRAVEL)
    return np.isin(marks, marks[measured & item("setting")(case)]) & item("repeat")(case) & measured


def _against_mark(case: Case) -> Mask:
    marked = case.readings.filled(c.STROKE) | item("zero")(case)
    return np.asarray(marked & case.readings.filled(stroke.TRAVEL) & np.logical_not(item("repeat")(case)))


_TRAVEL = (stroke.TRAVEL, c.STROKE, s.STROKE_LENGTH)
_AGAIN = (*_TRAVEL, Over(_first_set, _TRAVEL))
_STROKE = (
    Formula(stroke.ERROR, "δ = 100·(l − l₀) / s", _AGAIN, clause("5.1.7"), words="setting_travel", only=_set_again),
    Formula(stroke.ERROR, "δ = 100·l / s − S", _TRAVEL, clause("5.1.6, 5.1.7"), only=_against_mark),
    as_read(stroke.ERROR, stroke.ERROR),
    *(
        Formula(f"gbt7782.{name}_error", "", (stroke.ERROR.name,), words="farthest", rows=among(item(name)))
        for name in ("zero", "setting", "repeat", "handwheel")
    ),
)

_LOWEST_FLOW = at_point(lambda case: int(np.argmin(case.out[r.FLOW_AT_RATED_SPEED])))
_SPECIAL = (
    forms.lowest(r.FLOW_AT_RATED_SPEED.label, r.FLOW_AT_RATED_SPEED, clause=clause("5.3.8")),
    Formula(c.TEMPERATURE.label, "", ("temperature",), words="lowest_flow", rows=_LOWEST_FLOW),
)


def _required(number: str, *needs: Setting) -> list[Formula]:
    return [Formula(parts.REQUIRED_PRESSURE, "", (s.RATED_OUTLET_PRESSURE, *needs), clause(number), words="from_table")]


def _limit(number: str, *needs: Setting) -> list[Formula]:
    return [Formula("gbt7782.limit", "", needs, clause(number), words="stricter")]


_ITEMS = forms.INSPECTION_TABLES
PERFORMANCE = Formulas(["gbt7782.performance"], (*general.CURVE, _LEAKAGE))
RATED_POINT = Formulas(["gbt7782.rated_point"], (*general.RATED, _LEAKAGE))
ACCURACY = Formulas(
    ["gbt7782.accuracy"], (*general.MEASURING, _ACCURACY), {"single_readings": scopes.listed(_as_listed)}
)
CAVITATION = Formulas(["gbt7782.cavitation"], (*general.SUCTION, _SUCTION))
CLEANLINESS = Formulas(["gbt7782.cleanliness"], (_CLEANLINESS,), {"portions": scopes.each_row})
ENDURANCE = Formulas(["gbt7782.endurance"], (*general.LONG_RUN, _LIVES), general.LONG_RUN_TABLES)
NOISE = Formulas(
    ["gbt7782.noise"], (*general.SOUND, _limit("5.3.6", s.RATED_POWER, s.RATED_OUTLET_PRESSURE, MOST_NOISE))
)
VIBRATION = Formulas(["gbt7782.vibration"], (*general.SHAKING, _limit("5.3.7", ratings.FRAME, MOST_VIBRATION)))
PARTS = Formulas(
    ["gbt7782.hydrostatic", "gbt7782.valve_seat"],
    (forms.INSPECTION, _required("5.2.2", ratings.HYDROSTATIC_PRESSURE)),
    _ITEMS,
)
RELIEF = Formulas(["gbt7782.relief"], (forms.INSPECTION, _RELIEF), _ITEMS)
STROKE_ADJUSTMENT = Formulas(["gbt7782.stroke_adjustment"], (forms.INSPECTION, _STROKE), _ITEMS)
RUNS = Formulas(
    ["gbt7782.no_load", "gbt7782.loading", "gbt7782.overpressure"],
    (*general.MEASURING, forms.STAGES, _required("6.2.11.2")),
)
SPECIAL = Formulas(["gbt7782.special"], (*general.POINTS, _SPECIAL))
