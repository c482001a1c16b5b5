"""The general forms, each through a small procedure. Expected values are worked by hand."""

from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

from pumplab.calc import columns as c
from pumplab.calc import results as r
from pumplab.calc import settings as s
from pumplab.calc.fields import agreed_limit
from pumplab.calc.forms import log, noise, vibration
from pumplab.calc.forms.bounds import Bounded, share_of
from pumplab.calc.forms.cavitation import cavitation_chart, find_fall
from pumplab.calc.forms.inspection import Inspection, Item
from pumplab.calc.forms.stages import Stage, Stages
from pumplab.calc.messages import Message
from tests.calc.support import Trial, checks, refused, statuses


def trial_of(form):
    return Trial(readings=form.readings, uses=form.settings, evaluate=form.evaluate, guide=form.guide)


AT_RATED = Bounded("2", c.OUTLET_PRESSURE, least=share_of(s.RATED_OUTLET_PRESSURE, 100), kind="condition", needed=True)
STAGED = trial_of(
    Stages(
        lambda record: [Stage("1", Message("term.flow"), 0.5), Stage("2", Message("term.head"), 2, [AT_RATED])],
        [c.OUTLET_PRESSURE],
        limits=[
            Bounded("3", c.OIL_TEMPERATURE, most=70),
            Bounded("4", c.LEAKAGE, most=agreed_limit("leakage", c.LEAKAGE)),
        ],
        normal_clause="5",
    )
)
STAGE_UNITS = {"duration": "min", "outlet_pressure": "MPa", "oil_temperature": "degC"}


def staged(last=None, **sections):
    row = {"stage": 2, "duration": 60, "outlet_pressure": 4, "oil_temperature": 70, "normal": True}
    rows = [{**row, "stage": 1, "duration": 30, "outlet_pressure": 0}, row, {**row, **(last or {})}]
    return STAGED(STAGE_UNITS, rows, pump={"rated_outlet_pressure": "4 MPa"}, **sections)


@pytest.mark.parametrize(
    ("last", "verdict"),
    [
        ({}, "pass"),
        ({"oil_temperature": None}, "pass"),
        ({"duration": 59.9}, "invalid"),
        ({"outlet_pressure": 3.99}, "invalid"),
        ({"oil_temperature": 70.1}, "fail"),
        ({"normal": False}, "fail"),
    ],
)
def test_stages(last, verdict):
    assert staged(last)["verdict"] == verdict


def test_stages_need_a_value_in_each_and_judge_an_agreed_limit_only_if_given():
    rows = [{"stage": 1, "duration": 30, "oil_temperature": 20, "normal": True}, {"stage": 2, "duration": 10}]
    document = STAGED(STAGE_UNITS, rows)
    assert (statuses(document, "3"), statuses(document, "4"), statuses(document, "5")) == (
        ["not_checked"],
        [],
        ["not_checked"],
    )
    assert statuses(staged(acceptance={"limits": {"leakage": "1 mL/h"}}), "4") == ["not_checked"]
    assert [(step.done, step.values) for step in STAGED.steps(STAGE_UNITS, rows)] == [
        (True, {"stage": 1}),
        (False, {"stage": 2}),
    ]
    assert "row 1, stage" in STAGED({}, [{"stage": 3}], refused)


INSPECTED = trial_of(
    Inspection(
        "term.method.flow",
        [
            Item("tank", "1"),
            Item("scale", "2", values=[Bounded("2", c.MASS, least=1, most=2)], observed=False, repeats=2),
            Item("flowmeter", "3", optional=True),
        ],
    )
)
LOOKED, WEIGHED = {"item": "tank", "satisfactory": True}, {"item": "scale", "mass": 2}


@pytest.mark.parametrize(
    ("rows", "verdict"),
    [
        ([LOOKED, WEIGHED, WEIGHED], "pass"),
        ([WEIGHED, WEIGHED], "invalid"),
        ([{"item": "tank"}, WEIGHED, WEIGHED], "invalid"),
        ([LOOKED, WEIGHED, {"item": "scale"}], "invalid"),
        ([LOOKED, WEIGHED, {**WEIGHED, "mass": 2.01}], "fail"),
        ([LOOKED, WEIGHED, {**WEIGHED, "satisfactory": False}], "fail"),
        ([LOOKED, WEIGHED, WEIGHED, {"item": "flowmeter", "satisfactory": False}], "fail"),
    ],
)
def test_inspection(rows, verdict):
    assert INSPECTED({"mass": "kg"}, rows)["verdict"] == verdict


def test_inspection_quotes_the_finding_and_guides():
    rows = [{**LOOKED, "satisfactory": False, "finding": "dented {x}"}, WEIGHED]
    assert "dented {x}" in checks(INSPECTED({"mass": "kg"}, rows), "1")[0]["message"]
    assert [step.done for step in INSPECTED.steps({"mass": "kg"}, rows)] == [True, False, False]


def evaluate_log(record, out):
    kept, least = log.read_log(record, restart_on_main_part=True), Bounded("4", c.FLOW, least=9)
    log.judge_hours(out, "1", kept, 20)
    log.judge_order(out, "2", kept)
    log.judge_interval(out.condition("3", log.INTERVAL), kept, 8)
    least.judge(out, kept.counted)
    log.show_log(out, kept, [c.FLOW], [least])


LOGGED = Trial(
    readings=log.log_columns(c.FLOW),
    evaluate=evaluate_log,
    guide=lambda record: log.log_steps(log.read_log(record), 20, 8),
)


