"""Limits are from the standard's text, hours are worked by hand, and the bounds come from published χ² tables."""

import random
from datetime import UTC, datetime, timedelta

import pytest

from pumplab.calc.standards.gost17335.failures import hours_per_bound
from pumplab.presentation.guide import build_guide
from tests.calc.support import changed, checks, evaluated, make_record, statuses

UNITS = {"flow": "m3/h", "speed": "rpm", "outlet_pressure": "MPa", "leakage": "L/h", "temperature": "degC"}
UNITS |= {"size": "mm", "wear_limit": "mm", "labour": "h", "duration": "h"}
REPAIR = {"cause": "Worn bush", "action": "Bush changed", "labour": 2, "duration": 1.5}
DETERMINATIVE = {"reliability_test": "determinative"}


def row(hour, event, **cells):
    at = datetime(2026, 1, 1, tzinfo=UTC) + timedelta(hours=hour)
    return {"at": at.isoformat(), "event": event, **cells}


def reading(hour, **cells):
    return row(hour, "reading", **{"flow": 20, "speed": 1000, "outlet_pressure": 2, "temperature": 20, **cells})


def log(*middle, end=1000, size=49.9, limits=None, last=None, **sections):
    rows = [
        row(-1, "inspection", part="Bush", size=50, wear_limit=0.1),
        row(0, "start"),
        reading(0),
        *middle,
        reading(end),
        row(end, "stop", **(last or {})),
        row(end + 1, "inspection", part="bush", size=size),
    ]
    record = make_record(
        "gost17335.reliability",
        UNITS,
        rows,
        pump={"rated_speed": "1000 rpm", "rated_outlet_pressure": "2 MPa"},
        liquid={"name": "water"},
        acceptance={"limits": {"flow_at_failure": "18 m3/h", "mtbf": "200 h", **(limits or {})}},
    )
    return changed(record, **sections)


def failure(hour, idle=0, **cells):
    return row(hour, "failure", **{**REPAIR, **cells}), row(hour + idle, "start")


@pytest.mark.parametrize(
    ("failures", "confidence", "chi_square"), [(0, 90, 4.605), (1, 90, 7.779), (2, 95, 12.592), (4, 80, 13.442)]
)
def test_the_bound_agrees_with_the_chi_square_table(failures, confidence, chi_square):
    assert 2 * hours_per_bound(failures, confidence) == pytest.approx(chi_square, abs=5e-4)


def test_mean_time_between_failures():
    document = evaluated(log(*failure(300, 24), *failure(724, 0), end=1024, limits={"confidence": "95 %"}))
    results = document["results"]
    assert (results["running_hours"], results["failures"], results["failure_hours"]) == (1000, 2, [300, 700])
    assert (results["mean_time_between_failures"], results["mean_restoration_time"]) == (500, 1.5)
    assert results["mtbf_lower_bound"] == pytest.approx(2000 / 12.592, rel=1e-4)
    assert document["verdict"] == "fail"
    table = next(table for table in document["tables"] if table["id"] == "failures")
    assert [cells[:3] for cells in table["rows"]] == [[1, 300, 300], [2, 700, 400]]


@pytest.mark.parametrize(
    ("middle", "limits", "verdict"),
    [
        ((), {"mtbf": "434 h"}, "pass"),
        ((), {"mtbf": "435 h"}, "invalid"),
        (failure(300), {"mtbf": "257 h"}, "pass"),
        (failure(300), {"mtbf": "258 h"}, "fail"),
        ((), {"mtbf": None}, "invalid"),
        ((), {"mtbf": None, "failures": 0}, "invalid"),
        ((), {"mtbf": None, "failures": 0, "test_hours": "1000 h"}, "pass"),
        (failure(300), {"mtbf": None, "failures": 0, "test_hours": "1000 h"}, "fail"),
        ((), {"test_hours": "1000.1 h"}, "invalid"),
        ((reading(10, flow=17),), {"mtbf": None, "failures": 1, "test_hours": "1000 h"}, "invalid"),
        ((), {"flow_at_failure": None}, "invalid"),
        ((), {"leakage": "1 L/h"}, "invalid"),
        ((reading(500),), {"reading_interval": "500 h"}, "pass"),
        ((reading(501),), {"reading_interval": "500 h"}, "invalid"),
        ((reading(500, flow=None),), {}, "invalid"),
        ((row(5, "start"),), {}, "invalid"),
        ((), {"service_life": "1000 h"}, "pass"),
        ((), {"service_life": "1001 h"}, "invalid"),
        ((row(900, "maintenance", overhaul_needed=True),), {"service_life": "901 h"}, "fail"),
    ],
)
def test_control_test(middle, limits, verdict):
    assert evaluated(log(*middle, limits=limits))["verdict"] == verdict


@pytest.mark.parametrize(("hours", "status"), [(250, "pass"), (249.9, "fail")])
def test_an_acceptance_test_runs_250_hours(hours, status):
    assert statuses(evaluated(log(end=hours, options={"test_kind": "acceptance"})), "1.3.3") == [status]


