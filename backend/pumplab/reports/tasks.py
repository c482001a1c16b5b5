"""Issuing a report, in a worker."""

import hashlib
import logging
from typing import cast

from sqlalchemy import func, select, update
from sqlalchemy.exc import SQLAlchemyError

from pumplab.accounts.service import laboratory
from pumplab.calc.messages import InputError, Message, message
from pumplab.platform.errors import ConflictError, RefusalError
from pumplab.platform.languages import Language, say
from pumplab.platform.outbox import Task
from pumplab.platform.work import Work
from pumplab.pumps.models import Pump
from pumplab.reports.content import Act
from pumplab.reports.draft import Draft, draft_of
from pumplab.reports.gathering import content_of
from pumplab.reports.keys import current_key, unlock
from pumplab.reports.models import Inclusion, Report, Signing
from pumplab.reports.signature import sign_pdf
from pumplab.reports.verification import verify_report
from pumplab.testing.models import Test

ISSUE = Task("reports.issue", "reports")

log = logging.getLogger(__name__)


def issue_report(work: Work, signing_id: int) -> None:
    signing = work.get(Signing, signing_id, lock=True)
    if signing.state != "queued":
        return
    draft = draft_of(work, work.get(Pump, signing.pump_id, lock=True), lock=True)
    try:
        report = _made(work, signing, draft)
    except SQLAlchemyError:
        raise
    except Exception as error:
        reasons = _reasons(error)
        work.act("report.fail", " ".join(map(say, reasons)))
        signing.state, signing.failure = "failed", [reason.to_json() for reason in reasons]
        return
    work.act("report.issue", signing.reason)
    work.save(report)
    work.db.add_all(Inclusion(report_id=report.id, test_id=t.id, evaluation_id=e.id) for t, e in draft.approved)
    signing.state = "issued"
    work.db.execute(update(Test).where(Test.id.in_([test.id for test, _ in draft.approved])).values(released=True))


def _reasons(error: Exception) -> list[Message]:
    if isinstance(error, RefusalError):
        return error.reasons
    if isinstance(error, InputError):
        return [problem.message for problem in error.problems]
    # Trying again would fail again, with no word to the manager, and bar every other signing of the pump.
    log.error("a report could not be made", exc_info=error)
    return [Message("signing.drawing_failed")]


def _made(work: Work, signing: Signing, draft: Draft) -> Report:
    from pumplab.reports.pdf.render import render_report

    if draft.evaluation_ids != signing.evaluation_ids or any(draft.obstacles(signing.signed_by_id)):
        raise ConflictError("signing.overtaken")
    lab, key = laboratory(work), current_key(work)
    signed = Act(signing.signed_by.name, signing.created_at.astimezone(lab.zone))
    # The number is drawn and used in one transaction, so a crash leaves no gap and a rival no repeat.
    work.take_turn("report numbers")
    year = signed.at.year
    sequence = (work.db.scalar(select(func.max(Report.sequence)).where(Report.year == year)) or 0) + 1
    number = f"{lab.report_prefix}-{year}-{sequence:04}"
    language = cast(Language, signing.language)
    content = content_of(work, draft, language, number=number, signed=signed, reason=signing.reason)
    purpose = say(message("signing.purpose", number=number), language)
    pdf = sign_pdf(render_report(content), unlock(key), signer_name=signed.name, reason=purpose)
    if fault := verify_report(pdf, key.ca_pem.encode()).reason:
        raise ConflictError(message("signing.unverifiable", fault=fault))
    return Report(
        number=number,
        year=year,
        sequence=sequence,
        pump_id=draft.pump.id,
        customer_id=draft.pump.customer_id,
        signing_id=signing.id,
        signing_key_id=key.id,
        supersedes_id=draft.previous.id if draft.previous else None,
        reason=signing.reason,
        language=language,
        conclusion=draft.conclusion,
        tests=[
            {"id": t.id, "evaluation_id": e.id, "number": t.number, "procedure": t.procedure, "verdict": e.verdict}
            for t, e in draft.approved
        ],
        signer=signed.name,
        signed_at=signed.at,
        sha256=hashlib.sha256(pdf).hexdigest(),
        size=len(pdf),
        pdf=pdf,
    )
