"""The formulas of the general forms of test."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pumplab.calc import columns as c
from pumplab.calc.fields import Column, Field, Mask
from pumplab.calc.forms import inspection, log, noise, stages, vibration
from pumplab.calc.forms.cavitation import find_fall
from pumplab.calc.formulas.measuring import per_row
from pumplab.calc.formulas.model import Case, Formula, Need, Scope, as_read
from pumplab.calc.formulas.scopes import among, each_row, everywhere


def highest(of: Field | str, *needs: Need, clause: str = "", rows: Scope | None = None) -> Formula:
    return Formula(of, "y = max yᵢ", needs, clause, words="highest", rows=rows)


def lowest(of: Field | str, *needs: Need, clause: str = "", rows: Scope | None = None) -> Formula:
    return Formula(of, "y = min yᵢ", needs, clause, words="lowest", rows=rows)


def mean(of: Field | str, *needs: Need, clause: str = "", rows: Scope | None = None) -> Formula:
    """Of single rows."""
    return Formula(of, "y = Σyᵢ / N", needs, clause, words="mean", rows=rows, works_on="rows")


def mean_of_points(of: Field | str, *needs: Need) -> Formula:
    return Formula(of, "y = Σyᵢ / N", needs, words="mean_of_points")


def counted(of: Field | str, *needs: Need, clause: str = "", rows: Scope | None = None) -> Formula:
    return Formula(of, "", needs, clause, words="counted", rows=rows, works_on="rows")


def staged(*peaks: Column) -> list[Formula]:
    """`peaks` are the columns of which a stage gives the highest reading."""
    return [
        Formula(c.DURATION, "t = Σtᵢ", (c.DURATION,), words="stage_duration"),
        Formula(stages.TOTAL_DURATION, "t_Σ = Σt", ("duration",), words="total_duration"),
        *(highest(column, column) for column in peaks),
    ]


STAGES = staged(*c.TEMPERATURES, c.LEAKAGE)
INSPECTION = (counted(inspection.FINDINGS, inspection.SATISFACTORY),)
INSPECTION_TABLES = {"inspection": each_row}


def _so_far(case: Case, rows: Mask) -> Mask:
    at = case.readings[log.AT]
    return np.asarray(at <= np.fmax.reduce(at[rows], initial=-np.inf))


LOG = (
    Formula(log.RUNNING_HOURS, "t = Σ(t_stop − t_start)", (log.AT, log.EVENT), words="running", rows=_so_far),
    Formula(log.ACCUMULATED_HOURS, "t_acc = t − t_main", (log.RUNNING_HOURS, log.MAIN_PART), words="accumulated"),
    Formula(log.STOPPED_HOURS, "t_idle = (t_last − t_first) − t", (log.RUNNING_HOURS,)),
    Formula(log.PART_LIFE, "t_life = t₂ − t₁", (log.RUNNING_HOURS, log.PART), words="life", rows=everywhere),
    counted(log.STOPS, log.EVENT, log.AT),
    *(counted(each, log.EVENT) for each in (log.FAILURES, log.PART_CHANGES)),
)


def _weighted(source: str) -> Scope:
    def condition(case: Case) -> Mask:
        of_source = case.readings.equal(noise.SOURCE, "motor") == (source == "motor")
        return np.asarray(of_source & ~case.readings.filled(noise.FREQUENCY))

    return among(condition)


def sound(correction: Formula, clause: str) -> list[Formula]:
    """`correction` gives `noise.CORRECTED_LEVEL`, and `clause` the energy mean."""
    needs, text = (noise.CORRECTED_LEVEL, noise.POSITION, noise.SOURCE), "L_A = 10·lg(Σ10^(0.1·L_c) / N)"
    return [
        Formula(noise.DIFFERENCE, "ΔL = L − L_b", (noise.LEVEL, noise.BACKGROUND)),
        correction,
        Formula(noise.PUMP_LEVEL, text, needs, clause, words="energy_mean", rows=_weighted("pump")),
        Formula(noise.MOTOR_LEVEL, text, needs, clause, words="energy_mean", rows=_weighted("motor")),
    ]


def shaking(clause: str) -> list[Formula]:
    """`clause` defines the level of a velocity."""
    velocity, level, quiet = vibration.VELOCITY, vibration.VELOCITY_LEVEL, vibration.BACKGROUND_VELOCITY
    as_level = per_row(Formula(level, "L = 20·lg(v / 5·10⁻⁵)", (velocity,), clause, units="dB mm/s"), velocity)
    return [
        as_read(velocity, velocity),
        per_row(Formula(velocity, "v = 5·10⁻⁵·10^(L / 20)", (level,), clause, units="mm/s dB"), level),
        as_level,
        as_read(level, level),
        per_row(replace(as_level, of=vibration.BACKGROUND_LEVEL, needs=(quiet,)), quiet),
        as_read(vibration.BACKGROUND_LEVEL, vibration.BACKGROUND_LEVEL),
        highest(vibration.HIGHEST_VELOCITY, velocity.name),
        highest(vibration.HIGHEST_LEVEL, level.name),
    ]


def reference(
    of: Field, x: Field, y: Field, clause: str, *, curve: Scope = everywhere, upward: bool = False
) -> Formula:
    """The mean `y` of a cavitation curve's first three points."""

    def first_three(case: Case, rows: Mask) -> Mask:
        points = case.points_of(curve(case, rows))
        order = find_fall(case.out[x][points], case.out[y][points], 0, worsens_upward=upward).order
        return case.rows_of(points[order[:3]])

    return Formula(of, "y₀ = (y₁ + y₂ + y₃) / 3", (y.name, x.name), clause, words="reference", rows=first_three)


def fall(of: Field, percent: float, axes: str, needs: Sequence[Need], clause: str) -> Formula:
    """`axes` says what x and y are."""
    text = f"x_c = x₁ + (x₂ − x₁)·(y₁ − {1 - percent / 100:g}·y₀) / (y₁ − y₂), {axes}"
    return Formula(of, text, needs, clause, words="fall")
