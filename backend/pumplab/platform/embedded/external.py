"""Servers that someone else runs, named by `PUMPLAB_DATABASE_URL` and `PUMPLAB_REDIS_URL`."""

import os
from dataclasses import dataclass

import psycopg
from psycopg.conninfo import conninfo_to_dict

from pumplab.platform.embedded.errors import LaunchError
from pumplab.platform.embedded.redis import redis_fault

OLDEST_POSTGRES = 15
_DATABASE, _REDIS = "PUMPLAB_DATABASE_URL", "PUMPLAB_REDIS_URL"


@dataclass(frozen=True, repr=False)
class Urls:
    database: str
    redis: str


def external_urls() -> Urls | None:
    """The servers of the environment, seen to answer; `None` if it names none."""
    database, redis = os.environ.get(_DATABASE), os.environ.get(_REDIS)
    if not database and not redis:
        return None
    if not database or not redis:
        given, missing = (_DATABASE, _REDIS) if database else (_REDIS, _DATABASE)
        raise LaunchError("one_url", given=given, missing=missing)
    if not _is_database_url(database):
        raise LaunchError("bad_url", variable=_DATABASE, example="postgresql://user:password@host/name")
    if not redis.startswith(("redis://", "rediss://", "unix://")):
        raise LaunchError("bad_url", variable=_REDIS, example="redis://host:6379/0")
    _check_database(database)
    if fault := redis_fault(redis):
        raise LaunchError("unreachable", server="Redis", variable=_REDIS, cause=fault)
    return Urls(database, redis)


def has_schema(database_url: str) -> bool:
    """Whether Pumplab has used this database before."""
    with psycopg.connect(database_url, connect_timeout=5) as connection:
        return connection.execute("SELECT to_regclass('alembic_version')").fetchone() != (None,)


def _is_database_url(url: str) -> bool:
    """libpq's own complaint would quote the password."""
    try:
        conninfo_to_dict(url)
    except psycopg.Error:
        return False
    return url.startswith(("postgresql://", "postgres://"))


def _check_database(url: str) -> None:
    try:
        with psycopg.connect(url, connect_timeout=5) as connection:
            version = connection.info.server_version // 10_000
            encoding = connection.info.parameter_status("server_encoding")
    except psycopg.Error as error:
        cause = str(error).partition("\n")[0]
        raise LaunchError("unreachable", server="PostgreSQL", variable=_DATABASE, cause=cause) from None
    if version < OLDEST_POSTGRES:
        raise LaunchError("postgres_old", found=version, version=OLDEST_POSTGRES)
    if encoding != "UTF8":
        raise LaunchError("postgres_encoding", found=encoding)
