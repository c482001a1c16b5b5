"""The whole agent, in threads and as a process."""

import ipaddress
import itertools
import random
import ssl
import subprocess
import sys
import threading
from datetime import timedelta

import pytest
from cryptography import x509
from typer.testing import CliRunner

from pumplab.agent import checking, clock, wire
from pumplab.agent.buffer import Buffer
from pumplab.agent.config import load
from pumplab.agent.drivers.base import SimulatedDriver
from pumplab.agent.runner import Agent
from pumplab.cli.main import app
from tests.agent.support import T0, TOKEN, ProtocolServer, configured, source, wait_until
from tests.agent.wires import self_signed

HANGS = threading.Event()


class Counter(SimulatedDriver):
    """A plug-in that counts its polls. One of its sources can be made to hang and one to fail."""

    def __init__(self, source):
        super().__init__(source)
        self.name, self.count, self.settings = source.channels[0].name, itertools.count(1), {}

    def apply(self, settings):
        self.settings = settings

    def read(self):
        if self.name == "hanging" and self.settings.get("broken"):
            HANGS.wait()
            return {self.name: -1.0}
        if self.name == "failing" and self.settings.get("broken"):
            raise OSError("The cable is out.")
        return {self.name: float(next(self.count))}


@pytest.fixture(autouse=True)
def plug_in(tmp_path, monkeypatch):
    installed = tmp_path / "site" / "counter-1.dist-info"
    installed.mkdir(parents=True)
    (installed / "METADATA").write_text("Name: counter\nVersion: 1\n")
    (installed / "entry_points.txt").write_text(f"[pumplab.agent.drivers]\ncounter = {__name__}:Counter\n")
    monkeypatch.syspath_prepend(installed.parent)


def counter(name, timeout_seconds=60):
    return source("counter", {name: {}}, rate_hz=50, timeout_seconds=timeout_seconds)


def counts(server, name):
    return [value for _, value in server.samples(name)]


def unbroken(values):
    return values == list(range(1, len(values) + 1))


def test_dead_instruments_give_bad_samples_and_hold_up_no_other(tmp_path, server):
    config = configured(tmp_path, counter("sound"), counter("hanging", 0.05), counter("failing"), url=server.url)
    with Agent(config) as agent:
        wait_until(lambda: all(any(counts(server, name)) for name in config.units))
        server.simulator = {"broken": True}
        wait_until(lambda: all(counts(server, name)[-3:] == [None] * 3 for name in ("hanging", "failing")))
        sound = len(counts(server, "sound"))
        wait_until(lambda: len(counts(server, "sound")) > sound + 5)
        errors = [channel.error for channel in agent.heartbeat().channels]
        assert errors == [
            None,
            "No answer within 0.15 s. If the instrument is slow, raise timeout_seconds.",
            "The cable is out.",
        ]
        server.simulator = {"broken": False}
        beats = len(server.heartbeats)
        wait_until(lambda: len(server.heartbeats) > beats + 1)
        HANGS.set()
        wait_until(lambda: all(counts(server, name)[-1] for name in config.units))
        agent.check_threads()
        wait_until(lambda: unbroken(counts(server, "sound")))
    assert -1.0 not in counts(server, "hanging")


def test_a_revoked_token_and_an_unknown_channel_lose_nothing(tmp_path, server):
    (tmp_path / "token").write_text("revoked\n")
    server.unknown = {"new"}
    config = configured(tmp_path, counter("old"), counter("new"), url=server.url, server={"token_file": "token"})
    with Agent(config) as agent:
        wait_until(lambda: agent.buffer.status().backlog_samples > 10)
        assert not server.stored
        (tmp_path / "token").write_text(TOKEN)
        wait_until(lambda: counts(server, "old") and server.heartbeats[-1].set_aside)
        assert not counts(server, "new")
        wait_until(lambda: "channel_problem" in [each.code for each in agent.buffer.status().set_aside])
        server.unknown = set()
        wait_until(lambda: counts(server, "new") and not agent.buffer.status().set_aside)
        wait_until(lambda: unbroken(counts(server, "old")) and unbroken(counts(server, "new")))
        wait_until(lambda: unbroken(sorted(sequence for _, sequence in list(server.stored))))


