from datetime import datetime
from typing import Annotated

from pydantic import Field

from pumplab.accounts.schemas import Password
from pumplab.accounts.tokens.models import Status
from pumplab.accounts.tokens.scopes import Scope
from pumplab.platform.paging import ListQuery
from pumplab.platform.schemas import Form, Id, Name, Out, Ref


class ApiTokenIn(Form):
    name: Annotated[Name, Field(max_length=60)]
    """The program that will use it. The audit trail shows it beside the owner's name."""
    scopes: Annotated[list[Scope], Field(min_length=1, max_length=len(Scope))]
    days: Annotated[int, Field(ge=1, le=366)] = 90
    """How long it lasts."""
    password: Password
    """The caller's own, as a token outlives the session that made it."""


class ApiTokenOut(Out):
    id: int
    user: Ref
    name: str
    scopes: list[Scope]
    ending: str
    """The secret's last four characters."""
    status: Status
    created_at: datetime
    expires_at: datetime
    revoked_at: datetime | None
    last_used_at: datetime | None
    """To the minute."""


class NewApiToken(ApiTokenOut):
    secret: str
    """Shown this once. Send it as `Authorization: Bearer <secret>`."""


class ApiTokenQuery(ListQuery):
    user_id: Id | None = None
    active: bool | None = None


class ScopeOut(Out):
    scope: Scope
    title: str
    offered: bool
    """Whether the caller may give it to a token."""
