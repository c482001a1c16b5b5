"""Ingest, storage and charts of 16 channels at 10 Hz: `bench_samples.py [HOURS [BATCHES]]`.

Targets: durable ingest over HTTP at half the speed of COPY or better; at most 10 bytes a value; any chart of a 500 h
run in 300 ms. Values are noise in all their bits, which compresses worst. The long run is one compacted block, copied
with its times moved on.
"""

import statistics
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlencode
from urllib.request import Request, urlopen
from uuid import uuid4

import numpy as np
import psycopg

from pumplab.agent import wire
from pumplab.platform.settings import settings
from pumplab.platform.work import transaction
from pumplab.telemetry import compaction, ingest, layouts, packing
from pumplab.telemetry.samples import driver
from pumplab.telemetry.tokens import Sender
from tests.support.rig import Api, engineers_cookie, new_bench, own_servers
from tests.support.samples import START

UNITS = {f"pressure_{n}": "bar" for n in range(16)}
STEP = 100_000
TARGET_BYTES, TARGET_CHART_MS = 10, 300
chance = np.random.default_rng(0)


def batches(count, frames):
    stream, states = uuid4(), bytes([wire.GOOD]) * frames
    for index in range(count):
        times = tuple(range(START + index * frames * STEP, START + (index + 1) * frames * STEP, STEP))
        channels = (wire.Series(*one, states, tuple(chance.normal(10, 0.1, frames).tolist())) for one in UNITS.items())
        yield wire.Batch(stream, index + 1, times, tuple(channels))


def post_speed(api, agents, count):
    """Values a second, with one batch of 100 frames a request and each agent on a bench of its own."""

    def post(token, bodies):
        connection = HTTPConnection("127.0.0.1", api.port)
        for body in bodies:
            connection.request(
                "POST", wire.BATCHES_PATH, body, {"Authorization": f"Bearer {token}", "Content-Type": wire.BINARY_TYPE}
            )
            assert b'"stored"' in connection.getresponse().read()

    tokens = [new_bench(f"{agents} agents, {n}", UNITS)[2] for n in range(agents)]
    bodies = [wire.encode_request([wire.encode_batch(one)]) for one in batches(count, 100)]
    began = time.perf_counter()
    with ThreadPoolExecutor(agents) as pool:
        list(pool.map(post, tokens, [bodies] * agents))
    return agents * count * 1600 / (time.perf_counter() - began)


def copy_speed(count):
    """The same rows by COPY into a like table, committed one by one as ingest must."""
    rows = [
        (
            1,
            one.sequence,
            1,
            1,
            one.times[0],
            one.times[-1],
            100,
            wire.instant(START),
            bytes(8),
            packing.frames_of(one).tobytes(),
        )
        for one in batches(count, 100)
    ]
    with psycopg.connect(settings().database_url, autocommit=True) as connection:
        connection.execute("CREATE TABLE baseline (LIKE sample_batches INCLUDING ALL)")
        began = time.perf_counter()
        for row in rows:
            with connection.cursor().copy("COPY baseline FROM STDIN (FORMAT binary)") as copy:
                copy.set_types(["int8"] * 7 + ["timestamptz", "bytea", "bytea"])
                copy.write_row(row)
        return count * 1600 / (time.perf_counter() - began)


def stored_bytes(count, frames):
    """Bytes a value that blocks and receipts grow by, with their indexes."""
    size = "SELECT pg_total_relation_size('sample_blocks') + pg_total_relation_size('sample_receipts')"
    bench_id, token_id, _ = new_bench(f"{frames} frames a batch", UNITS)
    with transaction() as work:
        before = driver(work).execute(size).fetchone()[0]
    for batch in batches(count, frames):
        ingest.receive(Sender(token_id, bench_id), [batch])
        if batch.sequence * frames % 1200 == 0 or batch.sequence == count:  # As often as the chore finds them due.
            with transaction() as work:
                compaction.compact(work, bench_id)
    with transaction() as work:
        return (driver(work).execute(size).fetchone()[0] - before) / (count * frames * len(UNITS))


def long_run(hours):
    bench_id, _, _ = new_bench("Long run", UNITS)
    frames = packing.frames_of(next(batches(1, 600)))
    with transaction() as work:
        layout_id = layouts.keep(work, bench_id, list(UNITS), list(UNITS.values()))
        columns = "bench_id, layout_id, first_time, last_time, frame_count, outline, parts, packed"
        driver(work).execute("SET LOCAL statement_timeout = 0")
        with driver(work).cursor().copy(f"COPY sample_blocks ({columns}) FROM STDIN (FORMAT binary)") as copy:
            copy.set_types(["int8"] * 5 + ["bytea"] * 3)
            for _ in range(60 * hours):
                copy.write_row((bench_id, layout_id, *compaction.block_of(frames)))
                frames["time"] += 600 * STEP
        driver(work).execute("ANALYZE sample_blocks")
    return bench_id


def chart_ms(api, cookie, bench_id, since, until):
    """All 16 channels, as many points as the page asks for."""
    query = urlencode(
        {"since": wire.instant(since).isoformat(), "until": wire.instant(until).isoformat(), "points": 800}
    )
    request = Request(
        f"{api.url}/api/v1/benches/{bench_id}/history?{query}", headers={"Cookie": f"pumplab_session={cookie}"}
    )
    took = []
    for _ in range(5):
        began = time.perf_counter()
        with urlopen(request) as reply:
            reply.read()
        took.append(1000 * (time.perf_counter() - began))
    return statistics.median(took)


def main(hours=500, count=2000):
    with tempfile.TemporaryDirectory() as folder, own_servers(Path(folder)), Api(Path(folder)) as api:
        cookie = engineers_cookie()
        api.wait()
        copied, posted = copy_speed(count), [post_speed(api, agents, count // agents) for agents in (1, 4)]
        print(
            f"ingest: {posted[0]:,.0f} values/s from 1 agent, {posted[1]:,.0f} from 4; "
            f"COPY {copied:,.0f} (target: half of it)"
        )
        sizes = [stored_bytes(count // 4, 100), stored_bytes(3 * count, 2)]
        print(
            f"storage: {sizes[0]:.1f} bytes a value from batches of 100 frames, "
            f"{sizes[1]:.1f} from those of 2 (target {TARGET_BYTES})"
        )
        bench_id, span, charts = long_run(hours), hours * 3_600_000_000, []
        while span > 1_000_000:
            since = START + (hours * 3_600_000_000 - span) // 3
            charts.append((chart_ms(api, cookie, bench_id, since, since + span), span / 3.6e9))
            span //= 2
        slowest, at = max(charts)
        print(
            f"chart: all {hours} h in {charts[0][0]:.0f} ms; "
            f"the slowest zoom, {at:.3g} h, in {slowest:.0f} ms (target {TARGET_CHART_MS})"
        )
    return 0 if min(posted) >= copied / 2 and max(sizes) <= TARGET_BYTES and slowest <= TARGET_CHART_MS else 1


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
