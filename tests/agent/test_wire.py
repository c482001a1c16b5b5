import json
import re
import struct
import zlib
from contextlib import suppress
from pathlib import Path
from uuid import UUID

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pumplab.agent import wire
from pumplab.agent.packing import pack
from tests.agent.support import T0, samples_of

quick = settings(max_examples=60, deadline=None, derandomize=True, database=None)
BATCH = wire.Batch(UUID(int=1), 2, (T0, T0 + 1), (wire.Series("p", "°C", b"\x01\x02", (1.5, 0.0)),))
ENCODED = wire.encode_batch(BATCH)


def document(**changes):
    channel = {"name": "p", "unit": "°C", "values": changes.pop("values", [1.5, "bad"])}
    return {"stream": str(UUID(int=1)), "sequence": 2, "times": [T0, T0 + 1], "channels": [channel], **changes}


def from_json(value):
    return wire.decode_request(json.dumps(value).encode(), "application/json")


def test_version_1_has_the_documented_layout_for_ever():
    """The bytes are written out from docs/agent-protocol.md."""
    body = bytes.fromhex("00" * 15 + "01" + "0200000000000000" + "0100" + "02000000" + "0170" + "03c2b043")
    body += T0.to_bytes(8, "little") + (T0 + 1).to_bytes(8, "little")
    body += bytes.fromhex("0102" + "000000000000f83f" + "0000000000000000")
    request = b"PLB\x01\x01\x00" + bytes([len(body) + 4, 0, 0, 0]) + body + zlib.crc32(body).to_bytes(4, "little")
    assert wire.encode_request([ENCODED]) == request
    assert wire.decode_request(request) == from_json(document()) == [BATCH]


def test_the_example_in_the_manual_is_read():
    manual = (Path(__file__).parents[2] / "docs/agent-protocol.md").read_text(encoding="utf-8")
    (batch,) = wire.decode_request(re.search(r"--json '(.*?)'", manual, re.DOTALL)[1].encode(), "")
    assert samples_of([batch], "flow") == [(T0, 12.5), (T0 + 100_000, None)]
    assert samples_of([batch], "temperature") == [(T0, 21.4)]


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"values": [float("nan"), 1]}, "not_finite"),
        ({"values": [10**400, 1]}, "not_finite"),
        ({"values": [True, 1]}, "malformed"),
        ({"values": ["1.5", 1]}, "malformed"),
        ({"values": [1]}, "malformed"),
        ({"times": [T0, T0]}, "bad_time"),
        ({"times": ["2026-03-01T08:00:00", T0]}, "bad_time"),
        ({"times": [1772352000, 1772352001]}, "bad_time"),
        ({"times": [T0, 10**30]}, "bad_time"),
        ({"times": [T0, T0 + wire.MAX_SPAN + 1]}, "too_large"),
        ({"times": [T0] * 10_001}, "too_large"),
        ({"sequence": 0}, "malformed"),
        ({"sequence": 2**64}, "malformed"),
        ({"stream": "\ud800"}, "malformed"),
        ({"channels": []}, "malformed"),
        ({"channels": document()["channels"] * 2}, "malformed"),
        ({"channels": [{"name": "p", "unit": "\0", "values": [1, 2]}]}, "malformed"),
    ],
)
def test_a_bad_batch_is_refused_by_itself(changes, code):
    refused, taken = from_json({"batches": [document(**changes), document()]})
    assert (refused.code, taken) == (code, BATCH)


@pytest.mark.parametrize(
    ("body", "kind", "code"),
    [
        (b"PLB\x02\x01\x00", wire.BINARY_TYPE, "unsupported_version"),
        (b"PLB\x01\xff\xff", wire.BINARY_TYPE, "too_large"),
        (wire.encode_request([ENCODED])[:-1], wire.BINARY_TYPE, "malformed"),
        (wire.encode_request([ENCODED]) + b"\0", wire.BINARY_TYPE, "malformed"),
        (b" " * (wire.MAX_REQUEST_BYTES + 1), "", "too_large"),
        (b"[" * 100_000, "", "malformed"),
        (b"\xff", "", "malformed"),
        (b'{"version": 2}', "", "unsupported_version"),
    ],
    ids=range(8),
)
def test_an_unreadable_request_is_refused_whole(body, kind, code):
    with pytest.raises(wire.WireError) as refusal:
        wire.decode_request(body, kind)
    assert refusal.value.code == code


def test_any_changed_byte_is_seen_and_none_breaks_the_decoder():
    for index in range(len(ENCODED) - 4):
        for byte in {0, 3, 0x7F, 0xFF} - {ENCODED[index]}:
            body = ENCODED[:index] + bytes([byte]) + ENCODED[index + 1 : -4]
            with pytest.raises(wire.WireError, match="checksum"):
                wire.decode_batch(body + ENCODED[-4:])
            resealed = body + struct.pack("<I", zlib.crc32(body))
            with suppress(wire.WireError):
                assert wire.encode_batch(wire.decode_batch(resealed)) == resealed


values = st.dictionaries(st.sampled_from("abc"), st.none() | st.floats(allow_nan=False, allow_infinity=False))


@quick
@given(st.lists(st.tuples(st.sampled_from([T0, T0 + 1, T0 + 2, T0 + 2 * wire.MAX_SPAN]), values), max_size=12))
def test_packing_and_the_wire_keep_every_sample_even_of_one_instant(rows):
    packed = [wire.Batch(UUID(int=1), 1, *each) for each in pack(rows, dict.fromkeys("abc", ""), apart="c")]
    batches = [wire.decode_batch(wire.encode_batch(batch)) for batch in packed]
    for name in "abc":
        given_samples = [(time, found[name]) for time, found in rows if name in found]
        assert sorted(map(repr, samples_of(batches, name))) == sorted(map(repr, given_samples))
    assert all(len(batch.channels) == 1 for batch in batches if samples_of([batch], "c"))
