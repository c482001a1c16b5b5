"""The first run: only someone who can read the server's console may become the first administrator."""

import hmac

from pumplab.accounts.models import Laboratory, User
from pumplab.accounts.schemas import Setup, UserIn
from pumplab.accounts.service import create_user
from pumplab.platform.errors import ConflictError, bad_field
from pumplab.platform.settings import settings
from pumplab.platform.work import Role, Work, transaction


def setup_code() -> str:
    return hmac.new(settings().secret_key.get_secret_value().encode(), b"setup", "sha256").hexdigest()[:24]


def pending_setup_code() -> str | None:
    with transaction() as work:
        return None if work.find(Laboratory, 1) else setup_code()


def set_up(work: Work, form: Setup) -> User:
    work.take_turn("administrators")
    if work.find(Laboratory, 1):
        raise ConflictError("account.already_set_up")
    if not hmac.compare_digest(form.code.encode(), setup_code().encode()):
        raise bad_field("code", "account.wrong_code")
    work.apply(Laboratory(id=1), form.laboratory)
    first = UserIn.model_construct(
        email=form.email, name=form.name, password=form.password, roles=[Role.ADMIN, *form.roles]
    )
    user = create_user(work, first)
    Work(work.db, user.actor).act("laboratory.set_up")
    return user
