"""Asks an RFC 3161 service for time stamps."""

import base64
import hashlib
import os
import time
from datetime import UTC, datetime, timedelta
from functools import cached_property
from http.client import HTTPException
from typing import Any, ClassVar
from urllib import request
from urllib.error import HTTPError, URLError

from asn1crypto import cms, core, tsp
from pyhanko.sign.timestamps import TimeStamper

from pumplab.calc.messages import Message, Value, message
from pumplab.reports.authority.stamps import Stamp, envelope, normal_form, read_stamp

_PATIENCE_S = 10
_LONGEST_ANSWER = 30_000
_CLOCK_ERROR = timedelta(minutes=10)
_TRIES = 8


class StampError(Exception):
    """The service gives no usable time stamp now."""

    def __init__(self, cause: str, /, **values: Value) -> None:
        super().__init__(cause)
        self.reason: Message = message(f"signing.stamp.{cause}", **values)


class _Answer(core.Sequence):  # type: ignore[misc]
    """A refusal has no token, which asn1crypto's own class demands."""

    _fields: ClassVar = [("status", tsp.PKIStatusInfo), ("token", cms.ContentInfo, {"optional": True})]


class _NoRedirects(request.HTTPRedirectHandler):
    def redirect_request(self, *_: Any, **__: Any) -> None:
        return None


class StampService(TimeStamper):
    def __init__(self, url: str, user: str = "", password: str = "") -> None:
        super().__init__()  # type: ignore[no-untyped-call]
        self._url = url
        self._headers = {"Content-Type": "application/timestamp-query", "Accept": "application/timestamp-reply"}
        if user:
            self._headers["Authorization"] = "Basic " + base64.b64encode(f"{user}:{password}".encode()).decode()

    @cached_property
    def _trial(self) -> tuple[Any, Stamp]:
        stamped = os.urandom(32)
        token = self._token(hashlib.sha256(stamped).digest())
        try:
            return token, read_stamp(token, stamped)
        except Exception as error:  # Damaged ASN.1 fails in many ways, and each means the same.
            raise StampError("unsound") from error

    def check(self) -> Stamp:
        """Takes a trial stamp, once. Raises `StampError`."""
        return self._trial[1]

    @property
    def sample(self) -> Any:
        """A token like those to come."""
        return self._trial[0]

    async def async_dummy_response(self, md_algorithm: str) -> Any:
        return self.sample

    async def async_timestamp(self, message_digest: bytes, md_algorithm: str) -> Any:
        """A token in the sample's envelope, which the report has signed. A service may take turns with several keys."""
        for _ in range(_TRIES):
            token = self._token(message_digest)
            if envelope(token) == envelope(self.sample):
                return token
        raise StampError("unsteady")

    def _token(self, digest: bytes) -> Any:
        nonce, query = self.request_cms(digest, "sha256")  # type: ignore[no-untyped-call]
        body = self._post(query.dump())
        try:
            answer = _Answer.load(body)
            if (status := answer["status"]["status"].native) not in ("granted", "granted_with_mods"):
                raise StampError("refused", cause=", ".join(sorted(answer["status"]["fail_info"].native or [status])))
            token = normal_form(answer["token"])
            statement = token["content"]["encap_content_info"]["content"].parsed
            if statement["nonce"].native != nonce:
                raise ValueError("the answer is to another question")
            apart = abs(statement["gen_time"].native - datetime.now(UTC))
        except (ValueError, TypeError, KeyError, AttributeError, RecursionError) as error:
            raise StampError("unsound") from error
        if apart > _CLOCK_ERROR:
            raise StampError("clocks", minutes=round(apart / timedelta(minutes=1)))
        return token

    def _post(self, query: bytes) -> bytes:
        deadline, body = time.monotonic() + _PATIENCE_S, b""
        asking = request.Request(self._url, query, self._headers)
        try:
            with request.build_opener(_NoRedirects).open(asking, timeout=_PATIENCE_S) as answer:
                while part := answer.read1(_LONGEST_ANSWER):
                    body += part
                    if len(body) > _LONGEST_ANSWER:
                        raise StampError("unsound")
                    if time.monotonic() > deadline:
                        raise TimeoutError("timed out")
        except HTTPError as error:
            raise StampError("refused", cause=f"HTTP {error.code}") from error
        except OSError as error:
            cause = error.reason if isinstance(error, URLError) else error
            raise StampError("unreachable", cause=getattr(cause, "strerror", None) or str(cause)) from error
        except (HTTPException, ValueError) as error:
            raise StampError("unsound") from error
        return body
