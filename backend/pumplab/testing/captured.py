"""What a row keeps of the live samples behind it. No request can set it: only `capture` passes one in."""

from datetime import datetime

from pumplab.platform.database import Json
from pumplab.platform.schemas import Out
from pumplab.testing.models import Reading

Ends = dict[str, list[float]]
"""The lowest and the highest, by column."""


class Capture(Out):
    """The samples of a bench after `since`, up to and with `until`."""

    bench_id: int
    since: datetime
    until: datetime
    samples: int
    columns: list[str]
    """The cells that are still the means of those samples."""
    corrected: list[str]
    """The cells that were, until someone changed them."""
    range: Ends
    drift: Ends
    imported: bool = False
    """Some of the samples come from a logger's file, and not from an agent."""
    amended: bool = False
    """Samples of this time were relabelled or retimed at the bench before they were sent."""


def carried_over(old: Reading, new: Reading) -> Json | None:
    """A cell that is corrected or dated anew by hand no longer speaks for its samples, even if it is put back."""
    if old.capture is None:
        return None
    capture = Capture.model_validate(old.capture)
    kept = [
        name
        for name in capture.columns
        if old.taken_at == new.taken_at
        and (old.values.get(name), old.units.get(name)) == (new.values.get(name), new.units.get(name))
    ]
    capture.corrected += [name for name in capture.columns if name not in kept]
    capture.columns = kept
    capture.range, capture.drift = (
        {k: v for k, v in ends.items() if k in kept} for ends in (capture.range, capture.drift)
    )
    return capture.model_dump(mode="json")


def windows_of(readings: list[Reading]) -> Json:
    """The `windows` of a record's readings, or nothing if it has none."""
    windows = []
    for number, reading in enumerate(readings, 1):
        if (stored := reading.capture) and stored["range"]:
            length = datetime.fromisoformat(stored["until"]) - datetime.fromisoformat(stored["since"])
            sizes = {"row": number, "seconds": round(length.total_seconds(), 3), "samples": stored["samples"]}
            windows.append(sizes | {"range": stored["range"], "drift": stored["drift"]})
    return {"windows": windows} if windows else {}
