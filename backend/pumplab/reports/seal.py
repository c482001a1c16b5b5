"""Checks that no byte of a signed report has changed. Nothing is parsed as a PDF until its signer is trusted.

A PDF signature covers everything except the hex string that holds it, and most of the CMS structure in that string is
not signed either. So the string must also be, byte for byte, the one encoding that `signature.sign_pdf` writes, and
the signed part of the file declares a hash of the rest: the certificates, and the time stamp's envelope.
Issued reports depend on this form. The first release declared nothing, and carried one certificate and its root.
"""

import hashlib
import io
import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from typing import Any

from asn1crypto import cms, core
from cryptography import x509
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.validation.generic_cms import validate_sig_integrity

from pumplab.calc.messages import Message, Value, message
from pumplab.reports.authority import stamps, trust

DECLARATION = "/XXPumplab"
"""In the PDF's catalogue. ISO 32000 leaves names that begin with XX to private use."""

_FIRST_RELEASE = "0.1.0"
_BYTE_RANGE = re.compile(rb"/ByteRange\s{0,9}\[\s{0,9}0 (\d{1,12}) (\d{1,12}) (\d{1,12})\s{0,9}\]")
_LONGEST_HEX_STRING = 200_000


class RejectedError(Exception):
    """The report does not verify."""

    def __init__(self, reason: str, /, **values: Value) -> None:
        super().__init__(reason)
        self.reason: Message = message(f"report.verify.{reason}", **values)


@dataclass(frozen=True)
class Seal:
    certificate: x509.Certificate
    anchors: list[x509.Certificate]
    stamp: stamps.Stamp | None
    software: str
    """The version of Pumplab that signed."""


def unsigned_parts(certificates: Iterable[Any], token: Any | None) -> str:
    """The hash that a report declares."""
    parts = [*sorted(each.dump() for each in certificates), b"" if token is None else stamps.envelope(token)]
    return hashlib.sha256(b"".join(parts)).hexdigest()


def check_seal(pdf: bytes, trusted: Collection[bytes]) -> Seal:
    """Raises `RejectedError` unless the file is as it was signed, under one of the `trusted` certificates (in DER)."""
    start, end = _hex_string(pdf)
    try:
        signer_info, signer, certificates, token = _open(pdf[start:end])
        digest = hashlib.sha256(pdf[:start] + pdf[end:]).digest()
        intact, valid = validate_sig_integrity(signer_info, signer, "data", digest)
        stamp = None if token is None else stamps.read_stamp(token, signer_info["signature"].native)
        certificate, *carried = (x509.load_der_x509_certificate(each.dump()) for each in (signer, *certificates))
        believed = [x509.load_der_x509_certificate(each) for each in trusted]
        anchors = trust.anchors(certificate, carried, believed)
    except Exception as error:  # Damaged ASN.1 fails in many ways, and each means the same.
        raise RejectedError("damaged") from error
    if not valid:
        raise RejectedError("damaged")
    if not intact:
        raise RejectedError("altered")
    if not anchors:
        unrelated = any(each in believed and each not in trust.path_up(certificate, carried) for each in carried)
        raise RejectedError("bad_certificate" if unrelated else "untrusted")
    declared, software = _declaration(pdf)
    first_form = token is None and len(carried) == 2 and set(carried) == {certificate, anchors[-1]}
    if not (declared == unsigned_parts(certificates, token) if declared else first_form):
        raise RejectedError("damaged")
    return Seal(certificate, anchors, stamp, software)


def _hex_string(pdf: bytes) -> tuple[int, int]:
    """Where the one part that the signature leaves out starts and ends."""
    signed, whole = False, None
    for found in _BYTE_RANGE.finditer(pdf):
        signed = True
        start, end, rest = map(int, found.groups())
        if start < end and end + rest == len(pdf):
            whole = start, end
    if not signed:
        raise RejectedError("unsigned" if pdf.startswith(b"%PDF-") else "not_pdf")
    if whole is None:
        raise RejectedError("length")
    return whole


def _declaration(pdf: bytes) -> tuple[str, str]:
    try:
        root = PdfFileReader(io.BytesIO(pdf)).root
        if DECLARATION not in root:
            return "", _FIRST_RELEASE
        return str(root[DECLARATION]["/Unsigned"]), str(root[DECLARATION]["/Version"])
    except Exception as error:  # A malformed PDF fails in many ways, and each means the same.
        raise RejectedError("damaged") from error


def _open(hex_string: bytes) -> tuple[Any, Any, list[Any], Any | None]:
    """The signer's information and certificate, all certificates and the time stamp, if they encode to the string."""
    if len(hex_string) > _LONGEST_HEX_STRING:
        raise ValueError("the signature is too long")
    signed_data = cms.ContentInfo.load(bytes.fromhex(hex_string[1:-1].decode("ascii")))["content"]
    (found,) = signed_data["signer_infos"]
    certificates = [choice.chosen for choice in signed_data["certificates"]]
    signer = stamps.signer_certificate(signed_data)
    token = stamps.normal_form(found["unsigned_attrs"][0]["values"][0]) if len(found["unsigned_attrs"]) else None
    sha256 = {"algorithm": "sha256", "parameters": core.Null()}
    issued = {"issuer": signer.issuer, "serial_number": signer.serial_number}
    signer_info = {
        "version": "v1",
        "sid": cms.SignerIdentifier({"issuer_and_serial_number": issued}),
        "digest_algorithm": sha256,
        "signed_attrs": cms.CMSAttributes(contents=found["signed_attrs"].contents),
        "signature_algorithm": {"algorithm": "sha256_rsa", "parameters": core.Null()},
        "signature": found["signature"].native,
    }
    if token is not None:
        signer_info["unsigned_attrs"] = [{"type": "signature_time_stamp_token", "values": [token]}]
    content = {
        "version": "v1",
        "digest_algorithms": [sha256],
        "encap_content_info": {"content_type": "data"},
        "certificates": certificates,
        "signer_infos": [cms.SignerInfo(signer_info)],
    }
    encoded = cms.ContentInfo({"content_type": "signed_data", "content": content}).dump()
    if hex_string != b"<" + encoded.hex().upper().encode().ljust(len(hex_string) - 2, b"0") + b">":
        raise ValueError("the signature is not in its one permitted form")
    return found, signer, certificates, token
