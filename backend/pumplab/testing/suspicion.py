"""What nonconformities mean for one test: a hold until the manager decides, and a correction if it is to be amended."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from sqlalchemy import select

from pumplab.calc.messages import Message, message
from pumplab.calibration.models import Nonconformity
from pumplab.platform.database import Json
from pumplab.platform.work import Work
from pumplab.testing.channels import Channel
from pumplab.testing.models import Impact


@dataclass(frozen=True)
class Suspicion:
    holds: list[Message]
    amendments: list[Impact]


def suspicion_of(work: Work, test_id: int, channels: Sequence[Channel]) -> Suspicion:
    uses = [use for channel in channels if channel.used for use in channel.uses]
    rows = {row for use in uses for row in use.rows}
    impacts = work.db.scalars(select(Impact).where(Impact.test_id == test_id).order_by(Impact.id)).all()
    analysed = {impact.nonconformity_id: set(impact.rows) for impact in impacts}
    holds = []
    of_instruments = Nonconformity.instrument_id.in_({use.instrument.id for use in uses})
    for found in work.db.scalars(select(Nonconformity).where(of_instruments).order_by(Nonconformity.id)):
        own = [
            pair for use in uses if use.instrument is found.instrument for pair in zip(use.rows, use.times, strict=True)
        ]
        if {row for row, at in own if found.covers(at)} - analysed.get(found.id, set()):
            code = "testing.hold.added" if found.id in analysed else "testing.hold.undecided"
            holds.append(message(code, number=found.number, tag=found.instrument.tag))
    standing = [impact for impact in impacts if rows.intersection(impact.rows)]
    for impact in standing:
        if impact.decision not in ("no_effect", "amend"):
            found = impact.nonconformity
            code = "testing.hold.rejected" if impact.decision else "testing.hold.undecided"
            holds.append(message(code, number=found.number, tag=found.instrument.tag))
    return Suspicion(holds, [impact for impact in standing if impact.decision == "amend"])


def overlaid(present: Json, over: Json, rows: Sequence[int]) -> Json:
    """A record's `corrections`, with `over` taking the rows that it names.

    `over` names rows by `Reading.row`, and `rows` gives that for each row of the record.
    """
    places = {row: place for place, row in enumerate(rows, 1)}

    def merged(column: str) -> Iterator[Json]:
        taken: set[int] = set()
        for entry in over.get(column, []):
            own = [places[row] for row in entry["rows"] if row in places]
            taken.update(own)
            yield {**entry, "rows": own}
        for entry in present.get(column, []):
            yield {**entry, "rows": [one for one in entry.get("rows", places.values()) if one not in taken]}

    def tidied(entries: Iterator[Json]) -> list[Json]:
        kept = [entry for entry in entries if entry["rows"]]
        if len(kept) == 1 and len(kept[0]["rows"]) == len(rows):
            del kept[0]["rows"]
        return kept

    return present | {column: kept for column in over if (kept := tidied(merged(column)))}
