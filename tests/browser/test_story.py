"""The main job through the screens, from a customer's pump and a file of readings to a signed report in their hands."""

import json
import re
import shutil
import subprocess
from datetime import UTC, datetime, timedelta

from playwright.sync_api import expect

from pumplab.demo.scan import certificate_scan
from tests.browser.conftest import PUMPLAB
from tests.browser.forms import choose, click, field, fill, paste

CUSTOMER = "Story Waterworks"
LOGIN = "buyer@story.example"
# Beside the flowmeter. Tag: what it measures, and the bench's channel.
SENSORS = {
    "SP-1": ("pressure", "Inlet pressure"),
    "SP-2": ("pressure", "Outlet pressure"),
    "SN-1": ("speed", "Pump speed"),
    "SM-1": ("torque", "Torque"),
    "ST-1": ("temperature", "Liquid temperature"),
}
READINGS = """Pump Speed n [rpm],Water Temperature T [°C],Inlet Pressure Pin [kPa],Flow Rate Q [l/s],\
Operator,Outlet Pressure Pout [kPa],Motor Torque t [N·m]
1450,20.0,-5.0,1.0,Zoë,190.0,4.1
1450,20.0,-6.0,2.0,Zoë,183.0,5.0
1450,20.0,-8.0,3.0,Zoë,171.0,5.8
1450,20.0,-11.0,4.0,Zoë,154.0,6.5
1450,20.0,-15.0,5.0,Zoë,132.0,7.1
""".encode("cp1252")
# Computed independently: with equal bores and heights, the first head is 195 kPa / (998.2 kg/m³ · 9.81 m/s²).
FIRST_HEAD = re.compile(r"19\.91")


def saved(page, register):
    click(page, "Save")
    page.wait_for_url(re.compile(rf"/{register}/\d+$"))
    expect(page.get_by_role("dialog")).to_be_hidden()


def take_step(page, name, comment=""):
    click(page, name)
    dialog = page.get_by_role("dialog")
    fill(dialog, {"Comment": comment})
    if name != "Return":
        expect(dialog.get_by_text("Pass", exact=True).first).to_be_visible()
    for tick in dialog.get_by_role("checkbox").all():
        tick.check()
    click(dialog, name)
    expect(dialog).to_be_hidden()


def equip_bench(page):
    """The flowmeter is entered on the screen, and the other instruments, to save time, through the API."""
    since, until = (str(datetime.now(UTC).date() + timedelta(days)) for days in (-30, 300))
    scan = {"name": "scan.pdf", "mimeType": "application/pdf", "buffer": certificate_scan("SQ-1")}
    page.goto("/instruments")
    click(page, "New instrument")
    fill(page, {"Tag": "SQ-1", "Name": "Flowmeter"})
    choose(page.get_by_role("dialog"), "Measures", "Flow")
    saved(page, "instruments")
    page.get_by_role("link", name="Add a certificate").click()
    page.get_by_text("One uncertainty for the whole range").click()
    fill(page, {"Certificate number": "C-SQ-1", "Calibrated by": "Example Metrology", "Uncertainty": "0.8"})
    fill(page, {"Calibrated on": since, "Valid until": until})
    page.locator("input[type=file]").set_input_files(scan)
    saved(page, "instruments")
    for tag, (dimension, channel) in SENSORS.items():
        added = page.request.post("/api/v1/instruments", data={"tag": tag, "name": channel, "dimension": dimension})
        stated = {"number": f"C-{tag}", "laboratory": "Example Metrology", "uncertainty": "0.5 %"}
        form = {"file": scan, "details": json.dumps(stated | {"calibrated_on": since, "valid_until": until})}
        assert page.request.post(f"/api/v1/instruments/{added.json()['id']}/certificates", multipart=form).ok

    page.goto("/benches/new")
    fill(page, {"Name": "Story bench", "Liquid": "water"})
    fill(page, {"Bore at the inlet tap": "50", "Bore at the outlet tap": "50"})
    choose(page, "Flow", "SQ-1")
    for tag, (_, channel) in SENSORS.items():
        choose(page, channel, tag)
    saved(page, "benches")


def open_test(page):
    page.goto("/customers")
    click(page, "New customer")
    fill(page, {"Name": CUSTOMER})
    saved(page, "customers")
    customer_id = int(page.url.rsplit("/", 1)[1])

    page.goto("/pump-models/new")
    fill(page, {"Name": "Story 20", "Rated flow": "10.8", "Rated speed": "1450"})
    choose(page, "Kind of pump", "Centrifugal")
    choose(page, "Choose a procedure", "Centrifugal pump performance")
    click(page, "Add a band or guarantee point")
    page.get_by_role("menuitem", name="Head at rated speed").click()
    fill(page, {"Tolerance below": "5", "Tolerance above": "5"})
    paste(field(page, "Flow at rated speed, point 1"), "0\t20.4\n10.8\t18.3\n20\t14.2\n")
    saved(page, "pump-models")

    page.goto("/pumps")
    click(page, "Register a pump")
    dialog = page.get_by_role("dialog")
    fill(dialog, {"Serial number": "ST-0001"})
    choose(dialog, "Pump model", "Story 20")
    choose(dialog, "Customer", CUSTOMER)
    saved(page, "pumps")

    page.get_by_role("link", name="Open a test").click()
    choose(page, "Procedure", "Centrifugal pump performance")
    choose(page, "Bench", "Story bench")
    click(page, "Open a test")
    page.wait_for_url(re.compile(r"/tests/\d+$"))
    return customer_id, page.url


