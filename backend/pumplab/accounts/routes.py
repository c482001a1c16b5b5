from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from sqlalchemy import select

from pumplab import __version__
from pumplab.accounts import service, sessions
from pumplab.accounts.models import Laboratory, User
from pumplab.accounts.policy import COOKIE, Admin, Public, SignedIn, Staff, Token, set_session_cookie
from pumplab.accounts.schemas import (
    LaboratoryEdit,
    LaboratoryOut,
    LanguageEdit,
    Login,
    PasswordChange,
    SessionOut,
    UserEdit,
    UserIn,
    UserOut,
    UserQuery,
)
from pumplab.platform.errors import UnauthenticatedError
from pumplab.platform.paging import Page, page
from pumplab.platform.settings import settings
from pumplab.platform.work import Work

router = APIRouter(tags=["accounts"])


def describe_session(work: Work, user: User | None) -> SessionOut:
    laboratory = work.find(Laboratory, 1)
    return SessionOut(
        user=UserOut.model_validate(user) if user else None,
        laboratory=LaboratoryOut.model_validate(laboratory) if laboratory else None,
        needs_setup=laboratory is None,
        demo=settings().demo or bool(laboratory and laboratory.is_demo),
        software_version=__version__,
    )


@router.get("/session")
def get_session(work: Public, token: Token) -> SessionOut:
    return describe_session(work, sessions.user_of(work, token))


@router.post("/auth/login")
def login(work: Public, form: Login, request: Request, response: Response) -> SessionOut:
    user = sessions.authenticate(work, form.email, form.password)
    set_session_cookie(request, response, sessions.begin(work, user))
    return describe_session(work, user)


@router.post("/auth/logout", status_code=204)
def logout(work: Public, token: Token, response: Response) -> None:
    sessions.end(work, token or "")
    response.delete_cookie(COOKIE)


@router.post("/auth/password")
def change_password(work: Public, token: Token, form: PasswordChange, request: Request, response: Response) -> UserOut:
    """Changes the caller's password, and ends their other sessions."""
    if (user := sessions.user_of(work, token)) is None:
        raise UnauthenticatedError("account.sign_in")
    service.change_password(Work(work.db, user.actor), user, form)
    set_session_cookie(request, response, sessions.begin(work, user))
    return UserOut.model_validate(work.save(user))


@router.put("/account/language")
def set_language(work: SignedIn, form: LanguageEdit) -> UserOut:
    return UserOut.model_validate(service.set_language(work, form))


@router.put("/laboratory")
def update_laboratory(work: Admin, form: LaboratoryEdit) -> LaboratoryOut:
    return LaboratoryOut.model_validate(service.update_laboratory(work, form))


@router.get("/users")
def list_users(work: Staff, asked: Annotated[UserQuery, Query()]) -> Page[UserOut]:
    query = select(User).where(User.roles.any_() == asked.role.value) if asked.role else select(User)
    return page(
        work,
        query,
        asked,
        UserOut.model_validate,
        sort=asked.sort,
        sorts={"name": User.name, "email": User.email},
        search=[User.name, User.email],
        filters=[(User.active, asked.active), (User.customer_id, asked.customer_id)],
    )


@router.post("/users", status_code=201)
def create_user(work: Admin, form: UserIn) -> UserOut:
    return UserOut.model_validate(service.create_user(work, form))


@router.get("/users/{id}")
def get_user(work: Staff, id: int) -> UserOut:
    return UserOut.model_validate(work.get(User, id))


@router.put("/users/{id}")
def update_user(work: Admin, id: int, form: UserEdit) -> UserOut:
    return UserOut.model_validate(service.update_user(work, id, form))
