"""Tokens, channels, and storing each batch exactly once."""

import json
import time
from concurrent.futures import ThreadPoolExecutor
from math import nan
from uuid import UUID

import numpy as np
import psycopg
import pytest

from pumplab.agent import wire
from pumplab.platform.work import transaction
from pumplab.server.app import policies
from pumplab.telemetry import alarms, ingest
from pumplab.telemetry.tokens import AgentPolicy
from tests.support.laboratory import faults, refusal
from tests.support.samples import START, Feed, batch


def test_a_token_is_shown_once_serves_one_bench_and_can_be_revoked(lab):
    feed, other = Feed(lab), Feed(lab, "Other", {"flow": "L/min"})
    secret = feed.token["token"]
    assert feed.send(batch(1, [START], flow=[5])) == ["stored"]
    assert other.send(batch(1, [START], flow=[6])) == ["stored"], "the same stream and number, on another bench"
    assert [one.read()["flow"].values.tolist() for one in (feed, other)] == [[5], [6]]

    listed = lab.auditor.get(f"{feed.path}/agent-tokens")
    assert listed.json()[0]["used_at"]
    (hashed,) = lab.sql("SELECT token_hash FROM agent_tokens WHERE id = %s", feed.token["id"])[0]
    trail = str(lab.sql("SELECT action, after FROM audit_entries WHERE entity = 'agent_tokens'"))
    assert "agent_token.issue" in trail
    assert secret not in listed.text + trail + hashed
    assert hashed not in listed.text + trail

    own = {route.path for route, policy in policies(lab.app) if isinstance(policy, AgentPolicy)}
    assert own == {wire.BATCHES_PATH, wire.HEARTBEAT_PATH}
    for path in (f"{feed.path}/latest", f"{feed.path}/stream", "/tests"):
        assert feed.client.get(path).status_code == 401

    assert lab.manager.ok("POST", f"/agent-tokens/{feed.token['id']}/revoke")["revoked_at"]
    assert refusal(feed.post(batch(2, [START + 1], flow=[5]))) == (401, "telemetry.bad_token")
    assert refusal(feed.beat()) == (401, "telemetry.bad_token")
    other.client.headers["Authorization"] = "Bearer plb_mistyped"
    assert other.beat().status_code == 401


def test_a_repeat_is_harmless_and_other_content_is_refused_before_and_after_compaction(lab):
    feed = Feed(lab)
    batches = [batch(n, [START + n], flow=[n / 10]) for n in range(1, 21)]

    def send_all(seed):
        order = np.random.default_rng(seed).permutation(len(batches))
        statuses = []
        for pair in order.reshape(-1, 2):
            statuses += feed.send(*(batches[index] for index in pair))
            if seed == 0:
                feed.compact()
        return statuses

    with ThreadPoolExecutor(4) as pool:
        statuses = [status for sent in pool.map(send_all, range(4)) for status in sent]
    assert sorted(statuses) == ["duplicate"] * 60 + ["stored"] * 20

    assert feed.send(batch(21, [START + 21], flow=[2.1])) == ["stored"]
    for _ in ("fresh", "compacted"):
        again = [batch(21, [START + 21], flow=[2.1]), batch(21, [START + 21], flow=[2.2]), *batches]
        assert feed.send(*again, batch(7, [START + 7], flow=[0])) == [
            "duplicate",
            "conflict",
            *["duplicate"] * 20,
            "conflict",
        ]
        assert feed.read()["flow"].values.tolist() == [n / 10 for n in range(1, 22)]
        feed.compact()

    feed.send(batch(22, [START + 22], flow=[1]))
    for table in ("sample_batches", "sample_blocks", "sample_receipts"):
        for statement in (f"UPDATE {table} SET first_time = 0", f"DELETE FROM {table}", f"TRUNCATE {table}"):
            with pytest.raises(psycopg.errors.InsufficientPrivilege):
                lab.sql(statement)


