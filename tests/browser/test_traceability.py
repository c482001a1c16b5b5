"""An auditor asks how we know a number; a calibration laboratory says that a flowmeter read 1.2 % high."""

import json
import re
import time
from datetime import UTC, datetime, timedelta
from zipfile import ZipFile

from playwright.sync_api import expect

from pumplab.demo.scan import certificate_scan
from pumplab.demo.scenarios import centrifugal, production
from tests.browser.forms import choose, click, field, fill
from tests.browser.test_test_page import api


def region(page, name):
    return page.get_by_role("region", name=name, exact=True)


def download(page, control):
    with page.expect_download() as started:
        control.click()
    return started.value


def test_an_auditor_traces_a_number_in_a_report_to_the_national_institute(sign_in):
    """The chain is the one that `demo.metrology` sets up."""
    page = sign_in("auditor")
    meter = api(page, "instruments?q=FT-101")["items"][0]
    used = api(page, f"instruments/{meter['id']}/usage?limit=100")["items"]
    first = min(
        (one for one in used if one["reports"] and one["test"]["procedure"] == production.PROCEDURE),
        key=lambda one: one["test"]["id"],
    )
    page.goto(f"/reports/{first['reports'][0]['id']}")
    with ZipFile(download(page, page.get_by_role("link", name="Evidence pack")).path()) as pack:
        assert {"report.pdf", "MANIFEST.sha256"} < set(pack.namelist())

    page.get_by_role("tab", name=first["test"]["number"]).click()
    table = page.get_by_role("table").filter(has=page.get_by_role("columnheader", name="Flow at rated speed")).first
    table.get_by_role("link").first.focus()
    for key in ("ArrowDown", "ArrowDown"):
        page.keyboard.press(key)
    number = page.locator(":focus").inner_text()
    assert number == table.get_by_role("row").nth(3).get_by_role("link").first.inner_text()
    page.keyboard.press("Enter")
    page.wait_for_url("**/trace?*")

    colleague = sign_in("reviewer")
    colleague.goto(page.url)
    for reader in (page, colleague):
        picture = region(reader, "From the result to the standards")
        chain = [number, "Formula and clause", "1 reading", "FT-101", "IH-0047", "REF-02", "REF-01", "ENMI-7741"]
        expect(picture).to_contain_text(re.compile(".*".join(map(re.escape, [*chain, "National institute"]))))
        expect(reader.get_by_text("Every reading behind this number is traceable")).to_be_visible()
    region(page, "Instruments, certificates and standards").get_by_role("link", name="ENMI-7741").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("ENMI-7741")


def eventually(read):
    deadline = time.monotonic() + 120
    while not (found := read()):
        assert time.monotonic() < deadline
        time.sleep(0.2)
    return found


def own_flowmeter(engineer, tag):
    meter = api(engineer, "instruments", tag=tag, name="Vortex flowmeter", dimension="flow")
    today = datetime.now(UTC).date()
    days = {"calibrated_on": today - timedelta(days=50), "valid_until": today + timedelta(days=200)}
    details = {"number": f"{tag}/1", "laboratory": "Example Metrology", "uncertainty": "0.3 %", **days}
    scan = {"name": "scan.pdf", "mimeType": "application/pdf", "buffer": certificate_scan(tag)}
    form = {"details": json.dumps(details, default=str), "file": scan}
    reply = engineer.request.post(f"/api/v1/instruments/{meter['id']}/certificates", multipart=form)
    assert reply.ok, reply.text()
    return meter


def take_step(page, test, verb):
    path = f"tests/{test['id']}"
    now = eventually(lambda: not (workspace := api(page, f"{path}/workspace"))["pending"] and workspace)
    evaluation = now["evaluation"]["id"]
    checks = api(page, f"evaluations/{evaluation}/sheet")["sheet"]["checks"]
    confirmed = [check["id"] for check in checks if check["needs_confirmation"]]
    api(page, f"{path}/steps", version=now["test"]["version"], verb=verb, evaluation_id=evaluation, confirmed=confirmed)


def measured_test(manager, engineer, bench, pump, rows):
    test = api(manager, "tests", pump_id=pump["id"], procedure=production.PROCEDURE, bench_id=bench["id"])
    path = f"tests/{test['id']}"
    procedure = next(one for one in api(engineer, "catalogue")["procedures"] if one["id"] == production.PROCEDURE)
    checklist = {item["id"]: True for item in procedure["checklist"]}
    reply = engineer.request.patch(f"/api/v1/{path}", data={"version": test["version"], "checklist": checklist})
    api(engineer, f"{path}/readings", version=reply.json()["test"]["version"], units=centrifugal.UNITS, add=rows)
    return test


