"""Modbus over TCP and over a serial line. Only the four reading functions are ever sent."""

import socket
import struct
from abc import abstractmethod
from dataclasses import dataclass, field
from typing import Annotated, Literal, Self

import serial
from pydantic import Field, model_validator
from pymodbus import FramerType
from pymodbus.client import ModbusSerialClient, ModbusTcpClient
from pymodbus.exceptions import ConnectionException, ModbusIOException

from pumplab.agent.conditioning import explain
from pumplab.agent.config import Options, Source
from pumplab.agent.drivers.base import Bad, PolledDriver, Readings
from pumplab.agent.drivers.resting import Resting

_FORMATS = {"int16": "h", "uint16": "H", "int32": "i", "uint32": "I", "float32": "f"}
_FORMATS |= {"int64": "q", "uint64": "Q", "float64": "d"}
_READERS = {
    "holding": "read_holding_registers",
    "input": "read_input_registers",
    "coil": "read_coils",
    "discrete": "read_discrete_inputs",
}
_EXCEPTIONS = {
    1: "it does not have this table",
    2: "it has no such register. Addresses count from 0, so 40001 is register 0",
    3: "it cannot read so many registers at once",
    4: "it has failed",
    6: "it is busy",
    10: "the gateway has no path to it",
    11: "it does not answer the gateway",
}
_SILENT_BEHIND_GATEWAY = 11
_LONGEST_READ = 120

DeviceId = Annotated[int, Field(ge=0, le=255)]
Order = Literal["big", "little"]
Client = ModbusTcpClient | ModbusSerialClient


class TcpOptions(Options):
    host: str = Field(min_length=1)
    port: int = Field(default=502, ge=1, le=65535)
    device_id: DeviceId = 1
    framing: Literal["tcp", "rtu"] = "tcp"


class RtuOptions(Options):
    port: str = Field(min_length=1)
    baud: int = Field(default=9600, ge=50, le=4_000_000)
    parity: Literal["none", "even", "odd"] = "none"
    stop_bits: Literal[1, 2] = 1
    device_id: DeviceId = 1
    local_echo: bool = False


class Register(Options):
    address: int = Field(alias="register", ge=0, le=65535)
    table: Literal["holding", "input", "coil", "discrete"] = "holding"
    type: Literal["int16", "uint16", "int32", "uint32", "float32", "int64", "uint64", "float64"] | None = None
    word_order: Order = "big"
    byte_order: Order = "big"
    bit: int | None = Field(default=None, ge=0, le=63)
    bad_values: tuple[float, ...] = ()
    device_id: DeviceId | None = None

    @model_validator(mode="after")
    def _fits(self) -> Self:
        if (self.type is None) == (self.table in ("holding", "input")):
            raise ValueError(f"a register needs a type ({', '.join(_FORMATS)}); a coil or discrete input takes none")
        if self.bit is not None and ("int" not in (self.type or "") or self.bit >= 16 * self.size):
            raise ValueError("bit needs an integer type that has so many bits")
        if self.address + self.size > 65536:
            raise ValueError("the value would end past register 65535")
        return self

    @property
    def size(self) -> int:
        return struct.calcsize(">" + _FORMATS[self.type]) // 2 if self.type else 1

    def decode(self, words: list[int]) -> float | Bad:
        if self.type is None:
            return float(words[0])
        ordered = words if self.word_order == "big" else reversed(words)
        data = b"".join(word.to_bytes(2, self.byte_order) for word in ordered)
        (value,) = struct.unpack(">" + _FORMATS[self.type], data)
        marks = self.bad_values
        if self.type == "float32":  # -999.9 in the file is not exactly the device's -999.9
            marks = tuple(struct.unpack("f", struct.pack("f", mark))[0] for mark in marks if abs(mark) < 3.402824e38)
        if value in marks:
            return Bad(f"The device gives {value:g}, its sign of a fault.")
        return float(value if self.bit is None else value >> self.bit & 1)


@dataclass(slots=True)
class _Block:
    """Neighbouring registers, read by one request."""

    device: int
    table: str
    start: int
    end: int
    channels: dict[str, Register] = field(default_factory=dict)


def _blocks(registers: dict[str, Register], default_device: int) -> list[_Block]:
    blocks: list[_Block] = []
    places = {
        name: (default_device if each.device_id is None else each.device_id, each.table, each.address)
        for name, each in registers.items()
    }
    for name in sorted(places, key=places.__getitem__):
        device, table, start = places[name]
        end, last = start + registers[name].size, blocks[-1] if blocks else None
        if (
            not last
            or (last.device, last.table) != (device, table)
            or start > last.end
            or end > last.start + _LONGEST_READ
        ):
            blocks.append(last := _Block(device, table, start, end))
        last.end = max(last.end, end)
        last.channels[name] = registers[name]
    return blocks


