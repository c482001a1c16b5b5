"""An order's reports through the screens: signed together, checked by a stranger on a phone, and withdrawn."""

import re

from playwright.sync_api import expect

from pumplab.demo.scenarios import production
from tests.browser.forms import click, create, fill
from tests.browser.test_traceability import api, measured_test, own_flowmeter, take_step


def test_an_order_is_signed_verified_by_a_stranger_and_withdrawn(demo, sign_in, open_page, tmp_path):
    manager, engineer, reviewer = map(sign_in, ("manager", "engineer", "reviewer"))
    scenario, meter = production.scenario(), own_flowmeter(engineer, "FT-SIGN")
    channels = {one.column: api(engineer, f"instruments?q={one.tag}")["items"][0]["id"] for one in scenario.channels}
    passport = {"rig": scenario.rig, "liquid": scenario.liquid, "channels": channels | {"flow": meter["id"]}}
    bench = create(engineer, "benches", name="Z8 Signing loop", **passport)
    model = create(manager, "pump-models", **vars(production.MODEL) | {"name": "Signing model"})
    owner = create(manager, "customers", name="Signing Waterworks")
    order = create(manager, "orders", customer_id=owner["id"])
    form = {"model_id": model["id"], "customer_id": owner["id"], "order_id": order["id"], "received_on": "2026-01-01"}
    tested, _ = (create(manager, "pumps", serial=serial, **form) for serial in ("SIGN-1", "SIGN-2"))
    test = measured_test(manager, engineer, bench, tested, scenario.jobs[0].runs[0].rows)
    take_step(engineer, test, "submit")
    take_step(reviewer, test, "approve")

    manager.goto(f"/signing/batch?order_id={order['id']}")
    expect(manager.get_by_role("row", name="SIGN-2")).to_contain_text("no approved test")
    fill(manager, {"Your password": demo.password})
    click(manager, "Sign and issue (1)")
    expect(manager.get_by_text("Issued: 1 of 1.")).to_be_visible(timeout=120_000)
    manager.get_by_role("row", name="SIGN-1").get_by_role("link", name=re.compile("^DEMO-")).click()
    with manager.expect_download() as started:
        manager.get_by_role("link", name="Certificate of conformity").click()
    started.value.save_as(certificate := tmp_path / "certificate.pdf")

    stranger = open_page(demo.url, viewport={"width": 375, "height": 740})
    stranger.goto(manager.get_by_role("link", name="/verify/").inner_text())
    expect(stranger.get_by_role("status")).to_contain_text("it still stands")
    expect(stranger.locator("body")).not_to_contain_text(re.compile("SIGN-1|Waterworks"))
    assert stranger.evaluate("document.documentElement.scrollWidth") <= 375
    chooser = stranger.locator("input[type=file]")
    chooser.set_input_files({"name": "a.pdf", "mimeType": "application/pdf", "buffer": certificate.read_bytes() + b" "})
    expect(stranger.get_by_text("Something was added to this file")).to_be_visible()

    click(manager, "Withdraw the report")
    fill(manager, {"Reason": "Tested on the wrong loop", "Your password": demo.password})
    click(manager, "Withdraw for good")
    expect(manager.get_by_role("alert").filter(has_text="has been withdrawn")).to_contain_text("the wrong loop")
    stranger.reload()
    expect(stranger.get_by_role("status")).to_contain_text("has taken this report back")
    chooser.set_input_files(certificate)
    expect(stranger.get_by_role("alert").filter(has_text="exactly as it was issued")).to_contain_text("withdrawn")