def test_a_slow_reply_is_not_taken_for_a_wrong_clock():
    watch = clock.ClockWatch()
    watch.compare(T0, 9.0, T0 + 8_900_000)
    assert (watch.skew, watch.warnings()) == (None, [])
    watch.compare(T0, 8.0, T0 + 300_000_000)
    assert [warning.code for warning in watch.warnings()] == ["clock_skew"]


def test_skew_is_measured_and_a_step_of_the_clock_is_reported_and_stops_nothing(tmp_path, server, monkeypatch):
    server.ahead = timedelta(minutes=5)
    with Agent(configured(tmp_path, counter("p"), url=server.url)):
        wait_until(lambda: "behind" in server.warnings().get("clock_skew", "") and counts(server, "p"))
        assert server.heartbeats[-1].skew_seconds == pytest.approx(-300, abs=5)
        true_now = clock.now
        monkeypatch.setattr(clock, "now", lambda: true_now() - 7200_000_000)
        wait_until(lambda: "jumped back" in server.warnings().get("clock_step", ""))
        wait_until(lambda: sum(time < true_now() - 3600_000_000 for time, _ in server.samples("p")) > 3)
        wait_until(lambda: unbroken(sorted(counts(server, "p"))))


def test_check_prints_values_and_trusts_only_the_named_authority(tmp_path):
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(*self_signed(tmp_path, "lab", x509.IPAddress(ipaddress.ip_address("127.0.0.1"))))
    with ProtocolServer(tls) as server:
        said = []
        assert not checking.check(configured(tmp_path, counter("p"), url=server.url), said.append)
        assert (said[1], "not trusted" in said[-1], server.heartbeats) == ("  ok      p  1 bar", True, [])
        trusting = configured(tmp_path, counter("p"), url=server.url, server={"ca_file": "lab.pem"})
        assert checking.check(trusting, said.append)
        server.unknown = {"p"}
        assert not checking.check(trusting, said.append)
        assert "  FAILED  p: No such channel." in said
    assert all(heartbeat.probe for heartbeat in server.heartbeats)
    assert not trusting.buffer.path.exists()


def test_a_log_arrives_exactly_once_through_kills_and_cut_replies(tmp_path, server):
    path, log, chance = tmp_path / "bench.toml", tmp_path / "log.csv", random.Random(1)
    path.write_text(f"""
        server = {{ url = "{server.url}", token = "{TOKEN}" }}
        [[source]]
        name = "logger"
        driver = "csv"
        path = "log.csv"
        time_column = "t"
        rate_hz = 100
        channel = [{{ name = "p", unit = "bar" }}]
    """)
    log.write_text("t,p\n")
    written = []

    def write_rows():
        with log.open("a") as file:
            for _ in range(chance.randint(1, 5)):
                written.append((T0 + 100_000 * len(written), chance.random()))
                file.write(f"{wire.instant(written[-1][0]).isoformat()},{written[-1][1]!r}\n")

    for last in (False, False, True):
        server.faults = ["cut"]
        with subprocess.Popen([sys.executable, "-m", "pumplab.agent", "run", path]) as process:
            try:
                wait_until(lambda: write_rows() or not server.faults)
                if last:
                    wait_until(lambda: len(server.samples("p")) >= len(written))
                    process.terminate()
                    assert process.wait(30) == 0
            finally:
                process.kill()
    assert server.samples("p") == written
    assert "Waiting    0 samples" in CliRunner().invoke(app, ["agent", "status", str(path)]).output

    with Buffer(tmp_path / "bench.buffer") as buffer:
        buffer.append([(T0, {"p": 1.0})], {"p": "bar"}, seal=True)
        buffer.settle(
            [(buffer.newest(0)[0], wire.BatchResult(status="refused", code="wrong_unit", message="Not bar."))]
        )
        listed = CliRunner().invoke(app, ["agent", "status", str(path), "--batches"]).output
        assert "2026-03-01 08:00:00 UTC, 1 samples, wrong_unit: Not bar." in listed
        assert CliRunner().invoke(app, ["agent", "retry", str(path), "--unit", "p=MPa"]).exit_code == 0
        assert wire.decode_batch(buffer.newest(0)[0].body).channels[0].unit == "MPa"
    with Agent(load(path)) as agent:
        wait_until(lambda: not agent.buffer.amendments())
    assert {one.change for beat in server.heartbeats for one in beat.amendments} == {"--unit p=MPa"}
