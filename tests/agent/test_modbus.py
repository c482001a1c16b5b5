"""Against pymodbus's servers, on loopback and on a pty. Register images are worked out by hand from IEEE 754."""

from contextlib import contextmanager

import pytest
from pymodbus import FramerType
from pymodbus.server import ModbusSerialServer, ModbusTcpServer
from pymodbus.simulator import DataType, SimData, SimDevice

from pumplab.agent.drivers.base import Bad
from tests.agent.support import make_driver, opened, wait_until
from tests.agent.wires import event_loop, free_port, serial_cable

# 123456.0 is 47 F1 20 00 as a float32, and -999.9 is C4 79 F9 9A.
HOLDING = [
    0x47F1,
    0x2000,
    0x2000,
    0x47F1,
    0xF147,
    0x0020,
    0x0020,
    0xF147,
    0xFFFE,
    0x7960,
    0x3FF8,
    0,
    0,
    0,
    0xC479,
    0xF99A,
]
CASES = {
    "abcd": ({"register": 0, "type": "float32"}, 123456.0),
    "cdab": ({"register": 2, "type": "float32", "word_order": "little"}, 123456.0),
    "badc": ({"register": 4, "type": "float32", "byte_order": "little"}, 123456.0),
    "dcba": ({"register": 6, "type": "float32", "word_order": "little", "byte_order": "little"}, 123456.0),
    "int16": ({"register": 8, "type": "int16"}, -2),
    "uint16": ({"register": 8, "type": "uint16"}, 65534),
    "int32": ({"register": 8, "type": "int32"}, -100_000),
    "uint32": ({"register": 8, "type": "uint32"}, 2**32 - 100_000),
    "float64": ({"register": 10, "type": "float64"}, 1.5),
    "bit": ({"register": 8, "type": "uint16", "bit": 1}, 1),
    "fault": (
        {"register": 14, "type": "float32", "bad_values": [-999.9]},
        Bad("The device gives -999.9, its sign of a fault."),
    ),
    "input": ({"register": 0, "type": "uint16", "table": "input"}, 77),
    "coil": ({"register": 1, "table": "coil"}, 1),
    "discrete": ({"register": 1, "table": "discrete"}, 0),
}
CHANNELS = {name: keys for name, (keys, _) in CASES.items()}
EXPECTED = {name: value for name, (_, value) in CASES.items()}


@contextmanager
def serving(kind, **options):
    """Gives the requests that the server gets. It does not answer those for device 2."""
    requests = []

    def trace(sending, pdu):
        if not sending:
            requests.append(pdu)
        return pdu

    def silence(sending, packet):
        return b"" if sending and requests[-1].dev_id == 2 else packet

    async def start():
        bits = [[SimData(0, values=[first, not first] * 8, datatype=DataType.BITS)] for first in (False, True)]
        words = [[SimData(0, values=values, datatype=DataType.REGISTERS)] for values in (HOLDING, [77])]
        server = kind(SimDevice(0, (*bits, *words)), trace_pdu=trace, trace_packet=silence, **options)
        await server.serve_forever(background=True)
        return server

    with event_loop() as run:
        server = run(start())
        try:
            yield requests
        finally:
            run(server.shutdown())


@pytest.mark.parametrize(("framing", "framer"), [("tcp", FramerType.SOCKET), ("rtu", FramerType.RTU)])
def test_every_type_and_order_over_tcp(framing, framer):
    port = free_port()
    with (
        serving(ModbusTcpServer, address=("127.0.0.1", port), framer=framer) as requests,
        opened("modbus-tcp", CHANNELS, host="127.0.0.1", port=port, framing=framing, timeout_seconds=20) as driver,
    ):
        assert driver.read() == EXPECTED
    assert sorted(request.function_code for request in requests) == [1, 2, 3, 4]


def test_a_silent_device_on_the_line_is_bad_and_then_left_alone(monkeypatch):
    monkeypatch.setattr("pumplab.agent.drivers.resting._TIMEOUTS_OF_REST", 10_000)
    channels = CHANNELS | {"dead": {"register": 0, "type": "int16", "device_id": 2}}
    expected = EXPECTED | {"dead": Bad("Device 2 does not answer within 0.3 s.")}
    with (
        serial_cable() as (near, far),
        serving(ModbusSerialServer, port=far, baudrate=115200) as requests,
        opened("modbus-rtu", channels, port=near, baud=115200, timeout_seconds=0.3) as driver,
    ):
        wait_until(lambda: driver.read() == expected)
        requests.clear()
        assert driver.read()["dead"] == expected["dead"]
        assert {request.dev_id for request in requests} == {1}


def test_a_wrong_address_spoils_no_neighbour_and_a_lost_server_is_found_again():
    port, channels = (
        free_port(),
        {name: {"register": at, "type": "uint16"} for name, at in (("last", 15), ("past", 16))},
    )
    driver = make_driver("modbus-tcp", channels, host="127.0.0.1", port=port, timeout_seconds=20)
    with pytest.raises(ConnectionError, match="refused"):
        driver.open()
    for _ in range(2):
        with serving(ModbusTcpServer, address=("127.0.0.1", port)):
            driver.open()
            found = driver.read()
        assert (found["last"], "no such register" in found["past"].reason) == (0xF99A, True)
        with pytest.raises(ConnectionError):
            driver.read()
        driver.close()
