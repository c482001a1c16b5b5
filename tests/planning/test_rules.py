"""Expected values are read from the standards' tables, unless a test says otherwise."""

import hashlib
import itertools
import typing
from collections import Counter

import pytest

from pumplab.calc.capability import LEVELS
from pumplab.calc.catalogue import procedures
from pumplab.calc.inspection import sampling
from pumplab.calc.inspection.conclusion import ItemStatus, conclude, item_status
from pumplab.calc.inspection.durations import duration
from pumplab.calc.inspection.templates import TEMPLATES, applies, bench_level, fixed_options, prerequisites
from pumplab.calc.messages import InputError
from pumplab.planning.clauses import checked_clause
from pumplab.planning.serials import expand, natural

R, A, N = "required", "by_agreement", "omitted"
TABLES = {
    ("gbt7784", "type", "delivery"): {
        "trial_run": (R, R),
        "load_run": (R, N),
        "endurance": (R, N),
        "performance": (R, R),
        "regulation": (A, N),
        "cavitation": (R, A),
        "relief": (R, A),
        "noise": (R, A),
        "vibration": (R, A),
        "rated_point": (N, A),
    },
    ("gbt7782", "type", "sampling", "delivery"): {
        "no_load": (R, R, R),
        "loading": (R, R, R),
        "endurance": (R, N, N),
        "relief": (R, R, R),
        "performance": (R, R, N),
        "rated_point": (N, N, R),
        "accuracy": (R, R, R),
        "cavitation": (R, A, N),
        "noise": (R, R, N),
        "vibration": (R, R, N),
        "overpressure": (A, A, A),
        "special": (A, A, A),
        "cleanliness": (R, R, N),
    },
    ("jbt8126", "delivery", "type"): {
        "seal": (R, N),
        "rotation": (R, N),
        "performance": (N, R),
        "cavitation": (N, R),
        "reliability": (N, R),
    },
}


@pytest.mark.parametrize("heading", TABLES)
def test_each_template_is_its_column_of_the_table(heading):
    family, *kinds = heading
    for column, kind in enumerate(kinds):
        expected = {f"{family}.{name}": row[column] for name, row in TABLES[heading].items()}
        assert TEMPLATES[f"{family}.{kind}"].items == expected


def test_gost_has_eight_kinds_whose_choice_of_tests_is_marked_as_ours():
    assert [one.source for one in TEMPLATES.values() if one.family == "gost17335"] == [None] * 8


def test_every_item_can_be_run_timed_and_put_after_its_prerequisites():
    for template in TEMPLATES.values():
        above = []
        for name, need in template.items.items():
            assert name in procedures()
            assert duration(name, {}, {}).minutes % 15 == 0
            assert bench_level(template, name) in {None, *(level.id for level in LEVELS)}
            assert need == N or set(prerequisites(name, None)) <= set(above)
            above += [name] if need == R else []


def test_type_and_sampling_inspections_are_on_grade_one():
    for name in ("gbt7784.type", "gbt7782.type", "gbt7782.sampling"):
        template = TEMPLATES[name]
        assert fixed_options(template, f"{template.family}.performance")["grade"] == "1"
        assert bench_level(template, f"{template.family}.performance") == "gbt7784.grade_1"
    assert fixed_options(TEMPLATES["gbt7784.delivery"], "gbt7784.performance") == {"test_kind": "delivery"}
    assert bench_level(TEMPLATES["gost17335.delivery"], "gost17335.rated_point") == "gost17335.delivery"
    assert bench_level(TEMPLATES["gost17335.periodic"], "gost17335.performance") == "gost17335.acceptance"


def test_the_relief_valve_concerns_diaphragm_pumps_only():
    assert [applies("gbt7782.relief", kind) for kind in ("plunger", "diaphragm", None)] == [False, True, True]
    assert not prerequisites("gbt7782.performance", "plunger")
    assert "gbt7782.relief" in prerequisites("gbt7782.performance", "diaphragm")


@pytest.mark.parametrize(
    ("name", "pressure", "minutes"),
    [
        ("gbt7784.trial_run", 10, 90),
        ("gbt7784.load_run", 10, 120),
        ("gbt7784.endurance", 10, 30_000),
        ("gbt7782.endurance", 10, 30_000),
        ("gbt7782.no_load", 10, 60),
        ("gbt7782.loading", 5.1, 165),
        ("gbt7782.loading", 5, 150),
        ("gbt7782.loading", 0.6, 150),
        ("gbt7782.overpressure", 10, 5),
        ("gost17335.reliability", 10, 15_000),
    ],
)
def test_running_times(name, pressure, minutes):
    found = duration(name, {"rated_outlet_pressure": f"{pressure} MPa"}, {})
    assert (found.least, found.unattended) == (minutes, minutes > 1000)
    assert duration(name, {"rated_outlet_pressure": f"{pressure} MPa"}, {}, hours=0.01).minutes >= minutes


