"""SCPI instruments through VISA: TCP sockets, VXI-11, HiSLIP, serial ports, USB and GPIB. Only queries are sent."""

import re
from contextlib import suppress
from typing import Annotated, Literal

import pyvisa
from pydantic import AfterValidator, Field
from pyvisa.constants import BufferOperation, Parity, StatusCode, StopBits
from pyvisa.resources import MessageBasedResource, SerialInstrument

from pumplab.agent.conditioning import explain
from pumplab.agent.config import Options, Source
from pumplab.agent.drivers.base import Bad, PolledDriver, Readings
from pumplab.agent.drivers.resting import Resting

_QUERY = re.compile(r"[:*]?[A-Za-z][\w:]*\?( [ -~]*)?", re.ASCII)
# Self-tests and calibrations are written as queries, but they act on the instrument.
_ACTS = re.compile(r"(^|[:*])(TST|TEST|CAL|CALIBRATION|CALIBRATE|DIAG|DIAGNOSTIC)\d*[:?]", re.IGNORECASE)
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_OVERFLOW = 9.9e37  # SCPI's infinity; its NaN is 9.91e37
_LONGEST_REPLY = 4096


def _only_a_query(text: str) -> str:
    for part in text.split(";"):
        if not _QUERY.fullmatch(part.strip(" ")):
            raise ValueError(f"{part!r} is not a query such as MEAS:VOLT?. The agent never sends a command.")
        if _ACTS.search(part.split()[0]):
            raise ValueError(f"{part!r} may start a self-test or a calibration. The agent only reads.")
    return text


def _resource(name: str) -> str:
    if "::" not in name:
        raise ValueError("must be a VISA resource such as TCPIP::192.0.2.10::5025::SOCKET or ASRL/dev/ttyUSB0::INSTR")
    return name


Query = Annotated[str, Field(max_length=500), AfterValidator(_only_a_query)]
Ending = Literal["\n", "\r\n", "\r"]


class ScpiOptions(Options):
    resource: Annotated[str, AfterValidator(_resource)]
    library: str = "@py"
    read_termination: Ending = "\n"
    write_termination: Ending = "\n"
    identify: bool = True
    baud: int = Field(default=9600, ge=50, le=4_000_000)
    data_bits: Literal[7, 8] = 8
    parity: Literal["none", "even", "odd"] = "none"
    stop_bits: Literal[1, 2] = 1


class Measurement(Options):
    query: Query
    field: int | None = Field(default=None, ge=1)
    prefix: str = ""
    suffix: str = ""

    def decode(self, reply: str) -> float | Bad:
        fields = re.split("[,;]", reply)
        if self.field is None and len(fields) > 1:
            return Bad(f'The reply "{reply[:60]}" has {len(fields)} fields. Say which one with field.')
        if (self.field or 1) > len(fields):
            return Bad(f'The reply "{reply[:60]}" has no field {self.field}.')
        text = fields[(self.field or 1) - 1].strip()
        number = text.removeprefix(self.prefix).removesuffix(self.suffix).strip()
        if not (text.startswith(self.prefix) and text.endswith(self.suffix) and _NUMBER.fullmatch(number)):
            return Bad(f'The reply "{text[:60]}" is not of the form "{self.prefix}1.23{self.suffix}".')
        if abs(float(number)) >= _OVERFLOW:
            return Bad("The instrument reports an overload, or has no reading.")
        return float(number)


class ScpiDriver(PolledDriver):
    """A reply does not name its query, so one that is late or has an extra line would shift values to the wrong
    channels. Each poll therefore ends with `*IDN?`, and counts only if the known identity comes back in its place.
    """

    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self._options = source.options(ScpiOptions)
        self._measurements = source.channel_options(Measurement)
        self._queries = list(dict.fromkeys(each.query for each in self._measurements.values()))
        self._resting = Resting(source.timeout_seconds)
        self._instrument: MessageBasedResource | None = None
        self._identity = ""

    def open(self) -> None:
        options, milliseconds = self._options, round(self.source.timeout_seconds * 1000)
        try:
            # The manager is shared by all sources, so it is never closed.
            found = pyvisa.ResourceManager(options.library).open_resource(options.resource, open_timeout=milliseconds)
            if not isinstance(found, MessageBasedResource):
                raise TypeError("it does not take messages")
            self._instrument = found
            found.timeout = milliseconds
            found.read_termination, found.write_termination = options.read_termination, options.write_termination
            if isinstance(found, SerialInstrument):
                found.baud_rate, found.data_bits, found.parity = options.baud, options.data_bits, Parity[options.parity]
                found.stop_bits = StopBits.one if options.stop_bits == 1 else StopBits.two
                found.flush(BufferOperation.discard_read_buffer)
            if options.identify:
                self._identity = self._ask("*IDN?")
                self._confirm_step()
        except TimeoutError:
            raise TimeoutError(
                f"{options.resource} does not answer *IDN?. If it cannot, set identify = false."
            ) from None
        except Exception as error:
            raise ConnectionError(f"{options.resource} cannot be opened: {explain(error)}") from None

    def close(self) -> None:
        instrument, self._instrument = self._instrument, None
        if instrument:
            instrument.close()

    def read(self) -> Readings:
        self._resting.begin_poll(len(self._queries))
        replies: dict[str, str | Bad] = {}
        for query in self._queries:
            try:
                replies[query] = self._resting.why(query) or self._ask(query)
            except TimeoutError:
                why = Bad(f"No reply to {query} within {self.source.timeout_seconds:g} s.")
                replies[query] = self._resting.add(query, why)
                self._fall_in_step()
        if self._options.identify:
            self._confirm_step()
        return {
            name: each.decode(answer) if isinstance(answer := replies[each.query], str) else answer
            for name, each in self._measurements.items()
        }

    def _confirm_step(self) -> None:
        if (reply := self._ask("*IDN?")) != self._identity:
            raise ConnectionError(f'The replies are out of step with the queries: *IDN? gave "{reply[:60]}".')

    def _fall_in_step(self) -> None:
        if self._options.identify:
            if self._ask("*IDN?") != self._identity:
                self._line()  # that was the late reply, and this is the identity
        elif isinstance(self._instrument, SerialInstrument):
            with suppress(TimeoutError):
                self._line()
        else:
            self.close()
            self.open()

    def _ask(self, query: str) -> str:
        assert self._instrument
        if not self._options.identify and isinstance(self._instrument, SerialInstrument):
            self._instrument.flush(BufferOperation.discard_read_buffer)
        self._instrument.write(query)
        return self._line()

    def _line(self) -> str:
        assert self._instrument
        try:
            data = self._instrument.read_bytes(_LONGEST_REPLY, break_on_termchar=True)
        except pyvisa.VisaIOError as error:
            if error.error_code == StatusCode.error_timeout:
                raise TimeoutError(f"No reply within {self.source.timeout_seconds:g} s.") from None
            raise
        if len(data) >= _LONGEST_REPLY:
            raise ConnectionError(f"A reply is longer than {_LONGEST_REPLY} bytes. Check read_termination.")
        return data.decode("latin-1").strip()
