"""What applies to every request and reply, whatever the route."""

from urllib.parse import urlsplit

from fastapi import Request, Response
from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Receive, Scope, Send
from starlette.types import Message as Event

from pumplab.attachments.service import LARGEST_FILE_MB
from pumplab.calc.messages import Message, message
from pumplab.server.errors import PROBLEM, reply

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; font-src 'self' data:; "
        "object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
}


class Guards:
    """Refuses writes that another site's page sends, and sets the security and cache headers."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self.app(scope, receive, send)
            return

        replaced = False

        async def send_reply(event: Event) -> None:
            nonlocal replaced
            if event["type"] == "http.response.start" and (refusal := _as_problem(request, event)):
                replaced = True
                await refusal(scope, receive, send_with_headers)
            elif not replaced:
                await send_with_headers(event)

        async def send_with_headers(event: Event) -> None:
            if event["type"] == "http.response.start":
                headers = MutableHeaders(scope=event)
                headers.update(_HEADERS)
                fingerprinted = scope["path"].startswith("/assets/") and event["status"] in (200, 304)
                headers["Cache-Control"] = "max-age=31536000, immutable" if fingerprinted else "no-store"
            await send(event)

        request = Request(scope)
        app = reply(request, 403, [Message("error.other_site")]) if _from_another_site(request) else self.app
        await app(scope, receive, send_reply)


def _as_problem(request: Request, start: Event) -> Response | None:
    """What to send in place of a reply that the framework makes outside the error handlers."""
    status, headers = start["status"], Headers(raw=start.get("headers", []))
    kind = headers.get("content-type", "")
    if status == 413:
        return reply(request, 413, [message("error.too_large", limit=LARGEST_FILE_MB)])
    if kind.startswith("text/html") and request.scope["path"].startswith("/api/") and "route" not in request.scope:
        # A browser that asks for an unknown address is given the front end.
        return reply(request, 404, [Message("error.not_found")])
    if 400 <= status < 500 and kind != PROBLEM:
        refusal = reply(request, status, [Message("error.unreadable")])
        refusal.headers.update({name: headers[name] for name in ("content-range", "allow") if name in headers})
        return refusal
    return None


def _from_another_site(request: Request) -> bool:
    if request.method in ("GET", "HEAD", "OPTIONS"):
        return False
    if site := request.headers.get("sec-fetch-site"):
        return site not in ("same-origin", "none")
    origin = request.headers.get("origin")
    try:
        return origin is not None and urlsplit(origin).netloc != request.headers.get("host")
    except ValueError:
        return True
