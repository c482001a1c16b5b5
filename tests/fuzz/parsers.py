"""Each parser of outside input as a function of bytes, which may refuse them but never break.

To fuzz one, install `atheris` and run `python -m tests.fuzz.parsers table -max_total_time=120`. Add what it finds to
`test_parsers.py`.
"""

import json
import math
import struct
import sys
import tempfile
import zlib
from contextlib import nullcontext, suppress
from datetime import UTC, datetime
from pathlib import Path
from uuid import UUID

if __name__ == "__main__":
    import atheris

    import pumplab.calc.catalogue  # noqa: F401 (loaded first, as tracing it would only cost time)

    tracing = atheris.instrument_imports(include=["pumplab.files", "pumplab.agent"])
else:
    tracing = nullcontext()

with tracing:
    from pumplab.agent import wire
    from pumplab.calc import units
    from pumplab.calc.messages import InputError
    from pumplab.files.dcc import read_dcc
    from pumplab.files.dsi_units import parse_dsi_unit
    from pumplab.files.logs import open_log
    from pumplab.files.points import read_points
    from pumplab.files.readings import preview_readings
    from pumplab.files.targets import targets_of
    from pumplab.files.unit_text import read_unit, splits
    from pumplab.files.views import ImportChoices, LogChoices
    from pumplab.platform.languages import say
    from tests.files.making import BENCH
    from tests.files.test_dcc import ADJUSTED

CHANNELS = [target for target in targets_of(BENCH) if target.dimension]
BATCH = wire.Batch(UUID(int=1), 2, (wire.EARLIEST, wire.EARLIEST + 1), (wire.Series("p", "°C", b"\1\2", (1.5, 0.0)),))


def storable(preview):
    json.dumps(preview.model_dump(), allow_nan=False, ensure_ascii=False).encode()


def table(data):
    procedure = "gbt7784.endurance" if b"event" in data else "centrifugal.performance"
    with suppress(InputError):
        storable(preview_readings(data, "f", procedure, ImportChoices(barometric_pressure="100 kPa")))


def log(data):
    choices = LogChoices(time_zone="Europe/Berlin", start="2025-10-26T01:00", pass_faults=len(data) % 2 == 1)
    with suppress(InputError):
        opened = open_log(lambda: [data], CHANNELS, choices)
        for times, values in opened.frames(datetime(2030, 1, 1, tzinfo=UTC)):
            assert values.shape == (len(times), len(opened.columns))
            assert (times[1:] >= times[:-1]).all()
        for words in (*opened.findings.notes, *(one.message for one in opened.findings.problems)):
            say(words)


def unit(data):
    text = data.decode(errors="ignore")
    list(splits(text))
    with suppress(InputError):
        parse_dsi_unit(text)
    for dimension in ("pressure", "flow", "temperature", "percent"):
        read_unit(text, dimension)
        with suppress(InputError):
            assert math.isfinite(units.parse_quantity(text, dimension))
        with suppress(InputError):
            units.parse_uncertainty(text, dimension)


def certificate(data):
    with suppress(InputError):
        if data.startswith(b"<"):
            read_dcc(data)
        else:
            storable(read_points(data, "f", "pressure", ImportChoices()))


def batch(data):
    """Also with a true checksum, which chance would never find."""
    sealed = data + struct.pack("<I", zlib.crc32(data))
    for body, kind in (
        (data, "application/json"),
        (data, wire.BINARY_TYPE),
        (wire.encode_request([sealed]), wire.BINARY_TYPE),
    ):
        with suppress(wire.WireError):
            for item in wire.decode_request(body, kind):
                if isinstance(item, wire.Batch):
                    assert wire.decode_batch(wire.encode_batch(item)).digest() == item.digest()


_CHANNEL = {"name": "p", "unit": "°C", "values": [1.5, "bad"]}
_DOCUMENT = {"stream": str(BATCH.stream), "sequence": 2, "times": [BATCH.times[0], "2026-01-01T00:00:00Z"]}
SEEDS = {
    table: [
        "Title\nNo.,Q [m3/h],p2 [psia],Vacuum [kPa],n [rpm]\n1,12.5,310,2,1450\n2,1.2E+1,(3),#N/A,1 448\nTotal,3,,,\n",
        "№;Подача;Давление на выходе\n;л/с;кгс/см²\n1;12,5;3,1\n2;1,250;4 bar\n",
        "流量(L/h)   1.5   2.5\n转速 r/min  1450  1448\n",
        "at\tevent\tflow [L/s]\n03/04/2026 2:30 PM\tstart\t\n46100.5\treading\t3\n23 Apr 2026 10:00+03:00\tstop\t\n",
    ],
    log: [
        "Time;Flow [L/s];p2 [bar abs];x (g)\n2025-10-26 02:59:59,5;1,5;2;\n2025-10-26 02:00:00;2;#N/A;3\n",
        't [s],"a",b\n0,1,2\n0.5,"3",4e1\n',
        "Date  Time  v\n26.10.2025  01:00:00  1\n26.10.2025  01:00:01  2\n",
        "time,v\n23:59:59,1\n00:00:00,2\n",
    ],
    unit: ["1,5 кгс/см²", "p2 [kPa abs]", "0.5 % FS", "1e3 US gpm", r"\kilo\metre\tothe{-3}\per\hour", "-40 °F"],
    certificate: [ADJUSTED, "Reference [bar];Error [kPa];U (k=2), %\n1;0,2;±0,1\n2;-0,3;0,1\n"],
    batch: [
        wire.encode_batch(BATCH)[:-4],
        wire.encode_request([wire.encode_batch(BATCH)]),
        json.dumps({"version": 1, "batches": [_DOCUMENT | {"channels": [_CHANNEL]}]}),
    ],
}


def as_bytes(seed):
    return seed.encode() if isinstance(seed, str) else seed


if __name__ == "__main__":
    chosen = next(one for one in SEEDS if one.__name__ == sys.argv[1])
    for function in (units.find_unit, units.parse_quantity, units.parse_uncertainty, units.split_quantity):
        atheris.instrument_func(function)
    with tempfile.TemporaryDirectory() as corpus:
        for number, seed in enumerate(SEEDS[chosen]):
            Path(corpus, str(number)).write_bytes(as_bytes(seed))
        atheris.Setup([sys.argv[0], corpus, *sys.argv[2:]], chosen)
        atheris.Fuzz()
