"""The buffer and the sender, a request at a time."""

import json
import shutil
import sqlite3
from contextlib import closing, suppress
from functools import partial

import pytest

from pumplab.agent import set_aside, wire
from pumplab.agent.buffer import Buffer
from pumplab.agent.buffer_file import DATABASE, UnusableBufferError
from pumplab.agent.config import Server
from pumplab.agent.drivers.base import Frame
from pumplab.agent.link import Link, LinkError
from pumplab.agent.recorder import Recorder
from pumplab.agent.sender import Sender
from tests.agent.support import T0, TOKEN, configured, samples_of, source

UNITS = {"p": "bar", "typo": "bar"}


@pytest.fixture
def buffer(tmp_path):
    with Buffer(tmp_path / "bench.buffer") as held:
        yield held


@pytest.fixture
def link(server):
    with closing(Link(Server(url=server.url, token=TOKEN))) as made:
        yield made


def add(buffer, *numbers, name="p", start=T0):
    for number in numbers:
        buffer.append([(start + number, {name: float(number)})], UNITS, seal=True)


def drain(sender):
    while sender.send_once():
        pass


def values(server):
    return [value for _, value in server.samples("p")]


def test_samples_and_positions_outlive_the_agent_and_a_backlog_is_merged(tmp_path):
    with Buffer(tmp_path) as buffer:
        for number in range(105):
            buffer.append([(T0 + number, {"p": number / 7})], UNITS, {"log": number})
        with pytest.raises(UnusableBufferError, match="another agent"):
            Buffer(tmp_path)
        before = buffer.status()
    with Buffer(tmp_path) as buffer:
        assert (buffer.status(), buffer.position("log")) == (before, 104)
        assert (before.backlog_samples, before.backlog_since) == (105, T0)
        buffer.append([(T0 + 105, {"p": None})], {"p": "MPa"}, seal=True)
        batches = [wire.decode_batch(held.body) for held in buffer.newest(10**6)]
    shapes = [(batch.sequence, len(batch.times), batch.channels[0].unit) for batch in batches]
    assert shapes == [(3, 1, "MPa"), (2, 5, "bar"), (1, 100, "bar")]
    assert samples_of(batches, "p") == [*((T0 + number, number / 7) for number in range(105)), (T0 + 105, None)]


def test_a_newer_or_foreign_buffer_is_left_alone(tmp_path):
    with closing(sqlite3.connect(tmp_path / DATABASE)) as db:
        db.execute("PRAGMA user_version = 2")
    with pytest.raises(UnusableBufferError, match="newer agent"):
        Buffer(tmp_path)
    (tmp_path / DATABASE).write_text("something else " * 100)
    with pytest.raises(UnusableBufferError, match="not a database"):
        Buffer(tmp_path)
    assert (tmp_path / DATABASE).read_text() == "something else " * 100


def test_only_the_servers_word_about_a_batch_removes_it(buffer, server, link):
    add(buffer, 1, 2, 3)
    sender = Sender(buffer, link)
    stranger = {"status": "stored", "stream": str(buffer.status().stream), "sequence": 99}
    server.faults = [(200, b"<html>Sign in to the network</html>"), (200, b'{"results": []}')]
    server.faults += [(200, json.dumps({"results": [stranger]}).encode()), "cut"]
    server.faults += [(status, b"") for status in (204, 302, 400, 401, 404, 429, 503)]
    while server.faults:
        with pytest.raises(LinkError):
            sender.send_once()
        assert (buffer.status().backlog_batches, buffer.status().set_aside) == (3, [])
    drain(sender)
    assert [sequence for _, sequence in server.stored] == [3, 2, 1]
    assert (values(server), buffer.status().backlog_batches) == ([1, 2, 3], 0)


def test_a_batch_that_crashes_the_server_is_kept_and_blocks_no_other(buffer, server, link, monkeypatch):
    monkeypatch.setattr("pumplab.agent.sender._SHELF_SECONDS", 0.02)
    add(buffer, 1, 2, 3)
    server.poison, sender = 2, Sender(buffer, link)
    while len(server.stored) < 2:
        with suppress(LinkError):
            sender.send_once()
    assert (values(server), buffer.status().backlog_batches) == ([1, 3], 1)


