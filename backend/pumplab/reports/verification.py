"""Verifies a report offline: its signature, and every calculation in it. Needs no database and no Pango."""

import io
import json
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from asn1crypto import x509 as asn1_x509
from cryptography import x509
from cryptography.hazmat.primitives.serialization import Encoding
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.validation import SignatureCoverageLevel, validate_pdf_signature
from pyhanko_certvalidator import ValidationContext

from pumplab.calc.evaluate import evaluate
from pumplab.calc.messages import InputError, Message
from pumplab.reports import attachments
from pumplab.reports.seal import RejectedError, check_seal

# Wide enough for another machine's floating point, and far below any figure that a report prints.
_RELATIVE_TOLERANCE = 1e-7
_ABSOLUTE_TOLERANCE = 1e-9
_ABSENT = object()


@dataclass(frozen=True)
class VerifiedTest:
    attachment: str
    procedure: str
    verdict: str


@dataclass(frozen=True)
class Verification:
    """`reason` says why the report was rejected. The other fields are filled only for a valid report."""

    reason: Message | None = None
    laboratory: str = ""
    signer: str = ""
    signed_at: datetime | None = None
    tests: tuple[VerifiedTest, ...] = ()

    @property
    def valid(self) -> bool:
        return self.reason is None


def verify_report(pdf: bytes, trust_pem: bytes) -> Verification:
    """`trust_pem` holds one or more roots. Bad input gives a reason, not an exception. Not for a running event loop."""
    try:
        roots = _roots(trust_pem)
        check_seal(pdf, roots)
        signature = _trusted_signature(pdf, roots)
        files = _attached(signature.reader)
        positions = sorted({position for name in files if (position := attachments.position_of(name)) is not None})
        if not positions:
            raise RejectedError("no_records")
        tests = tuple(_evaluate_again(files, position) for position in positions)
    except RejectedError as error:
        return Verification(error.reason)
    return Verification(
        laboratory=signature.signer_cert.subject.native.get("common_name", ""),
        signer=str(signature.sig_object.get("/Name", "")),
        signed_at=signature.self_reported_timestamp,
        tests=tests,
    )


def _roots(trust_pem: bytes) -> list[bytes]:
    try:
        return [root.public_bytes(Encoding.DER) for root in x509.load_pem_x509_certificates(trust_pem)]
    except (ValueError, x509.InvalidVersion) as error:
        raise RejectedError("bad_trust") from error


def _trusted_signature(pdf: bytes, roots: list[bytes]) -> Any:
    """The report's one signature, validated as of its signing time: a report outlives its certificate."""
    try:
        (signature,) = PdfFileReader(io.BytesIO(pdf)).embedded_signatures
        context = ValidationContext(
            trust_roots=[asn1_x509.Certificate.load(root) for root in roots],
            moment=signature.self_reported_timestamp,
            allow_fetching=False,
        )
        status = validate_pdf_signature(signature, context)
    except Exception as error:  # A malformed PDF fails in many ways, and each means the same.
        raise RejectedError("damaged") from error
    if not (status.intact and status.valid and status.coverage == SignatureCoverageLevel.ENTIRE_FILE):
        raise RejectedError("altered")
    if not status.bottom_line:
        raise RejectedError("bad_certificate")
    return signature


def _attached(reader: Any) -> dict[str, bytes]:
    try:
        names = reader.root["/Names"]["/EmbeddedFiles"]["/Names"]
        specifications = [entry.get_object() for entry in list(names)[1::2]]
        return {str(entry["/F"]): entry["/EF"]["/F"].data for entry in specifications}
    except Exception as error:  # As above.
        raise RejectedError("no_records") from error


def _evaluate_again(files: Mapping[str, bytes], position: int) -> VerifiedTest:
    name, evaluation_name = attachments.file_name(position, "record"), attachments.file_name(position, "evaluation")
    record, stored = _json(files, name), _json(files, evaluation_name)
    try:
        fresh = json.loads(json.dumps(evaluate(record).to_json()))
    except InputError as error:
        raise RejectedError("refused", name=name, problem=error.problems[0].message) from error
    try:
        difference = next(differences(stored, fresh), None)
    except (KeyError, TypeError) as error:
        raise RejectedError("bad_attachment", name=evaluation_name) from error
    if difference:
        path, attached, computed = difference
        raise RejectedError("differs", name=name, path=path, attached=_brief(attached), computed=_brief(computed))
    return VerifiedTest(name, fresh["procedure"], fresh["verdict"])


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
    for key in ("procedure", "verdict", "points", "results"):
        yield from _compare(key, stored[key], fresh[key])
    statuses = {check["id"]: check["status"] for check in fresh["checks"]}
    for check in stored["checks"]:
        yield from _compare(f"checks.{check['id']}", check["status"], statuses.get(check["id"], _ABSENT))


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
