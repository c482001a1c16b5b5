"""Verifies a report offline: its signature, and every calculation in it. Needs no database and no Pango."""

import io
import json
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from asn1crypto import x509 as asn1_x509
from cryptography import x509
from cryptography.hazmat.primitives.serialization import Encoding
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.validation import SignatureCoverageLevel, validate_pdf_signature
from pyhanko.sign.validation.settings import KeyUsageConstraints
from pyhanko_certvalidator import ValidationContext

from pumplab.calc.evaluate import evaluate
from pumplab.calc.messages import InputError, Message, message
from pumplab.reports import attachments
from pumplab.reports.authority.stamps import Stamp, common_name
from pumplab.reports.authority.trust import may_sign
from pumplab.reports.seal import RejectedError, check_seal

# Wide enough for another machine's floating point, and far below any figure that a report prints.
_RELATIVE_TOLERANCE = 1e-7
_ABSOLUTE_TOLERANCE = 1e-9
_ABSENT = object()
_LONGEST_STAMP_DELAY = timedelta(minutes=30)


@dataclass(frozen=True)
class Signature:
    """One that holds: the file is unchanged, and its signer is trusted."""

    laboratory: str
    issuer: str
    signer: str
    signed_at: datetime
    stamp: Stamp | None
    software: str


@dataclass(frozen=True)
class VerifiedTest:
    attachment: str
    procedure: str
    verdict: str


@dataclass(frozen=True)
class Verification:
    """`reason` says why the report was rejected. Its `signature` may hold even so."""

    reason: Message | None = None
    signature: Signature | None = None
    tests: tuple[VerifiedTest, ...] = ()
    """Those whose calculations repeat."""
    discrepancies: tuple[Message, ...] = ()
    """Each attached result that this software does not repeat."""

    @property
    def valid(self) -> bool:
        return self.reason is None

    @property
    def laboratory(self) -> str:
        return self.signature.laboratory if self.signature else ""

    @property
    def signer(self) -> str:
        return self.signature.signer if self.signature else ""


def verify_report(pdf: bytes, trust_pem: bytes) -> Verification:
    """`trust_pem` holds one or more roots. Bad input gives a reason, not an exception. Not for a running event loop."""
    signature = None
    tests: list[VerifiedTest] = []
    discrepancies: list[Message] = []
    try:
        signature, reader = verify_signature(pdf, trust_pem)
        files = _attached(reader)
        positions = sorted({position for name in files if (position := attachments.position_of(name)) is not None})
        if not positions:
            raise RejectedError("no_records")
        for position in positions:
            outcome = _evaluate_again(files, position)
            if isinstance(outcome, VerifiedTest):
                tests.append(outcome)
            else:
                discrepancies += outcome
    except RejectedError as error:
        return Verification(error.reason, signature)
    return Verification(next(iter(discrepancies), None), signature, tuple(tests), tuple(discrepancies))


def verify_signature(pdf: bytes, trust_pem: bytes) -> tuple[Signature, PdfFileReader]:
    """Raises `RejectedError`. Certificates are judged as of the signing time: a report outlives them."""
    seal = check_seal(pdf, _roots(trust_pem))
    try:
        reader = PdfFileReader(io.BytesIO(pdf))
        (embedded,) = reader.embedded_signatures
        claimed = embedded.self_reported_timestamp
        moment = seal.stamp.at if seal.stamp else claimed
        roots = [asn1_x509.Certificate.load(seal.anchors[-1].public_bytes(Encoding.DER))]
        services = [seal.stamp.certificate] if seal.stamp else []
        status = validate_pdf_signature(
            embedded,
            ValidationContext(trust_roots=roots, moment=moment, allow_fetching=False),
            ValidationContext(trust_roots=services, moment=moment, allow_fetching=False),
            key_usage_settings=KeyUsageConstraints(key_usage=set()),
        )
        prompt = abs(moment - claimed) <= _LONGEST_STAMP_DELAY
    except Exception as error:  # A malformed PDF fails in many ways, and each means the same.
        raise RejectedError("damaged") from error
    if not (status.intact and status.valid and status.coverage == SignatureCoverageLevel.ENTIRE_FILE):
        raise RejectedError("altered")
    if not prompt:
        raise RejectedError("damaged")
    in_force = seal.certificate.not_valid_before_utc <= moment <= seal.certificate.not_valid_after_utc
    if not (status.trusted and in_force and may_sign(seal.certificate)):
        raise RejectedError("bad_certificate")
    laboratory, issuer = common_name(embedded.signer_cert.subject), common_name(embedded.signer_cert.issuer)
    signer = str(embedded.sig_object.get("/Name", ""))
    return Signature(laboratory, issuer, signer, claimed, seal.stamp, seal.software), reader


