"""Watching a test, countersigning it, and what that means for its report."""

import asyncio
import io
import json
import time
from datetime import UTC, datetime, timedelta
from functools import partial

import psycopg
import pytest
from pypdf import PdfReader

from pumplab.accounts.policy import COOKIE
from pumplab.portal import live, witnessing
from tests.support.laboratory import faults, refusal
from tests.support.planning import Order
from tests.support.samples import Feed, batch


def invite(lab, run):
    made = lab.manager.ok("POST", f"{run.path}/witnesses", {"user_id": lab.customer.user["id"]})
    return made["witnesses"][-1]["id"]


def printed(lab, report):
    pages = PdfReader(io.BytesIO(lab.customer.get(f"/reports/{report['id']}/pdf").content)).pages
    return " ".join(" ".join(page.extract_text() for page in pages).split())


def test_a_witness_point_holds_the_report_until_its_present_results_are_countersigned_or_it_is_waived(lab):
    order = Order(lab)
    assert order.terms(witness_points=["centrifugal.performance"]).is_success
    [pump] = order.add("W-1")
    run = lab.test(pump)
    stranger = lab.manager.post(f"{run.path}/witnesses", json={"user_id": lab.customer2.user["id"]})
    assert faults(stranger) == {"user_id": "portal.witness.not_the_customers"}
    path = f"/witnessing/{invite(lab, run)}"
    assert lab.customer.read("/notices")["items"][0]["link"] == path

    def countersign(evaluation_id, **form):
        form = {"evaluation_id": evaluation_id, "password": lab.password} | form
        return lab.customer.post(f"{path}/countersignature", json=form)

    def standing():
        own = [one["stands"] for one in lab.customer.read(path)["countersignatures"]]
        assert own == [one["stands"] for one in lab.auditor.read(f"{run.path}/witnesses")["countersignatures"]]
        return own

    def correct(by):
        change = [{"row": 2, "values": run.rows[1] | {"flow": run.rows[1]["flow"] + by}}]
        assert run.send("/readings", units=run.units, change=change, reason="Slip").is_success

    run.measure()
    assert faults(order.terms(witness_points=[])) == {"reason": "plan.witness_point_needs_reason"}
    seen = lab.customer.read(path)["evaluation_id"]
    assert faults(countersign(seen, password="not mine")) == {"password": "account.wrong_password"}
    assert countersign(seen, remark="An early remark").is_success
    assert refusal(countersign(seen)) == (409, "portal.witness.signed")
    assert standing() == [True]
    correct(0.01)
    assert standing() == [False], "void before any worker has run"
    assert refusal(countersign(seen)) == (409, "portal.witness.changed")
    lab.work_off_jobs()
    assert refusal(countersign(seen)) == refusal(lab.customer.get(f"{path}/evaluations/{seen}"))
    run.approved()
    assert lab.auditor.read(f"{run.path}/witnesses")["holds_signing"]
    lab.engineer.ok("POST", f"{run.path}/witnessing", {"attended": True, "name": "Somebody"})
    assert refusal(lab.sign(pump)) == (409, "plan.witness_point_open")

    assert countersign(lab.customer.read(path)["evaluation_id"], remark="<b>Seal</b> wept").is_success
    assert standing() == [True, False]
    text, name = printed(lab, lab.report(pump)), lab.customer.user["name"]
    assert f"Witnessed for the customer by {name}" in text
    assert f"Witnessed by {name}" in text
    assert "<b>Seal</b> wept" in text
    assert "An early remark" not in text
    with pytest.raises(psycopg.errors.InsufficientPrivilege):
        lab.sql("UPDATE countersignatures SET remark = ''")

    assert run.step("reopen", lab.manager, comment="Again").is_success
    correct(0.02)
    lab.work_off_jobs()
    ended = lab.customer.read(path)
    assert (ended["phase"], ended["evaluation_id"], ended["live"]) == ("reported", None, None)
    assert lab.customer.read(f"/witnessing/{invite(lab, run)}")["evaluation_id"]
    run.approved()
    assert refusal(lab.sign(pump, reason="Slip")) == (409, "plan.witness_point_open")
    waiver, address = {"attended": False, "name": "B. Buyer"}, f"{run.path}/witnessing"
    assert lab.engineer.post(address, json=waiver | {"reason": "Busy"}).status_code == 403
    assert faults(lab.manager.post(address, json=waiver)) == {"reason": "input.reason_needed"}
    lab.manager.ok("POST", address, waiver | {"reason": "By their letter"})
    text = printed(lab, lab.report(pump, reason="Slip"))
    assert "waived the witness point" in text
    assert "By their letter" in text
    assert "Witnessed for the customer" not in text


