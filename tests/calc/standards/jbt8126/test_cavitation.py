"""Conditions of clause 7.2, on curves whose critical NPSH is 3 m by construction."""

import pytest

from pumplab.presentation.guide import build_guide
from tests.calc.standards.centrifugal.test_cavitation import CURVE, curves
from tests.calc.standards.jbt8126.test_performance import PUMP
from tests.calc.support import changed, checks, evaluated, statuses


def pump(flows=(8, 10, 12), curve=CURVE, **sections):
    record = curves(flows, curve, procedure="jbt8126.cavitation", pump=PUMP)
    return changed(record, **sections)


def failed(record):
    return [check["clause"].split()[-1] for check in checks(evaluated(record)) if check["status"] == "fail"]


def test_a_sound_test():
    document = evaluated(pump())
    assert (document["verdict"], "warning" in statuses(document)) == ("no_limits", False)


def test_ten_different_values_in_every_series():
    record = pump()
    del record["readings"]["rows"][14]
    assert failed(record) == ["7.2.1.3"]
    record["readings"]["rows"].insert(14, record["readings"]["rows"][13])
    assert failed(record) == ["7.2.1.3"]


def test_the_npsh_must_fall():
    record = pump()
    rows = record["readings"]["rows"]
    rows[3], rows[4] = rows[4], rows[3]
    assert failed(record) == ["7.2.1.4"]


def test_a_rise_that_only_the_temperature_causes_is_no_step_back():
    record = pump(liquid={"vapour_pressure": None})
    record["readings"]["rows"][8]["temperature"] = 78
    document = evaluated(record)
    assert document["points"][8]["npsh"] > document["points"][7]["npsh"]
    assert statuses(document, "7.2.1.4") == ["pass"]


def test_a_curve_that_never_falls_has_no_critical_point():
    record = pump(curve=[(npsh, max(head, 97.1)) for npsh, head in CURVE])
    assert failed(record) == ["7.2.1.2", "8.6"]
    assert evaluated(record)["results"]["series"][0]["npsh_critical"] is None


def test_what_is_only_usual_warns():
    document = evaluated(pump([10], pump={"rated_speed": "3300 rpm"}))
    assert (document["verdict"], statuses(document, "7.2.1.1").count("warning")) == ("no_limits", 2)
    coarse = [(12 - index / 2, 100) for index in range(9)] + [(2, 90)]
    assert statuses(evaluated(pump(curve=coarse)), "7.2.1.3") == ["pass", "warning"]


@pytest.mark.parametrize(("division", "status"), [("0.981 kPa", "pass"), ("0.99 kPa", "fail"), (None, "not_checked")])
def test_the_gauges_division(division, status):
    """0.5 % of 20 m of water is 0.981 kPa."""
    record = pump(instruments={"inlet_pressure": {"resolution": division} if division else None})
    assert statuses(evaluated(record), "6.3.2.4", "Inlet") == [status]


def test_the_speed_must_be_read():
    record = pump()
    del record["readings"]["rows"][4]["speed"]
    assert failed(record) == ["7.2.1.1"]


def test_the_guide_offers_the_flows_still_to_test():
    steps = build_guide(pump([10], pump={"rated_flow": "10 m3/h"})).steps
    assert [(step.values["series"], step.done) for step in steps] == [("Q10", True), ("small", False), ("large", False)]
    assert "200\N{NO-BREAK SPACE}L/min" in steps[2].text
    assert len(build_guide({"format": "pumplab-record/1", "procedure": "jbt8126.cavitation"}).steps) == 3


def test_every_point_needs_its_temperature():
    record = pump()
    del record["readings"]["rows"][8]["temperature"]
    assert failed(record) == ["7.2.1.1"]
