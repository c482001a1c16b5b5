"""Setting up an agent, the live page and history on a tablet. Expected values are those that the test posted."""

import itertools
import json
import re
import time
from contextlib import contextmanager
from pathlib import Path
from urllib.request import Request, urlopen

from playwright.sync_api import expect

from pumplab.agent import config, drivers, wire
from tests.browser.forms import click, field, fill
from tests.support.faults import repeating


def test_an_engineer_connects_a_bench_watches_it_and_finds_a_spike(demo, sign_in):
    page = sign_in("engineer", viewport={"width": 1180, "height": 820})
    bench = page.request.post("/api/v1/benches", data={"name": "Live rig"}).json()
    page.goto(f"/benches/{bench['id']}/live")
    page.get_by_role("link", name="Set up the agent").click()
    dialog = page.get_by_role("dialog")
    click(page, "Add a channel")
    fill(dialog, {"Name for the agent": "current", "Caption": "Motor <b>current", "Unit": "A", "Alarm above, A": "7,5"})
    click(dialog, "Save")
    expect(page.get_by_role("row", name="Motor <b>current")).to_contain_text("7.5")

    click(page, "Issue a token")
    click(dialog, "Issue")
    with page.expect_download() as saved:
        dialog.get_by_role("link", name="Download bench.toml").click()
    starting = config.load(Path(saved.value.path()))
    assert (starting.units, starting.server.url) == ({"current": "A"}, demo.url)
    assert drivers.create(starting.sources[0])
    expect(field(dialog, "Token")).to_have_value(starting.server.token)
    click(dialog, "Close")
    numbers = itertools.count(1)

    def post(times, values):
        channels = [{"name": "current", "unit": "mA", "values": values}]
        body = json.dumps({"stream": "plc", "sequence": next(numbers), "times": times, "channels": channels})
        request = Request(
            demo.url + wire.BATCHES_PATH, body.encode(), {"Authorization": f"Bearer {starting.server.token}"}
        )
        with urlopen(request) as reply:
            assert json.load(reply)["results"][0]["status"] == "stored"

    def sending(value):
        return repeating(lambda: post([int(time.time() * 1e6)], [value]), 0.2)

    earlier = int(time.time() - 7200) * 10**6
    post([earlier + 100_000 * n for n in range(6000)], [99_000 if n == 3000 else 5000 + n % 7 for n in range(6000)])
    next(numbers)
    page.get_by_role("link", name="Live view").click()
    tile = page.get_by_role("group", name="Motor <b>current")
    expect(tile).to_contain_text(re.compile(r"Stale: 2 h"))
    with sending(5250):
        expect(tile).to_have_attribute("data-condition", "good")
        expect(tile).to_contain_text("5.250 A")
        expect(page.get_by_text("Batches missing: 1")).to_be_visible()
    with sending(8000):
        expect(tile).to_contain_text("Above 7.5 A")
        expect(page.get_by_role("alert").filter(has_text="Alarm: Motor")).to_be_visible()
    with cut_off(page):
        expect(page.get_by_text("No connection")).to_be_visible()
        expect(tile).to_have_attribute("data-condition", "stale")
    with sending("bad"):
        expect(page.get_by_text("Connected", exact=True)).to_be_visible()
        expect(tile).to_contain_text("Instrument fault")

    page.get_by_role("link", name="Sample history").click()
    click(page, "All")
    chart = page.get_by_role("figure").locator(".js-plotly-plot")
    expect(page.get_by_text("The line reaches every minimum and maximum")).to_be_visible()
    expect(chart).to_contain_text("Motor <b>current, A")
    for _ in range(2):
        zoom_to_the_peak(page, chart)
    expect(page.get_by_text("Every sample is shown")).to_be_visible()
    with page.expect_download() as saved:
        page.get_by_role("link", name="Export to CSV").click()
    spike = f"{wire.instant(earlier + 300_000_000):%Y-%m-%dT%H:%M:%S}.000000Z,99.0"
    assert spike in Path(saved.value.path()).read_text().splitlines()

    page.goto(f"/benches/{bench['id']}?tab=agent")
    click(page, "Revoke")
    click(dialog, "Revoke")
    expect(page.get_by_role("row", name="Bench computer")).to_contain_text("Revoked")


@contextmanager
def cut_off(page):
    """Chromium's offline mode leaves an open stream alone, so the page is also made to open it again."""
    page.context.set_offline(True)
    page.evaluate("document.dispatchEvent(new Event('visibilitychange'))")
    yield
    page.context.set_offline(False)


def zoom_to_the_peak(page, chart):
    """Drags across the place where the line reaches 99."""
    place = chart.evaluate(
        """({ data: [{ x, y }], _fullLayout: { xaxis } }) => xaxis.d2p(x[y.indexOf(99)]) + xaxis._offset""",
    )
    box, before = chart.bounding_box(), page.url
    page.mouse.move(box["x"] + place - 15, box["y"] + 150)
    page.mouse.down()
    page.mouse.move(box["x"] + place + 15, box["y"] + 150, steps=4)
    with page.expect_response(re.compile("/history")):
        page.mouse.up()
    expect(page).not_to_have_url(before)
    expect(page.locator(".mantine-Loader-root")).to_have_count(0)