def test_refused_batches_are_set_aside_and_can_be_mended_or_exported(buffer, server, link, tmp_path):
    server.unknown, sender = {"typo"}, Sender(buffer, link)
    add(buffer, 1)
    add(buffer, 2, name="typo")
    add(buffer, 3, start=0)  # a computer that started in 1970
    add(buffer, 4)
    drain(sender)
    assert values(server) == [1, 4]
    assert [(each.code, each.batches) for each in buffer.status().set_aside] == [
        ("bad_time", 1),
        ("unknown_channel", 1),
    ]

    assert set_aside.export(buffer, "unknown_channel", tmp_path / "out", remove=False) == 1
    assert samples_of(wire.decode_request((tmp_path / "out").read_bytes(), ""), "typo") == [(T0 + 2, 2)]
    with Buffer(tmp_path / "bench.buffer", owner=False) as visitor:
        assert visitor.retry("unknown_channel", partial(set_aside.amended, names={"typo": "p"}, units={}, shift=0)) == 1
        assert visitor.retry("bad_time", partial(set_aside.amended, names={}, units={}, shift=T0)) == 1
    drain(sender)
    assert (values(server), buffer.status().set_aside) == ([1, 2, 3, 4], [])


def test_a_buffer_restored_from_a_copy_takes_a_new_stream(server, link, tmp_path):
    Buffer(tmp_path / "first").close()
    shutil.copytree(tmp_path / "first", tmp_path / "copy")
    with Buffer(tmp_path / "first") as buffer:
        add(buffer, 1, 2)
        drain(Sender(buffer, link))
    with Buffer(tmp_path / "copy") as buffer:
        for number in (3, 4):
            add(buffer, number)
            drain(Sender(buffer, link))
        assert (values(server), buffer.retry("conflict")) == ([1, 2, 4], 1)
        drain(Sender(buffer, link))
    assert values(server) == [1, 2, 3, 4]


def test_a_filling_buffer_warns_and_a_full_one_keeps_the_old_and_counts_the_lost(buffer, server, link, tmp_path):
    names = [f"c{number}" for number in range(100)]
    recorder = Recorder(configured(tmp_path, source("csv", {name: {} for name in names}), limit_mb=1), buffer)
    seen = []
    for chunk in range(30):
        recorder.add([Frame(T0 + 100 * chunk + number, dict.fromkeys(names, 1.0)) for number in range(100)])
        recorder.flush(seal=False)
        seen += [each.code for each in recorder.warnings(buffer.used_bytes())]
    assert list(dict.fromkeys(seen)) == ["buffer_filling", "buffer_full"]
    assert buffer.used_bytes() < 1_100_000
    assert not recorder.has_room
    for _ in range(2):
        drain(Sender(buffer, link))
        recorder.flush(seal=False)
    kept = [time for time, _ in server.samples("c0")]
    assert kept == list(range(T0, T0 + len(kept)))
    assert 0 < buffer.status().lost_samples == 100 * (3000 - len(kept))
    assert recorder.has_room


def test_samples_wait_in_memory_while_the_disk_is_full(buffer, tmp_path):
    recorder = Recorder(configured(tmp_path, source("csv", {"p": {}})), buffer)
    buffer._db.execute("PRAGMA max_page_count = 1")
    recorder.add([Frame(T0 + number, {"p": 1.0}) for number in range(2000)], {"log": 1})
    assert not recorder.flush(seal=True)
    assert "disk is full" in recorder.warnings(0)[-1].message
    assert (buffer.position("log"), buffer.status().last_sequence) == (None, 0)
    buffer._db.execute("PRAGMA max_page_count = 10000")
    assert recorder.flush(seal=True)
    assert (buffer.position("log"), buffer.status().backlog_samples) == (1, 2000)
