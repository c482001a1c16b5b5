"""The worked cases that ship with the package. Their expected values were computed independently."""

import pytest

from pumplab.calc.catalogue import procedures
from tests.calc.support import CASES, evaluated, refused

COMPUTED = [name for name, case in CASES.items() if "expect" in case and case["record"]["procedure"] in procedures()]


def compare(want, got, where):
    if isinstance(want, dict):
        assert want.keys() == got.keys() if where.endswith(".zones") else want.keys() <= got.keys(), where
        for key in want:
            compare(want[key], got[key], f"{where}.{key}")
    elif isinstance(want, list):
        assert len(want) == len(got), where
        for index, pair in enumerate(zip(want, got, strict=True)):
            compare(*pair, f"{where}[{index}]")
    elif isinstance(want, int | float):
        # The cases admit the printed table of Student's t, 9550 for 30000/π, and either IAPWS formulation.
        floor = 2e-3 if where.endswith((".stability", ".repeatability", ".linearity")) else 1e-12
        assert got == pytest.approx(want, rel=5e-3 if ".uncertainty." in where else 3e-4, abs=floor), where
    else:
        assert got == want, where


@pytest.mark.parametrize("name", COMPUTED)
def test_computed_case(name):
    case = CASES[name]
    document = evaluated(case["record"])
    compare(case["expect"], document, name)
    failed = [check["clause"] for check in document["checks"] if check["status"] == "fail"]
    assert all(any(clause.startswith(wanted) for clause in failed) for wanted in case["failed_clauses"])


@pytest.mark.parametrize("name", [name for name, case in CASES.items() if "refused" in case])
def test_refused_case(name):
    text = refused(CASES[name]["record"])
    assert [word for word in CASES[name]["refused"] if word not in text] == []
