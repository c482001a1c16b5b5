"""Warns of a token's end, which would otherwise show first as an ERP that has stopped."""

from datetime import timedelta

from sqlalchemy import func, select

from pumplab.accounts.service import laboratory
from pumplab.accounts.tokens.models import ApiToken
from pumplab.accounts.tokens.service import ACTIVE
from pumplab.calc.messages import message
from pumplab.notices.service import first_time, notify
from pumplab.platform.work import Work

WARNING = timedelta(days=5)


def remind_of_tokens(work: Work) -> None:
    """A chore. Each token is announced once."""
    ending = select(ApiToken).where(ACTIVE, ApiToken.expires_at < func.now() + WARNING)
    tokens = {f"api_token:{token.id}": token for token in work.db.scalars(ending)}
    for key in sorted(first_time(work, tokens)):
        token = tokens[key]
        day = laboratory(work).day_of(token.expires_at).isoformat()
        notify(work, [token.user_id], message("notice.api_token.ending", name=token.name, day=day), "/account")
