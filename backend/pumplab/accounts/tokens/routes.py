from typing import Annotated

from fastapi import APIRouter, Query
from sqlalchemy import select

from pumplab.accounts.policy import SignedIn
from pumplab.accounts.tokens import service
from pumplab.accounts.tokens.models import ApiToken
from pumplab.accounts.tokens.schemas import ApiTokenIn, ApiTokenOut, ApiTokenQuery, NewApiToken, ScopeOut
from pumplab.accounts.tokens.scopes import Scope, scopes_for
from pumplab.platform.languages import say
from pumplab.platform.paging import Page, page
from pumplab.platform.work import Role

router = APIRouter(tags=["tokens"])


@router.get("/api-tokens")
def list_api_tokens(work: SignedIn, asked: Annotated[ApiTokenQuery, Query()]) -> Page[ApiTokenOut]:
    """The caller's own, newest first. An administrator sees everyone's."""
    query = select(ApiToken)
    if not work.actor.has(Role.ADMIN):
        query = query.where(ApiToken.user_id == work.actor.user_id)
    if asked.active is not None:
        query = query.where(service.ACTIVE if asked.active else ~service.ACTIVE)
    return page(
        work,
        query,
        asked,
        ApiTokenOut.model_validate,
        sort="-created_at",
        sorts={"created_at": ApiToken.id},
        search=[ApiToken.name],
        filters=[(ApiToken.user_id, asked.user_id)],
    )


@router.get("/api-tokens/scopes")
def list_api_scopes(work: SignedIn) -> list[ScopeOut]:
    offered = scopes_for(work.actor)
    return [
        ScopeOut(scope=scope, title=say(f"api.scope.{scope.name.lower()}", work.language), offered=scope in offered)
        for scope in Scope
    ]


@router.post("/api-tokens", status_code=201)
def create_api_token(work: SignedIn, form: ApiTokenIn) -> NewApiToken:
    token, secret = service.create(work, form)
    return NewApiToken(**dict(ApiTokenOut.model_validate(token)), secret=secret)


@router.post("/api-tokens/{id}/revoke")
def revoke_api_token(work: SignedIn, id: int) -> ApiTokenOut:
    return ApiTokenOut.model_validate(service.revoke(work, id))
