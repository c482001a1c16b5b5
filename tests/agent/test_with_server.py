"""The agent against Pumplab's own API, over a socket, with PostgreSQL behind it."""

import random
import socket
import threading
from contextlib import contextmanager

import uvicorn

from pumplab.agent import checking, wire
from pumplab.agent.runner import Agent
from tests.agent.support import T0, configured, source, wait_until
from tests.support.samples import Feed


@contextmanager
def served(app):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        server = uvicorn.Server(uvicorn.Config(app, log_config=None, lifespan="off"))
        thread = threading.Thread(target=server.run, args=([listener],), daemon=True)
        thread.start()
        try:
            yield f"http://127.0.0.1:{listener.getsockname()[1]}"
        finally:
            server.should_exit = True
            thread.join()


def test_a_log_is_stored_whole_through_a_revoked_token_and_a_missing_channel(lab, tmp_path):
    feed, chance, log, token = Feed(lab, units={"p": "bar"}), random.Random(1), tmp_path / "log.csv", tmp_path / "token"
    rows = [(T0 + number * 100_000, chance.random(), chance.random()) for number in range(300)]
    lines = [f"{wire.instant(time).isoformat()};{p!r};{q!r}\n" for time, p, q in rows]
    log.write_text("t;p;q\n" + "".join(lines[:100]))
    token.write_text(feed.token["token"])
    logger = source("csv", {"p": {}, "q": {}}, path=log, time_column="t", rate_hz=20)

    def stored(name):
        trace = feed.read().get(name)
        return list(zip(trace.times.tolist(), trace.values.tolist(), strict=True)) if trace else []

    def write(more):
        with log.open("a") as file:
            file.writelines(more)

    with served(lab.app) as url:
        config, said = configured(tmp_path, logger, url=url, server={"token_file": token}), []
        assert not checking.check(config, said.append)
        assert "Live bench" in said[4]
        assert said[5].startswith("  FAILED  q: ")
        with Agent(config) as agent:
            wait_until(lambda: agent.buffer.status().set_aside and agent.buffer.channel_problems)
            write(lines[100:200])
            wait_until(lambda: len(stored("p")) >= 100)
            lab.engineer.ok("POST", f"/agent-tokens/{feed.token['id']}/revoke")
            write(lines[200:])
            wait_until(lambda: agent.buffer.status().backlog_samples >= 100)
            lab.engineer.ok("POST", f"{feed.path}/live-channels", {"name": "q", "unit": "bar"})
            token.write_text(lab.engineer.ok("POST", f"{feed.path}/agent-tokens", {"name": "New"})["token"])
            wait_until(lambda: len(stored("p")) + len(stored("q")) >= 600)
    assert stored("p") == [(time, p) for time, p, _ in rows]
    assert stored("q") == [(time, q) for time, _, q in rows]
