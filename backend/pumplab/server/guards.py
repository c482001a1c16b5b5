"""What applies to every request and reply, whatever the route."""

from urllib.parse import urlsplit

from fastapi import Request
from starlette.datastructures import MutableHeaders
from starlette.types import ASGIApp, Receive, Scope, Send
from starlette.types import Message as Event

from pumplab.attachments.service import LARGEST_FILE_MB
from pumplab.calc.messages import Message, message
from pumplab.server.errors import reply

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
            # The framework refuses an oversized body in plain text, outside the error handlers.
            nonlocal replaced
            if event.get("status") == 413:
                replaced = True
                refusal = reply(request, 413, [message("error.too_large", limit=LARGEST_FILE_MB)])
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
