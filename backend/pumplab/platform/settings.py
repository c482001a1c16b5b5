"""Settings of a server process, from `PUMPLAB_*` environment variables."""

from functools import cache

from pydantic import SecretStr
from pydantic_settings import BaseSettings, SettingsConfigDict


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="PUMPLAB_")

    database_url: str
    """A libpq URL: `postgresql://user@host/name`, or `postgresql://user@/name?host=/socket/folder`."""
    redis_url: str
    """`redis://host:port/0`, `rediss://...` or `unix:///path/to/socket`."""
    secret_key: SecretStr
    """Encrypts the signing keys in the database, and derives the set-up code."""
    demo: bool = False
    """Marks every screen as a demonstration."""


@cache
def settings() -> Settings:
    return Settings()
