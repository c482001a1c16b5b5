"""Connections for agents' requests, which come a hundred times a second.

A session, and the ping with which the usual pool tries a connection, would cost more than such a request's own work.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import Any, TypeVar, cast

import psycopg
from sqlalchemy import Engine
from sqlalchemy.exc import OperationalError

from pumplab.platform.database import create_engine
from pumplab.platform.settings import settings

Connection = psycopg.Connection[Any]
T = TypeVar("T")


@lru_cache(maxsize=1)
def _engine(url: str) -> Engine:
    return create_engine(url, pool_pre_ping=False)


def directly(action: Callable[[Connection], T]) -> T:
    """Runs an action whose statements each commit, and once more if the connection was dead: it must bear repeating."""
    engine = _engine(settings().database_url)
    again = True
    while True:
        try:
            pooled = engine.raw_connection()
        except psycopg.OperationalError as error:
            raise OperationalError(None, None, error) from error
        connection = cast(Connection, pooled.driver_connection)
        try:
            if not connection.autocommit:
                connection.autocommit = True
            return action(connection)
        except psycopg.OperationalError as error:
            if dead := connection.closed:
                pooled.invalidate()
                engine.dispose()
            if not (dead and again):
                raise OperationalError(None, None, error) from error
            again = False
        finally:
            pooled.close()
