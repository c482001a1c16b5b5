"""A logger's file and a remembered mapping, in the browser. Expected values are what the files hold."""

from uuid import uuid4

from playwright.sync_api import expect

from tests.browser.forms import click


def log_file(day, last="7,5"):
    rows = [f"2024-03-{day} 10:{second // 60:02}:{second % 60:02};12,5;0,25" for second in range(119)]
    text = "\r\n".join(["Время;FT-101;Шум [дБ]", *rows, f"2024-03-{day} 10:01:59;{last};0,5"])
    return {"name": f"log-{day}.csv", "mimeType": "text/csv", "buffer": text.encode("cp1251")}


def test_a_log_is_mapped_imported_marked_and_remembered(sign_in):
    page = sign_in("engineer")
    bench = page.request.post("/api/v1/benches", data={"name": f"Logged {uuid4().hex[:6]}"}).json()
    page.goto(f"/benches/{bench['id']}/logs")
    chooser, dialog = page.locator("input[type=file]"), page.get_by_role("dialog")
    chooser.set_input_files(log_file(11))
    expect(dialog).to_contain_text("The times carry no time zone")
    expect(dialog.get_by_role("button", name="Import", exact=True)).to_be_disabled()
    dialog.get_by_label("Logger's time zone").fill("Moscow")
    page.get_by_role("option", name="Europe/Moscow").click()
    dialog.get_by_label("FT-101: Taken as").select_option("flow")
    dialog.get_by_label("FT-101: Unit").select_option("L/s")
    click(dialog, "Import")
    dialog.get_by_role("link", name="Show in history").click()
    expect(page.get_by_role("note")).to_contain_text("not recorded live: log-11.csv")
    latest = page.request.get(f"/api/v1/benches/{bench['id']}/latest").json()["channels"]
    assert latest["flow"] == {"value": 7.5, "unit": "L/s", "at": "2024-03-11T07:01:59Z"}

    page.get_by_role("link", name="Loggers' files").click()
    chooser.set_input_files(log_file(12, last="OVER"))
    expect(dialog).to_contain_text("Remembered from “log-11.csv”")
    expect(dialog.get_by_label("FT-101: Unit")).to_have_value("L/s")
    expect(dialog).to_contain_text("Line 121, column B")
    click(dialog, "Start afresh")
    expect(dialog).to_contain_text("The times carry no time zone")
    click(dialog, "Discard the file")
    expect(dialog).to_be_hidden()
    expect(page.get_by_role("link", name="log-12.csv")).to_be_hidden()