def import_and_submit(page):
    click(page, "Import")
    dialog = page.get_by_role("dialog")
    dialog.get_by_label("File of readings").set_input_files(
        {"name": "run.csv", "mimeType": "text/csv", "buffer": READINGS}
    )
    expect(dialog.get_by_label("Water Temperature T [°C]: Taken as")).to_have_value("temperature")
    expect(dialog.get_by_label("Flow Rate Q [l/s]: Unit")).to_have_value("L/s")
    expect(dialog.get_by_label("Operator: Taken as")).to_have_value("")
    click(dialog, "Import 5 rows")

    expect(page.get_by_text("5 rows stored")).to_be_visible()
    expect(page.get_by_role("region", name="Verdict").get_by_text("Pass", exact=True)).to_be_visible()
    expect(page.get_by_role("cell", name=FIRST_HEAD).first).to_be_visible()
    expect(page.get_by_role("figure").first.get_by_text("Acceptance band")).to_be_visible()
    expect(page.get_by_role("figure").first.get_by_text("Envelope")).to_be_visible()
    expect(page.get_by_role("region", name="Checks").get_by_role("listitem").first).to_contain_text("Required:")

    page.get_by_role("tab", name="Set-up").click()
    expect(page.get_by_role("row", name="C-SQ-1")).to_contain_text("±0.8")
    take_step(page, "Submit for review")
    click(page, "Approve")
    expect(page.get_by_role("dialog")).to_contain_text("This cannot be done yet")


def verdict_on(report, authority):
    return subprocess.run(
        [PUMPLAB, "verify", report, "--trust", authority], capture_output=True, text=True, check=False
    )


def check_signature(report, authority):
    accepted = verdict_on(report, authority)
    assert accepted.returncode == 0, accepted.stderr
    assert "centrifugal.performance  pass" in accepted.stdout
    signed = report.read_bytes()
    middle = len(signed) // 2
    for forged in (signed + b"\n", signed[:middle] + bytes([signed[middle] ^ 1]) + signed[middle + 1 :]):
        report.with_name("forged.pdf").write_bytes(forged)
        assert verdict_on(report.with_name("forged.pdf"), authority).returncode == 1
    pdfsig = shutil.which("pdfsig")
    assert pdfsig, "Install poppler-utils."
    poppler = subprocess.run([pdfsig, "-nocert", report], capture_output=True, text=True, check=False).stdout
    assert "Signature is Valid" in poppler
    assert "Total document signed" in poppler


def download(page, link, path):
    with page.expect_download() as started:
        page.get_by_role("link", name=link).click()
    started.value.save_as(path)
    return path


def test_from_a_readings_file_to_a_signed_report(demo, sign_in, open_page, tmp_path):
    manager, engineer, reviewer = sign_in("manager"), sign_in("engineer"), sign_in("reviewer")
    equip_bench(engineer)
    customer_id, test_url = open_test(manager)
    engineer.goto(test_url)
    import_and_submit(engineer)

    reviewer.goto(test_url)
    take_step(reviewer, "Return", "Was the loop vented?")
    engineer.goto(test_url)
    expect(engineer.get_by_role("note").filter(has_text="Returned")).to_contain_text("Was the loop vented?")
    take_step(engineer, "Submit for review", "Yes, twice.")
    reviewer.reload()
    take_step(reviewer, "Approve")

    manager.reload()
    manager.get_by_role("link", name="Sign the report").click()
    fill(manager, {"Your password": "not the password"})
    click(manager, "Sign and issue")
    expect(manager.get_by_text("Correct the marked fields")).to_be_visible()
    fill(manager, {"Your password": demo.password})
    click(manager, "Sign and issue")
    manager.wait_for_url(re.compile(r"/reports/\d+$"), timeout=120_000)
    report_path = manager.url.removeprefix(demo.url)

    account = {"email": LOGIN, "name": "Story Buyer", "roles": ["customer"], "password": demo.password}
    added = sign_in("admin").request.post("/api/v1/users", data=account | {"customer_id": customer_id})
    assert added.ok, added.text()
    customer = open_page(demo.url)
    customer.goto(report_path)
    fill(customer, {"Email": LOGIN, "Password": demo.password})
    click(customer, "Log in")
    report = download(customer, re.compile(r"^Download \S+$"), tmp_path / "report.pdf")
    check_signature(report, download(customer, "ca.pem", tmp_path / "ca.pem"))
    customer.get_by_role("link", name=re.compile(r"^T-\d+$")).click()
    expect(customer.get_by_role("region", name="Reports on this pump")).to_contain_text("Pass")
    expect(customer.get_by_role("grid")).to_have_count(0)

    stranger = sign_in("customer2")
    for path in (report_path, test_url):
        stranger.goto(path)
        expect(stranger.get_by_text("Nothing was found at this address")).to_be_visible()
    stranger.goto("/reports?q=ST-0001")
    expect(stranger.get_by_text("Nothing matches")).to_be_visible()
    assert stranger.request.get(f"/api/v1{report_path}/pdf").status == 404

    auditor = sign_in("auditor")
    auditor.goto(f"{test_url}?tab=history")
    history = auditor.get_by_role("region", name="History")
    for person, deed in ((manager, "open"), (engineer, "import"), (engineer, "submit"), (reviewer, "approve")):
        name = person.request.get("/api/v1/session").json()["user"]["name"]
        entry = history.get_by_role("row", name=re.compile(rf"\d\d:\d\d.*{name}.*{deed}", re.IGNORECASE))
        expect(entry.first).to_be_visible()
    auditor.goto(report_path)
    expect(auditor.get_by_role("region", name="History")).to_contain_text("Story Buyer")
