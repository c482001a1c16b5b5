"""`Idempotency-Key`: a request that creates something can be sent again, and makes it once."""

import hashlib
import json
import re
from collections.abc import Callable, Coroutine
from typing import Any

from anyio import from_thread
from fastapi import APIRouter, Request, Response, params
from fastapi.concurrency import run_in_threadpool
from fastapi.routing import APIRoute, iter_route_contexts

from pumplab.accounts.replies import HEADER, earlier_reply, keep_reply
from pumplab.platform.errors import bad_field
from pumplab.platform.work import Work

KEY_PATTERN = r"^[ -~]{1,255}$"
REPLAYED = "Idempotent-Replayed"

REPEATABLE = frozenset(
    {
        "create_customer",
        "create_order",
        "add_order_pumps",
        "receive_pumps",
        "attach_order_file",
        "create_pump",
        "create_pump_model",
        "create_tolerance_set",
        "create_programme",
        "apply_programme",
        "add_plan_item",
        "form_lot",
        "extend_lot",
        "open_test",
        "repeat_test",
        "record_witnessing",
        "add_photograph",
        "capture_readings",
        "create_instrument",
        "add_certificate",
        "add_intermediate_check",
        "open_nonconformity",
        "create_bench",
        "declare_live_channel",
        "begin_log",
        "create_booking",
        "create_downtime",
        "add_holiday",
    }
)
"""The routes whose replies may be stored, by name. None takes a password or gives a secret."""


class _AlreadyDoneError(Exception):
    """Carries the stored status and body past the route's own code."""


class KeyedRoute(APIRoute):
    """FastAPI runs this handler inside the policy's transaction, so the reply commits with the change or not at all."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handler = super().get_route_handler()

        async def handle(request: Request) -> Response:
            if (key := request.headers.get(HEADER)) is None:
                return await handler(request)
            begun: list[tuple[Work, str]] = []

            def begin(work: Work) -> None:
                if self.name not in REPEATABLE:
                    raise bad_field(HEADER, "api.key_not_taken")
                if not re.fullmatch(KEY_PATTERN, key):
                    raise bad_field(HEADER, "api.bad_key")
                digest = from_thread.run(self._digest, request)
                if earlier := earlier_reply(work, key, digest):
                    raise _AlreadyDoneError(*earlier)
                begun.append((work, digest))

            request.state.on_admitted = begin
            try:
                response = await handler(request)
            except _AlreadyDoneError as done:
                status, body = done.args
                return Response(body, status, {REPLAYED: "true"}, "application/json")
            for work, digest in begun:
                await run_in_threadpool(keep_reply, work, key, digest, response.status_code, bytes(response.body))
            return response

        return handle

    async def _digest(self, request: Request) -> str:
        """The same for requests that differ only in spacing, the order of JSON keys or a multipart boundary."""
        content: object
        if self.body_field and isinstance(self.body_field.field_info, params.Form):
            parts: list[list[str]] = []
            for name, part in sorted((await request.form()).multi_items(), key=lambda item: item[0]):
                if isinstance(part, str):
                    parts.append([name, part])
                    continue
                digest = hashlib.sha256()
                while chunk := await part.read(2**20):
                    digest.update(chunk)
                await part.seek(0)
                parts.append([name, part.filename or "", digest.hexdigest()])
            content = parts
        else:
            try:
                content = await request.json()
            except (ValueError, RecursionError):
                content = (await request.body()).hex()
        asked = json.dumps([request.url.path, request.url.query, content], sort_keys=True)
        return hashlib.sha256(asked.encode()).hexdigest()


def take_keys(router: APIRouter) -> APIRouter:
    """Makes a feature's creating routes honour the header, or else refuse it: none may seem safe to repeat and not be.

    Features lie below the server and so cannot name this class themselves.
    """
    for context in iter_route_contexts(router.routes):
        route = context.original_route
        if type(route) is APIRoute and (route.name in REPEATABLE or route.status_code in (201, 202)):
            route.__class__ = KeyedRoute
    return router
