"""The one place where errors become HTTP replies (RFC 9457), in the caller's language."""

import logging
import re
from collections.abc import Mapping, Sequence
from http import HTTPStatus
from typing import Any

from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from fastapi.routing import iter_route_contexts
from psycopg import errors as postgres
from sqlalchemy.exc import IntegrityError, OperationalError
from sqlalchemy.exc import TimeoutError as PoolTimeoutError
from sqlalchemy.orm.exc import StaleDataError
from starlette.exceptions import HTTPException

from pumplab.calc.messages import InputError, Message, Problem
from pumplab.platform import errors
from pumplab.platform.languages import has_words, negotiate, say
from pumplab.platform.schemas import Out

log = logging.getLogger(__name__)

PROBLEM = "application/problem+json"

_STATUSES = {
    errors.UnauthenticatedError: 401,
    errors.ForbiddenError: 403,
    errors.NotFoundError: 404,
    errors.ConflictError: 409,
    errors.ThrottledError: 429,
}
_BY_STATUS = {404: "error.not_found", 405: "error.method"}
_TYPE_FAMILIES = {"int": "integer", "float": "number", "date": "date", "literal": "choice", "enum": "choice"}


class FieldError(Out):
    field: str | None
    row: int | None
    code: str
    message: str


class ProblemDetails(Out):
    type: str = "about:blank"
    title: str
    status: int
    code: str
    """Stable: `error.outdated` means that somebody else saved first."""
    detail: str
    errors: list[FieldError]


def reply(request: Request, status: int, reasons: Sequence[Message], problems: Sequence[Problem] = ()) -> JSONResponse:
    language = negotiate(request.headers.get("accept-language"))
    body = ProblemDetails(
        title=HTTPStatus(status).phrase,
        status=status,
        code=reasons[0].code,
        detail=" ".join(say(reason, language) for reason in reasons),
        errors=[
            FieldError(field=one.field, row=one.row, code=one.message.code, message=say(one.message, language))
            for one in problems[:200]
        ],
    )
    headers = {"WWW-Authenticate": 'Bearer realm="Pumplab"'} if status == 401 else None
    return JSONResponse(body.model_dump(), status, headers, media_type=PROBLEM)


def install(app: FastAPI) -> None:
    handled = (
        errors.RefusalError,
        InputError,
        RequestValidationError,
        HTTPException,
        IntegrityError,
        StaleDataError,
        OperationalError,
        PoolTimeoutError,
        Exception,
    )
    for kind in handled:
        app.add_exception_handler(kind, _handle)


async def _handle(request: Request, error: Exception) -> JSONResponse:
    if problems := _problems(error):
        return reply(request, 422, [Message("error.bad_input")], problems)
    if isinstance(error, errors.RefusalError):
        return reply(request, next(s for kind, s in _STATUSES.items() if isinstance(error, kind)), error.reasons)
    if isinstance(error, StaleDataError):
        return reply(request, 409, errors.OutdatedError().reasons)
    if isinstance(error, HTTPException):
        response = reply(request, error.status_code, [Message(_BY_STATUS.get(error.status_code, "error.unreadable"))])
        response.headers.update(error.headers or {})
        if error.status_code == 405:
            response.headers["Allow"] = _allowed(request)
        return response
    log.error("%s %s failed", request.method, request.url.path, exc_info=error)
    if isinstance(error, OperationalError | PoolTimeoutError):
        return reply(request, 503, [Message("error.unavailable")])
    return reply(request, 500, [Message("error.internal")])


def _allowed(request: Request) -> str:
    """The methods of every route at this address. The framework names only the first route's."""
    here = [one for one in iter_route_contexts(request.app.routes) if one.path_regex.match(request.url.path)]
    return ", ".join(sorted({method for route in here for method in route.methods or ()})) or "GET, HEAD"


def _problems(error: Exception) -> Sequence[Problem]:
    if isinstance(error, InputError):
        return error.problems
    if isinstance(error, RequestValidationError):
        return [_from_pydantic(one) for one in error.errors()]
    if isinstance(error, IntegrityError) and isinstance(error.orig, postgres.Error):
        # Constraints are the one check of uniqueness and of references, as only they hold under concurrent writes.
        column = re.search(r"\((\w+)[^)]*\)=", error.orig.diag.message_detail or "")
        if column and isinstance(error.orig, postgres.UniqueViolation):
            return [Problem(Message("input.taken"), column[1])]
        if column and isinstance(error.orig, postgres.ForeignKeyViolation):
            return [Problem(Message("input.unknown_item"), column[1])]
    return []


def _from_pydantic(error: Mapping[str, Any]) -> Problem:
    kind = error["type"]
    if kind == "json_invalid":
        return Problem(Message("error.unreadable"))
    blank = error.get("input") in (None, "") or (kind == "string_too_short" and error["ctx"]["min_length"] == 1)
    if blank and kind != "extra_forbidden":
        kind = "missing"
    code = f"input.{_TYPE_FAMILIES.get(kind.partition('_')[0], kind)}"
    values = {name: str(value) for name, value in error.get("ctx", {}).items()}
    field = ".".join(map(str, error["loc"][1:])).encode(errors="replace").decode()
    return Problem(Message(code if has_words(code) else "input.invalid", values), field or None)
