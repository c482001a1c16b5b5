"""From a figure to its list, from the search box to a model's charts, and from the bell to a test."""

import re

from playwright.sync_api import expect


def test_a_figure_opens_its_rows_and_the_keyboard_finds_a_models_charts(sign_in):
    page = sign_in("manager")
    page.goto("/")
    waiting = page.get_by_role("region", name="At a glance").get_by_role("link", name="Waiting for review")
    count = int(waiting.locator("strong").inner_text())
    waiting.click()
    expect(page).to_have_url(re.compile("/tests"))
    expect(page.locator("tbody tr")).to_have_count(count)

    page.go_back()
    overall = page.get_by_role("group", name="First-pass yield").get_by_role("link").first
    passes, attempts = map(int, re.search(r"(\d+) of (\d+)", overall.inner_text()).groups())
    overall.click()
    expect(page.get_by_role("checkbox", name="Only first attempts")).to_be_checked()
    more, rows = page.get_by_role("button", name="Show more"), page.locator("tbody tr")
    for shown in range(50, attempts, 50):
        expect(rows).to_have_count(shown)
        more.click()
    expect(rows).to_have_count(attempts)
    expect(rows.get_by_text("Pass", exact=True)).to_have_count(passes)

    page.keyboard.press("/")
    page.get_by_role("combobox", name="Find").fill("ｃｐ 50-160 н")
    page.keyboard.press("Enter")
    expect(page.get_by_role("heading", level=1)).to_have_text("CP 50-160 H")
    page.get_by_role("link", name="Curves and control charts").click()
    expect(page.get_by_role("figure", name="Curves of all serial numbers").locator(".legend")).to_contain_text("CP-26-")
    expect(page.get_by_role("figure", name="Head at the rated flow").locator(".point").first).to_be_visible()
    expect(page.get_by_role("row", name="CP-26-0301")).to_be_visible()


def test_a_notice_leads_to_its_test_and_is_then_read(sign_in):
    page = sign_in("reviewer")
    page.goto("/")
    page.get_by_role("button", name="Notices").click()
    notice = page.get_by_role("dialog").get_by_role("link", name="asks for a review").first
    number = re.search(r"T-\d+", notice.inner_text())[0]
    with page.expect_response("**/inbox/read"):
        notice.click()
    expect(page.get_by_role("heading", level=1)).to_contain_text(number)
    page.goto(f"/notices?q={number}")
    expect(page.get_by_role("link", name="asks for a review").first).not_to_contain_text("Unread")
