"""Owning a data folder, and reaching its laboratory from another command."""

import os
import shutil
import stat

import psycopg
import pytest
from typer.testing import CliRunner

from pumplab.cli.main import app
from pumplab.platform.embedded.errors import LaunchError
from pumplab.platform.embedded.external import external_urls
from pumplab.platform.embedded.folder import DataFolder
from pumplab.platform.embedded.laboratory import connect, own
from pumplab.platform.embedded.port import reserve
from pumplab.platform.embedded.postgres import run_postgres
from pumplab.platform.embedded.redis import run_redis
from pumplab.platform.migrate import upgrade
from tests.platform.embedded.running import free_port


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = DataFolder.at(tmp_path_factory.mktemp("original") / "lab")
    with pytest.MonkeyPatch.context() as patch:
        for name in ("PUMPLAB_DATABASE_URL", "PUMPLAB_REDIS_URL", "PUMPLAB_SECRET_KEY"):
            patch.delenv(name, raising=False)
        with own(folder) as laboratory:
            upgrade(laboratory.settings.database_url)
    return folder


@pytest.fixture
def folder(original, tmp_path):
    return DataFolder.at(shutil.copytree(original.path, tmp_path / "lab"))


@pytest.fixture
def external(folder, tmp_path, monkeypatch):
    with run_postgres(folder.postgres) as database, run_redis(tmp_path / "redis") as broker:
        monkeypatch.setenv("PUMPLAB_DATABASE_URL", database)
        monkeypatch.setenv("PUMPLAB_REDIS_URL", broker)
        yield database


def pumplab(*arguments):
    return CliRunner().invoke(app, [str(argument) for argument in arguments], catch_exceptions=False)


def test_everything_in_a_new_folder_is_private(original):
    modes = {path.name: stat.S_IMODE(path.stat().st_mode) for path in (original.path, *original.path.iterdir())}
    assert modes == {"lab": 0o700, "logs": 0o700, "postgres": 0o700, "redis": 0o700, "run": 0o700, "secret.key": 0o600}
    assert len(original.key()) == 64


def test_the_demo_has_a_default_folder_of_its_own():
    assert DataFolder.at(None, demo=True) != DataFolder.at(None)


def test_connect_joins_a_running_laboratory_and_leaves_it_running(folder):
    with own(folder) as laboratory:
        with connect(folder.path) as settings:
            assert settings == laboratory.settings
        assert [server.exit_code for server in laboratory.servers] == [None, None]


def test_connect_runs_a_stopped_laboratory_for_the_duration(folder, original):
    with connect(folder.path) as settings:
        psycopg.connect(settings.database_url).close()
        assert settings.secret_key.get_secret_value() == original.key()
        with pytest.raises(LaunchError, match="is in use"), own(folder):
            pass
    with pytest.raises(psycopg.OperationalError):
        psycopg.connect(settings.database_url)


def test_connect_makes_no_laboratory(tmp_path):
    with pytest.raises(LaunchError, match="holds no laboratory"), connect(tmp_path):
        pass
    assert list(tmp_path.iterdir()) == []


def test_a_lost_key_is_not_replaced(folder):
    folder.key_file.unlink()
    with pytest.raises(LaunchError, match="secret key is not in"), own(folder):
        pass
    assert not folder.key_file.exists()


def test_a_second_key_is_refused(folder, monkeypatch):
    monkeypatch.setenv("PUMPLAB_SECRET_KEY", "another")
    with pytest.raises(LaunchError, match="differs"), own(folder):
        pass


def test_another_users_laboratory_is_left_alone(folder, monkeypatch):
    monkeypatch.setattr(os, "geteuid", lambda: os.getuid() + 1)
    with pytest.raises(LaunchError, match="Run Pumplab as that user"), connect(folder.path):
        pass


def test_external_servers_are_used_and_a_new_key_for_old_data_is_noticed(external, tmp_path):
    other = DataFolder.at(tmp_path / "other")
    with own(other) as laboratory, connect(other.path) as settings:
        assert (settings.database_url, laboratory.servers) == (external, ())
        assert laboratory.key_is_doubtful
    assert not other.postgres.exists()


