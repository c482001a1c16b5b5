"""RFC 3161 time-stamp tokens: their one permitted encoding, and what they attest. Needs no network."""

import hashlib
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from asn1crypto import cms, core
from pyhanko.sign.validation.generic_cms import validate_sig_integrity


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
    return _assembled(signed_data, statement, signer["signed_attrs"].contents, signer["signature"].native)


def envelope(token: Any) -> bytes:
    """All of a token that its own signature does not cover. It is the same in each token of one service."""
    blank: bytes = _assembled(token["content"], b"", b"", b"").dump()
    return blank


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


def _assembled(signed_data: Any, statement: bytes, attributes: bytes, signature: bytes) -> Any:
    (signer,) = signed_data["signer_infos"]
    signer_info = {name: signer[name] for name in ("version", "sid", "digest_algorithm", "signature_algorithm")}
    signer_info |= {"signed_attrs": cms.CMSAttributes(contents=attributes), "signature": signature}
    content = {name: signed_data[name] for name in ("version", "digest_algorithms", "certificates")}
    content["encap_content_info"] = {"content_type": "tst_info", "content": core.ParsableOctetString(statement)}
    content["signer_infos"] = [cms.SignerInfo(signer_info)]
    return cms.ContentInfo.load(cms.ContentInfo({"content_type": "signed_data", "content": content}).dump())
