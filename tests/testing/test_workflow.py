from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

from pumplab.demo.scenarios import gost17335
from tests.support.laboratory import Run, faults, refusal

MODEL_FIELDS = ("name", "ratings", "acceptance")
BENCH_FIELDS = ("name", "rig", "liquid", "channels")


def test_a_test_is_returned_mended_and_approved(lab):
    run = lab.test()
    assert refusal(run.step("submit")) == (409, "testing.wrong_state")
    run.measure().submitted()
    assert [one["id"] for one in lab.reviewer.read("/tests", queue="to_review")["items"]] == [run.id]
    assert lab.engineer.read("/tests", queue="to_review")["items"] == []
    assert refusal(run.send("/readings", add=run.rows[:1])) == (409, "testing.wrong_state")
    assert faults(run.step("return", lab.reviewer)) == {"comment": "input.reason_needed"}
    assert run.step("return", lab.reviewer, comment="Repeat point 3").is_success
    assert [one["id"] for one in lab.engineer.read("/tests", queue="returned")["items"]] == [run.id]
    now = run.approved().now()
    assert (now["test"]["state"], now["test"]["verdict"], now["editable"]) == ("approved", "pass", False)
    assert [step["verb"] for step in now["steps"]] == ["start", "submit", "return", "submit", "approve"]


def test_nobody_approves_what_they_measured_edited_or_submitted(lab):
    editor, submitter = lab.add_user("editor", "engineer"), lab.add_user("submitter", "engineer")
    opener = lab.add_user("opener", "engineer")
    form = {"pump_id": lab.pump()["id"], "procedure": "centrifugal.performance", "bench_id": lab.bench["id"]}
    opened = opener.ok("POST", "/tests", form | {"settings": {"rig": {"outlet_gauge_height": "0.32 m"}}})
    run = Run(lab, opened["id"]).measure()
    run.do("", editor, "PATCH", settings={"rig": {"outlet_gauge_height": "0.31 m"}}).submitted(submitter)
    for client in (lab.engineer, opener, editor, submitter):
        assert refusal(run.step("approve", client)) == (409, "testing.own_work")
    assert refusal(run.step("approve", lab.manager)) == (403, "account.needs_role")
    assert run.step("approve", lab.reviewer).is_success


def test_two_reviewers_at_once_give_one_winner(lab):
    second = lab.add_user("second", "engineer")
    run = lab.test().measure().submitted()
    version, reviewers = run.now()["test"]["version"], [lab.reviewer, second]
    with ThreadPoolExecutor(2) as pool:
        replies = list(pool.map(lambda client: run.step("approve", client, version=version), reviewers))
    assert sorted(reply.status_code for reply in replies) == [200, 409]


def test_a_failed_pump_is_an_ordinary_result(lab):
    run = lab.test().measure(rows=lab.scenario.jobs[1].runs[0].rows).approved()
    assert run.now()["test"]["verdict"] == "fail"


def test_no_verdict_shows_and_nothing_is_submitted_until_the_latest_change_is_evaluated(lab):
    run = lab.test().measure()
    now = run.send("/readings", add=[run.rows[4] | {"outlet_pressure": 100}]).json()
    assert (now["pending"], now["test"]["verdict"], len(now["readings"])) == (True, None, len(run.rows) + 1)
    assert refusal(run.step("submit")) == (409, "testing.pending")
    lab.work_off_jobs()
    assert (run.now()["test"]["verdict"], run.now()["test"]["version"]) == ("fail", now["test"]["version"])


def test_a_draft_whose_inputs_changed_is_stale_and_an_approved_test_is_frozen(lab):
    approved, draft = lab.test().measure().approved(), lab.test().measure().submitted()
    frozen, seen = approved.record(), draft.now()["evaluation"]["id"]
    lab.put(lab.manager, f"/pump-models/{lab.model['id']}", MODEL_FIELDS, acceptance={})
    assert draft.now()["stale"]
    assert refusal(draft.step("approve", lab.reviewer)) == (409, "testing.stale")
    draft.do("/evaluate", lab.reviewer)
    assert refusal(draft.step("approve", lab.reviewer, evaluation_id=seen)) == (409, "error.outdated")
    assert draft.step("approve", lab.reviewer).json()["test"]["verdict"] == "no_limits"
    assert (approved.record(), approved.now()["stale"], approved.now()["test"]["verdict"]) == (frozen, False, "pass")
    assert approved.now()["inherited"]["acceptance"] == frozen["acceptance"]


