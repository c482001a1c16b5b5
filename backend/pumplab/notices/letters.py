"""A letter's words, and the envelope that keeps them secret while they wait in the database."""

import json
import os
from contextlib import suppress
from dataclasses import asdict, dataclass

from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives.ciphers.aead import AESGCM
from cryptography.hazmat.primitives.hashes import SHA256
from cryptography.hazmat.primitives.kdf.hkdf import HKDF
from sqlalchemy import select

from pumplab.notices.models import Mail
from pumplab.platform.settings import settings
from pumplab.platform.work import Work

_NONCE_BYTES = 12


@dataclass(frozen=True, repr=False)
class Letter:
    subject: str
    text: str
    language: str


def seal(letter: Letter) -> bytes:
    nonce = os.urandom(_NONCE_BYTES)
    return nonce + _cipher().encrypt(nonce, json.dumps(asdict(letter)).encode(), None)


def unseal(sealed: bytes) -> Letter:
    return Letter(**json.loads(_cipher().decrypt(sealed[:_NONCE_BYTES], sealed[_NONCE_BYTES:], None)))


def seal_again(work: Work, old: str, new: str) -> None:
    """Moves the waiting letters to another secret key. One that the old key does not open is left as it is."""
    for mail in work.db.scalars(select(Mail).where(Mail.sealed.is_not(None)).with_for_update()):
        sealed, nonce = mail.sealed or b"", os.urandom(_NONCE_BYTES)
        with suppress(InvalidTag):
            plain = _cipher(old).decrypt(sealed[:_NONCE_BYTES], sealed[_NONCE_BYTES:], None)
            mail.sealed = nonce + _cipher(new).encrypt(nonce, plain, None)


def _cipher(given: str | None = None) -> AESGCM:
    secret = (given or settings().secret_key.get_secret_value()).encode()
    return AESGCM(HKDF(SHA256(), length=32, salt=None, info=b"pumplab mail").derive(secret))
