import numpy as np
import pytest

from pumplab.calc.curves import interpolate, robust_fit
from pumplab.calc.liquids import water_density, water_vapour_pressure
from pumplab.calc.steps import match_steps
from pumplab.calc.uncertainty import random_uncertainty, student_t


def test_students_t_against_published_tables():
    assert student_t(np.array([1, 2, 4, 9, 29, 1e6])) == pytest.approx(
        [12.706, 4.303, 2.776, 2.262, 2.045, 1.960], abs=5e-4
    )
    assert random_uncertainty(np.array([np.nan, 2.0]), np.array([1.0, 4.0])) == pytest.approx([0, 3.182], abs=5e-4)


@pytest.mark.parametrize(
    ("celsius", "density", "kilopascals"),
    [(0, 999.8, 0.611), (35, 994.0, 5.630), (70, 977.8, 31.16), (120, 943.1, 198.7)],
)
def test_water_against_published_tables(celsius, density, kilopascals):
    assert water_density(celsius) == pytest.approx(density, abs=0.07)
    assert water_vapour_pressure(celsius) * 1e3 == pytest.approx(kilopascals, rel=0.0031)


def test_interpolation_averages_repeats_and_stays_in_range():
    x, y = np.array([1.0, 3.0, 1.0, np.nan]), np.array([1.0, 6.0, 3.0, 9.0])
    assert [interpolate(x, y, at) for at in (0.99, 1, 2, 3, 3.01)] == [None, 2, 4, 6, None]


def test_a_robust_fit_ignores_a_stray_point():
    x = np.arange(12.0)
    true = 30 - 0.1 * x**2
    y = true + 0.05 * np.cos(7 * x) + 8 * (x == 7)
    assert robust_fit(x, y, 3)(x) == pytest.approx(np.polyval(np.polyfit(x[x != 7], y[x != 7], 3), x), abs=0.01)


def test_each_step_needs_a_point_of_its_own():
    assert match_steps(np.array([102.0]), [100, 105], 5) == [0, None]
    assert match_steps(np.array([96.0, 100.0]), [100, 105], 5) == [0, 1]
    assert match_steps(np.array([94.9, np.nan]), [100], 5) == [None]
