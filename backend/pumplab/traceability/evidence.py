"""A report's evidence pack: one ZIP with all that it rests on, and a manifest of hashes."""

import hashlib
import json
import re
from collections.abc import Iterable, Iterator
from io import BytesIO
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from sqlalchemy import select, tuple_
from sqlalchemy.orm import aliased

from pumplab.accounts.service import laboratory
from pumplab.attachments.models import Attachment
from pumplab.attachments.service import content_of
from pumplab.audit.chain import hashed_fields
from pumplab.audit.models import AuditEntry
from pumplab.calc.messages import Message, message
from pumplab.calibration.models import Certificate
from pumplab.calibration.service import describe_certificate
from pumplab.platform.languages import say
from pumplab.platform.work import Work
from pumplab.reports.keys import trusted_roots
from pumplab.reports.models import Report
from pumplab.reports.service import describe_report
from pumplab.testing.channels import frozen_channels
from pumplab.testing.models import Evaluation, Impact, Reading, Test
from pumplab.testing.views import ReadingOut

Files = Iterator[tuple[str, bytes]]


def evidence_pack(work: Work, report: Report) -> bytes:
    manifest = []
    with ZipFile(pack := BytesIO(), "w", ZIP_DEFLATED) as archive:
        for name, content in _files(work, report):
            archive.writestr(name, content)
            manifest.append(f"{hashlib.sha256(content).hexdigest()}  {name}\n")
        archive.writestr("MANIFEST.sha256", "".join(manifest))
    return pack.getvalue()


def _files(work: Work, report: Report) -> Files:
    notes = [*_standing(work, report), message("evidence.readme", number=report.number)]
    yield "README.txt", "\n\n".join(say(note, work.language) for note in notes).encode()
    yield "report.pdf", report.pdf
    yield "standing.json", _json(describe_report(work, report).model_dump(mode="json"))
    if report.certificate:
        yield "conformity.pdf", report.certificate.pdf
    yield "ca.pem", trusted_roots(work).encode()
    subjects = {("reports", report.id), ("pumps", report.pump_id), ("pump_models", report.pump.model_id)}
    certificates: list[Certificate] = []
    for held in report.tests:
        test, evaluation = work.get(Test, held["id"]), work.get(Evaluation, held["evaluation_id"])
        yield from _of_test(work, test, evaluation)
        certificates += [one for channel in frozen_channels(work, test, evaluation) for one in channel.certificates]
        doubts = work.db.scalars(select(Impact.nonconformity_id).where(Impact.test_id == test.id))
        subjects |= {("tests", test.id), ("benches", test.bench_id), *(("nonconformities", one) for one in doubts)}
    for certificate in dict.fromkeys(_with_standards(certificates)):
        folder = f"certificates/{certificate.id}-{_safe(certificate.instrument.tag)}-{_safe(certificate.number)}"
        described = describe_certificate(certificate, work.language).model_dump(mode="json")
        yield f"{folder}/certificate.json", _json({"instrument": certificate.instrument.label, **described})
        yield _kept(work, folder, certificate.file)
        subjects.add(("instruments", certificate.instrument_id))
    yield "audit.jsonl", b"".join(_audit_lines(work, subjects))


def _standing(work: Work, report: Report) -> Iterator[Message]:
    """Why the report no longer stands, which its own bytes cannot say."""
    if taken := report.withdrawal:
        day = str(laboratory(work).day_of(taken.created_at))
        yield message("evidence.withdrawn", day=day, name=taken.signer, reason=taken.reason)
    if report.superseded_by:
        yield message("evidence.superseded", number=report.superseded_by.number)


def _of_test(work: Work, test: Test, evaluation: Evaluation) -> Files:
    folder = f"tests/{test.number}"
    readings = work.db.scalars(select(Reading).where(Reading.test_id == test.id).order_by(Reading.id)).all()
    yield f"{folder}/record.json", _json(evaluation.record)
    yield f"{folder}/evaluation.json", _json(evaluation.result)
    yield f"{folder}/readings.json", _json([ReadingOut.model_validate(one).model_dump(mode="json") for one in readings])
    for file in dict.fromkeys(reading.file for reading in readings if reading.file):
        yield _kept(work, f"{folder}/files", file)


def _with_standards(certificates: Iterable[Certificate]) -> Iterator[Certificate]:
    for certificate in certificates:
        yield certificate
        yield from _with_standards(certificate.standards)


def _audit_lines(work: Work, subjects: set[tuple[str, int]]) -> Iterator[bytes]:
    """Each entry comes with the hash before it, so that its own can be computed again."""
    before = aliased(AuditEntry)
    query = select(AuditEntry, before.hash).outerjoin(before, before.seq == AuditEntry.seq - 1).order_by(AuditEntry.seq)
    about = tuple_(AuditEntry.subject, AuditEntry.subject_id).in_(subjects)
    for entry, previous in work.db.execute(query.where(about)):
        line = hashed_fields(entry) | {"previous_hash": (previous or b"").hex(), "hash": entry.hash.hex()}
        yield json.dumps(line, ensure_ascii=False).encode() + b"\n"


def _kept(work: Work, folder: str, file: Attachment) -> tuple[str, bytes]:
    return f"{folder}/{file.id}-{_safe(file.name)}", content_of(work, file)


def _safe(name: str) -> str:
    """A name that every system can unpack."""
    return re.sub(r"[^\w.-]+", "_", name)[-50:].strip(".")


def _json(document: Any) -> bytes:
    return json.dumps(document, ensure_ascii=False, indent=1).encode()