def test_a_flowmeter_that_read_high_leads_to_the_report_whose_verdict_turns(demo, sign_in):
    manager, engineer, reviewer = map(sign_in, ("manager", "engineer", "reviewer"))
    scenario, meter = production.scenario(), own_flowmeter(engineer, "FT-STORY")
    channels = {one.column: api(engineer, f"instruments?q={one.tag}")["items"][0]["id"] for one in scenario.channels}
    passport = {"rig": scenario.rig, "liquid": scenario.liquid, "channels": channels | {"flow": meter["id"]}}
    bench = api(engineer, "benches", name="Z9 Impact loop", **passport)
    model = api(manager, "pump-models", **vars(production.MODEL) | {"name": "Impact model"})
    owner = api(manager, "customers", name="Impact Waterworks")
    sound, marginal = (
        measured_test(
            manager,
            engineer,
            bench,
            api(
                manager, "pumps", serial=serial, model_id=model["id"], customer_id=owner["id"], received_on="2026-01-01"
            ),
            job.runs[0].rows,
        )
        for serial, job in zip(("IMP-1", "IMP-2"), scenario.jobs, strict=False)
    )
    take_step(engineer, marginal, "submit")
    take_step(reviewer, marginal, "approve")
    pump = f"pumps/{marginal['pump']['id']}"
    evaluations = api(manager, f"{pump}/draft")["evaluation_ids"]
    signing = api(manager, f"{pump}/signings", password=demo.password, evaluation_ids=evaluations)
    report = eventually(lambda: api(manager, f"signings/{signing['id']}")["report"])

    page = manager
    page.goto(f"/nonconformities/new?instrument={meter['id']}")
    fill(page, {"Error as found": "rather high", "What was found": "The calibration laboratory rang"})
    click(page, "Open and analyse")
    expect(field(page, "Error as found")).to_have_attribute("aria-invalid", "true")
    fill(page, {"Error as found": "1,2 %"})
    click(page, "Open and analyse")
    expect(page.get_by_text("1 verdict would turn")).to_be_visible()
    rows = region(page, "Affected tests").get_by_role("row")
    expect(rows.nth(2)).to_contain_text(re.compile(f"{sound['number']}.*Passstays"))
    expect(rows.nth(1)).to_contain_text(re.compile(f"IMP-2Impact Waterworks{report['label']}PassFailTurns"))
    expect(page.get_by_role("button", name="Close the nonconformity")).to_be_disabled()
    rows.nth(1).get_by_title("How each value moves").click()
    moves = region(page, "How each value moves")
    moves.get_by_label("Quantity").select_option("Flow")
    # Computed independently: 1 / 1.012 − 1.
    expect(moves.get_by_role("row").nth(1)).to_contain_text("−1.19 %")

    click(page, "Decide all whose verdict stays (1)")
    page.get_by_role("radio", name="No effect").check()
    click(page, "Record the decision")
    expect(page.get_by_role("dialog")).to_be_hidden()
    click(rows.nth(1), "Decide")
    page.get_by_role("radio", name="No effect").check()
    click(page, "Record the decision")
    expect(page.get_by_text("Say why there is no effect")).to_be_visible()
    page.get_by_role("radio", name="Amend").check()
    click(page, "Record the decision")
    expect(page.get_by_text("submit and approve → sign a superseding report")).to_be_visible()
    expect(page.get_by_text("against the decision: 1")).to_be_visible()
    click(page, "Close the nonconformity")
    fill(page, {"Conclusion": "The customer has been told"})
    click(page.get_by_role("dialog"), "Close the nonconformity")
    expect(region(page, "History")).to_contain_text("The customer has been told")
    click(page, "Open it again")
    expect(page.get_by_role("button", name="Close the nonconformity")).to_be_enabled()

    page.get_by_role("link", name=report["label"]).click()
    expect(page.get_by_role("alert").filter(has_text="touches readings behind this report")).to_contain_text("Amend")
    region(page, "Checks").get_by_role("link").first.click()
    expect(page.get_by_role("alert").filter(has_text="A nonconformity touches")).to_contain_text("FT-STORY")

    def flow_channel():
        channels = api(engineer, f"tests/{sound['id']}/workspace")["channels"]
        assert not any(one["overridden"] for one in channels if one["column"] != "flow")
        return next((one["instrument"]["id"], one["overridden"]) for one in channels if one["column"] == "flow")

    spare = own_flowmeter(engineer, "FT-SPARE")
    engineer.goto(f"/tests/{sound['id']}?tab=setup")
    choose(engineer, "Flow", "FT-SPARE")
    click(engineer, "Save the set-up")
    expect(engineer.get_by_role("link", name="FT-SPARE/1")).to_be_visible()
    assert flow_channel() == (spare["id"], True)
    click(engineer, "Use the bench's")
    click(engineer, "Save the set-up")
    expect(engineer.get_by_role("link", name="FT-STORY/1")).to_be_visible()
    assert flow_channel() == (meter["id"], False)


def test_a_checkpoint_is_downloaded_and_only_a_genuine_one_is_believed(sign_in, tmp_path):
    page = sign_in("auditor")
    page.goto("/audit")
    click(page, "Checkpoints")
    saved = download(page, page.get_by_role("button", name="Download a checkpoint"))
    saved.save_as(file := tmp_path / saved.suggested_filename)
    checkpoint = json.loads(file.read_text())
    assert file.name.endswith(f"-{checkpoint['entries']}.json")
    page.locator("input[type=file]").set_input_files(file)
    expect(page.get_by_text(f"proves that entries 1 to {checkpoint['entries']} have not been altered")).to_be_visible()
    file.write_text(json.dumps(checkpoint | {"entries": 1}))
    page.locator("input[type=file]").set_input_files(file)
    expect(page.get_by_text("The checkpoint is altered")).to_be_visible()
    expect(page.get_by_text("The trail matches")).to_be_hidden()
