"""Checks that no byte of a signed report has changed, before any of it is parsed as a PDF.

A PDF signature covers everything except the hex string that holds it, and most of the CMS structure in that string is
not signed either. So the string must also be, byte for byte, the one encoding that `signature.sign_pdf` writes.
Issued reports depend on this form: a new kind of signature needs a second form beside it.
"""

import hashlib
import re
from collections.abc import Collection
from typing import Any

from asn1crypto import cms, core
from pyhanko.sign.validation.generic_cms import validate_sig_integrity

from pumplab.calc.messages import Message, Value, message

_BYTE_RANGE = re.compile(rb"/ByteRange\s{0,9}\[\s{0,9}0 (\d{1,12}) (\d{1,12}) (\d{1,12})\s{0,9}\]")
_LONGEST_HEX_STRING = 200_000


class RejectedError(Exception):
    """The report does not verify."""

    def __init__(self, reason: str, /, **values: Value) -> None:
        super().__init__(reason)
        self.reason: Message = message(f"report.verify.{reason}", **values)


def check_seal(pdf: bytes, trusted: Collection[bytes]) -> None:
    """Raises `RejectedError` unless the file is as it was signed, and names one of the `trusted` roots (in DER)."""
    ranges = [tuple(map(int, found.groups())) for found in _BYTE_RANGE.finditer(pdf)]
    if not ranges:
        raise RejectedError("unsigned" if pdf.startswith(b"%PDF-") else "not_pdf")
    whole = [(start, end) for start, end, rest in ranges if start < end and end + rest == len(pdf)]
    if not whole:
        raise RejectedError("length")
    start, end = whole[-1]
    try:
        signer_info, certificate, root = _open(pdf[start:end])
        digest = hashlib.sha256(pdf[:start] + pdf[end:]).digest()
        intact, valid = validate_sig_integrity(signer_info, certificate, "data", digest)
    except Exception as error:  # Damaged ASN.1 fails in many ways, and each means the same.
        raise RejectedError("damaged") from error
    if not valid:
        raise RejectedError("damaged")
    if not intact:
        raise RejectedError("altered")
    if root.dump() not in trusted:
        raise RejectedError("untrusted")


def _open(hex_string: bytes) -> tuple[Any, Any, Any]:
    """The signer's information, certificate and root, if the string is exactly what they encode to."""
    if len(hex_string) > _LONGEST_HEX_STRING:
        raise ValueError("the signature is too long")
    signed_data = cms.ContentInfo.load(bytes.fromhex(hex_string[1:-1].decode("ascii")))["content"]
    (found,) = signed_data["signer_infos"]
    certificate, root = sorted(
        (choice.chosen for choice in signed_data["certificates"]), key=lambda each: bool(each.ca)
    )
    sha256 = {"algorithm": "sha256", "parameters": core.Null()}
    issued = {"issuer": certificate.issuer, "serial_number": certificate.serial_number}
    signer_info = cms.SignerInfo(
        {
            "version": "v1",
            "sid": cms.SignerIdentifier({"issuer_and_serial_number": issued}),
            "digest_algorithm": sha256,
            "signed_attrs": cms.CMSAttributes(contents=found["signed_attrs"].contents),
            "signature_algorithm": {"algorithm": "sha256_rsa", "parameters": core.Null()},
            "signature": found["signature"].native,
        }
    )
    content = {
        "version": "v1",
        "digest_algorithms": [sha256],
        "encap_content_info": {"content_type": "data"},
        "certificates": [certificate, root],
        "signer_infos": [signer_info],
    }
    encoded = cms.ContentInfo({"content_type": "signed_data", "content": content}).dump()
    if hex_string != b"<" + encoded.hex().upper().encode().ljust(len(hex_string) - 2, b"0") + b">":
        raise ValueError("the signature is not in its one permitted form")
    return found, certificate, root
