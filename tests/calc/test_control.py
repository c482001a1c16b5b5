"""Control limits and run rules, against a calculation by other means: NumPy for the limits, patterns of letters for
the rules. The values of the single cases are worked by hand."""

import re

import numpy as np
import pytest
from scipy import integrate, stats

from pumplab.calc.control import D2, Limits, limits_of, signals


def by_letters(values, centre, sigma):
    """Each rule as a pattern over a string with one letter for each value."""
    values, found = np.array(values), [set() for _ in values]
    patterns = {"beyond": (3, "x"), "two_of_three": (2, "x.?x"), "run": (0, "x{8}")}
    patterns["four_of_five"] = (1, "(xxxx|x.xxx|xx.xx|xxx.x)")
    for side in (1, -1):
        texts = {rule: (side * (values - centre) > k * sigma, pattern) for rule, (k, pattern) in patterns.items()}
        texts["trend"] = (np.append(False, side * np.diff(values) > 0), "x{5}")
        for rule, (marks, pattern) in texts.items():
            text = "".join("x" if mark else "o" for mark in marks)
            for end in range(len(text)):
                if re.search(pattern + "$", text[: end + 1]):
                    found[end].add(rule)
    return found


def test_d2_is_the_mean_range_of_two_normal_values():
    mean_range, _ = integrate.quad(lambda x: 1 - stats.norm.cdf(x) ** 2 - stats.norm.sf(x) ** 2, -10, 10)
    assert round(mean_range, 3) == D2


def test_limits_and_signals_agree_with_an_independent_calculation():
    random, seen = np.random.default_rng(6), set()
    for _ in range(60):
        values = random.normal(50, 0.4, 45) + random.normal(0, 0.1) * np.clip(np.arange(45) - 20, 0, None)
        centre, sigma = values[:20].mean(), np.abs(np.diff(values[:20])).mean() / 1.128
        limits = limits_of(values[:20].tolist())
        assert (limits.low, limits.high) == pytest.approx((centre - 3 * sigma, centre + 3 * sigma), rel=1e-12)
        found = [set(rules) for rules in signals(values.tolist(), limits)]
        assert found == by_letters(values, centre, sigma)
        seen = seen.union(*found)
    assert len(seen) == 5


@pytest.mark.parametrize(
    ("values", "last"),
    [
        ([3.0], []),
        ([-3.01], ["beyond"]),
        ([2.1, -2.1], []),
        ([2.1, 0.0, 2.1], ["two_of_three"]),
        ([2.1, 0.0, 0.0, 2.1], []),
        ([1.1, 1.1, 0.0, 1.1, 1.1], ["four_of_five"]),
        ([-0.1] * 7, []),
        ([-0.1] * 8, ["run"]),
        ([0.0] * 9, []),
        ([0.3, 0.2, 0.1, 0.0, -0.1, -0.2], ["trend"]),
        ([0.3, 0.2, 0.1, 0.1, -0.1, -0.2], []),
    ],
)
def test_each_rule_at_its_edge(values, last):
    assert signals(values, Limits(0.0, 1.0))[-1] == last


def test_too_few_values_or_no_scatter_give_no_limits():
    assert limits_of([1.0, 2.0, 1.0, 2.0]) is None
    assert limits_of([0.1 + 0.2, 0.3] * 5) is None
    assert limits_of([0.0] * 5) is None
