from datetime import datetime
from typing import Annotated

from pydantic import Field

from pumplab.notices.models import MailState
from pumplab.platform.paging import ListQuery
from pumplab.platform.schemas import Form, Id, Out


class NoticeQuery(ListQuery):
    unread: bool = False


class NoticeOut(Out):
    id: int
    text: str
    link: str
    read: bool
    created_at: datetime


class Inbox(Out):
    unread: int
    mail_available: bool
    """The laboratory has a mail server."""
    mail_wanted: bool


class NoticesRead(Form):
    ids: Annotated[list[Id], Field(max_length=200)] = []
    up_to: Id | None = None
    """This notice and all before it: one that has come since stays unread."""


class MailChoice(Form):
    wanted: bool


class MailOut(Out):
    id: int
    address: str
    state: MailState
    cause: str | None
    created_at: datetime


class MailServerOut(Out):
    host: str
    port: int
    security: str
    user: str
    sender: str
    worker_alive: bool


class MailStatus(Out):
    server: MailServerOut | None
    public_url: str
    waiting: int
    latest: list[MailOut]
