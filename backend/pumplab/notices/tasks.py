"""Delivery, by a worker that does nothing else, and the clearing of what is old."""

import hashlib
import json
from contextlib import suppress
from datetime import timedelta

from cryptography.exceptions import InvalidTag
from redis import RedisError
from sqlalchemy import delete, func, select, update

from pumplab.calc.messages import Message
from pumplab.notices import smtp
from pumplab.notices.letters import unseal
from pumplab.notices.models import Mail, MailState, Notice
from pumplab.notices.service import DELIVER
from pumplab.platform.broker import redis
from pumplab.platform.outbox import Chores, Handlers, Job
from pumplab.platform.settings import mail_settings
from pumplab.platform.work import Work, transaction

GIVE_UP_AFTER = timedelta(days=3)
MAILS_KEPT = timedelta(days=30)
NOTICES_KEPT = timedelta(days=365)
OUTAGE = "pumplab:mail:outage"
OUTAGE_SECONDS = 8


def deliver(work: Work, mail_id: int) -> None:
    mail = work.find(Mail, mail_id)
    if mail is None or mail.sealed is None:
        return
    try:
        _attempt(mail.address, mail.sealed)
    except smtp.RefusedError as error:
        mail.state, mail.cause = MailState.REFUSED, error.cause.to_json()
    except smtp.MailError as error:
        # This job's own transaction is about to be rolled back.
        with transaction() as aside:
            aside.db.execute(update(Mail).where(Mail.id == mail_id).values(cause=error.cause.to_json()))
        raise
    else:
        mail.state, mail.cause = MailState.SENT, None
    mail.sealed, mail.finished_at = None, func.now()


def forget_outage() -> None:
    with suppress(RedisError):
        redis().delete(OUTAGE)


def clear_old(work: Work) -> None:
    """Gives up letters that have waited too long, and forgets old mail and old notices."""
    too_old = (Job.task == DELIVER.name, Job.created_at < func.now() - GIVE_UP_AFTER)
    idle = select(Job.id).where(*too_old).with_for_update(skip_locked=True)
    dropped = [one["mail_id"] for one in work.db.scalars(delete(Job).where(Job.id.in_(idle)).returning(Job.arguments))]
    expired = {"state": MailState.EXPIRED, "sealed": None, "finished_at": func.now()}
    work.db.execute(update(Mail).where(Mail.id.in_(dropped)).values(expired))
    work.db.execute(delete(Mail).where(Mail.finished_at < func.now() - MAILS_KEPT))
    oldest = select(Notice.id).order_by(Notice.id).limit(1000)
    work.db.execute(delete(Notice).where(Notice.id.in_(oldest), Notice.created_at < func.now() - NOTICES_KEPT))


def _attempt(address: str, sealed: bytes) -> None:
    """When the server has just failed one letter, those behind it fail at once, and do not each wait for it."""
    server = mail_settings()
    if not server.host:
        raise smtp.MailError(Message("notice.mail_not_set"))
    with suppress(RedisError):
        if isinstance(outage := redis().get(OUTAGE), bytes):
            raise smtp.MailError(Message.from_json(json.loads(outage)))
    try:
        smtp.hand_over(server, address, unseal(sealed), hashlib.sha256(sealed).hexdigest()[:32])
    except InvalidTag:
        raise smtp.MailError(Message("notice.cause.key")) from None
    except smtp.MailError as error:
        if not isinstance(error, smtp.RefusedError | smtp.DeferredError):
            with suppress(RedisError):
                redis().set(OUTAGE, json.dumps(error.cause.to_json()), ex=OUTAGE_SECONDS)
        raise


HANDLERS: Handlers = {DELIVER.name: deliver}
CHORES: Chores = (clear_old,)
