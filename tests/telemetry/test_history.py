"""Packing, charts and export. Expected values come from the samples that were sent, by plain NumPy."""

import csv
import io
from math import nan
from uuid import UUID

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from pumplab.agent import wire
from pumplab.platform.work import transaction
from pumplab.telemetry import compaction, packing
from tests.support.laboratory import faults
from tests.support.samples import START, Feed, batch

SECOND = 1_000_000
ROWS = st.lists(st.tuples(st.integers(0, 10**10), st.floats(allow_infinity=False), st.floats(-1, 1)), min_size=1)


@settings(max_examples=60, derandomize=True, deadline=None)
@given(ROWS)
def test_packing_keeps_every_bit_and_blocks_keep_their_bounds(rows):
    frames = np.empty(len(rows), packing.frame_type(2))
    frames["time"], frames["values"] = START + np.cumsum([row[0] for row in rows]), [row[1:] for row in rows]
    blocks = [frames[part] for part in packing.cut(frames["time"])]
    assert b"".join(packing.unpack(packing.pack(block), 2).tobytes() for block in blocks) == frames.tobytes()
    assert all(np.ptp(block["time"]) < packing.LONGEST_BLOCK for block in blocks)


def test_a_block_of_the_first_release_stays_readable():
    """Only guards against change: these are the bytes that `pack` first wrote."""
    frames = packing.unpack(
        bytes.fromhex("0178016358c0c070a08d81c1829181e1300303c314060606210606063606cd1f0c0c0ef5005c4a056f"), 1
    )
    assert frames["time"].tolist() == [START, START + 100_000]
    np.testing.assert_array_equal(frames["values"][:, 0], [12.5, nan])


def window(since, until, **more):
    return {"since": wire.instant(int(since)).isoformat(), "until": wire.instant(int(until)).isoformat(), **more}


def test_no_zoom_hides_a_spike_a_fault_or_a_pause(lab):
    feed, chance = Feed(lab), np.random.default_rng(5)
    times = START + 100_000 * np.arange(40_000)
    times[30_000:] += 7 * 86_400 * SECOND
    flow = chance.normal(100, 1, len(times))
    flow[[12_345, 33_333, 20_000]] = 500, -500, nan
    batches = [batch(n + 1, times[n * 1000 :][:1000], flow=flow[n * 1000 :][:1000]) for n in range(40)]
    feed.send(*batches[::-1][5:])
    with transaction() as work:
        compaction.compact_due(work)
    feed.send(*batches[35:])
    assert lab.sql("SELECT count(*) FROM sample_batches") == [(5,)]

    def chart(since, until, points=100):
        found = lab.auditor.read(f"{feed.path}/history", **window(since, until, points=points, channel="flow"))
        return found["channels"][0]

    for centre in (12_345, 33_333, 20_000, 37_000):
        for reach in (0.05, 3, 40, 400, 4000, 40_000, 2_000_000):
            since, until = times[centre] - reach * SECOND, times[centre] + 1.3 * reach * SECOND
            inside = (times >= since) & (times < until)
            shown, sent = chart(since, until), flow[inside]
            low, high = (np.array(shown[end], float) for end in ("low", "high"))
            assert len(low) <= 201
            assert bool(shown["bad"]) == np.isnan(sent).any()
            np.testing.assert_array_equal(
                [np.fmin.reduce(low), np.fmax.reduce(high)], [np.fmin.reduce(sent), np.fmax.reduce(sent)]
            )
            if shown["exact"]:
                assert shown["times"] == (times[inside] / 1000).tolist()
            if 500 in sent:
                assert abs(shown["times"][np.nanargmax(high)] * 1000 - times[12_345]) <= 2 * (until - since) / 100
            assert shown["exact"] == (reach <= 3)
    whole = chart(times[0], times[-1] + 1, 600)
    (pause,) = [at for at, value in zip(whole["times"], whole["low"], strict=True) if value is None]
    assert times[29_999] < pause * 1000 < times[30_000]

    found = lab.auditor.read(f"{feed.path}/history", **window(START - 10, START))
    assert (found["first_at"], [one["times"] for one in found["channels"]]) == ("2024-03-01T08:00:00Z", [[], [], []])
    assert faults(lab.auditor.get(f"{feed.path}/history", params=window(START, START))) == {
        "until": "telemetry.window_reversed"
    }
    assert lab.auditor.get(f"{feed.path}/history", params=window(START, START + 1, channel="x")).status_code == 404

    exported = lab.auditor.get(f"{feed.path}/samples.csv", params=window(wire.EARLIEST, times[-1], channel="flow"))
    cells = [row[1] for row in csv.reader(io.StringIO(exported.text))][1:]
    np.testing.assert_array_equal([nan if cell == "bad" else float(cell) for cell in cells], flow[:-1])


def test_channels_with_their_own_times_and_units_survive_compaction_and_export(lab):
    feed = Feed(lab)
    feed.send(
        batch(2, [START + SECOND, START + 2 * SECOND], flow=[0.1, 0.2], vibration=[None, nan]),
        batch(1, [START], flow=[-0.0], outlet_pressure=[1e-7]),
        batch(1, [START + SECOND], UUID(int=9), {"flow": "L/s"}, flow=[2.5]),
    )
    for _ in ("fresh", "compacted"):
        reply = lab.auditor.get(f"{feed.path}/samples.csv", params=window(START, START + 3 * SECOND))
        assert reply.content.decode("utf-8-sig").splitlines() == [
            "time,flow [L/min],outlet_pressure [bar],vibration [g]",
            "2024-03-01T08:00:00.000000Z,-0.0,1e-07,",
            "2024-03-01T08:00:01.000000Z,0.1,,",
            "2024-03-01T08:00:01.000000Z,150.0,,",
            "2024-03-01T08:00:02.000000Z,0.2,,bad",
        ]
        feed.compact()