def test_certificates_supply_the_uncertainties_of_the_instruments_that_took_the_readings(lab):
    run = lab.test().measure()
    assert run.record()["uncertainty"] == {one.column: one.uncertainty for one in lab.scenario.channels}
    swapped = lab.bench["channels"] | {"flow": lab.instrument("FT-9", "flow", uncertainty="3 %")["id"]}
    assert lab.put(lab.engineer, f"/benches/{lab.bench['id']}", BENCH_FIELDS, channels=swapped).is_success
    assert not run.now()["stale"]
    assert run.do("", method="PATCH", channels=swapped).record()["uncertainty"]["flow"] == "3 %"


def test_a_lapsed_calibration_keeps_the_readings_and_blocks_approval(lab):
    run = lab.test()
    yesterday = lab.today - timedelta(days=1)
    meter = lab.instrument("FT-9", "flow", valid_until=yesterday)
    run.do("", method="PATCH", channels={"flow": meter["id"]}).measure().submitted()
    assert len(run.now()["readings"]) == len(run.rows)
    reply = run.step("approve", lab.reviewer)
    assert refusal(reply) == (409, "testing.not_calibrated")
    assert "FT-9" in reply.json()["detail"]

    in_time = lab.test().do("", method="PATCH", channels={"flow": meter["id"]})
    assert in_time.measure(measured_on=str(yesterday)).approved().now()["test"]["state"] == "approved"


def test_readings_under_two_certificates_carry_both_uncertainties(lab):
    run = lab.test()
    meter = lab.instrument("FT-9", "flow", uncertainty="0.9 m3/h")
    lab.certify(meter["id"], number="C-2", calibrated_on=lab.today, uncertainty="1 %")
    run.do("", method="PATCH", channels={"flow": meter["id"]})
    run.measure(rows=run.rows[:4], measured_on=str(lab.today - timedelta(days=1))).do("/readings", add=run.rows[4:])
    assert run.record()["uncertainty"]["flow"] == ["0.9 m3/h", "1 %"]
    assert run.record()["instruments"]["flow"]["certificate"] == "C-1, C-2"


def test_an_invalid_test_needs_a_deviation_that_a_manager_agrees(lab):
    job = gost17335.scenario().jobs[2]
    lab.model = lab.manager.ok("POST", "/pump-models", vars(job.model))
    oil = {"liquid": {"name": "oil", "density": "885 kg/m3"}}
    run = lab.test(procedure="gost17335.performance", settings=oil)
    run.units = gost17335.UNITS
    run.measure(rows=job.runs[0].rows).submitted()
    assert refusal(run.step("approve", lab.reviewer)) == (409, "testing.invalid")
    assert faults(run.send("/deviations", clause="GOST 17335 2.5.8", reason="Wish")) == {
        "clause": "testing.nothing_to_waive"
    }
    run.do("/deviations", clause="GOST 17335 2.4.1.5", reason="The cooler failed")
    assert [one["id"] for one in lab.manager.read("/tests", queue="deviations")["items"]] == [run.id]
    decision = f"/deviations/{run.now()['deviations'][0]['id']}"
    assert run.send(decision, lab.reviewer, decision="agreed").status_code == 403
    assert run.now()["test"]["verdict"] == "invalid"
    assert run.do(decision, lab.manager, decision="agreed").now()["test"]["verdict"] == "pass"
    assert faults(run.step("approve", lab.reviewer, confirmed=[])) == {"confirmed": "testing.unconfirmed"}
    assert run.step("approve", lab.reviewer).is_success


def test_a_test_cannot_set_its_own_limits_ratings_or_uncertainties(lab):
    run = lab.test()
    for path, value in {"acceptance.rule": "widened", "pump.rated_speed": "1 rpm", "uncertainty.flow": "9 %"}.items():
        section, key = path.split(".")
        reply = run.send("", method="PATCH", settings={section: {key: value}})
        assert faults(reply) == {path: "testing.not_a_test_setting"}


def test_an_aborted_test_keeps_its_readings(lab):
    run = lab.test().measure()
    now = run.step("abort", comment="The coupling broke").json()
    assert (now["test"]["state"], len(now["readings"]), now["actions"]) == ("aborted", len(run.rows), [])
