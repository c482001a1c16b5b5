from typing import Annotated

from fastapi import APIRouter, Query
from redis import RedisError
from sqlalchemy import delete, func, select, update
from sqlalchemy.dialects.postgresql import insert

from pumplab.accounts.models import User
from pumplab.accounts.policy import Admin, SignedIn
from pumplab.accounts.service import laboratory
from pumplab.calc.messages import Message, message
from pumplab.notices import smtp
from pumplab.notices.models import Mail, MailOptOut, MailState, Notice
from pumplab.notices.schemas import (
    Inbox,
    MailChoice,
    MailOut,
    MailServerOut,
    MailStatus,
    NoticeOut,
    NoticeQuery,
    NoticesRead,
)
from pumplab.notices.service import send_mail
from pumplab.notices.tasks import forget_outage
from pumplab.platform import broker
from pumplab.platform.database import Json
from pumplab.platform.errors import ConflictError
from pumplab.platform.languages import say
from pumplab.platform.paging import Page, page
from pumplab.platform.settings import mail_settings, settings
from pumplab.platform.work import Work

router = APIRouter(tags=["notices"])
LATEST_MAILS = 15


@router.get("/notices")
def list_notices(work: SignedIn, asked: Annotated[NoticeQuery, Query()]) -> Page[NoticeOut]:
    """The caller's own, newest first."""
    query = select(Notice).where(Notice.user_id == work.actor.id)
    return page(
        work,
        query.where(Notice.read_at.is_(None)) if asked.unread else query,
        asked,
        lambda one: NoticeOut(
            id=one.id, text=_words(work, one.message), link=one.link, read=bool(one.read_at), created_at=one.created_at
        ),
        sort="-id",
        sorts={"id": Notice.id},
        search=[Notice.message["values"].astext],
    )


@router.get("/inbox")
def get_inbox(work: SignedIn) -> Inbox:
    return Inbox(
        unread=work.count(select(Notice.id).where(Notice.user_id == work.actor.id, Notice.read_at.is_(None))),
        mail_available=bool(mail_settings().host),
        mail_wanted=not work.count(select(MailOptOut.id).where(MailOptOut.user_id == work.actor.id)),
    )


@router.post("/inbox/read")
def mark_notices_read(work: SignedIn, form: NoticesRead) -> Inbox:
    chosen = Notice.id.in_(form.ids) | (Notice.id <= (form.up_to or 0))
    unread = (Notice.user_id == work.actor.id, Notice.read_at.is_(None))
    work.db.execute(update(Notice).where(chosen, *unread).values(read_at=func.now()))
    return get_inbox(work)


@router.put("/inbox/mail")
def choose_mail(work: SignedIn, form: MailChoice) -> Inbox:
    """Whether the caller's notices also come by email."""
    if form.wanted:
        work.db.execute(delete(MailOptOut).where(MailOptOut.user_id == work.actor.id))
    else:
        work.db.execute(insert(MailOptOut).values(user_id=work.actor.id).on_conflict_do_nothing())
    return get_inbox(work)


@router.get("/mail")
def get_mail_status(work: Admin) -> MailStatus:
    server = mail_settings()
    latest = work.db.scalars(select(Mail).order_by(Mail.id.desc()).limit(LATEST_MAILS))
    shown = server.model_dump(include={"host", "security", "user", "sender"})
    return MailStatus(
        server=MailServerOut(**shown, port=smtp.port_of(server), worker_alive=_worker_alive()) if server.host else None,
        public_url=settings().public_url,
        waiting=work.count(select(Mail.id).where(Mail.state == MailState.WAITING)),
        latest=[
            MailOut(
                id=one.id,
                address=one.address,
                state=MailState(one.state),
                cause=_words(work, one.cause) if one.cause else None,
                created_at=one.created_at,
            )
            for one in latest
        ],
    )


@router.post("/mail/test", status_code=202)
def send_test_mail(work: Admin) -> MailStatus:
    """To the caller's own address, the way that every letter goes."""
    forget_outage()
    body = message("notice.test_mail.body", laboratory=laboratory(work).name)
    address = work.get(User, work.actor.user_id).email
    if not send_mail(work, address, Message("notice.test_mail.subject"), body, "/", work.language):
        raise ConflictError("notice.mail_not_set")
    return get_mail_status(work)


def _words(work: Work, stored: Json) -> str:
    """A notice of an earlier release may have lost its words, and must not break the list."""
    try:
        return say(Message.from_json(stored), work.language)
    except KeyError:
        return say("notice.wordless", work.language)


def _worker_alive() -> bool:
    try:
        return broker.workers_alive(("mail",))
    except RedisError:
        return False
