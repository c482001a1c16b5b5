"""What a person can do about refused batches: put their labels right, or take them out to a file."""

import json
import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from pumplab.agent import wire
from pumplab.agent.buffer import Buffer, Held


def amended(batch: wire.Batch, names: Mapping[str, str], units: Mapping[str, str], shift: int) -> wire.Batch:
    """Values never change. `units` goes by the name that the batch has now."""
    channels = tuple(
        replace(series, name=names.get(series.name, series.name), unit=units.get(series.name, series.unit))
        for series in batch.channels
    )
    return replace(batch, channels=channels, times=tuple(time + shift for time in batch.times))


def export(buffer: Buffer, code: str | None, path: Path, *, remove: bool) -> int:
    """A line of the protocol's JSON for each batch. A batch leaves the buffer only once the file has it on disk."""
    count = 0
    with path.open("x", encoding="utf-8") as file:
        for page in buffer.set_aside(code):
            file.writelines(json.dumps(_document(held), ensure_ascii=False) + "\n" for held in page)
            count += len(page)
            if remove:
                file.flush()
                os.fsync(file.fileno())
                buffer.remove_set_aside(page)
    return count


def _document(held: Held) -> dict[str, Any]:
    head = {"refused": held.code, "message": held.message, "stream": held.stream, "sequence": held.sequence}
    try:
        batch = wire.unpack_batch(held.body)
    except wire.WireError:
        return head | {"damaged": held.body.hex()}
    channels = [
        {
            "name": series.name,
            "unit": series.unit,
            "values": [(None, value, "bad")[state] for state, value in zip(series.states, series.values, strict=True)],
        }
        for series in batch.channels
    ]
    return head | {"times": [wire.instant(time).isoformat() for time in batch.times], "channels": channels}
