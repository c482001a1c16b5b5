"""What a person can do about refused batches: put their labels right, or take them out to a file."""

import json
import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any
from uuid import uuid4

from pumplab.agent import wire
from pumplab.agent.buffer import Buffer, Held


def amended(batch: wire.Batch, names: Mapping[str, str], units: Mapping[str, str], shift: int) -> wire.Batch:
    """Values never change. `units` goes by the name that the batch has now."""
    channels = tuple(
        replace(series, name=names.get(series.name, series.name), unit=units.get(series.name, series.unit))
        for series in batch.channels
    )
    return replace(batch, channels=channels, times=tuple(time + shift for time in batch.times))


def retry(buffer: Buffer, code: str | None, names: Mapping[str, str], units: Mapping[str, str], shift: int) -> int:
    """The note for the server is on disk before any batch changes, and no batch outside its times does."""
    first, last, count = wire.LATEST, wire.EARLIEST, 0

    def survey(batch: wire.Batch) -> None:
        nonlocal first, last, count
        if (new := amended(batch, names, units, shift)) != batch:
            times = wire.validate(new).times
            first, last, count = min(first, times[0]), max(last, times[-1]), count + 1

    def amend(batch: wire.Batch) -> wire.Batch | None:
        if (new := amended(batch, names, units, shift)) == batch:
            return batch
        return new if first <= new.times[0] and new.times[-1] <= last else None

    if names or units or shift:
        buffer.retry(code, survey)
    if count:
        options = [f"--rename {old}={new}" for old, new in names.items()]
        options += [f"--unit {name}={unit}" for name, unit in units.items()]
        change = wire.words(" ".join([f"--shift {shift / 1e6:.15g}", *options] if shift else options))
        buffer.note(wire.Amendment(key=uuid4(), first_time=first, last_time=last, batches=count, change=change))
    return buffer.retry(code, amend)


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