@pytest.mark.parametrize(
    ("database", "broker", "complaint"),
    [
        ("postgresql://u:hush@/d?host={gone}", "", "PUMPLAB_DATABASE_URL is set, but PUMPLAB_REDIS_URL is not"),
        ("", "unix://{gone}", "PUMPLAB_REDIS_URL is set, but PUMPLAB_DATABASE_URL is not"),
        ("postgresql://u:hush@/d?host={gone}", "unix://{gone}", "Cannot use the PostgreSQL server"),
        ("sqlite://u:hush@{gone}", "unix://{gone}", "PUMPLAB_DATABASE_URL is not a URL like"),
        ("postgresql://u:hush%zz@/d?host={gone}", "unix://{gone}", "PUMPLAB_DATABASE_URL is not a URL like"),
        ("postgresql://u:hush@/d?host={gone}", "{gone}", "PUMPLAB_REDIS_URL is not a URL like"),
    ],
)
def test_bad_external_servers_are_named_without_their_password(database, broker, complaint, tmp_path, monkeypatch):
    monkeypatch.setenv("PUMPLAB_DATABASE_URL", database.format(gone=tmp_path / "gone"))
    monkeypatch.setenv("PUMPLAB_REDIS_URL", broker.format(gone=tmp_path / "gone"))
    result = pumplab("serve", "--data-dir", tmp_path / "lab", "--port", free_port())
    assert result.exit_code == 1
    assert complaint in result.stderr
    assert "hush" not in result.output
    assert not (tmp_path / "lab").exists()


def test_an_unreachable_redis_is_named(external, tmp_path, monkeypatch):
    monkeypatch.setenv("PUMPLAB_REDIS_URL", f"unix://{tmp_path}/gone")
    with pytest.raises(LaunchError, match="Cannot use the Redis server named in PUMPLAB_REDIS_URL"):
        external_urls()


def test_a_busy_port_is_refused_before_anything_is_made(tmp_path):
    port = free_port()
    with reserve(port):
        result = pumplab("serve", "--data-dir", tmp_path / "lab", "--port", port)
    assert result.exit_code == 1
    assert f"Port {port} is in use" in result.stderr
    assert not (tmp_path / "lab").exists()


def test_a_file_is_no_data_folder_and_the_refusal_follows_the_locale(tmp_path, monkeypatch):
    monkeypatch.setenv("LC_ALL", "ru_RU.UTF-8")
    (tmp_path / "file").touch()
    result = pumplab("serve", "--data-dir", tmp_path / "file", "--port", free_port())
    assert result.exit_code == 1
    assert "нельзя использовать как папку данных" in result.stderr


def test_the_demo_takes_no_empty_password(tmp_path):
    result = pumplab("demo", "--data-dir", tmp_path, "--port", free_port(), "--password", "")
    assert result.exit_code == 1
    assert "--password is empty" in result.stderr


def test_doctor_passes_a_sound_laboratory(folder):
    result = pumplab("doctor", "--data-dir", folder.path)
    assert result.exit_code == 0, result.output
    assert "schema is up to date" in result.output


def test_doctor_names_each_fault(folder):
    with connect(folder.path) as settings, psycopg.connect(settings.database_url) as connection:
        connection.execute("UPDATE alembic_version SET version_num = 'from_the_future'")
        connection.execute("ALTER DATABASE pumplab SET synchronous_commit = off")
    folder.key_file.chmod(0o644)
    result = pumplab("doctor", "--data-dir", folder.path)
    faults = [line for line in result.output.splitlines() if line.startswith("FAULT")]
    assert result.exit_code == 1
    for fault, cause in zip(faults, ["secret.key", "synchronous_commit", "from_the_future"], strict=True):
        assert cause in fault


def test_doctor_fails_on_a_named_folder_without_a_laboratory(tmp_path):
    assert pumplab("doctor", "--data-dir", tmp_path).exit_code == 1
    assert pumplab("doctor").exit_code == 0