@pytest.mark.parametrize(
    ("middle", "failures", "sound_hours"),
    [
        ((reading(400, flow=18.01),), 0, 1000),
        ((reading(400, flow=18), reading(450, flow=17), reading(500)), 1, 500),
        ((reading(400, flow=17.5, speed=950),), 0, 1000),
        ((reading(400, flow=17), *failure(400), reading(400)), 1, 600),
        ((reading(400, flow=17), *failure(410, failure_kind="sudden"), reading(420)), 2, 580),
        ((*failure(100), reading(400, flow=17), reading(410), reading(600, flow=17), reading(610)), 3, 390),
    ],
)
def test_reaching_the_limit_is_a_failure_logged_or_not(middle, failures, sound_hours):
    """Computed independently: of 1000 h, those from the last good reading (at 0 h) to the next good one are lost."""
    results = evaluated(log(*middle))["results"]
    assert (results["failures"], results["sound_hours"]) == (failures, sound_hours)


@pytest.mark.parametrize(("leakage", "failures"), [(1, 0), (1.01, 1)])
def test_leakage_beyond_its_limit_is_a_failure(leakage, failures):
    record = log(reading(400, leakage=leakage), limits={"leakage": "1 L/h"})
    assert evaluated(record)["results"]["failures"] == failures


@pytest.mark.parametrize(
    ("options", "percent", "clause"),
    [
        ({}, 10, "2.4.17.1"),
        ({"in_service": True}, 10, "2.4.17.1"),
        (DETERMINATIVE, 10, "2.4.18.1"),
        ({**DETERMINATIVE, "in_service": True}, 20, "2.4.18.1"),
    ],
)
def test_the_duty_stays_near_the_rated_one(options, percent, clause):
    for beyond, status in ((0, "pass"), (0.1, "fail")):
        share = (percent + beyond) / 100
        middle = reading(500, speed=1000 * (1 - share), outlet_pressure=2 * (1 + share))
        assert statuses(evaluated(log(middle, options=options)), clause) == [status, status]


@pytest.mark.parametrize(("size", "verdict"), [(49.9, "pass"), (50.1, "pass"), (49.899, "fail"), (None, "invalid")])
def test_wear(size, verdict):
    assert evaluated(log(size=size))["verdict"] == verdict


def test_a_changed_part_wears_from_its_own_first_size():
    change = [row(500, "stop"), row(500, "inspection", part="Bush", size=49.92), row(500, "part_change", part="Bush")]
    change += [row(500, "inspection", part="Bush", size=50.01), row(500, "start")]
    results = evaluated(log(*change, size=49.95))["results"]
    assert [piece["wear"] for piece in results["wear"]] == pytest.approx([0.08e-3, 0.06e-3])
    assert results["part_lives"] == [{"part": "Bush", "life": 500}]


def determinative(before=(100, 200, 300, 499), after=501, worn_out=True, **cells):
    middle = (*map(reading, before), *failure(500, failure_kind="gradual", **cells), reading(after))
    return log(*middle, last={"overhaul_needed": worn_out}, options=DETERMINATIVE)


@pytest.mark.parametrize(
    ("change", "clause"),
    [
        ({"before": (100, 200, 499)}, "2.4.18.2"),
        ({"before": (100, 200, 300, 498.9)}, "2.4.18.2"),
        ({"after": 501.1}, "2.4.18.2"),
        ({"worn_out": False}, "2.4.18.4"),
        ({"cause": None}, "2.4.18.6"),
        ({"labour": None}, "2.4.18.6"),
    ],
)
def test_conditions_of_a_determinative_test(change, clause):
    failed = [check["clause"] for check in checks(evaluated(determinative(**change))) if check["status"] == "fail"]
    assert failed == [f"GOST 17335 {clause}"]


def test_a_whole_determinative_test_its_graph_and_its_guide():
    record = determinative()
    document = evaluated(record)
    assert (document["verdict"], document["results"]["service_life"]) == ("pass", 1000)
    traces = {trace["role"]: trace for trace in document["charts"][0]["panels"][0]["traces"]}
    assert (traces["limit"]["y"], traces["critical"]["x"]) == ([18, 18], [500])
    assert all(step.done for step in build_guide(record).steps)


def test_a_log_that_has_only_begun():
    record = log()
    del record["readings"]["rows"][2:]
    assert evaluated(record)["verdict"] == "invalid"
    assert [step.done for step in build_guide(record).steps] == [True, True, False, False, False, False]


def test_rows_may_be_typed_in_any_order():
    record = log(reading(200, flow=17), *failure(210, 5), reading(220))
    for index, cells in enumerate(record["readings"]["rows"]):
        cells["at"] = (datetime.fromisoformat(cells["at"]) + timedelta(seconds=index)).isoformat()
    before = evaluated(record)
    random.Random(1).shuffle(record["readings"]["rows"])
    assert evaluated(record)["results"] == before["results"]


@pytest.mark.parametrize(("most", "verdict"), [(0, "fail"), (1, "invalid")])
def test_a_failure_too_many_may_end_the_test_early(most, verdict):
    limits = {"mtbf": None, "failures": most, "test_hours": "1000 h"}
    assert evaluated(log(*failure(100), end=200, limits=limits))["verdict"] == verdict
