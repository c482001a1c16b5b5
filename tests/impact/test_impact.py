from datetime import timedelta

import pytest

from pumplab.demo.scenarios import production
from tests.support.laboratory import faults, refusal
from tests.support.metrology import chain, points

STORED = "SELECT md5(string_agg(e::text, '' ORDER BY id)) FROM evaluations e"


class Case:
    """A marginal pump with a report, and a sound one without, tested three days ago."""

    def __init__(self, lab):
        self.lab = lab
        lab.model = lab.manager.ok("POST", "/pump-models", vars(production.MODEL))
        sound, marginal, _ = (job.runs[0].rows for job in production.scenario().jobs)
        self.pump, day = lab.pump(), str(lab.today - timedelta(days=3))
        self.marginal = lab.test(self.pump).measure(rows=marginal, measured_on=day).approved()
        self.sound = lab.test(lab.pump("customer2")).measure(rows=sound, measured_on=day).submitted()
        self.meter = lab.bench["channels"]["flow"]

    def open(self, instrument_id=None, **form):
        form = {"instrument_id": instrument_id or self.meter, "description": "They rang", "error": "1.2 %"} | form
        self.path = f"/nonconformities/{self.lab.engineer.ok('POST', '/nonconformities', form)['id']}"
        assert self.now()["analysing"]
        self.lab.work_off_jobs()

    def now(self):
        return self.lab.auditor.read(self.path)

    def impacts(self):
        return self.lab.auditor.read(f"{self.path}/impacts")["items"]

    def send(self, part, **form):
        return self.lab.manager.post(self.path + part, json={"version": self.now()["version"]} | form)


def test_a_flowmeter_that_read_high_turns_a_verdict_which_is_then_amended(lab):
    case = Case(lab)
    first, stored = lab.report(case.pump), lab.sql(STORED)
    case.open()
    assert lab.sql(STORED) == stored
    assert lab.auditor.read(f"/instruments/{case.meter}")["state"] == "quarantined"
    now = case.now()
    assert [now[key] for key in ("analysing", "total", "analysed", "turned", "reports")] == [False, 2, 2, 1, 1]
    assert (len(now["customers"]), now["undecided_unchanged"]) == (2, 1)
    turned, kept = case.impacts()
    assert (turned["verdict_before"], turned["verdict_after"], turned["reports"]) == ("pass", "fail", [first])
    assert (kept["turns"], kept["test"]["id"]) == (False, case.sound.id)
    (listed,) = lab.auditor.read("/nonconformities")["items"]
    assert [listed[key] for key in ("analysed", "turned", "undecided")] == [2, 1, 2]
    (doubt,) = lab.auditor.read(f"/reports/{first['id']}/nonconformities")
    assert (doubt["impact"], doubt["evaluated_since"], turned["reissued"]) == (turned, False, None)
    assert lab.customer.get(f"/reports/{first['id']}/nonconformities").status_code == 403
    detail = lab.auditor.read(f"/impacts/{turned['id']}")
    # Computed independently: 1 / 1.012 − 1.
    assert {round(move["shift"], 3) for move in detail["moves"] if move["label"] == "Flow"} == {-1.186}
    assert [(check["status_before"], check["status_after"]) for check in detail["checks"]] == [("pass", "fail")]

    assert refusal(case.sound.step("approve", lab.reviewer)) == (409, "testing.hold.undecided")
    assert refusal(case.send("/closing", conclusion="Done")) == (409, "impact.undecided")
    assert case.send("/decisions", decision="no_effect", all_unchanged=True).json()["undecided"] == 1
    assert case.sound.step("approve", lab.reviewer).is_success
    assert list(faults(case.send("/decisions", decision="no_effect", impact_ids=[turned["id"]]))) == ["comment"]
    assert case.send("/decisions", decision="amend", impact_ids=[turned["id"]]).is_success
    assert case.send("/closing", conclusion="Done").json()["state"] == "closed"

    assert (case.now()["outstanding"], case.impacts()[0]["outstanding"]) == (1, first)
    assert refusal(lab.sign(case.pump, reason="Amended")) == (409, "signing.to_amend")
    case.marginal.step("reopen", lab.manager, comment="NC-00001")
    case.marginal.do("/evaluate").approved()
    assert [impact["approved_since"] for impact in case.impacts()] == [True, False]
    events = lab.auditor.read("/audit", subject="nonconformities", q="amend")["items"]
    assert [change["label"] for change in events[0]["changes"]] == [turned["test"]["number"]]
    second = lab.customer.read(f"/reports/{lab.report(case.pump, reason='Amended')['id']}")
    assert (second["conclusion"], second["supersedes"]) == ("fail", first)
    (doubt,) = lab.auditor.read(f"/reports/{second['id']}/nonconformities")
    assert (doubt["evaluated_since"], doubt["impact"]["reissued"]["id"]) == (True, second["id"])
    assert (case.now()["outstanding"], doubt["impact"]["outstanding"]) == (0, None)
    assert any("corrections for instrument errors" in change for change in second["changes"])

    case.send("/analysis")
    lab.work_off_jobs()
    case.send("/decisions", decision="withdraw", impact_ids=[turned["id"]])
    (due,) = lab.auditor.read(f"{case.path}/impacts", only="outstanding")["items"]
    assert (due["outstanding"]["id"], due["withdrawn"]) == (second["id"], None), "it holds the same readings"
    lab.manager.ok("POST", f"/reports/{second['id']}/withdrawal", {"password": lab.password, "reason": "NC-00001"})
    done = case.impacts()[0]
    assert (case.now()["outstanding"], done["outstanding"], done["withdrawn"]["id"]) == (0, None, second["id"])


