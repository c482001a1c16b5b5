"""Brings a database up to this release's schema."""

from pathlib import Path

from alembic import command
from alembic.config import Config
from sqlalchemy import func, select, text

from pumplab.platform.database import create_engine

_PACKAGE = Path(__file__).resolve().parent.parent


def alembic_config() -> Config:
    packaged = _PACKAGE / "migrations"
    folder = packaged if packaged.is_dir() else _PACKAGE.parent.parent / "migrations"
    config = Config()
    config.set_main_option("script_location", str(folder).replace("%", "%%"))
    return config


def upgrade(database_url: str) -> None:
    """All or nothing, and one process at a time."""
    engine = create_engine(database_url)
    config = alembic_config()
    try:
        with engine.begin() as connection:
            connection.execute(text("SET LOCAL statement_timeout = 0"))
            connection.execute(select(func.pg_advisory_xact_lock(func.hashtext("pumplab.migrate"))))
            config.attributes["connection"] = connection
            command.upgrade(config, "head")
    finally:
        engine.dispose()
