"""`pumplab serve` and `pumplab demo` as whole programs. A start takes seconds, so each test is a story."""

import re
import signal
from contextlib import suppress

import httpx2
import psutil
import psycopg

from pumplab.platform.embedded.laboratory import connect
from pumplab.platform.embedded.postgres import run_postgres
from pumplab.platform.embedded.redis import run_redis
from tests.platform.embedded.running import eventually, living, running


def execute(folder, statement):
    with connect(folder) as settings, psycopg.connect(settings.database_url) as connection:
        cursor = connection.execute(statement)
        return cursor.fetchall() if cursor.description else None


def kill(processes):
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            process.kill()


def complete_set_up(link):
    address, _, code = link.partition("/setup#")
    person = {"name": "Ada Example", "email": "ada@example.org", "password": "a long enough pass phrase"}
    form = {"code": code, "laboratory": {"name": "Real", "time_zone": "UTC"}, **person}
    return httpx2.post(f"{address}/api/v1/setup", json=form, trust_env=False, timeout=60)


def test_a_laboratory_survives_every_kind_of_kill(tmp_path):
    folder = tmp_path / ("a long name with spaces " * 4).strip()

    with running("serve", "--data-dir", folder) as first:
        first.wait_for_welcome()
        (set_up,) = re.findall(rf"http://127\.0\.0\.1:{first.port}/setup#\S+", first.output())
        with running("serve", "--data-dir", folder) as rival:
            assert rival.process.wait(60) == 1
            assert f"{folder} is in use" in rival.output()
        execute(folder, "CREATE TABLE kept AS SELECT 1 AS reading")

        names = ("postgres", "redis", "api", "worker-calc")
        victims = [first.child(name) for name in names]
        kill(victims)
        eventually(lambda: not living(victims) and all(first.child(name) for name in names))
        first.wait_until_healthy()
        assert all(f"“{name}” stopped" in first.output() for name in names)

        execute(folder, "INSERT INTO kept VALUES (2)")
        everything = first.descendants()
        first.process.send_signal(signal.SIGSTOP)
        kill(everything)
        first.process.kill()

    with running("serve", "--data-dir", folder, port=first.port) as second:
        second.wait_for_welcome()
        assert set_up in second.output()
        assert execute(folder, "SELECT reading FROM kept ORDER BY 1") == [(1,), (2,)]
        assert complete_set_up(set_up).status_code == 201
        orphans = second.descendants()
        second.process.kill()
        eventually(lambda: not living(orphans))

    with running("demo", "--data-dir", folder) as refused:
        assert refused.process.wait(180) == 1
        assert "This is a real laboratory" in refused.output()
    assert not (folder / "demo.mark").exists()

    with running("serve", "--data-dir", folder) as interrupted:
        eventually(lambda: interrupted.child("worker-reports"))
        children = interrupted.descendants()
        interrupted.process.send_signal(signal.SIGINT)
        assert interrupted.process.wait(60) == 0
        assert not living(children)
        assert "Traceback" not in interrupted.output()
    assert execute(folder, "SELECT count(*) FROM kept") == [(2,)]


def test_the_demo_runs_on_external_servers_and_stops_cleanly(tmp_path, monkeypatch):
    with run_postgres(tmp_path / "postgres") as database, run_redis(tmp_path / "redis") as broker:
        monkeypatch.setenv("PUMPLAB_DATABASE_URL", database)
        monkeypatch.setenv("PUMPLAB_REDIS_URL", broker)
        with running("demo", "--data-dir", tmp_path / "lab") as demo:
            demo.wait_for_welcome()
            (password,) = re.findall(r"Password for every account: (\S+)", demo.output())
            with httpx2.Client(base_url=f"http://127.0.0.1:{demo.port}/api/v1", trust_env=False, timeout=60) as client:
                login = client.post("/auth/login", json={"email": "customer@demo.example", "password": password})
                assert login.is_success, login.text
                assert client.get("/reports").json()["items"]
            assert "customer2@demo.example" in demo.output()
            assert demo.child("postgres") is None

            children = demo.descendants()
            demo.process.terminate()
            assert demo.process.wait(60) == 0
            assert not living(children)
        psycopg.connect(database).close()
    assert not any(password in log.read_text() for log in (tmp_path / "lab" / "logs").iterdir())