def _roots(trust_pem: bytes) -> list[bytes]:
    try:
        return [root.public_bytes(Encoding.DER) for root in x509.load_pem_x509_certificates(trust_pem)]
    except (ValueError, x509.InvalidVersion) as error:
        raise RejectedError("bad_trust") from error


def _attached(reader: Any) -> dict[str, bytes]:
    try:
        names = reader.root["/Names"]["/EmbeddedFiles"]["/Names"]
        specifications = [entry.get_object() for entry in list(names)[1::2]]
        return {str(entry["/F"]): entry["/EF"]["/F"].data for entry in specifications}
    except Exception as error:  # As above.
        raise RejectedError("no_records") from error


def _evaluate_again(files: Mapping[str, bytes], position: int) -> VerifiedTest | list[Message]:
    """The test, or else all that does not repeat."""
    name, evaluation_name = attachments.file_name(position, "record"), attachments.file_name(position, "evaluation")
    record, stored = _json(files, name), _json(files, evaluation_name)
    try:
        fresh = json.loads(json.dumps(evaluate(record).to_json()))
    except InputError as error:
        return [message("report.verify.refused", name=name, problem=error.problems[0].message)]
    try:
        found = [
            message("report.verify.differs", name=name, path=path, attached=_brief(attached), computed=_brief(computed))
            for path, attached, computed in differences(stored, fresh)
        ]
    except (KeyError, TypeError) as error:
        raise RejectedError("bad_attachment", name=evaluation_name) from error
    return found or VerifiedTest(name, fresh["procedure"], fresh["verdict"])


def _json(files: Mapping[str, bytes], name: str) -> dict[str, Any]:
    try:
        document = json.loads(files[name])
    except (KeyError, ValueError, RecursionError) as error:
        raise RejectedError("bad_attachment", name=name) from error
    if not isinstance(document, dict):
        raise RejectedError("bad_attachment", name=name)
    return document


def differences(stored: Mapping[str, Any], fresh: Mapping[str, Any]) -> Iterator[tuple[str, Any, Any]]:
    """Each stored finding that the fresh evaluation does not repeat: its path, and the two values.

    Wording and drawings are no findings. Keys and checks that only the fresh one has came with a later release.
    """
    for key in ("procedure", "verdict", "results"):
        yield from _compare(key, stored[key], fresh[key])
    statuses = {check["id"]: check["status"] for check in fresh["checks"]}
    for check in stored["checks"]:
        yield from _compare(f"checks.{check['id']}", check["status"], statuses.get(check["id"], _ABSENT))
    yield from _compare("points", stored["points"], fresh["points"])


def _compare(path: str, stored: Any, fresh: Any) -> Iterator[tuple[str, Any, Any]]:
    if isinstance(stored, dict) and isinstance(fresh, dict):
        for key, value in stored.items():
            yield from _compare(f"{path}.{key}", value, fresh.get(key, _ABSENT))
    elif isinstance(stored, list) and isinstance(fresh, list):
        if len(stored) != len(fresh):
            yield f"{path}.length", len(stored), len(fresh)
        for index, pair in enumerate(zip(stored, fresh, strict=False)):
            yield from _compare(f"{path}[{index}]", *pair)
    elif not _same(stored, fresh):
        yield path, stored, fresh


def _same(stored: Any, fresh: Any) -> bool:
    kinds = {type(stored), type(fresh)}
    if kinds in ({float}, {float, int}):
        return math.isclose(stored, fresh, rel_tol=_RELATIVE_TOLERANCE, abs_tol=_ABSOLUTE_TOLERANCE)
    return len(kinds) == 1 and stored == fresh


def _brief(value: Any) -> str | None:
    return None if value is _ABSENT else json.dumps(value, ensure_ascii=False)[:80]
