"""What nonconformities mean for one test: a hold until the manager decides, and a correction if it is to be amended."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from sqlalchemy import select

from pumplab.accounts.service import laboratory
from pumplab.calc.evaluate import evaluate
from pumplab.calc.messages import InputError, Message, message
from pumplab.calibration.models import Certificate, Nonconformity
from pumplab.platform.database import Json
from pumplab.platform.work import Work
from pumplab.testing.channels import Channel
from pumplab.testing.models import Evaluation, Impact

_Cells = set[tuple[str, int]]
"""By column and `Reading.row`."""


@dataclass(frozen=True)
class Suspicion:
    holds: list[Message]
    errors: dict[Impact, Json]
    """The corrections of each impact that is to be amended, or was excused without overruling a verdict."""

    @property
    def amendments(self) -> list[Impact]:
        return [impact for impact in self.errors if impact.decision == "amend"]

    def turning(self, evaluation: Evaluation | None) -> Iterator[Message]:
        """Each impact was worked out alone, on the test as it was then. Together, and now, they may turn it."""
        excused = [impact for impact in self.errors if impact.decision == "no_effect"]
        if not excused or evaluation is None or evaluation.verdict in (None, "invalid"):
            return
        corrections = evaluation.record.get("corrections", {})
        for error in self.errors.values():
            corrections = overlaid(corrections, error, evaluation.rows)
        try:
            verdict = evaluate({**evaluation.record, "corrections": corrections}).to_json()["verdict"]
        except InputError:
            verdict = "invalid"
        if verdict != evaluation.verdict:
            numbers = [impact.nonconformity.number for impact in excused]
            yield message("testing.hold.turns", numbers=numbers, verdict=Message(f"sheet.verdict.{verdict}"))


def suspicion_of(work: Work, test_id: int, channels: Sequence[Channel]) -> Suspicion:
    used = [channel for channel in channels if channel.used]
    rows = {row for channel in used for use in channel.uses for row in use.rows}
    impacts = work.db.scalars(select(Impact).where(Impact.test_id == test_id).order_by(Impact.id)).all()
    analysed = {impact.nonconformity_id: set(impact.rows) for impact in impacts}
    doubted = _doubted(work, used)
    holds, errors = [], {}
    for found, cells in doubted.items():
        if {row for _, row in cells} - analysed.get(found.id, set()):
            code = "testing.hold.added" if found.id in analysed else "testing.hold.undecided"
            holds.append(message(code, number=found.number, tag=found.instrument.tag))
    for impact in impacts:
        if not rows.intersection(impact.rows):
            continue
        found = impact.nonconformity
        if impact.decision not in ("no_effect", "amend"):
            code = "testing.hold.rejected" if impact.decision else "testing.hold.undecided"
            holds.append(message(code, number=found.number, tag=found.instrument.tag))
        elif doubted.get(found) and (impact.decision == "amend" or impact.verdict_stays or not impact.verdict_before):
            errors[impact] = _within(impact.corrections, doubted[found])
    return Suspicion(holds, errors)


def _doubted(work: Work, channels: Sequence[Channel]) -> dict[Nonconformity, _Cells]:
    """What an instrument read in the time in doubt; and all that rests on a calibration made against it then."""
    lab = laboratory(work)
    uses = [(one.column.name, use, set(_standards_above(use.certificate))) for one in channels for use in one.uses]
    instruments = {use.instrument.id for _, use, _ in uses} | {id for *_, above in uses for id, _ in above}
    doubted: dict[Nonconformity, _Cells] = defaultdict(set)
    query = select(Nonconformity).where(Nonconformity.instrument_id.in_(instruments)).order_by(Nonconformity.id)
    for found in work.db.scalars(query):
        first, last = lab.day_of(found.since), lab.day_of(found.until)
        for column, use, above in uses:
            if use.instrument.id == found.instrument_id:
                doubted[found] |= {
                    (column, row) for row, at in zip(use.rows, use.times, strict=True) if found.covers(at)
                }
            elif any(id == found.instrument_id and first <= day <= last for id, day in above):
                doubted[found] |= {(column, row) for row in use.rows}
    return doubted


def _standards_above(certificate: Certificate | None) -> Iterator[tuple[int, date]]:
    """The instrument id of each reference standard behind it, at any remove, with the day on which that served."""
    if certificate:
        for standard in certificate.standards:
            yield standard.instrument_id, certificate.calibrated_on
            yield from _standards_above(standard)


def _within(corrections: Json, cells: _Cells) -> Json:
    """A reading that has since been put down to another instrument or day does not take the error along."""
    return {
        column: [{**entry, "rows": [row for row in entry["rows"] if (column, row) in cells]} for entry in entries]
        for column, entries in corrections.items()
    }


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
