"""Signings that wait while the time-stamp service is down. None is issued without its stamp, or holds a number."""

from sqlalchemy import select

from pumplab.calc.messages import Message, message
from pumplab.notices.service import notify, users_with
from pumplab.platform.errors import ConflictError
from pumplab.platform.outbox import Task, enqueue
from pumplab.platform.work import Role, Work
from pumplab.reports.authority.stamp_service import StampError
from pumplab.reports.keys import stamp_service
from pumplab.reports.models import Signing

ISSUE = Task("reports.issue", "reports")

_QUEUED = select(Signing).where(Signing.state == "queued").order_by(Signing.id)


def hold_all(work: Work, reason: Message) -> None:
    """So that the rest of a batch does not wait out the same silence, one by one."""
    work.act("report.wait")
    queued = work.db.scalars(_QUEUED.with_for_update(key_share=True, skip_locked=True)).all()
    if not any(signing.waiting for signing in queued):
        notice = message("signing.notice.waiting", reason=reason)
        notify(work, [*users_with(work, Role.ADMIN), *(one.signed_by_id for one in queued)], notice, "/signing")
    for signing in queued:
        signing.waiting = reason.to_json()


def resume_all(work: Work) -> None:
    held = _QUEUED.where(Signing.waiting.is_not(None)).with_for_update(key_share=True, skip_locked=True)
    for signing in work.db.scalars(held).all():
        signing.waiting = None
        enqueue(work, ISSUE, signing_id=signing.id)


def resume_when_answered(work: Work) -> None:
    """A chore."""
    if work.db.scalar(_QUEUED.where(Signing.waiting.is_not(None)).limit(1)) is None:
        return
    try:
        if service := stamp_service(work):
            service.check()
    except StampError as error:
        hold_all(work, error.reason)
    else:
        work.act("report.resume")
        resume_all(work)


def cancel(work: Work, signing_id: int) -> Signing:
    work.act("report.cancel")
    signing = work.get(Signing, signing_id, lock=True)
    if signing.state != "queued":
        raise ConflictError("signing.not_queued")
    signing.state, signing.waiting = "failed", None
    signing.failure = [message("signing.cancelled", name=work.actor.name).to_json()]
    return signing
