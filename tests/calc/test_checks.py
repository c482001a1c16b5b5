"""The check builder and the verdict. Expected values follow from the definitions of the zones."""

import numpy as np
import pytest

from pumplab.calc import columns as c
from pumplab.calc.declaration import ChecklistItem
from pumplab.calc.units import parse_quantity
from tests.calc.support import Trial


def judged(write, **sections):
    trial = Trial(readings=(c.POINT,), evaluate=lambda record, out: write(out))
    return trial({}, [{"point": 1}], **sections)


@pytest.mark.parametrize(
    ("found", "zone", "passes_under"),
    [
        (9.0, "clear_pass", 3),
        (9.01, "marginal_pass", 2),
        (10.0, "marginal_pass", 2),
        (10.01, "marginal_fail", 1),
        (11.0, "marginal_fail", 1),
        (11.01, "clear_fail", 0),
    ],
)
def test_zones_and_rules(found, zone, passes_under):
    for place, rule in enumerate(("widened", "simple", "guarded")):
        document = judged(
            lambda out: out.limit("1", c.FLOW).at_most(found, 10, uncertainty=1), acceptance={"rule": rule}
        )
        assert document["checks"][0]["zone"] == zone
        assert document["verdict"] == ("pass" if place < passes_under else "fail")


@pytest.mark.parametrize(
    ("found", "limit", "options", "verdict"),
    [
        (None, 1, {}, "invalid"),
        (float("nan"), 1, {}, "invalid"),
        (np.array([]), 1, {}, "invalid"),
        (np.array([0.5, np.nan]), 1, {}, "invalid"),
        (np.array([1.5, np.nan]), 1, {}, "fail"),
        (0.5, float("nan"), {"optional": True}, "invalid"),
        (0.5, None, {}, "invalid"),
        (0.5, None, {"optional": True}, "no_limits"),
        (1, 1, {"strict": True}, "fail"),
        (0.99, 1, {"strict": True}, "pass"),
    ],
)
def test_what_cannot_be_judged_never_passes(found, limit, options, verdict):
    assert judged(lambda out: out.limit("1", c.FLOW).at_most(found, limit, **options))["verdict"] == verdict


def test_a_limit_is_inclusive_despite_unit_conversion():
    found = parse_quantity("3 bar", "pressure")
    assert found > 0.3
    assert judged(lambda out: out.limit("1", c.OUTLET_PRESSURE).at_most(found, 0.3))["verdict"] == "pass"


@pytest.mark.parametrize(
    ("found", "spread", "shown"), [(0.3000001, None, "0.3000001"), (0.30004, 0.02, "0.30004 ± 0.020")]
)
def test_a_message_never_shows_different_numbers_as_equal(found, spread, shown):
    document = judged(lambda out: out.limit("1", c.OUTLET_PRESSURE).at_most(found, 0.3, uncertainty=spread))
    assert f": {shown}\xa0MPa; required: at most 0.3\xa0MPa." in document["checks"][0]["message"]


def test_an_array_makes_one_check_on_its_worst_value():
    document = judged(lambda out: out.condition("1", c.SPEED).near(np.array([95.0, 80.0, 112.0]), 100, 10, at=str))
    assert [check["message"].partition(";")[0] for check in document["checks"]] == ["Pump speed: 80\xa0min⁻¹ (1)"]


def test_a_deviation_waives_only_a_failed_condition_of_exactly_its_clause():
    def write(out):
        out.condition("T 1.1", c.SPEED).count(2, 3)
        out.limit("T 1.1", c.FLOW).at_least(1, 2)
        out.recommendation("T 2", c.SPEED).at_most(2, 1)

    assert judged(write, deviations=[{"clause": "T 1", "reason": "agreed"}])["verdict"] == "invalid"
    document = judged(write, deviations=[{"clause": "T 1.1", "reason": "agreed"}])
    assert [check["status"] for check in document["checks"]] == ["waived", "fail", "warning"]
    assert document["verdict"] == "fail"


@pytest.mark.parametrize(
    ("answer", "status", "verdict"),
    [(None, "not_checked", "no_limits"), (True, "pass", "no_limits"), (False, "fail", "invalid")],
)
def test_checklist(answer, status, verdict):
    trial = Trial(readings=(c.POINT,), checklist=[ChecklistItem("a", "1", "term.normal")], evaluate=lambda *_: None)
    document = trial({}, [{"point": 1}], checklist={"a": answer})
    (check,) = document["checks"]
    assert (check["status"], check["needs_confirmation"], document["verdict"]) == (status, True, verdict)
