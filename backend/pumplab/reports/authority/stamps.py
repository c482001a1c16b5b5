"""RFC 3161 time-stamp tokens: their one permitted encoding, and what they attest. Needs no network."""

import hashlib
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from asn1crypto import cms, parser
from pyhanko.sign.validation.generic_cms import validate_sig_integrity

# Each is a class, a method and a tag of X.690.
_OCTETS, _SEQUENCE, _SET, _FIRST_TAG = (0, 0, 4), (0, 1, 16), (0, 1, 17), (2, 1, 0)


@dataclass(frozen=True)
class Stamp:
    at: datetime
    certificate: Any
    """The service's."""

    @property
    def service(self) -> str:
        return common_name(self.certificate.subject)


def common_name(name: Any) -> str:
    """Of an asn1crypto name, which may hold several or none."""
    found = name.native.get("common_name") or name.native.get("organization_name") or name.human_friendly
    return ", ".join(found) if isinstance(found, list) else str(found)


def normal_form(token: Any) -> Any:
    """The token with nothing optional, and with the wrappers that its signature does not cover in DER."""
    signed_data = token["content"]
    (signer,) = signed_data["signer_infos"]
    statement = bytes(signed_data["encap_content_info"]["content"])
    attributes, signature = signer["signed_attrs"].contents, signer["signature"].native
    return cms.ContentInfo.load(_assembled(signed_data, statement, attributes, signature))


def envelope(token: Any) -> bytes:
    """All of a token that its own signature does not cover. It is the same in each token of one service."""
    return _assembled(token["content"], b"", b"", b"")


def read_stamp(token: Any, stamped: bytes) -> Stamp:
    """Raises `ValueError` unless the token is on these bytes, and signed by a time-stamping certificate within it."""
    signed_data = token["content"]
    (signer,) = signed_data["signer_infos"]
    content = signed_data["encap_content_info"]["content"]
    certificate = signer_certificate(signed_data)
    digest = hashlib.new(signer["digest_algorithm"]["algorithm"].native, bytes(content)).digest()
    if not all(validate_sig_integrity(signer, certificate, "tst_info", digest)):
        raise ValueError("the time stamp's signature does not hold")
    imprint, at = content.parsed["message_imprint"], content.parsed["gen_time"].native
    found = imprint["hash_algorithm"]["algorithm"].native, imprint["hashed_message"].native
    if found != ("sha256", hashlib.sha256(stamped).digest()):
        raise ValueError("the time stamp is on something else")
    purposes = certificate.extended_key_usage_value
    if not (purposes and "time_stamping" in purposes.native):
        raise ValueError("the certificate is not for time stamps")
    if not certificate.not_valid_before <= at <= certificate.not_valid_after:
        raise ValueError("the service's certificate was not in force")
    return Stamp(at, certificate)


def signer_certificate(signed_data: Any) -> Any:
    """The certificate, among those carried, that the one signer names."""
    (signer,) = signed_data["signer_infos"]
    named = signer["sid"].chosen
    for choice in signed_data["certificates"]:
        if choice.name == "certificate" and _is_named(choice.chosen, named):
            return choice.chosen
    raise ValueError("the signer's certificate is missing")


def _is_named(certificate: Any, named: Any) -> bool:
    if isinstance(named, cms.IssuerAndSerialNumber):
        own = certificate.issuer.dump(), certificate.serial_number
        return own == (named["issuer"].dump(), named["serial_number"].native)
    return bool(certificate.key_identifier == named.native)


def _assembled(signed_data: Any, statement: bytes, attributes: bytes, signature: bytes) -> bytes:
    """By RFC 5652 5.1 to 5.3. asn1crypto's own classes would encode the signed parts anew."""
    (signer,) = signed_data["signer_infos"]
    signer_info = _wrapped(
        _SEQUENCE,
        *(signer[name].dump() for name in ("version", "sid", "digest_algorithm")),
        _wrapped(_FIRST_TAG, attributes),
        signer["signature_algorithm"].dump(),
        _wrapped(_OCTETS, signature),
    )
    content = _wrapped(
        _SEQUENCE,
        signed_data["version"].dump(),
        signed_data["digest_algorithms"].dump(),
        _wrapped(_SEQUENCE, cms.ContentType("tst_info").dump(), _wrapped(_FIRST_TAG, _wrapped(_OCTETS, statement))),
        _wrapped(_FIRST_TAG, *sorted(each.dump() for each in signed_data["certificates"])),
        _wrapped(_SET, signer_info),
    )
    return _wrapped(_SEQUENCE, cms.ContentType("signed_data").dump(), _wrapped(_FIRST_TAG, content))


def _wrapped(kind: tuple[int, int, int], *parts: bytes) -> bytes:
    encoded: bytes = parser.emit(*kind, b"".join(parts))
    return encoded
