"""A server that speaks the agent protocol on loopback and can be made to misbehave, and makers of configurations."""

import json
import threading
import time
from contextlib import contextmanager, suppress
from datetime import UTC, datetime, timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

from pumplab.agent import config, drivers, wire

TOKEN = "a-token"
T0 = wire.microseconds(datetime(2026, 3, 1, 8, tzinfo=UTC))


def wait_until(condition, seconds=30):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "the condition never held"
        time.sleep(0.01)
    return found


def source(driver, channels, **options):
    listed = [{"name": name, "unit": "bar", **keys} for name, keys in channels.items()]
    return {"name": f"{driver} of {next(iter(channels))}", "driver": driver, "channel": listed, **options}


def configured(folder, *sources, url="http://127.0.0.1:1", server=None, **buffer):
    server = {"url": url, "token": TOKEN, "heartbeat_seconds": 0.05, **(server or {})}
    return config.from_table({"server": server, "buffer": buffer, "source": sources}, Path(folder, "bench.toml"))


def make_driver(name, channels, **options):
    return drivers.create(configured(".", source(name, channels, **options)).sources[0])


@contextmanager
def opened(name, channels, **options):
    driver = make_driver(name, channels, **options)
    try:
        driver.open()
        yield driver
    finally:
        driver.close()


def samples_of(batches, name):
    """Times and values, with `None` for a bad sample. A sample that came twice is listed twice."""
    found = [
        (at, value if state == wire.GOOD else None)
        for batch in batches
        for series in batch.channels
        if series.name == name
        for at, state, value in zip(batch.times, series.states, series.values, strict=True)
        if state != wire.ABSENT
    ]
    return sorted(found, key=lambda sample: sample[0])


class _Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def log_message(self, *_):
        pass

    def handle(self):
        with suppress(OSError):
            super().handle()

    def do_POST(self):
        server, length = self.server, int(self.headers["Content-Length"])
        body = self.rfile.read(length)
        if len(body) < length:
            return
        fault = server.faults.pop(0) if server.faults and self.path == wire.BATCHES_PATH else None
        if self.headers["Authorization"] != f"Bearer {server.token}":
            status, reply = 401, b"{}"
        elif self.path == wire.HEARTBEAT_PATH:
            status, reply = 200, server.hear(wire.Heartbeat.model_validate_json(body))
        elif isinstance(fault, tuple):
            status, reply = fault
        else:
            status, reply = server.take(wire.decode_request(body))
        self.send_response(status)
        self.send_header("Content-Length", str(len(reply)))
        self.end_headers()
        self.wfile.write(reply[: len(reply) // 2] if fault == "cut" else reply)
        self.close_connection = fault == "cut"


class ProtocolServer(ThreadingHTTPServer):
    """`faults` befall the next requests in turn: "cut" after the commit, or a status and a body in its place."""

    def __init__(self, tls=None):
        super().__init__(("127.0.0.1", 0), _Handler)
        if tls:
            self.socket = tls.wrap_socket(self.socket, server_side=True)
        self.url = f"{'https' if tls else 'http'}://127.0.0.1:{self.server_port}"
        self.token, self.ahead, self.simulator, self.poison = TOKEN, timedelta(), None, None
        self.stored, self.heartbeats, self.faults, self.unknown = {}, [], [], set()

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()

    def samples(self, name):
        return samples_of(list(self.stored.values()), name)

    def warnings(self):
        return {each.code: each.message for each in self.heartbeats[-1].warnings} if self.heartbeats else {}

    def hear(self, heartbeat):
        self.heartbeats.append(heartbeat)
        reply = {
            "server_time": (datetime.now(UTC) + self.ahead).isoformat(),
            "bench": "Bench 1",
            "channel_problems": {
                each.name: "No such channel." for each in heartbeat.channels if each.name in self.unknown
            },
            "simulator": self.simulator,
            "a field from a later version": 1,
        }
        return json.dumps(reply).encode()

    def take(self, batches):
        if any(batch.sequence == self.poison for batch in batches):
            return 500, b""
        return 200, wire.BatchResults(results=[self._result(batch) for batch in batches]).model_dump_json().encode()

    def _result(self, batch):
        key = {"stream": batch.stream, "sequence": batch.sequence}
        if isinstance(batch, wire.WireError):
            return wire.BatchResult(**key, status="refused", code=batch.code, message=batch.detail)
        if before := self.stored.get((batch.stream, batch.sequence)):
            same = before == batch
            return wire.BatchResult(**key, status="duplicate" if same else "refused", code=None if same else "conflict")
        if self.unknown & {series.name for series in batch.channels}:
            return wire.BatchResult(**key, status="refused", code="unknown_channel", message="No such channel.")
        self.keep(batch)
        return wire.BatchResult(**key, status="stored")

    def keep(self, batch):
        self.stored[batch.stream, batch.sequence] = batch
