"""Signed statements of how long the audit chain was and how it ended, to be kept outside the database."""

import base64
import json
from datetime import UTC, datetime
from typing import Annotated, Literal

from cryptography import x509
from cryptography.exceptions import InvalidSignature, UnsupportedAlgorithm
from cryptography.hazmat.primitives.asymmetric import padding, rsa
from cryptography.hazmat.primitives.hashes import SHA256
from cryptography.hazmat.primitives.serialization import load_pem_private_key
from pydantic import BaseModel, Field
from sqlalchemy import select

from pumplab.audit.chain import verify_chain
from pumplab.audit.models import AuditEntry
from pumplab.calc.messages import message
from pumplab.platform.errors import ConflictError, bad_field
from pumplab.platform.languages import say
from pumplab.platform.schemas import Id
from pumplab.platform.work import Work
from pumplab.reports.authority.trust import anchors
from pumplab.reports.keys import current_key, trusted_roots, unlock
from pumplab.traceability.schemas import CheckpointCheck


class Checkpoint(BaseModel):
    format: Literal["pumplab-checkpoint/1"] = "pumplab-checkpoint/1"
    made_at: Annotated[str, Field(max_length=40)]
    entries: Id
    head: Annotated[str, Field(pattern="^[0-9a-f]{64}$")]
    certificate: str = ""
    signature: str = ""

    @property
    def signed_bytes(self) -> bytes:
        return f"{self.format}\n{self.made_at}\n{self.entries}\n{self.head}\n".encode()


def make_checkpoint(work: Work, secret: str | None = None) -> Checkpoint:
    chain = verify_chain(work)
    if not chain.sound:
        raise ConflictError(message("checkpoint.broken", entry=chain.first_bad))
    authority = unlock(current_key(work), secret)
    key = load_pem_private_key(authority.key_pem, None)
    assert isinstance(key, rsa.RSAPrivateKey)
    made_at = datetime.now(UTC).isoformat(timespec="seconds")
    checkpoint = Checkpoint(made_at=made_at, entries=chain.entries, head=chain.head)
    checkpoint.certificate = authority.certificate_pem.decode()
    checkpoint.signature = base64.b64encode(key.sign(checkpoint.signed_bytes, padding.PKCS1v15(), SHA256())).decode()
    return checkpoint


def check_against(work: Work, file: bytes, trust_pem: bytes | None = None) -> CheckpointCheck:
    """Without `trust_pem`, the database's own authorities are trusted."""
    checkpoint = _authentic(file, trust_pem or trusted_roots(work).encode())
    chain = verify_chain(work)
    stored = work.db.scalar(select(AuditEntry.hash).where(AuditEntry.seq == checkpoint.entries))
    if not chain.sound:
        finding = "broken"
    elif stored is None:
        finding = "shortened"
    else:
        finding = "holds" if stored.hex() == checkpoint.head else "rewritten"
    told = message(f"checkpoint.{finding}", entry=chain.first_bad, then=checkpoint.entries, now=chain.entries)
    return CheckpointCheck(
        sound=finding == "holds",
        chain=chain,
        made_at=datetime.fromisoformat(checkpoint.made_at),
        entries=checkpoint.entries,
        finding=say(told, work.language),
    )


def _authentic(file: bytes, trust_pem: bytes) -> Checkpoint:
    try:
        checkpoint = Checkpoint.model_validate(json.loads(file))
        certificate = x509.load_pem_x509_certificate(checkpoint.certificate.encode())
        key, signature = certificate.public_key(), base64.b64decode(checkpoint.signature, validate=True)
    except (ValueError, RecursionError, UnsupportedAlgorithm):
        raise bad_field("file", "checkpoint.unreadable") from None
    try:
        trusted = x509.load_pem_x509_certificates(trust_pem)
        if not isinstance(key, rsa.RSAPublicKey) or not anchors(certificate, [], trusted):
            raise InvalidSignature
        key.verify(signature, checkpoint.signed_bytes, padding.PKCS1v15(), SHA256())
    except (InvalidSignature, ValueError):
        raise bad_field("file", "checkpoint.not_authentic") from None
    return checkpoint