def test_each_refusal_is_precise_and_spares_the_other_batches(lab):
    feed = Feed(lab)

    def item(sequence=1, name="flow", unit="л/с", value=2.5, at="2024-03-01T16:00:00+08:00"):
        channels = [{"name": name, "unit": unit, "values": [value]}]
        return {"stream": "plc", "sequence": sequence, "times": [at], "channels": channels}

    sent = {
        "unknown_channel": item(name="flwo"),
        "wrong_unit": item(unit="bar"),
        "future_time": item(at="2150-01-01T00:00:00Z"),
        "bad_time": item(at="2024-03-01T08:00:00"),
        "out_of_range": item(value=1e300),
        "malformed": item(value="12"),
        None: item(),
    }
    results = feed.client.ok("POST", "/agent/batches", {"batches": list(sent.values())})["results"]
    assert [one["code"] for one in results] == list(sent)
    assert "“flwo”" in results[0]["message"]
    assert "L/min" in results[1]["message"]
    assert lab.auditor.read(f"{feed.path}/latest") == {
        "channels": {"flow": {"value": 150.0, "unit": "L/min", "at": "2024-03-01T08:00:00Z"}}
    }

    text = json.dumps(item(2, value=nan))
    assert feed.client.post("/agent/batches", content=text).json()["results"][0]["code"] == "not_finite"
    assert feed.send(batch(1, range(START, START + 10_001), flow=[1] * 10_001)) == ["too_large"]
    assert feed.send(batch(1, [START], units={"vibration": "kg"}, vibration=[1])) == ["wrong_unit"]
    assert faults(feed.client.post("/agent/batches", content="{")) == {None: "telemetry.request.malformed"}
    assert feed.client.post("/agent/batches", content=b" " * (wire.MAX_REQUEST_BYTES + 1)).status_code == 413
    assert len(feed.read()["flow"].times) == 1


def test_channels_come_from_instruments_and_declarations(lab):
    feed = Feed(lab, units={"vibration": "g"})
    assert feed.send(batch(1, [START], flow=[1])) == ["unknown_channel"]
    meter = lab.instrument("FT-1", "flow")["id"]
    lab.put(lab.engineer, feed.path, ["name"], channels={"flow": meter}).raise_for_status()
    assert feed.send(batch(1, [START], flow=[60], vibration=[0.2])) == ["stored"]
    lab.put(lab.engineer, feed.path, ["name"], channels={}).raise_for_status()
    assert feed.send(batch(2, [START + 1], units={"flow": "L/s"}, flow=[2])) == ["stored"], (
        "a backlog outlives its meter"
    )
    assert (feed.read()["flow"].unit, feed.read()["flow"].values.tolist()) == ("L/s", pytest.approx([1, 2]))
    assert feed.read()["flow"].fixed.tolist() == pytest.approx([3.6, 7.2])

    def declare(**form):
        return lab.engineer.post(f"{feed.path}/live-channels", json=form)

    assert faults(declare(name="flow", unit="bar")) == {"unit": "unit.error.other_dimension"}
    assert faults(declare(name="vibration")) == {"name": "input.taken"}
    assert faults(declare(name="x", alarm_low=2, alarm_high=1)) == {"alarm_high": "telemetry.limits_reversed"}
    assert set(faults(declare(name="=1+1"))) == {"name"}
    path, form = f"/live-channels/{feed.channels['vibration']['id']}", {"version": 1, "name": "vibration", "unit": "g"}
    assert faults(lab.engineer.put(path, json=form | {"unit": "mm/s"})) == {"unit": "telemetry.unit_in_use"}
    assert faults(lab.engineer.put(path, json=form | {"name": "shake"})) == {"name": "telemetry.name_in_use"}
    assert refusal(lab.engineer.delete(path, params={"version": 1})) == (409, "telemetry.has_samples")
    assert lab.engineer.ok("PUT", path, form | {"caption": "Bearing"})["version"] == 2
    assert refusal(lab.engineer.put(path, json=form)) == (409, "error.outdated")
    spare = declare(name="spare").json()
    assert lab.engineer.delete(f"/live-channels/{spare['id']}", params={"version": 1}).status_code == 204
    shown = [(one["label"], one["shown_live"]) for one in lab.auditor.read(f"{feed.path}/live")["channels"]]
    assert shown == [("Flow", False), ("Bearing", True)]


