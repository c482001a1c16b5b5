"""Photographs and the logo on screen."""

from PIL import Image
from playwright.sync_api import expect

from tests.reports.test_pictures import saved


def picture(name, colour):
    return {"name": name, "mimeType": "image/png", "buffer": saved(Image.new("RGB", (800, 600), colour))}


def test_photographs_are_added_captioned_chosen_and_removed(sign_in):
    page = sign_in("engineer")
    test = page.request.get("/api/v1/tests?state=planned").json()["items"][0]
    page.goto(f"/tests/{test['id']}?tab=photographs")
    broken = {"name": "notes.jpg", "mimeType": "image/jpeg", "buffer": b"Not a picture"}
    page.locator("input[type=file]").set_input_files([picture("bench.png", "teal"), broken, picture("old.png", "red")])
    expect(page.get_by_role("alert")).to_contain_text("notes.jpg is damaged")

    page.get_by_role("article", name="bench.jpg").get_by_role("button", name="Edit the caption").click()
    page.get_by_role("textbox", name="Caption").fill("On the bench")
    page.keyboard.press("Enter")
    expect(page.get_by_role("dialog")).to_have_count(0)
    with page.expect_response(lambda reply: reply.request.method == "PUT"):
        page.get_by_role("article", name="On the bench").get_by_label("Print in the report").click()

    page.get_by_role("article", name="old.jpg").get_by_role("button", name="Remove").click()
    page.get_by_role("dialog").get_by_role("button", name="Remove").click()
    expect(page.get_by_role("article")).to_have_count(1)
    kept = page.request.get(f"/api/v1/tests/{test['id']}/photographs").json()
    assert [(one["caption"], one["in_report"]) for one in kept] == [("On the bench", True)]


def test_the_logo_is_set_and_removed(sign_in):
    page = sign_in("admin")
    page.goto("/settings")
    panel = page.get_by_role("region", name="Logo")
    panel.locator("input[type=file]").set_input_files(picture("logo.png", "navy"))
    expect(panel.get_by_role("img", name="Logo")).to_have_js_property("naturalWidth", 600)
    panel.get_by_role("button", name="Remove").click()
    expect(panel).to_contain_text("There is no logo")
