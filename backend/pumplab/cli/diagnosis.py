"""The checks of `pumplab doctor`."""

import shutil
from collections.abc import Iterator
from pathlib import Path

import psycopg

from pumplab.cli.installation import Finding, finding, installation_findings
from pumplab.platform.embedded.errors import LaunchError
from pumplab.platform.embedded.external import external_urls, has_schema
from pumplab.platform.embedded.folder import DataFolder
from pumplab.platform.embedded.laboratory import connect

_LITTLE_SPACE_MB = 1000
_NO_SPACE_MB = 50


def diagnose(data_dir: Path | None) -> Iterator[Finding]:
    yield from installation_findings()
    folder = DataFolder.at(data_dir)
    try:
        if data_dir is None and not folder.has_database() and not external_urls():
            yield finding("warning", "no_laboratory_yet", folder=str(folder.path))
            return
        yield from _folder_findings(folder)
        with connect(data_dir) as settings:
            yield finding("ok", "broker")
            yield from _database_findings(settings.database_url)
    except (LaunchError, OSError) as error:
        yield Finding("fault", LaunchError.of(error).message)
    except psycopg.Error as error:
        yield finding("fault", "database_error", cause=str(error).partition("\n")[0])


def _folder_findings(folder: DataFolder) -> Iterator[Finding]:
    if folder.has_database():
        free = shutil.disk_usage(folder.path).free // 10**6
        if free < _LITTLE_SPACE_MB:
            yield finding("fault" if free < _NO_SPACE_MB else "warning", "little_space", megabytes=free)
        else:
            yield finding("ok", "space", folder=str(folder.path), gigabytes=free // 1000)
    if folder.key_file.exists() and folder.key_file.stat().st_mode & 0o077:
        yield finding("fault", "key_exposed", path=str(folder.key_file))


def _database_findings(url: str) -> Iterator[Finding]:
    with psycopg.connect(url, connect_timeout=5) as connection:
        yield finding("ok", "database", version=connection.info.server_version // 10_000)
        for setting in ("fsync", "synchronous_commit", "full_page_writes"):
            if connection.execute("SELECT current_setting(%s)", [setting]).fetchone() == ("off",):
                yield finding("fault", "not_durable", setting=setting)
        if not has_schema(url):
            yield finding("fault", "schema_absent")
            return
        revisions = [row[0] for row in connection.execute("SELECT version_num FROM alembic_version")]
    yield _schema_finding(revisions)


def _schema_finding(revisions: list[str]) -> Finding:
    from alembic.script import ScriptDirectory

    from pumplab.platform.migrate import alembic_config

    scripts = ScriptDirectory.from_config(alembic_config())
    if set(revisions) == set(scripts.get_heads()):
        return finding("ok", "schema")
    if set(revisions) <= {script.revision for script in scripts.walk_revisions()}:
        return finding("warning", "schema_behind")
    return Finding("fault", LaunchError("schema_unknown", cause=revisions).message)