def test_the_newest_values_gaps_and_health_while_a_backlog_arrives_newest_first(lab, monkeypatch):
    feed = Feed(lab)
    now = int(time.time() * 1e6)
    feed.send(batch(9, [now - 2000, now], flow=[1, 2], outlet_pressure=[3, None], vibration=[4, nan]))
    feed.send(batch(8, [now - 9000], flow=[7], outlet_pressure=[7], vibration=[7]), batch(2, [START], flow=[8]))
    latest = lab.auditor.read(f"{feed.path}/latest")["channels"]
    assert {name: one["value"] for name, one in latest.items()} == {"flow": 2, "outlet_pressure": 3, "vibration": None}

    channels = [{"name": name, "unit": "L/s", "state": "good"} for name in ("flow", "vibration", "other")]
    reply = feed.beat(channels=channels, probe=True).json()
    assert (reply["bench"], set(reply["channel_problems"])) == ("Live bench", {"vibration", "other"})
    assert lab.auditor.read(f"{feed.path}/live")["agents"] == []
    feed.beat(backlog_batches=6, backlog_samples=60, skew_seconds=-0.5).raise_for_status()
    for _ in ("fresh", "compacted"):
        live = lab.auditor.read(f"{feed.path}/live")
        assert (live["missing_batches"], live["skew_seconds"], live["agents"][0]["name"]) == (6, -0.5, "Bench PC")
        assert [(gap["first"], gap["last"], gap["after"], gap["cause"]) for gap in live["gaps"]] == [
            (3, 7, "2024-03-01T08:00:00Z", "waiting"),
            (1, 1, None, "waiting"),
        ]
        assert live["gaps"][1]["before"] == "2024-03-01T08:00:00Z"
        feed.compact()
    feed.send(*(batch(n, [START + n], flow=[0]) for n in (1, 3, 4, 5, 6, 7)))
    assert lab.auditor.read(f"{feed.path}/live")["gaps"] == []

    monkeypatch.setattr(ingest, "MOST_GAPS", 2)
    skipping = [batch(n, [START], UUID(int=8), flow=[0]) for n in (1, 3, 5, 7, 6)]
    assert feed.send(*skipping) == ["stored", "stored", "stored", "too_many_gaps", "stored"]


def test_engineers_are_told_once_of_a_passed_limit_and_benches_now_shows_it(lab, monkeypatch):
    feed, silent = Feed(lab), Feed(lab, "Silent", {"flow": "L/min"})
    monkeypatch.setattr("pumplab.telemetry.views.STALE_AFTER_SECONDS", 3600)
    path, form = f"/live-channels/{feed.channels['outlet_pressure']['id']}", {"name": "outlet_pressure", "unit": "MPa"}
    lab.engineer.ok("PUT", path, form | {"version": 1, "alarm_high": 1.0})
    now = int(time.time() * 1e6)
    feed.send(batch(1, [now - 1, now], flow=[1, 1], outlet_pressure=[9, 12]))
    silent.send(batch(1, [START], flow=[1]))
    states = [
        (one["state"], one["values"][0]["name"], one["values"][0]["alarm"]) for one in lab.manager.read("/benches-now")
    ]
    assert states == [("live", "outlet_pressure", True), ("offline", "flow", False)]

    def told():
        with transaction() as work:
            alarms.tell_of_troubles(work)
        return lab.sql("SELECT message FROM notices WHERE user_id = %s ORDER BY id", lab.engineer.user["id"])

    assert told()[0][0]["values"]["value"] == {"value": pytest.approx(1.2), "unit": "MPa"}
    assert len(told()) == 1
    lab.engineer.ok("PUT", path, form | {"version": 2, "alarm_high": 2.0})
    assert len(told()) == 1
    lab.engineer.ok("PUT", path, form | {"version": 3, "alarm_low": 1.0})
    feed.beat(set_aside=[{"code": "wrong_unit", "message": "No.", "batches": 3}])
    assert [one["code"] for (one,) in told()[1:]] == ["telemetry.notice.alarm", "telemetry.notice.set_aside"]