class Watching:
    """Reads the witness's stream, which gets its samples through Redis."""

    def __init__(self, runner, lab, bench_id, witness_id):
        look = partial(witnessing.window_now, lab.customer.cookies[COOKIE], witness_id)
        self.runner, self.events = runner, live.watch(bench_id, look).body_iterator
        while not self.next("tick")["relayed"]:
            pass

    def next(self, *wanted):
        async def read():
            async with asyncio.timeout(60):
                async for chunk in self.events:
                    name, data = (line.partition(": ")[2] for line in chunk.decode().splitlines()[:2])
                    if name in wanted:
                        return json.loads(data) or name
            return None

        return self.runner.run(read())


def test_a_witness_sees_only_their_tests_channels_and_only_while_it_has_the_bench(lab):
    feed, numbers = Feed(lab), iter(range(1, 99))
    settings = {"rig": lab.scenario.rig, "liquid": lab.scenario.liquid}
    run = lab.test(bench_id=feed.id, settings=settings)
    other = lab.test(lab.pump("customer2", "THEIRS"), bench_id=feed.id, settings=settings)
    witness = invite(lab, run)

    def send(*flows, times=None):
        times = times or [time.time() * 1e6]
        assert feed.send(batch(next(numbers), times, flow=flows, vibration=flows)) == ["stored"]

    def values():
        view = lab.customer.read(f"/witnessing/{witness}")["live"]
        return view and {one["name"]: one["value"] for one in view["channels"]}

    def show(test=run, shown=True):
        lab.engineer.ok("POST", f"{test.path}/live-view", {"shown": shown})

    send(1)
    assert values() is None
    assert refusal(lab.customer.get(f"/witnessing/{witness}/stream")) == (409, "portal.live.off")
    before = time.time() * 1e6
    assert run.step("start").is_success
    assert values() == {"flow": None, "outlet_pressure": None}, "the newest sample is of the pump before"

    with asyncio.Runner() as runner:
        watching = Watching(runner, lab, feed.id, witness)
        send(2, 3, times=[before, now := int(time.time() * 1e6)])
        assert watching.next("samples") == [
            {"times": [now], "channels": [{"name": "flow", "unit": "L/min", "values": [3]}]}
        ]
        assert values()["flow"] == 3
        assert other.step("start").is_success
        send(4)
        assert watching.next("samples", "denied") == "denied"
        assert watching.next("samples", "tick") is None
        assert values() is None

        show()
        assert values()["flow"] is None
        other.measure()
        assert values() is None
        other.submitted()
        assert values() is None, "the other pump may still be there"
        show()
        show(shown=False)
        assert values() is None
        show()
        start = datetime.now(UTC)
        booking = "INSERT INTO bookings (version, bench_id, starts_at, ends_at, unattended, overtime, waiver, notes,"
        booking += " unsound) VALUES (1, %s, %s, %s, true, true, '', 'Other work', false)"
        lab.sql(booking, feed.id, start, start + timedelta(hours=1))
        assert values() is None
        show()
        run.measure().submitted()
        assert values() is None
        assert run.step("return", lab.manager, comment="Again").is_success
        assert values() is None, "a returned test runs, but its pump need not be on the bench"

        show()
        watching = Watching(runner, lab, feed.id, witness)
        lab.engineer.ok("POST", f"{run.path}/witnesses/{witness}/revoke")
        send(5)
        assert watching.next("samples", "denied") == "denied"
        assert watching.next("samples", "tick") is None
    assert lab.customer.get(f"/witnessing/{witness}").status_code == 404
