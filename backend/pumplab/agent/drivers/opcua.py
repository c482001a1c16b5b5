"""Reads the values of an OPC UA server's nodes."""

import asyncio
import threading
from collections.abc import Coroutine
from contextlib import suppress
from typing import Annotated, Any, Literal, Self, TypeVar

from asyncua import ua
from asyncua.client.client import Client
from asyncua.crypto import security_policies
from asyncua.ua.uaerrors import UaError
from pydantic import AfterValidator, Field, model_validator

from pumplab.agent import clock, wire
from pumplab.agent.conditioning import explain
from pumplab.agent.config import Location, Options, Source
from pumplab.agent.drivers.base import Bad, PolledDriver, Readings

T = TypeVar("T")

_POLICIES: dict[str, type[security_policies.SecurityPolicy]] = {
    "Basic256Sha256": security_policies.SecurityPolicyBasic256Sha256,
    "Aes128Sha256RsaOaep": security_policies.SecurityPolicyAes128Sha256RsaOaep,
    "Aes256Sha256RsaPss": security_policies.SecurityPolicyAes256Sha256RsaPss,
}


class OpcUaOptions(Options):
    url: str = Field(pattern=r"^opc\.tcp://[^@]+$")
    username: str | None = None
    password: str = Field(default="", repr=False)
    security: Literal["Basic256Sha256", "Aes128Sha256RsaOaep", "Aes256Sha256RsaPss"] | None = None
    certificate: Location | None = None
    private_key: Location | None = None
    server_certificate: Location | None = None
    application_uri: str = "urn:pumplab:agent"

    @model_validator(mode="after")
    def _complete(self) -> Self:
        given = [self.security, self.certificate, self.private_key, self.server_certificate]
        if any(given) and not all(given):
            raise ValueError("security, certificate, private_key and server_certificate go together")
        return self


def _node_id(text: str) -> str:
    try:
        ua.NodeId.from_string(text)
    except UaError:
        raise ValueError('must be a node id such as "ns=2;s=Bench.Flow" or "ns=3;i=1001"') from None
    return text


class NodeOptions(Options):
    node: Annotated[str, AfterValidator(_node_id)]
    max_age_seconds: float | None = Field(default=None, gt=0)

    def decode(self, data: ua.DataValue) -> float | Bad:
        """An uncertain value is bad too: it is often the last one before the server lost its device."""
        if data.StatusCode is not None and not data.StatusCode.is_good():
            return Bad(f"The server marks the value {data.StatusCode.name}.")
        if self.max_age_seconds:
            if data.SourceTimestamp is None:
                return Bad("The value has no time, so its age is unknown.")
            if (age := (clock.now() - wire.microseconds(data.SourceTimestamp)) / 1e6) > self.max_age_seconds:
                return Bad(f"The value is {age:.0f} s old.")
        value = data.Value.Value if data.Value else None
        return float(value) if isinstance(value, int | float) else Bad(f"The value {str(value)[:40]} is not a number.")


class _Loop:
    """An event loop in a thread, where the library keeps its session alive between polls."""

    def __init__(self) -> None:
        self._loop = asyncio.new_event_loop()
        threading.Thread(target=self._serve, name="opcua", daemon=True).start()

    def _serve(self) -> None:
        with asyncio.Runner(loop_factory=lambda: self._loop):
            self._loop.run_forever()

    def run(self, work: Coroutine[Any, Any, T], seconds: float) -> T:
        return asyncio.run_coroutine_threadsafe(work, self._loop).result(seconds)

    def stop(self) -> None:
        self._loop.call_soon_threadsafe(self._loop.stop)


async def _hang_up(client: Client) -> None:
    client.disconnect_socket()


class OpcUaDriver(PolledDriver):
    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self._options = source.options(OpcUaOptions)
        self._nodes = source.channel_options(NodeOptions)
        self._session: tuple[_Loop, Client] | None = None

    def open(self) -> None:
        loop, client = self._session = _Loop(), Client(self._options.url, self.source.timeout_seconds)
        try:
            loop.run(self._connect(client), 10 * self.source.timeout_seconds)
        except Exception as error:
            raise ConnectionError(f"{self._options.url} cannot be opened: {explain(error)}") from None

    async def _connect(self, client: Client) -> None:
        options = self._options
        client.application_uri = options.application_uri
        # A PLC has few sessions, and keeps that of a killed agent for this long.
        client.session_timeout = 60_000
        if options.username:
            client.set_user(options.username)
            client.set_password(options.password)
        if options.security:
            files = str(options.certificate), str(options.private_key)
            policy = _POLICIES[options.security]
            await client.set_security(policy, *files, server_certificate=str(options.server_certificate))
        await client.connect()

    def close(self) -> None:
        if self._session:
            (loop, client), self._session = self._session, None
            with suppress(Exception):
                loop.run(client.disconnect(), self.source.timeout_seconds)
            with suppress(Exception):
                loop.run(_hang_up(client), self.source.timeout_seconds)
            loop.stop()

    def read(self) -> Readings:
        assert self._session
        loop, client = self._session
        nodes = [client.get_node(each.node) for each in self._nodes.values()]
        try:
            values = loop.run(client.read_attributes(nodes), self.source.patience_seconds)
        except Exception as error:
            raise ConnectionError(f"{self._options.url} does not answer: {explain(error)}") from None
        return {name: each.decode(data) for (name, each), data in zip(self._nodes.items(), values, strict=True)}
