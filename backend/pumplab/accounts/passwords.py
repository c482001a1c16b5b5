"""Password hashes, and the limit on guessing."""

import hashlib
from contextlib import suppress
from functools import cache

from pwdlib import PasswordHash
from redis import RedisError

from pumplab.calc.messages import message
from pumplab.platform.broker import redis
from pumplab.platform.errors import ThrottledError

MOST_ATTEMPTS = 10
WINDOW_MINUTES = 5

_HASHER = PasswordHash.recommended()


def hash_password(password: str) -> str:
    return _HASHER.hash(password)


def password_matches(email: str, password: str, password_hash: str | None) -> bool:
    """Takes as long for an unknown account (`None`) as for a known one. While Redis is down, nothing is counted."""
    key = f"pumplab:attempts:{hashlib.sha256(email.encode()).hexdigest()}"
    with suppress(RedisError):
        together = redis().pipeline()
        together.set(key, 0, ex=WINDOW_MINUTES * 60, nx=True)
        together.incr(key)
        if together.execute()[-1] > MOST_ATTEMPTS:
            raise ThrottledError(message("account.throttled", minutes=WINDOW_MINUTES))
    if not _HASHER.verify(password, password_hash or _decoy()) or password_hash is None:
        return False
    with suppress(RedisError):
        redis().delete(key)
    return True


@cache
def _decoy() -> str:
    return hash_password("")
