"""A real API process: its live stream, and the real agent posting to it."""

import random
import time
from datetime import UTC, datetime, timedelta
from math import nan

from pumplab.accounts.policy import COOKIE
from pumplab.agent import config, runner, wire
from pumplab.platform import broker
from tests.support.rig import Api, Viewer, process_of, wait_for, write_configuration
from tests.support.samples import START, Feed, batch


def test_viewers_get_their_benchs_samples_from_another_process_while_they_may(lab, tmp_path):
    with Api(tmp_path) as api:
        feed, other = Feed(lab), Feed(lab, "Other", {"flow": "L/min"})
        api.wait()
        replay_a_log(lab, api, tmp_path)
        auditor = Viewer(api.port, feed.id, lab.auditor.cookies[COOKIE])
        assert auditor.reply.headers["content-type"].startswith("text/event-stream")
        assert auditor.reply.headers["content-encoding"] is None
        auditor.next("tick", lambda tick: tick["relayed"])
        threads = process_of(api.child).num_threads()
        crowd = [Viewer(api.port, feed.id, lab.engineer.cookies[COOKIE]) for _ in range(30)]
        assert process_of(api.child).num_threads() < threads + 15
        assert lab.sql("SELECT count(*) FROM pg_stat_activity WHERE datname = current_database()")[0][0] < 25

        now = int(time.time() * 1e6)
        other.send(batch(1, [now], flow=[99]))
        feed.send(batch(1, [START], flow=[98]))
        for _ in ("stored", "duplicate"):
            feed.send(batch(2, [now, now + 1, now + 2], flow=[1.5, nan, None]))
        feed.send(batch(3, [now + 3], flow=[2.5]))
        for viewer in (auditor, *crowd):
            channels = [{"name": "flow", "unit": "L/min", "values": [1.5, "bad", None]}]
            assert viewer.next("samples") == [{"times": [now, now + 1, now + 2], "channels": channels}]
            assert viewer.next("samples")[0]["times"] == [now + 3]
        for viewer in crowd:
            viewer.close()

        lab.sql("UPDATE users SET active = false WHERE id = %s", lab.auditor.user["id"])
        auditor.next("denied")
        assert list(auditor.events()) == []
        wait_for(lambda: broker.redis().pubsub_numpat() == 0, "the last viewer's subscription to end")

        engineer = Viewer(api.port, feed.id, lab.engineer.cookies[COOKIE])
        engineer.next("tick", lambda tick: tick["relayed"])
        assert broker.redis().client_kill_filter(_type="pubsub") == 1
        wait_for(lambda: broker.redis().pubsub_numpat() == 1, "a new subscription")
        feed.send(batch(4, [now + 4], flow=[3.5]))
        assert engineer.next("samples")[0]["times"] == [now + 4]

        api.child.stop()
        assert {name for name, _ in engineer.events()} <= {"tick"}
        assert "timeout graceful shutdown exceeded" not in api.child.log.read_text()


def replay_a_log(lab, api, folder):
    """A made-up log in the shape of a water loop's: semicolons, a missing second now and then, a spare column."""
    units = {"flow": "L/min", "vibration": "g", "current": "A", "voltage": "V"}
    feed, chance = Feed(lab, "Loop", units), random.Random(1)
    first = datetime(2020, 2, 8, 18, tzinfo=UTC)
    times = [first + timedelta(seconds=second) for second in range(1200) if chance.random() > 0.06]
    rows = [[f"{chance.uniform(-1, 250):.6g}" for _ in units] for _ in times]
    lines = [f"{at:%Y-%m-%d %H:%M:%S};{';'.join(row)};0.0" for at, row in zip(times, rows, strict=True)]
    headings = [f"{name.title()} RMS" for name in units]
    (folder / "loop.csv").write_text("\r\n".join([f"datetime;{';'.join(headings)};anomaly", *lines]))
    source = {
        "name": "log",
        "driver": "replay",
        "path": "loop.csv",
        "time_column": "datetime",
        "timezone": "UTC",
        "speed": 0,
    }
    channels = [{"name": name, "unit": units[name], "column": one} for name, one in zip(units, headings, strict=True)]
    path = write_configuration(folder / "loop.toml", api.url, feed.token["token"], source, channels)
    with runner.Agent(config.load(path)) as agent:
        wait_for(lambda: agent.done, "the replay")
    feed.compact()
    for index, name in enumerate(units):
        assert feed.read()[name].times.tolist() == [wire.microseconds(at) for at in times]
        assert feed.read()[name].values.tolist() == [float(row[index]) for row in rows]
