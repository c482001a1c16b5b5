"""A letter's words, and the envelope that keeps them secret while they wait in the database."""

import json
import os
from dataclasses import asdict, dataclass

from cryptography.hazmat.primitives.ciphers.aead import AESGCM
from cryptography.hazmat.primitives.hashes import SHA256
from cryptography.hazmat.primitives.kdf.hkdf import HKDF

from pumplab.platform.settings import settings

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


def _cipher() -> AESGCM:
    secret = settings().secret_key.get_secret_value().encode()
    return AESGCM(HKDF(SHA256(), length=32, salt=None, info=b"pumplab mail").derive(secret))
