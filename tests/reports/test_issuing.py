from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from io import BytesIO

from pypdf import PdfReader

from pumplab.platform import outbox
from pumplab.reports.verification import verify_report
from pumplab.server.jobs import HANDLERS
from tests.support.laboratory import faults, refusal


def test_the_customer_downloads_a_report_that_verifies(lab):
    pump = lab.pump()
    lab.test(pump).measure().approved()
    assert [one["id"] for one in lab.manager.read("/signing/waiting")["items"]] == [pump["id"]]
    assert lab.manager.get(f"/pumps/{pump['id']}/draft/pdf").content.startswith(b"%PDF")
    assert faults(lab.sign(pump, password="wrong")) == {"password": "account.wrong_password"}
    report = lab.customer.read(f"/reports/{lab.report(pump)['id']}")
    assert (report["number"], report["conclusion"]) == (f"DEMO-{lab.today.year}-0001", "pass")
    pdf = lab.customer.get(f"/reports/{report['id']}/pdf").content
    assert verify_report(pdf, lab.anonymous().get("/signing/ca.pem").content).valid
    assert lab.manager.read("/signing/waiting")["items"] == []


def test_a_report_leaves_no_test_out(lab):
    pump = lab.pump()
    assert refusal(lab.sign(pump)) == (409, "signing.nothing_approved")
    passed = lab.test(pump).measure().approved()
    failed = lab.test(pump).measure(rows=lab.scenario.jobs[1].runs[0].rows)
    assert refusal(lab.sign(pump)) == (409, "signing.unfinished")
    failed.approved()
    assert refusal(lab.sign(pump, evaluation_ids=[passed.now()["evaluation"]["id"]])) == (409, "error.outdated")
    assert lab.manager.read(f"/pumps/{pump['id']}/draft")["conclusion"] == "fail"


def test_an_aborted_attempt_is_named_in_the_report(lab):
    pump = lab.pump()
    lab.test(pump).measure().step("abort", comment="The coupling slipped")
    lab.test(pump).measure().approved()
    draft = PdfReader(BytesIO(lab.manager.get(f"/pumps/{pump['id']}/draft/pdf").content))
    assert "The coupling slipped" in " ".join(draft.pages[0].extract_text().split())


def test_a_manager_does_not_sign_what_they_measured(lab):
    both, pump = lab.add_user("both", "manager", "engineer"), lab.pump()
    lab.test(pump).measure(both).approved()
    assert refusal(lab.sign(pump, both)) == (409, "signing.own_work")


def test_a_result_is_not_reported_under_another_serial_number(lab):
    pump = lab.pump()
    lab.test(pump).measure().approved()
    lab.put(lab.manager, f"/pumps/{pump['id']}", ["received_on"], serial="S-2", model_id=lab.model["id"])
    assert refusal(lab.sign(pump)) == (409, "signing.pump_changed")


def test_a_result_is_not_signed_once_its_certificates_or_instruments_turn_out_to_be_others(lab):
    pump, meter = lab.pump(), lab.bench["channels"]["flow"]
    run = lab.test(pump).measure(measured_on=str(lab.today - timedelta(days=3))).approved()

    def barred_until_evaluated_again():
        assert refusal(lab.sign(pump)) == (409, "signing.calibration_changed")
        run.step("reopen", lab.manager, comment="Other inputs")
        run.do("/evaluate").approved()

    mistyped = lab.engineer.read(f"/instruments/{meter}")["certificate"]["id"]
    lab.certify(meter, replaces_id=mistyped, reason="Mistyped", uncertainty="0.6 %")
    barred_until_evaluated_again()
    lab.certify(meter, number="C-2", calibrated_on=lab.today - timedelta(days=9))
    barred_until_evaluated_again()
    lab.sql("UPDATE assignments SET since = since - interval '9 days'")
    exchange = {"channels": lab.bench["channels"] | {"flow": lab.instrument("FT-9", "flow")["id"]}}
    exchange["changed_at"] = f"{lab.today - timedelta(days=5)}T00:00Z"
    lab.put(lab.engineer, f"/benches/{lab.bench['id']}", ("name", "rig", "liquid"), **exchange)
    barred_until_evaluated_again()
    lab.certify(exchange["channels"]["flow"], number="C-3", calibrated_on=lab.today - timedelta(days=3))
    assert lab.sign(pump).is_success, "a recalibration on the day of the test may have followed it"


def test_a_fault_in_drawing_fails_the_signing_and_leaves_the_way_open(lab, monkeypatch):
    pump = lab.pump()
    lab.test(pump).measure().approved()
    monkeypatch.setattr("pumplab.reports.pdf.render.render_report", lambda _: 1 / 0)
    assert lab.report(pump) is None
    assert lab.sign(pump).is_success


def test_a_test_reopened_before_the_worker_comes_stops_the_report(lab):
    pump = lab.pump()
    run = lab.test(pump).measure().approved()
    signing = lab.sign(pump).json()
    assert run.step("reopen", lab.manager, comment="Wrong gauge height").is_success
    lab.work_off_jobs()
    assert lab.manager.read(f"/signings/{signing['id']}")["state"] == "failed"
    assert lab.manager.read("/reports")["items"] == []


def test_a_result_that_does_not_follow_from_its_record_is_not_issued(lab):
    pump = lab.pump()
    lab.test(pump).measure().approved()
    lab.sql(
        "SET session_replication_role = replica;"
        "UPDATE evaluations SET result = jsonb_set(result::jsonb, '{points,0,head}', '99')"
    )
    assert lab.report(pump) is None
    assert "would not verify" in lab.manager.read(f"/pumps/{pump['id']}/draft")["signing"]["failure"][0]


def test_a_second_report_supersedes_the_first_and_numbers_run_on_without_gap_or_repeat(lab):
    first, second = lab.pump(), lab.pump(serial="S-2")
    for pump in (first, second):
        lab.test(pump).measure().approved()
    with ThreadPoolExecutor(3) as pool:
        replies = list(pool.map(lab.sign, [first, first, second]))
        assert sorted(reply.status_code for reply in replies) == [202, 202, 409]
        list(pool.map(lambda job: outbox.run(job[0], HANDLERS), lab.sql("SELECT id FROM jobs") * 2))
    assert list(faults(lab.sign(first))) == ["reason"]
    newer = lab.report(first, reason="In Russian, as asked", language="ru")
    reports = lab.customer.read("/reports", sort="number")["items"]
    assert [report["number"][-4:] for report in reports] == ["0001", "0002", "0003"]
    (older,) = [report for report in reports if report["superseded_by"]]
    assert (older["superseded_by"], older["pump"]["id"], reports[2]["supersedes"]["id"]) == (
        newer,
        first["id"],
        older["id"],
    )
