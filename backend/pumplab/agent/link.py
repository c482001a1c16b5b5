"""One kept-alive connection to the server. It follows no redirect, so the token goes to the configured host only."""

import json
import ssl
import time
from http import HTTPStatus
from http.client import HTTPConnection, HTTPException, HTTPSConnection
from typing import TypeVar
from urllib.parse import quote, urlsplit

from pydantic import BaseModel, ValidationError

from pumplab import __version__
from pumplab.agent import wire
from pumplab.agent.conditioning import explain
from pumplab.agent.config import ConfigError, Server

_LARGEST_REPLY = 1024 * 1024
T = TypeVar("T", bound=BaseModel)


class LinkError(Exception):
    def __init__(self, words: str, status: int | None = None) -> None:
        super().__init__(wire.words(words))
        self.status = status


class Link:
    """For one thread."""

    def __init__(self, server: Server) -> None:
        self._server = server
        url = urlsplit(server.url)
        self._prefix = quote(url.path, safe="/%")
        if url.scheme == "https":
            try:
                context = ssl.create_default_context(cafile=server.ca_file)
            except OSError as error:
                raise ConfigError(
                    f"server: ca_file: {server.ca_file} is no file of PEM certificates: {error}"
                ) from None
            self._connection: HTTPConnection = HTTPSConnection(
                url.netloc, timeout=server.timeout_seconds, context=context
            )
        else:
            self._connection = HTTPConnection(url.netloc, timeout=server.timeout_seconds)

    def close(self) -> None:
        self._connection.close()

    def send(self, encoded_batches: list[bytes]) -> list[wire.BatchResult]:
        body = wire.encode_request(encoded_batches)
        return self._post(wire.BATCHES_PATH, body, wire.BINARY_TYPE, wire.BatchResults).results

    def beat(self, heartbeat: wire.Heartbeat) -> tuple[wire.HeartbeatReply, float]:
        """The reply, and the seconds that it took."""
        began = time.monotonic()
        body = heartbeat.model_dump_json().encode()
        return self._post(wire.HEARTBEAT_PATH, body, "application/json", wire.HeartbeatReply), time.monotonic() - began

    def _post(self, path: str, body: bytes, content_type: str, model: type[T]) -> T:
        try:
            reused = self._connection.sock is not None
            try:
                status, reply = self._exchange(path, body, content_type)
            except (ConnectionError, ssl.SSLEOFError):
                if not reused:
                    raise
                # The server may have closed an idle connection. A repeat is harmless.
                self.close()
                status, reply = self._exchange(path, body, content_type)
        except ConfigError as error:
            raise LinkError(str(error)) from None
        except ssl.SSLCertVerificationError as error:
            self.close()
            advice = "If the laboratory has its own authority, name its certificate in ca_file."
            raise LinkError(f"The server's certificate is not trusted: {error.verify_message}. {advice}") from None
        except (OSError, HTTPException, UnicodeError) as error:
            self.close()
            raise LinkError(f"{self._server.url} cannot be reached: {explain(error)}") from None
        if status != HTTPStatus.OK:
            self.close()
            raise LinkError(_refusal(status, reply), status)
        try:
            return model.model_validate_json(reply)
        except ValidationError:
            self.close()
            raise LinkError(f"The reply from {self._server.url} is cut short, or is not Pumplab's.") from None

    def _exchange(self, path: str, body: bytes, content_type: str) -> tuple[int, bytes]:
        headers = {
            "Authorization": f"Bearer {self._server.read_token()}",
            "Content-Type": content_type,
            "Accept-Language": "en",
            "User-Agent": f"pumplab-agent/{__version__}",
        }
        self._connection.request("POST", self._prefix + path, body, headers)
        with self._connection.getresponse() as response:
            return response.status, response.read(_LARGEST_REPLY)


def _refusal(status: int, reply: bytes) -> str:
    if status == HTTPStatus.UNAUTHORIZED:
        return "The server does not know this token, or it was revoked. Take a new one from the bench's page."
    if 300 <= status < 400:
        return f"The server redirects (HTTP {status}). Give its final address as url, with https:// if it has that."
    try:
        detail = json.loads(reply)["detail"]
    except (ValueError, LookupError, TypeError, RecursionError):
        return f"The server answers HTTP {status}."
    return f"The server answers HTTP {status}: {detail}"
