"""A model's curves and control charts."""

import json
from datetime import timedelta
from importlib.resources import files

import pytest

from pumplab.calc.evaluate import evaluate
from pumplab.demo.scenarios import centrifugal
from pumplab.overview.rated_values import rated_values
from pumplab.overview.tasks import watch_production
from pumplab.platform.work import transaction
from tests.overview.test_dashboards import queries


@pytest.mark.parametrize(
    ("case", "expected"),
    [
        ("gbt7784-flowmeter-torque", {"flow", "efficiency"}),
        ("gbt7784-rated-point-short-at-rated-speed", {"flow"}),
        ("gbt7782-performance-just-reaches-rated-flow", {"flow", "efficiency"}),
        ("gost17335-inside-band", {"flow", "efficiency"}),
        ("gost17335-rated-point-beyond-its-error", {"flow"}),
        ("centrifugal-performance-guarantee-just-missed", {"head", "efficiency"}),
    ],
)
def test_rated_values_are_found_in_each_standards_evaluation(case, expected):
    worked = json.loads((files("pumplab") / f"validation/cases/computed/{case}.json").read_text())
    record = worked.get("record", worked)
    result = evaluate(record).to_json()
    values = {field.name: value for field, value in rated_values(result, record["pump"]).items()}
    assert set(values) >= expected
    for name, value in values.items():
        column = name if name == "efficiency" else f"{name}_at_rated_speed"
        measured = [point[column] for point in result["points"] if point[column] is not None]
        assert min(measured) <= value <= 1.01 * max(measured)
    if rated_point := result["results"].get("rated_point"):
        assert values["flow"] == rated_point["flow"]


def test_a_drop_in_head_is_flagged_and_a_retest_is_not_charted(lab):
    def produce(pump, head_ratio, days_ago):
        rows = centrifugal.performance(1, head_ratio)
        return lab.test(pump).measure(rows=rows, measured_on=str(lab.today - timedelta(days_ago))).approved()

    def read(**query):
        with queries() as seen:
            reply = lab.auditor.read(f"/pump-models/{lab.model['id']}/production", **query)
        return reply, len(seen)

    assert read()[0]["pumps"] == []
    weak = lab.pump(serial="<b>S-6")
    produce(weak, 0.97, 2)
    alone, few = read()
    assert alone["controls"][0]["state"] == "no_limits"
    for place, ratio in enumerate((1.0, 1.002, 0.999, 1.001, 1.0), start=1):
        produce(lab.pump(serial=f"S-{place}"), ratio, 10 - place)
    produce(weak, 1.0, 1)
    lab.test(lab.pump(serial="DRAFT")).measure()

    reply, many = read()
    assert reply == read(baseline=5)[0], "the latest pump stays out of the baseline that judges it"
    assert many == few
    head, pumps = reply["controls"][0], reply["pumps"]
    assert [pump["serial"] for pump in pumps] == ["S-1", "S-2", "S-3", "S-4", "S-5", "<b>S-6", "<b>S-6"]
    assert (head["quantity"], head["unit"], head["state"], head["baseline"]) == ("head", "m", "drifting", 5)
    assert [pump["values"]["head"]["signals"] for pump in pumps] == [[]] * 5 + [["Beyond a control limit"], []]

    [charted] = [trace["y"] for trace in head["figure"]["data"] if trace["name"] == "Pump"]
    assert [value / charted[0] for value in charted] == pytest.approx([1, 1.002, 0.999, 1.001, 1, 0.97], abs=5e-4)
    spread = 2.66 * sum(abs(charted[n + 1] - charted[n]) for n in range(4)) / 4
    assert float(head["low"]) == pytest.approx(sum(charted[:5]) / 5 - spread, abs=0.006)

    names = {trace["name"] for trace in reply["curves"]["data"]}
    assert {"Earlier pumps", "S-2", "&lt;b&gt;S-6, retest"} < names
    assert not any("<b>" in name for name in names)
    assert read(since=lab.today - timedelta(5))[0]["total"] == 3

    for _ in range(2):
        lab.sql("DELETE FROM reminders WHERE key LIKE 'charted%'")
        with transaction() as work:
            watch_production(work)
    [notice] = lab.manager.read("/notices", q="overview.rated.head")["items"]
    assert notice["text"].startswith("The control chart “Head at the rated flow” of CP")
    assert notice["link"] == f"/pump-models/{lab.model['id']}/production?procedure=centrifugal.performance"
