"""Against a meter that answers on a socket or a pty, through the real VISA library."""

import socketserver
import threading
from contextlib import contextmanager, suppress

import pytest
import serial

from pumplab.agent.config import ConfigError
from pumplab.agent.drivers.base import Bad
from tests.agent.support import make_driver, opened, wait_until
from tests.agent.wires import serial_cable

REPLIES = {
    "*IDN?": "Example,Meter,1,1.0",
    "MEAS:VOLT? (@101)": "+2.30100000E+02",
    "FETC?": "1.5,9.91E+37,-3",
    "TEMP?": "T 21.5degC",
    "LATE?": "666",
    "TWO?": "1\r\n2",
}
VOLTS = {"query": "MEAS:VOLT? (@101)"}


def answer(stream, write, heard):
    """`LATE?` is answered only when the next query comes, and an unknown query never."""
    owed = b""
    for line in stream:
        heard.append(query := line.decode().strip())
        reply = (REPLIES[query] + "\r\n").encode() if query in REPLIES else b""
        write(owed + (b"" if query == "LATE?" else reply))
        owed = reply if query == "LATE?" else b""


@contextmanager
def on_a_socket(heard):
    class Handler(socketserver.StreamRequestHandler):
        def handle(self):
            with suppress(OSError):
                answer(self.rfile, self.wfile.write, heard)

    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield f"TCPIP::127.0.0.1::{server.server_address[1]}::SOCKET"
        finally:
            server.shutdown()


@contextmanager
def on_a_serial_port(heard):
    with serial_cable() as (near, far), serial.Serial(far) as port:
        thread = threading.Thread(target=answer, args=(port, port.write, heard), daemon=True)
        thread.start()
        try:
            yield f"ASRL{near}::INSTR"
        finally:
            while thread.is_alive():
                port.cancel_read()
                thread.join(0.02)


@pytest.mark.parametrize("meter", [on_a_socket, on_a_serial_port])
def test_replies_are_read_and_nothing_but_queries_is_sent(meter):
    channels = {
        "volts": VOLTS,
        "third": {"query": "FETC?", "field": 3},
        "overload": {"query": "FETC?", "field": 2},
        "which": {"query": "FETC?"},
        "dressed": {"query": "TEMP?", "prefix": "T", "suffix": "degC"},
        "other unit": {"query": "TEMP?", "prefix": "T", "suffix": "degF"},
    }
    with meter(heard := []) as resource, opened("scpi", channels, resource=resource, timeout_seconds=20) as driver:
        found = driver.read()
    good = {name: value for name, value in found.items() if not isinstance(value, Bad)}
    assert (good, found.keys()) == ({"volts": 230.1, "third": -3, "dressed": 21.5}, channels.keys())
    assert heard == ["*IDN?", "*IDN?", "MEAS:VOLT? (@101)", "FETC?", "TEMP?", "*IDN?"]


@pytest.mark.parametrize(("meter", "identify"), [(on_a_socket, True), (on_a_socket, False), (on_a_serial_port, True)])
def test_a_late_reply_never_passes_for_another_channel(meter, identify):
    def poll():
        # On a loaded machine any query may time out. The poll then fails, and is made again.
        with (
            suppress(OSError),
            opened("scpi", channels, resource=resource, timeout_seconds=0.2, identify=identify) as it,
        ):
            found = it.read()
            assert "No reply to LATE?" in found["late"].reason
            return None if isinstance(found["volts"], Bad) else found["volts"]

    channels = {"late": {"query": "LATE?"}, "volts": VOLTS}
    with meter([]) as resource:
        assert wait_until(poll) == 230.1


def test_an_extra_line_voids_the_poll():
    with (
        on_a_socket([]) as resource,
        opened("scpi", {"two": {"query": "TWO?"}, "volts": VOLTS}, resource=resource, timeout_seconds=20) as driver,
        pytest.raises(ConnectionError, match="out of step"),
    ):
        driver.read()


@pytest.mark.parametrize(
    "text",
    [
        "OUTP ON",
        "*RST",
        "MEAS?;OUTP ON",
        "OUTP ON;*OPC?",
        "MEAS?\nOUTP ON",
        "MEAS? 1\r*RST",
        "VOLT 5?",
        "*TST?",
        ":cal:all?",
        "",
    ],
)
def test_what_is_not_a_harmless_query_is_refused(text):
    with pytest.raises(ConfigError, match='channel "p": query'):
        make_driver("scpi", {"p": {"query": text}}, resource="TCPIP::127.0.0.1::1::SOCKET")
