"""The laboratory's signing keys. In the database they are encrypted under the server's secret key."""

import os

from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives.ciphers.aead import AESGCM
from cryptography.hazmat.primitives.hashes import SHA256
from cryptography.hazmat.primitives.kdf.hkdf import HKDF
from sqlalchemy import select

from pumplab.platform.errors import ConflictError
from pumplab.platform.settings import settings
from pumplab.platform.work import Work
from pumplab.reports.models import SigningKey
from pumplab.reports.signature import Authority, generate_authority

_NONCE_BYTES = 12


def create_key(work: Work, laboratory_name: str) -> SigningKey:
    authority = generate_authority(laboratory_name)
    nonce = os.urandom(_NONCE_BYTES)
    encrypted = nonce + _cipher().encrypt(nonce, authority.key_pem, authority.certificate_pem)
    certificates = {"ca_pem": authority.ca_pem.decode(), "certificate_pem": authority.certificate_pem.decode()}
    return work.save(SigningKey(encrypted_key=encrypted, **certificates))


def current_key(work: Work) -> SigningKey:
    return work.db.scalars(select(SigningKey).order_by(SigningKey.id.desc()).limit(1)).one()


def unlock(key: SigningKey, secret: str | None = None) -> Authority:
    nonce, encrypted = key.encrypted_key[:_NONCE_BYTES], key.encrypted_key[_NONCE_BYTES:]
    try:
        key_pem = _cipher(secret).decrypt(nonce, encrypted, key.certificate_pem.encode())
    except InvalidTag:
        raise ConflictError("signing.wrong_secret") from None
    return Authority(ca_pem=key.ca_pem.encode(), certificate_pem=key.certificate_pem.encode(), key_pem=key_pem)


def trusted_roots(work: Work) -> str:
    """Every authority that has signed for this laboratory, as PEM."""
    return "".join(work.db.scalars(select(SigningKey.ca_pem).order_by(SigningKey.id.desc())))


def _cipher(secret: str | None = None) -> AESGCM:
    secret = secret or settings().secret_key.get_secret_value()
    return AESGCM(HKDF(SHA256(), length=32, salt=None, info=b"pumplab signing keys").derive(secret.encode()))
