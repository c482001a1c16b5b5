"""What other features call to tell people something.

These go to the connection, past a customer's scope: a customer's act must reach staff whom they cannot see. They hand
back nothing but ids.
"""

from collections.abc import Iterable

from sqlalchemy import ColumnElement, Connection, exists, func, select, update
from sqlalchemy.dialects.postgresql import insert

from pumplab.accounts.models import User
from pumplab.calc.messages import Message
from pumplab.notices.letters import Letter, seal
from pumplab.notices.models import Mail, MailOptOut, MailState, Notice, Reminder
from pumplab.platform.languages import Language, negotiate, say
from pumplab.platform.outbox import Task, enqueue
from pumplab.platform.settings import mail_settings, settings
from pumplab.platform.work import Role, Work

DELIVER = Task("notices.deliver", "mail")


def users_with(work: Work, role: Role) -> list[int]:
    """The active people who hold a role."""
    return _active(work, User.roles.any_() == role.value)


def users_of(work: Work, customer_id: int) -> list[int]:
    """A customer's active people."""
    return _active(work, User.customer_id == customer_id)


def notify(work: Work, user_ids: Iterable[int | None], message: Message, link: str) -> None:
    """Tells each of these people once, except the actor. `link` is a path in the product, such as `/tests/42`."""
    say(message)  # A message without words must fail here, and not in its reader's list.
    wanted = {one for one in user_ids if one is not None and one != work.actor.id}
    opted_out = exists().where(MailOptOut.user_id == User.id)
    query = select(User.id, User.email, User.language, opted_out).where(User.id.in_(wanted), User.active)
    readers = _connection(work).execute(query.order_by(User.id)).all() if wanted else []
    if not readers:
        return
    rows = [{"user_id": reader.id, "message": message.to_json(), "link": link} for reader in readers]
    _connection(work).execute(insert(Notice), rows)
    for _, address, chosen, no_mail in readers:
        if not no_mail:
            language = negotiate(chosen or mail_settings().language)
            words = say(message, language)
            _post(work, address, words, [words, full_address(link), "-- \n" + say("notice.footer", language)], language)


def settle(work: Work, code: str, link: str) -> None:
    """Marks as read, for everybody, the notices that asked for something which has now been done."""
    asking = (Notice.read_at.is_(None), Notice.link == link, Notice.message["code"].astext == code)
    unlocked = select(Notice.id).where(*asking).with_for_update(skip_locked=True)
    _connection(work).execute(update(Notice).where(Notice.id.in_(unlocked)).values(read_at=func.now()))


def send_mail(work: Work, address: str, subject: Message, body: Message, link: str, language: Language) -> bool:
    """Mails one address, whatever its owner has chosen for notices. False if no mail server is set.

    The link may be a secret: the letter waits encrypted, is erased once sent, and is never audited or logged.
    """
    return _post(work, address, say(subject, language), [say(body, language), full_address(link)], language)


def first_time(work: Work, keys: Iterable[str]) -> set[str]:
    """Those of the keys that nobody has asked about before: for chores, which must not repeat a notice."""
    rows = [{"key": key} for key in sorted(set(keys))]
    new = insert(Reminder).on_conflict_do_nothing().returning(Reminder.key)
    return set(_connection(work).scalars(new, rows)) if rows else set()


def full_address(link: str) -> str:
    return settings().public_url + link if link.startswith("/") else link


def _post(work: Work, address: str, subject: str, paragraphs: list[str], language: Language) -> bool:
    if not mail_settings().host:
        return False
    sealed = seal(Letter(subject, "\n\n".join(filter(None, paragraphs)), language))
    new = insert(Mail).values(address=address, sealed=sealed, state=MailState.WAITING).returning(Mail.id)
    enqueue(work, DELIVER, mail_id=_connection(work).execute(new).scalar_one())
    return True


def _active(work: Work, condition: ColumnElement[bool]) -> list[int]:
    return list(_connection(work).scalars(select(User.id).where(User.active, condition).order_by(User.id)))


def _connection(work: Work) -> Connection:
    work.db.flush()
    return work.db.connection()