def entry(hour, event="reading", **cells):
    at = (datetime(2026, 3, 1, tzinfo=UTC) + timedelta(hours=hour)).isoformat()
    return {"at": at, "event": event, **({"flow": 10} if event == "reading" else {}), **cells}


RUN = [entry(0, "start"), entry(8), entry(10, "failure"), entry(11, "part_change", part="seal"), entry(30, "start")]
RUN += [entry(36), entry(37, "maintenance"), entry(40, "stop")]


def test_a_log_counts_only_running_hours_in_any_order_of_rows():
    for rows in (RUN, RUN[::-1]):
        document = LOGGED({"flow": "m3/h"}, rows)
        assert document["verdict"] == "pass"
        assert document["results"] == {
            **{"accumulated_hours": 20, "running_hours": 20, "stopped_hours": 20, "stops": 2, "failures": 1},
            **{"part_changes": 1, "part_lives": [{"part": "seal", "life": 10}]},
        }
    assert all(step.done for step in LOGGED.steps({"flow": "m3/h"}, RUN))
    assert not any(step.done for step in LOGGED.steps({}, []))


@pytest.mark.parametrize(
    ("index", "row", "clause", "status"),
    [
        (3, entry(11, "part_change", part="crankshaft", main_part=True), "1", "fail"),
        (7, entry(39.9, "stop"), "1", "fail"),
        (6, entry(37, "start"), "2", "fail"),
        (6, entry(20), "2", "warning"),
        (5, entry(36.1), "3", "fail"),
        (5, entry(36, flow=8.9), "4", "fail"),
    ],
)
def test_faults_of_a_log(index, row, clause, status):
    assert statuses(LOGGED({"flow": "m3/h"}, [*RUN[:index], row, *RUN[index + 1 :]]), clause)[-1] == status


def test_a_log_of_one_row():
    assert LOGGED({}, [entry(0, "start")])["results"]["running_hours"] == 0


HEARD = Trial(
    readings=noise.NOISE_COLUMNS,
    evaluate=lambda record, out: noise.position_chart(
        out, noise.sound_levels(record, out, noise.energy_correction), 85
    ),
    guide=lambda record: noise.noise_steps(record, [("pump", "P-1"), ("motor", "M-1")]),
)
DECIBELS = {"level": "dB", "background": "dB", "frequency": "Hz"}


def test_noise_takes_the_energy_mean_over_positions():
    rows = [
        {"position": place, "level": level, "background": 0} for place, level in (("P-1", 80), ("P-1", 80), ("P-2", 90))
    ]
    rows += [{"source": "motor", "level": 70, "background": 67}, {"frequency": 63, "level": 99, "background": 0}]
    document = HEARD(DECIBELS, rows)
    assert (document["results"]["pump_level"], document["results"]["motor_level"]) == pytest.approx(
        (87.4036, 66.9794), abs=1e-4
    )
    assert [chart["id"] for chart in document["charts"]] == ["octave", "levels"]
    assert [step.done for step in HEARD.steps(DECIBELS, rows)] == [True, False]


def test_noise_without_a_background_has_no_mean_and_bands_must_be_standard():
    assert HEARD(DECIBELS, [{"level": 80, "background": 0}, {"level": 99}])["results"]["pump_level"] is None
    thirds = HEARD(DECIBELS, [{"frequency": band, "level": 60, "background": 0} for band in (80, 63, 50)])
    assert [(each["bandwidth"], each["frequencies"]) for each in thirds["results"]["spectra"]] == [
        ("third_octave", [50, 63, 80])
    ]
    assert "row 1, frequency" in HEARD(DECIBELS, [{"frequency": 3250, "level": 60}], refused)


def test_vibration_as_velocity_or_level():
    def evaluate(record, out):
        out.results["above"] = vibration.vibration(record, out, as_level=True, limit=101).above_background

    trial = Trial(readings=vibration.VIBRATION_READINGS, evaluate=evaluate, guide=vibration.vibration_steps)
    units = {"vibration_velocity": "mm/s", "vibration_level": "dB", "background_level": "dB"}
    rows = [
        {"position": "A", "direction": "axial", "vibration_velocity": 0.5, "background_level": 72},
        {"vibration_level": 100},
    ]
    results = trial(units, rows)["results"]
    assert (results["highest_velocity"], results["highest_level"], results["above"]) == (
        pytest.approx(5),
        100,
        [8, None],
    )
    assert [step.done for step in trial.steps(units, rows)] == [False, False, True]
    assert trial(units, [*rows, {"position": "B"}])["results"]["highest_velocity"] is None


def test_the_critical_point_is_the_last_fall():
    npsh, flow = np.array([4.0, 9, 8, 7, 6, 5]), np.array([92.0, 101, 100, 99, 96, 98])
    fall = find_fall(npsh, flow, 3)
    assert (fall.reference, fall.critical, fall.last_drop) == pytest.approx((100, 5 - 1 / 6, 8))
    assert fall.at_critical(10 * npsh) == pytest.approx(50 - 10 / 6)
    assert find_fall(-npsh, flow, 3, worsens_upward=True).critical == pytest.approx(-fall.critical)
    assert find_fall(npsh[1:], flow[1:], 3).critical is None
    assert find_fall(npsh[:2], flow[:2], 3).reference is None
    trial = Trial(
        readings=(c.POINT,), evaluate=lambda _, out: out.chart(cavitation_chart(r.NPSH, c.FLOW, [fall], limit=5))
    )
    traces = trial({}, [{"point": 1}])["charts"][0]["panels"][0]["traces"]
    assert [trace["role"] for trace in traces] == ["measured", "nominal", "critical", "limit"]
    assert traces[2]["y"] == pytest.approx([97])
