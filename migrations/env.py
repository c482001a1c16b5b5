"""Run by `pumplab.platform.migrate`, or by `alembic` with `PUMPLAB_DATABASE_URL` set."""

import os

from alembic import context
from sqlalchemy import Connection

from pumplab.platform.database import create_engine
from pumplab.server.tables import metadata


def run(connection: Connection) -> None:
    context.configure(connection=connection, target_metadata=metadata)
    with context.begin_transaction():
        context.run_migrations()


if given := context.config.attributes.get("connection"):
    run(given)
else:
    with create_engine(os.environ["PUMPLAB_DATABASE_URL"]).begin() as own:
        run(own)
