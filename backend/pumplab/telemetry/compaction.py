"""Turns fresh batches, which may hold one frame each and come in any order, into blocks. No bit of a sample changes."""

import time
from collections import defaultdict
from collections.abc import Iterator
from datetime import timedelta
from typing import Any

import numpy as np
from sqlalchemy import func, insert, or_, select

from pumplab.calc.fields import Array
from pumplab.platform.work import Work, transaction
from pumplab.telemetry import layouts, packing
from pumplab.telemetry.models import FreshBatch, Receipt
from pumplab.telemetry.packing import Records, Times
from pumplab.telemetry.samples import driver, in_order

LONGEST_WAIT = timedelta(minutes=15)
"""A bench that samples slowly gets smaller blocks after this."""
SECONDS_A_TURN = 30
BATCHES_A_PASS = 20_000
BYTES_A_PASS = 32 * 2**20

_TAKE = """
SELECT stream_id, sequence, first_time, last_time, digest, layout_id, frames FROM (
    SELECT *, sum(octet_length(frames)) OVER (ORDER BY last_time ROWS UNBOUNDED PRECEDING) AS so_far
    FROM sample_batches WHERE bench_id = %s ORDER BY last_time LIMIT %s
) AS oldest WHERE so_far <= %s ORDER BY stream_id, sequence
"""
_DROP = "DELETE FROM sample_batches WHERE stream_id = %s AND sequence BETWEEN %s AND %s"
ADD_BLOCK = """
INSERT INTO sample_blocks (bench_id, layout_id, first_time, last_time, frame_count, outline, parts, packed)
VALUES (%s, %s, %s, %s, %s, %b, %b, %b)
"""


def compact_due(work: Work) -> None:
    """The chore. Each pass commits by itself, and benches take turns so that one's backlog holds up no other."""
    enough = func.sum(FreshBatch.frame_count) >= packing.BLOCK_FRAMES
    waited = func.min(FreshBatch.received_at) < func.now() - LONGEST_WAIT
    due = select(FreshBatch.bench_id).group_by(FreshBatch.bench_id).having(or_(enough, waited))
    deadline = time.monotonic() + SECONDS_A_TURN
    while time.monotonic() < deadline and (benches := work.db.scalars(due).all()):
        for bench_id in benches:
            with transaction() as own:
                compact(own, bench_id)


def compact(work: Work, bench_id: int) -> int:
    """One pass over a bench's oldest fresh batches. Returns how many it took."""
    work.take_turn(f"compaction.{bench_id}")
    connection = driver(work)
    batches = connection.execute(_TAKE, (bench_id, BATCHES_A_PASS, BYTES_A_PASS), binary=True).fetchall()
    if not batches:
        return 0
    blocks = []
    for names, units, frames in _regrouped(work, bench_id, batches):
        layout_id = layouts.keep(work, bench_id, names, units)
        blocks += [(bench_id, layout_id, *block_of(frames[part])) for part in packing.cut(frames["time"])]
    receipts = _receipts(batches)
    work.db.execute(insert(Receipt), receipts)
    with connection.cursor() as cursor:
        cursor.executemany(ADD_BLOCK, blocks)
        cursor.executemany(_DROP, [(one["stream_id"], one["first_sequence"], one["last_sequence"]) for one in receipts])
    return len(batches)


def block_of(frames: Records) -> tuple[int, int, int, bytes, bytes, bytes]:
    """A block's columns, from `first_time` on."""
    packed = packing.pack(frames)
    if packing.unpack(packed, frames["values"].shape[1]).tobytes() != frames.tobytes():
        raise RuntimeError("packing would change samples")
    outline, parts = (packing.summarise(frames, size).tobytes() for size in (len(frames), packing.PART_FRAMES))
    return int(frames["time"][0]), int(frames["time"][-1]), len(frames), outline, parts, packed


def _regrouped(work: Work, bench_id: int, batches: list[Any]) -> Iterator[tuple[list[str], list[str], Records]]:
    """Channels that were sampled at the same times go together, whichever batches brought them."""
    contents: dict[int, list[bytes]] = defaultdict(list)
    for *_, layout_id, content in batches:
        contents[layout_id].append(content)
    runs: dict[tuple[str, str], list[tuple[Times, Array]]] = defaultdict(list)
    for layout in layouts.of_bench(work, bench_id):
        frames = packing.read_frames(b"".join(contents[layout.id]), len(layout.names))
        for name, unit, run in zip(layout.names, layout.units, packing.taken(frames), strict=True):
            if len(run[0]):
                runs[name, unit].append(run)
    together: dict[bytes, list[tuple[str, str, Array]]] = defaultdict(list)
    for (name, unit), own in sorted(runs.items()):
        times, values = in_order(own)
        together[times.tobytes()].append((name, unit, values))
    for clock, members in together.items():
        names, units, columns = zip(*members, strict=True)
        frames = np.empty(len(columns[0]), packing.frame_type(len(names)))
        frames["time"], frames["values"] = np.frombuffer(clock, np.int64), np.transpose(columns)
        yield list(names), list(units), frames


def _receipts(batches: list[Any]) -> list[dict[str, Any]]:
    """One for each run of consecutive numbers."""
    receipts: list[dict[str, Any]] = []
    for stream_id, sequence, first_time, last_time, digest, *_ in batches:
        if not receipts or (receipts[-1]["stream_id"], receipts[-1]["last_sequence"] + 1) != (stream_id, sequence):
            receipts.append(
                {"stream_id": stream_id, "first_sequence": sequence, "first_time": first_time, "digests": bytearray()}
            )
        receipts[-1].update(last_sequence=sequence, last_time=last_time)
        receipts[-1]["digests"] += digest
    return receipts
