"""The formulas behind each result of GOST 17335."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from pumplab.calc import columns as c
from pumplab.calc import results as r
from pumplab.calc import settings as s
from pumplab.calc.fields import Column, Field, Mask
from pumplab.calc.forms import log, noise, stages
from pumplab.calc.formulas import forms, measuring, scopes
from pumplab.calc.formulas.measuring import per_row
from pumplab.calc.formulas.model import Case, Formula, Formulas, Over, as_read
from pumplab.calc.formulas.scopes import among, given, subject
from pumplab.calc.record.model import Record
from pumplab.calc.standards.gost17335 import (
    cavitation,
    common,
    failures,
    observations,
    performance,
    priming_time,
    rated_point,
    regulation,
    reliability,
    run_in,
    setting,
    single_values,
    wear,
)
from pumplab.calc.standards.gost17335 import conditions as gost
from pumplab.calc.standards.gost17335 import self_priming as priming
from pumplab.calc.standards.gost17335.conditions import clause

_CITED = {
    **dict.fromkeys(("torque", "lever", "wattmeter", "motor"), clause("2.5.1.3")),
    **dict.fromkeys(("flow_at_rated_speed", "power_at_rated_speed"), clause("2.5.1.5")),
    "tank": clause("2.3.3.3"),
    **dict.fromkeys(("efficiency", "output_power"), clause("2.5.1.4")),
    **dict.fromkeys(("volumetric_efficiency", "unit_efficiency"), clause("2.5.3")),
}
_MEASURING = measuring.measuring(_CITED)
_CHARACTERISTIC = (
    *measuring.DIFFERENCE,
    *measuring.displacement(_CITED),
    Formula(
        performance.PRESSURE,
        "p = Δp + 10⁻⁶·ρ·g·(z₂ − z₁)",
        (measuring.GAUGE_DIFFERENCE, r.DENSITY, *s.GAUGE_HEIGHTS),
        clause("2.5.1.2"),
        units="MPa m",
    ),
    Formula(performance.DRIVE_CONSUMPTION, "g_d = G / P_u", ("drive_flow", r.OUTPUT_POWER), clause("2.4.4.1")),
    per_row(Formula(performance.DIVISIONS, "α = αA + αB + αC", measuring.WATTMETER, clause("2.5.1.3"))),
    as_read(c.VISCOSITY, c.VISCOSITY),
    Formula(c.VISCOSITY, "", (s.VISCOSITY,), only=given(s.VISCOSITY)),
    Formula("errors:*", "Δ = 100·√Σ(∂y/∂x·Δx)² / y", (subject, measuring.STATED), clause("2.5.2.2"), words="r10"),
    measuring.GUARANTEE,
)
_POINTS = (_MEASURING, _CHARACTERISTIC)


def _setting(varied: Callable[[Record], Column]) -> list[Formula]:
    of, by = setting.SETTING, (setting.REGULATED_BY, regulation.VARY_DRIVE)
    speed, drive = ("speed", s.RATED_SPEED, *by), ("drive_pressure", gost.RATED_DRIVE_PRESSURE, *by)
    return [
        Formula(of, "x = 100·n / nᵣ", speed, only=lambda case: varied(case.record) is c.SPEED),
        Formula(of, "x = 100·p_dr / p_drr", drive, only=lambda case: varied(case.record) is gost.DRIVE_PRESSURE),
        as_read(of, of),
    ]


def _regulated(record: Record) -> Column:
    return gost.DRIVE_PRESSURE if record.flag(regulation.VARY_DRIVE) else setting.varied(record, c.SPEED)


def _at_full_setting(case: Case) -> Mask:
    return case.rows_of(np.flatnonzero(np.abs(case.out[setting.SETTING] - 100) <= common.STEP_TOLERANCE + 1e-6))


_RATED_POINT = (
    *_setting(lambda record: setting.varied(record, setting.SETTING)),
    forms.lowest(
        rated_point.RATED_POINT_FLOW, r.FLOW_AT_RATED_SPEED, clause=clause("2.4.11.1"), rows=among(_at_full_setting)
    ),
)

_LIFT = cavitation.SUCTION_LIFT
_BY_FALL = Field("lift_at_fall", "length", label="formula.name.lift_at_fall")
_CAVITATION = (
    Formula(
        _LIFT,
        "H = −0.102·10⁶·p₁ / ρ − z₁",
        ("inlet_pressure", r.DENSITY, s.INLET_GAUGE_HEIGHT),
        clause("2.5.1.6"),
        units="m MPa",
    ),
    forms.reference(r.REFERENCE_FLOW, _LIFT, r.FLOW_AT_RATED_SPEED, clause("2.5.1.6"), upward=True),
    forms.fall(_BY_FALL, 10, "x = H, y = Q_r", (r.REFERENCE_FLOW, r.FLOW_AT_RATED_SPEED, _LIFT), clause("2.5.1.6")),
    Formula(
        cavitation.CRITICAL_LIFT, "H_c = min(x_c, H_n)", (_BY_FALL, cavitation.NOISE), clause("2.5.1.6"), words="onset"
    ),
    Formula(cavitation.ALLOWABLE_LIFT, "H_a = H_c − 0.5", (cavitation.CRITICAL_LIFT,), clause("2.5.1.6"), units="m"),
)


def _across_rated_height(case: Case, rows: Mask) -> Mask:
    rated, series = case.record.number(s.RATED_PRIMING_HEIGHT), np.array(case.out.values[priming.SERIES.name])
    scope = scopes.between(lambda _: priming.HEIGHT, lambda _: priming.AIR_AT_SUCTION.name, lambda _: rated)
    up, down = (scope(case, case.rows_of(np.flatnonzero(series == name))) for name in priming.SERIES.choices)
    return up | down


_AIR, _METERED = priming.AIR_FLOW, (priming.AIR_VOLUME, c.TIME)
_ORIFICE = (priming.ORIFICE_PRESSURE, priming.ORIFICE_FLOW)
_AT_SUCTION = (_AIR.name, "inlet_pressure", s.BAROMETRIC_PRESSURE)
_SELF_PRIMING = (
    *(replace(each, rows=scopes.or_all(scopes.has_speed)) for each in measuring.speed(_CITED)),
    as_read(_AIR, _AIR),
    per_row(Formula(_AIR, "Q_a = 3600·V / t", _METERED, clause("2.3.7"), units="m3/h m3 s"), *_METERED),
    per_row(Formula(_AIR, "Q_a = Q₀·√(Δp / 1000)", _ORIFICE, units="Pa"), priming.ORIFICE_PRESSURE),
    Formula(
        priming.AIR_AT_SUCTION,
        "Q = Q_a·pₐ / (pₐ + p₁)·nᵣ / n",
        (*_AT_SUCTION, "speed", s.RATED_SPEED),
        clause("2.5.1.7"),
        only=lambda case: bool(scopes.has_speed(case).any()),
    ),
    Formula(priming.AIR_AT_SUCTION, "Q = Q_a·pₐ / (pₐ + p₁)", _AT_SUCTION, clause("2.5.1.7")),
    Formula(priming.HEIGHT, "h = −10330·p₁ / (pₐ·ρ)", (*_AT_SUCTION[1:], r.DENSITY), clause("2.5.1.8"), units="m"),
    Formula(
        priming.AIR_AT_RATED,
        measuring.LINEAR,
        (priming.AIR_AT_SUCTION, priming.HEIGHT, s.RATED_PRIMING_HEIGHT),
        clause("2.5.5.4"),
        words="both_series",
        rows=_across_rated_height,
    ),
    Formula(
        priming.ALLOWABLE_DURATION,
        "t_a = max tᵢ, h ≥ 0.95·hᵣ",
        (priming.ON_AIR, priming.HEIGHT, s.RATED_PRIMING_HEIGHT),
        clause("2.4.7.3"),
        rows=scopes.points_with(priming.ON_AIR),
    ),
)

_LEAK = (single_values.LEAKED, single_values.COLLECTED_FOR)
_LEAKAGE = (
    per_row(Formula(single_values.LEAKAGE, "q = V / t", _LEAK, clause("2.3.8")), *_LEAK),
    as_read(single_values.LEAKAGE, single_values.LEAKAGE),
    forms.highest(single_values.LEAKAGE.label, single_values.LEAKAGE.name, clause=clause("2.3.8")),
)
_SINGLE_VALUES = (
    forms.highest(single_values.HIGHEST_PRESSURE.label, single_values.PEAK.name, clause=clause("2.4.12")),
    forms.highest(priming_time.PRIMING_TIME, priming_time.TIME, priming_time.PRIMED, clause=clause("2.4.13.1")),
)
_RUN_IN = (
    *forms.staged(common.PART_TEMPERATURE, c.TEMPERATURE),
    forms.counted(run_in.STAGES, stages.STAGE, clause=clause("2.4.3.2")),
    forms.highest("gost17335.hottest_part", common.PART_TEMPERATURE, clause=clause("2.4.3.1")),
)
_CORRECTED = Formula(noise.CORRECTED_LEVEL, "L_c = L + 10·lg(1 − 10^(−0.1·ΔL))", (noise.DIFFERENCE,))


def _events(*names: str) -> Callable[[Case, Mask], Mask]:
    return lambda case, rows: case.readings.equal(log.EVENT, *names)


def _of_piece(case: Case, rows: Mask) -> Mask:
    piece = case.out.results["wear"][case.index]
    wanted = [(piece[each.name] or "").casefold() for each in (log.PART, wear.FEATURE)]
    pairs = zip(case.readings.texts(log.PART), case.readings.texts(wear.FEATURE), strict=True)
    return np.array([[(text or "").casefold() for text in pair] == wanted for pair in pairs], dtype=bool)


_LOW_FLOW = Field("low_flow", label=observations.LEAST_FLOW.label)
_HIGH_LEAKAGE = Field("high_leakage", label=common.MOST_LEAKAGE.label)
_LIMITS = Over(_events("reading"), (_LOW_FLOW, _HIGH_LEAKAGE))
_TIMES = (log.RUNNING_HOURS, log.FAILURES)
_SOUND, _SIZE = (reliability.SOUND_HOURS, log.FAILURES), (wear.SIZE, log.PART, wear.FEATURE)
_WEAR = clause("2.4.17.2")
_RELIABILITY = (
    Formula(
        _LOW_FLOW, "Q_r ≤ Q_min", (r.FLOW_AT_RATED_SPEED, observations.LEAST_FLOW), only=given(observations.LEAST_FLOW)
    ),
    Formula(_HIGH_LEAKAGE, "q > q_max", (c.LEAKAGE, common.MOST_LEAKAGE), only=given(common.MOST_LEAKAGE)),
    Formula(log.FAILURES, "r", (log.EVENT, log.AT, failures.KIND, _LIMITS), clause("2.4.17.3"), words="failures"),
    Formula(reliability.SOUND_HOURS, "t_s = t − t_out", (log.RUNNING_HOURS, _LIMITS), words="sound_hours"),
    Formula(reliability.MTBF, "T₀ = t_s / r", _SOUND),
    Formula(
        "gost17335.mtbf_bound_at", "T_low = 2·t_s / χ²(γ; 2·r + 2)", (*_SOUND, reliability.CONFIDENCE), words="bound"
    ),
    Formula(reliability.SERVICE_LIFE, "", (_SOUND[0], reliability.OVERHAUL), clause("2.4.18.4"), words="overhaul"),
    Formula("failures:running_hours", "", _TIMES),
    Formula(observations.SINCE_FAILURE, "Δt = t₂ − t₁", _TIMES, words="since_failure"),
    forms.mean(observations.RESTORATION, observations.WORK_TIME, log.FAILURES),
    forms.mean(observations.MEAN_TEMPERATURE, c.TEMPERATURE),
    Formula(wear.BEFORE, "x₁", _SIZE, _WEAR, words="first_size"),
    Formula(wear.AFTER, "x₂", _SIZE, _WEAR, words="last_size"),
    Formula(wear.WEAR, "w = |x₂ − x₁|", (wear.BEFORE, wear.AFTER), _WEAR),
    Formula("wear:running_hours", "Δt = t₂ − t₁", (log.RUNNING_HOURS, *_SIZE[1:]), words="between_sizes"),
    forms.lowest("wear:wear_limit", wear.MOST_WEAR),
)

PERFORMANCE = Formulas(["gost17335.performance"], _POINTS)
REGULATION = Formulas(["gost17335.regulation"], (*_POINTS, _setting(_regulated)))
RATED_POINT = Formulas(["gost17335.rated_point"], (*_POINTS, _RATED_POINT))
CAVITATION = Formulas(["gost17335.cavitation"], (*_POINTS, _CAVITATION))
SELF_PRIMING = Formulas(["gost17335.self_priming"], (_MEASURING, _SELF_PRIMING))
RELIABILITY = Formulas(["gost17335.reliability"], (*_POINTS, forms.LOG, _RELIABILITY), {"wear": _of_piece})
RUN_IN = Formulas(["gost17335.run_in"], (_MEASURING, _RUN_IN))
LEAKAGE = Formulas(["gost17335.leakage"], (_MEASURING, _LEAKAGE))
SINGLE_VALUES = Formulas(
    ["gost17335.protection", "gost17335.priming_time", "gost17335.mass"], (measuring.speed(_CITED), _SINGLE_VALUES)
)
NOISE = Formulas(["gost17335.noise"], (forms.sound(_CORRECTED, ""),))
VIBRATION = Formulas(["gost17335.vibration"], (forms.shaking(clause("2.4.8.3")),))
INSPECTIONS = Formulas(
    [f"gost17335.{name}" for name in ("inspection", "safety", "maintainability", "additional")],
    (forms.INSPECTION,),
    forms.INSPECTION_TABLES,
)