def test_a_recalibration_out_of_tolerance_opens_the_nonconformity_itself(lab):
    case = Case(lab)
    recalibration = {"unit": "m3/h", "as_left": points(0)}
    lab.certify(
        case.meter, number="C-2", calibrated_on=lab.today - timedelta(days=9), as_found=points(1), **recalibration
    )
    assert lab.manager.read("/nonconformities")["items"] == [], "on the tolerance is within it"
    case.sound.do("/evaluate")
    lab.certify(case.meter, number="C-3", calibrated_on=lab.today, as_found=points(1.2), **recalibration)
    lab.work_off_jobs()
    (found,) = lab.manager.read("/nonconformities", state="open")["items"]
    case.path = f"/nonconformities/{found['id']}"
    assert (found["certificate"]["label"], case.now()["turned"], case.now()["total"]) == ("C-3", 1, 2)
    assert lab.auditor.read(f"/instruments/{case.meter}")["state"] == "quarantined"


def test_only_readings_from_the_time_in_doubt_count_and_late_entries_are_held(lab):
    case = Case(lab)
    case.open(since=str(lab.today - timedelta(days=2)))
    assert case.now()["total"] == 0
    assert case.send("/closing", conclusion="Nothing was affected").is_success
    late = lab.test().measure(measured_on=str(lab.today - timedelta(days=1))).submitted()
    assert refusal(late.step("approve", lab.reviewer)) == (409, "testing.hold.undecided")
    assert (case.now()["analysed"], case.now()["total"]) == (0, 1)
    assert case.send("/analysis").json()["state"] == "open"
    lab.work_off_jobs()
    assert [impact["test"]["id"] for impact in case.impacts()] == [late.id]
    case.send("/decisions", decision="no_effect", all_unchanged=True)
    late.step("return", lab.reviewer, comment="One more point")
    late.do("/readings", add=late.rows[:1], measured_on=str(lab.today - timedelta(days=1))).submitted()
    assert refusal(late.step("approve", lab.reviewer)) == (409, "testing.hold.added")


def test_readings_that_must_be_taken_again_stay_barred_until_they_are(lab):
    case = Case(lab)
    case.open()
    case.send("/decisions", decision="retest", impact_ids=[impact["id"] for impact in case.impacts()])
    assert refusal(lab.sign(case.pump)) == (409, "signing.doubt")
    assert refusal(case.sound.step("approve", lab.reviewer)) == (409, "testing.hold.rejected")
    case.sound.step("return", lab.reviewer, comment="Retest")
    case.sound.do("", method="PATCH", channels={"flow": lab.instrument("FT-9", "flow")["id"]})
    rows = [reading["row"] for reading in case.sound.now()["readings"]]
    case.sound.do("/readings", withdraw=rows, add=case.sound.rows, reason="Retest").approved()


@pytest.mark.parametrize(("dimension", "verdicts"), [("flow", ["fail", "pass"]), ("time", [None, None])])
def test_a_bad_reference_standard_reaches_the_tests_below_it(lab, dimension, verdicts):
    prover, _, _ = chain(lab, dimension)
    case = Case(lab)
    case.open(prover["id"])
    assert [impact["verdict_after"] for impact in case.impacts()] == verdicts
    assert refusal(lab.sign(case.pump)) == (409, "signing.doubt")
