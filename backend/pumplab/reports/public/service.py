from contextlib import suppress

from asn1crypto import pem
from asn1crypto import x509 as asn1_x509
from redis import RedisError
from sqlalchemy import select

from pumplab.accounts.service import laboratory
from pumplab.calc.messages import message
from pumplab.platform.broker import redis
from pumplab.platform.errors import NotFoundError, ThrottledError
from pumplab.platform.work import Work
from pumplab.reports.authority.stamps import common_name
from pumplab.reports.models import Conformity, Report
from pumplab.reports.public.files import Hashes
from pumplab.reports.public.schemas import Document, FileCheck, Standing

FILES_A_MINUTE = 20


def standing_at(work: Work, token: str) -> Standing:
    report = work.db.scalar(select(Report).where(Report.token == token.lower())) if token.isalnum() else None
    if report is None:
        raise NotFoundError
    return _standing(work, report)


def check_file(work: Work, file: Hashes) -> FileCheck:
    if report := work.db.scalar(select(Report).where(Report.sha256 == file.whole)):
        return FileCheck(finding="report", standing=_standing(work, report))
    if report_id := work.db.scalar(select(Conformity.report_id).where(Conformity.sha256 == file.whole)):
        return FileCheck(finding="certificate", standing=_standing(work, work.get(Report, report_id)))
    if any(work.db.scalar(select(kind.id).where(kind.sha256.in_(file.beginnings))) for kind in (Report, Conformity)):
        return FileCheck(finding="extended", standing=None)
    return FileCheck(finding="unknown" if file.is_pdf else "not_pdf", standing=None)


def count_file(sender: str) -> None:
    """Each sender is counted apart, so that one cannot shut out the rest. While Redis is down, nothing is counted."""
    key = f"pumplab:verifications:{sender}"
    with suppress(RedisError):
        together = redis().pipeline()
        together.set(key, 0, ex=60, nx=True)
        together.incr(key)
        if together.execute()[-1] > FILES_A_MINUTE:
            raise ThrottledError(message("signing.too_many_files", count=FILES_A_MINUTE))


def _standing(work: Work, report: Report) -> Standing:
    successor, withdrawal = report.superseded_by, report.withdrawal
    certificate = asn1_x509.Certificate.load(pem.unarmor(report.key.certificate_pem.encode())[2])
    return Standing(
        status=report.status,
        laboratory=laboratory(work).name,
        report=Document.model_validate(report),
        issued_at=report.signed_at,
        superseded_by=successor.number if successor else None,
        superseded_at=successor.signed_at if successor else None,
        withdrawn_at=withdrawal.created_at if withdrawal else None,
        self_issued=report.self_issued,
        issuer=common_name(certificate.issuer),
        stamped_at=report.stamped_at,
        stamped_by=report.stamped_by,
    )
