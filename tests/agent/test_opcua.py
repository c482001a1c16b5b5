"""Against asyncua's server on loopback."""

from datetime import UTC, datetime, timedelta

import pytest
from asyncua import Server, ua
from cryptography import x509

from pumplab.agent.drivers.base import Bad
from tests.agent.support import opened
from tests.agent.wires import event_loop, free_port, self_signed


async def start(url, certificate, key):
    server = Server()
    await server.init()
    server.set_endpoint(url)
    await server.load_certificate(certificate)
    await server.load_private_key(key)
    uncertain = ua.StatusCode(ua.StatusCodes.UncertainLastUsableValue)
    nodes = {
        "flow": ua.DataValue(ua.Variant(12.5)),
        "running": ua.DataValue(ua.Variant(True)),
        "text": ua.DataValue(ua.Variant("12")),
        "uncertain": ua.DataValue(ua.Variant(3.0), uncertain),
        "old": ua.DataValue(ua.Variant(4.0), SourceTimestamp=datetime.now(UTC) - timedelta(hours=1)),
    }
    for name, data in nodes.items():
        node = await server.nodes.objects.add_variable(ua.NodeId(name, 1), name, data.Value)
        await server.write_attribute_value(node.nodeid, data)
    await server.start()
    return server


def test_values_and_their_quality_in_the_clear_and_encrypted(tmp_path):
    url = f"opc.tcp://127.0.0.1:{free_port()}"
    plc = self_signed(tmp_path, "plc", x509.UniformResourceIdentifier("urn:freeopcua:python:server"))
    own = self_signed(tmp_path, "agent", x509.UniformResourceIdentifier("urn:pumplab:agent"))
    secure = {"security": "Basic256Sha256", "certificate": own[0], "private_key": own[1]}
    channels = {name: {"node": f"ns=1;s={name}"} for name in ("flow", "running", "text", "uncertain", "old", "none")}
    channels["old"]["max_age_seconds"] = 60
    with event_loop() as run:
        server = run(start(url, *plc))
        with opened("opcua", channels, url=url, timeout_seconds=20, server_certificate=plc[0], **secure) as driver:
            assert driver.read()["flow"] == 12.5
        with opened("opcua", channels, url=url, timeout_seconds=20) as driver:
            found = driver.read()
            run(server.stop())
            with pytest.raises(ConnectionError, match="does not answer"):
                driver.read()
    assert "s old" in found.pop("old").reason
    assert found == {
        "flow": 12.5,
        "running": 1.0,
        "text": Bad("The value 12 is not a number."),
        "uncertain": Bad("The server marks the value UncertainLastUsableValue."),
        "none": Bad("The server marks the value BadNodeIdUnknown."),
    }
    with pytest.raises(ConnectionError, match="cannot be opened"), opened("opcua", channels, url=url):
        pass
