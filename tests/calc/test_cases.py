"""The worked cases that ship with the package, run as `pumplab validate` runs them.

Their expected values were computed independently.
"""

import pytest

from pumplab.validation.worked_cases import REFUSED, run_case, shipped_cases
from tests.calc.support import evaluated, refused


@pytest.mark.parametrize("case", shipped_cases(), ids=lambda case: case.name)
def test_case_agrees_and_has_its_words(case):
    result = run_case(case)
    assert result.differences == []
    assert result.passed
    (refused if result.expected == REFUSED else evaluated)(case.read()["record"])
