from threading import Lock

from sqlalchemy import exists, select

from pumplab.accounts.sessions import confirm_password
from pumplab.calc.messages import Message
from pumplab.platform.errors import ConflictError, OutdatedError, bad_field
from pumplab.platform.languages import Language, say
from pumplab.platform.outbox import enqueue
from pumplab.platform.schemas import Ref
from pumplab.platform.work import Work
from pumplab.pumps.models import Pump
from pumplab.reports.draft import draft_of
from pumplab.reports.gathering import content_of
from pumplab.reports.models import Download, Report, Signing
from pumplab.reports.schemas import DraftOut, SigningIn, SigningOut
from pumplab.reports.tasks import ISSUE
from pumplab.testing.workspace import summary

_RENDERING = Lock()
"""WeasyPrint is not thread-safe, and previews are drawn in the API's threads."""


def sign(work: Work, pump_id: int, form: SigningIn) -> Signing:
    work.act("report.sign", form.reason)
    confirm_password(work, form.password, "password")
    draft = draft_of(work, work.get(Pump, pump_id, lock=True), lock=True)
    if work.db.scalar(select(exists().where(Signing.pump_id == pump_id, Signing.state == "queued"))):
        raise ConflictError("signing.under_way")
    if obstacles := list(draft.obstacles(work.actor.user_id)):
        raise ConflictError(*obstacles)
    if sorted(form.evaluation_ids) != sorted(draft.evaluation_ids):
        raise OutdatedError
    if draft.previous and not form.reason:
        raise bad_field("reason", "signing.supersede_needs_reason", number=draft.previous.number)
    signing = Signing(pump_id=pump_id, evaluation_ids=draft.evaluation_ids, signed_by_id=work.actor.user_id)
    signing.language, signing.reason = form.language, form.reason if draft.previous else ""
    enqueue(work, ISSUE, signing_id=work.save(signing).id)
    return signing


def hand_out(work: Work, report_id: int, action: str = "report.download") -> Report:
    work.act(action)
    report = work.get(Report, report_id)
    work.db.add(Download(report_id=report.id, user_id=work.actor.user_id))
    return report


def preview(work: Work, pump: Pump, language: Language) -> bytes:
    from pumplab.reports.pdf.render import render_report

    draft = draft_of(work, pump)
    if not draft.approved:
        raise ConflictError("signing.nothing_approved")
    content = content_of(work, draft, language, number=None, signed=None, reason="")
    with _RENDERING:
        return render_report(content)


def describe_draft(work: Work, pump: Pump) -> DraftOut:
    draft = draft_of(work, pump)
    latest = work.db.scalar(select(Signing).where(Signing.pump_id == pump.id).order_by(Signing.id.desc()).limit(1))
    return DraftOut.model_validate(
        {
            "pump": pump,
            "customer": pump.customer,
            "tests": [summary(test, work.language) for test, _ in draft.approved],
            "evaluation_ids": draft.evaluation_ids,
            "conclusion": draft.conclusion,
            "supersedes": draft.previous,
            "obstacles": [say(obstacle, work.language) for obstacle in draft.obstacles(work.actor.user_id)],
            "signing": latest and describe_signing(work, latest),
        }
    )


def describe_signing(work: Work, signing: Signing) -> SigningOut:
    report = work.db.scalar(select(Report).where(Report.signing_id == signing.id))
    return SigningOut.model_validate(
        {
            "id": signing.id,
            "state": signing.state,
            "failure": [say(Message.from_json(reason), work.language) for reason in signing.failure],
            "report": report and Ref.model_validate(report),
        }
    )