@pytest.mark.parametrize(("kilowatts", "slow", "fast"), [(10, 20, 15), (50, 45, 30), (100, 90, 60), (101, 135, 90)])
def test_running_in_follows_appendix_3(kilowatts, slow, fast):
    ratings = {"rated_outlet_pressure": "3.6 MPa", "rated_flow": f"{kilowatts} m3/h"}
    found = [duration("gost17335.run_in", ratings | {"rated_speed": f"{n} rpm"}, {}).least for n in (950, 951)]
    assert found == [slow, fast]


def test_a_models_own_times_count():
    assert duration("gost17335.run_in", {}, {"run_in_duration": "3 h"}).least == 180
    assert duration("jbt8126.reliability", {}, {"reliability_hours": "1000 h"}).least == 60_000


def test_only_an_approved_pass_in_its_order_is_passed():
    states = ("planned", "running", "submitted", "approved", "aborted")
    for state, verdict, in_order in itertools.product(states, (None, "pass", "fail", "invalid", "no_limits"), (1, 0)):
        status = item_status(state, verdict, needs_limits=True, in_order=in_order)
        assert (conclude(["passed", status]) == "pass") == ((state, verdict, in_order) == ("approved", "pass", 1))
    assert item_status("approved", "no_limits", needs_limits=False) == "recorded"
    assert (conclude([]), conclude(["recorded"])) == ("incomplete", "no_limits")
    assert {conclude(["failed", status]) for status in typing.get_args(ItemStatus)} == {"fail"}


@pytest.mark.parametrize(
    ("frame", "small", "large"),
    [("0.4", 20, 100), ("25", 20, 100), ("12.5", 40, 250), ("1.6", 50, 500), ("5", 50, 500), ("50", 10, 50)],
)
def test_each_row_of_table_10(frame, small, large):
    found = [sampling.table_10(frame, size) for size in (2, small, small + 1, large, large + 1)]
    assert found == [(2, 0), (2, 0), (5, 1), (5, 1), None]
    assert all(sampling.table_10(frame, sampling.first_part(frame, size)) for size in range(1, 1600))


def test_gost_counts():
    assert [sampling.periodic_count(output) for output in (1, 500, 501, 5000, 5001)] == [1, 1, 2, 2, 3]
    assert [sampling.type_count(output) for output in (1, 100, 101)] == [1, 1, 2]
    assert [sampling.few_returns(*pair) for pair in ((2, 100), (1, 50), (1, 49))] == [True, True, False]


def test_a_draw_can_be_repeated_by_hand_and_favours_no_pump():
    serials = expand("A-1", "A-10")
    by_hand = sorted(serials, key=lambda serial: hashlib.sha256(b"abc:" + serial.encode()).digest())[:2]
    assert set(sampling.draw(serials, 2, "abc", "random")) == set(by_hand)
    counts = Counter(serial for seed in range(2000) for serial in sampling.draw(serials, 2, str(seed), "random"))
    assert all(330 < counts[serial] < 470 for serial in serials), "400 each, give or take four standard deviations"


def test_an_even_draw_takes_one_pump_from_each_run():
    serials = expand("1", "60")
    for seed in range(20):
        assert [(int(one) - 1) // 10 for one in sampling.draw(serials, 6, str(seed), "even")] == [0, 1, 2, 3, 4, 5]
    assert sampling.draw(serials[:3], 3, "x", "even") == serials[:3]


def test_serial_ranges():
    assert expand("A-0098", "A-0102") == ["A-0098", "A-0099", "A-0100", "A-0101", "A-0102"]
    assert expand("26-9/Б", "26-11/Б") == ["26-9/Б", "26-10/Б", "26-11/Б"]
    assert expand("泵０９", "泵10") == ["泵09", "泵10"]
    assert expand("plain", "") == ["plain"]
    assert len(expand("1", "500")) == 500
    assert sorted(["A-10", "9", "A-9"], key=natural) == ["9", "A-9", "A-10"]


@pytest.mark.parametrize(
    ("first", "last", "code"),
    [
        ("A-1", "B-3", "unlike"),
        ("A-1", "B-1", "unlike"),
        ("1-1", "2-2", "unlike"),
        ("A-0098", "102", "unlike"),
        ("A-5", "A-3", "backwards"),
        ("A-0098", "A-102", "zeros"),
        ("1", "501", "too_long"),
        ("1", "9" * 199, "too_long"),
    ],
)
def test_a_range_that_makes_no_sense_is_refused(first, last, code):
    with pytest.raises(InputError) as refused:
        expand(first, last)
    assert refused.value.problems[0].message.code == f"plan.range_{code}"


def test_clauses_are_put_as_checks_name_them():
    typed = ("gb/t 7784-2018 4.4.1.3", "GBT7784  d.3.3", "ГОСТ 17335—79, п. 2.3.9а")
    assert [checked_clause(one, "") for one in typed] == ["GB/T 7784 4.4.1.3", "GB/T 7784 D.3.3", "GOST 17335 2.3.9а"]
    with pytest.raises(InputError):
        checked_clause("4.4.1.3", "")