class _ModbusDriver(PolledDriver):
    def __init__(self, source: Source, device: int) -> None:
        super().__init__(source)
        self._blocks = _blocks(source.channel_options(Register), device)
        self._resting = Resting(source.timeout_seconds)
        self._client: Client | None = None

    @abstractmethod
    def _connect(self) -> Client:
        """Opens the socket or port itself, because pymodbus would only log why it could not."""

    @abstractmethod
    def _forget_late_reply(self, client: Client) -> None:
        """An RTU reply does not say which request it answers, so a late one could pass for the next."""

    def open(self) -> None:
        self._client = self._connect()

    def close(self) -> None:
        client, self._client = self._client, None
        if client:
            client.close()  # type: ignore[no-untyped-call]

    def read(self) -> Readings:
        self._resting.begin_poll(len({block.device for block in self._blocks}))
        readings: dict[str, float | Bad] = {}
        for block in list(self._blocks):
            readings |= self._read(block)
        return readings

    def _read(self, block: _Block) -> Readings:
        if why := self._resting.why(block.device):
            return dict.fromkeys(block.channels, why)
        client = self._client = self._client or self._connect()
        count = block.end - block.start
        try:
            reply = getattr(client, _READERS[block.table])(block.start, count=count, device_id=block.device)
        except ConnectionException:
            raise ConnectionError("The device closed the connection.") from None
        except ModbusIOException:
            self._forget_late_reply(client)
            why = Bad(f"Device {block.device} does not answer within {self.source.timeout_seconds:g} s.")
            return dict.fromkeys(block.channels, self._resting.add(block.device, why))
        if reply.isError():
            return self._refused(block, reply.exception_code)
        bits = block.table in ("coil", "discrete")
        words = reply.bits if bits else reply.registers
        if len(words) != (-(-count // 8) * 8 if bits else count):
            return dict.fromkeys(block.channels, Bad(f"Device {block.device} gave a reply of the wrong length."))
        return {
            name: each.decode(words[each.address - block.start :][: each.size]) for name, each in block.channels.items()
        }

    def _refused(self, block: _Block, code: int) -> Readings:
        if code in (2, 3) and len(block.channels) > 1:
            # One wrong address must not spoil its neighbours: from now on, each is asked for alone.
            singles = [_blocks({name: each}, block.device)[0] for name, each in block.channels.items()]
            self._blocks = [each for each in self._blocks if each is not block] + singles
            return {name: value for single in singles for name, value in self._read(single).items()}
        why = Bad(f"Device {block.device} refuses with exception {code}: {_EXCEPTIONS.get(code, 'see its manual')}.")
        if code == _SILENT_BEHIND_GATEWAY:
            self._resting.add(block.device, why)
        return dict.fromkeys(block.channels, why)


class ModbusTcpDriver(_ModbusDriver):
    def __init__(self, source: Source) -> None:
        self._options = source.options(TcpOptions)
        super().__init__(source, self._options.device_id)

    def _connect(self) -> Client:
        host, port, timeout = self._options.host, self._options.port, self.source.timeout_seconds
        framer = FramerType.RTU if self._options.framing == "rtu" else FramerType.SOCKET
        client = ModbusTcpClient(host, port=port, framer=framer, timeout=timeout, retries=0)
        try:
            client.socket = socket.create_connection((host, port), timeout)
        except OSError as error:
            raise ConnectionError(f"{host}:{port} cannot be reached: {explain(error)}") from None
        return client

    def _forget_late_reply(self, client: Client) -> None:
        self.close()


class ModbusRtuDriver(_ModbusDriver):
    def __init__(self, source: Source) -> None:
        self._options = source.options(RtuOptions)
        super().__init__(source, self._options.device_id)

    def _connect(self) -> Client:
        options, timeout = self._options, self.source.timeout_seconds
        port, baud, parity, stops = options.port, options.baud, options.parity[0].upper(), options.stop_bits
        client = ModbusSerialClient(
            port,
            baudrate=baud,
            parity=parity,
            stopbits=stops,
            handle_local_echo=options.local_echo,
            timeout=timeout,
            retries=0,
        )
        client.socket = serial.Serial(
            port, baud, parity=parity, stopbits=stops, timeout=timeout, write_timeout=timeout, exclusive=True
        )
        return client

    def _forget_late_reply(self, client: Client) -> None:
        if isinstance(client.socket, serial.Serial):
            client.socket.read(256)  # waits one more timeout for it
