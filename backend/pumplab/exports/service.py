"""The tables of a test and of a bench's journal, from the database."""

from collections.abc import Iterator

from pumplab.accounts.service import laboratory
from pumplab.benches.models import Bench
from pumplab.calc.catalogue import procedure
from pumplab.calc.messages import message
from pumplab.exports.readings import readings_table
from pumplab.exports.results import computed_table, headers, key_results, result_tables
from pumplab.exports.schemas import JournalExport
from pumplab.files.spreadsheet import Datum, Table
from pumplab.files.targets import EXCLUDED
from pumplab.planning.journal import journal
from pumplab.planning.schemas import JournalQuery
from pumplab.planning.views import JournalEntry
from pumplab.platform.errors import ConflictError, NotFoundError
from pumplab.platform.work import Work
from pumplab.presentation.display import Display
from pumplab.presentation.sheet import build_sheet
from pumplab.presentation.views import UnitSystem
from pumplab.testing.models import Evaluation, Test
from pumplab.testing.record import standing_readings, units_of

MOST_JOURNAL_ENTRIES = 500
MOST_JOURNAL_VALUES = 300_000


def readings_of(work: Work, test: Test) -> Table:
    """As they stand: the last revision of each row, without withdrawn ones."""
    if not (readings := standing_readings(work, test.id)):
        raise ConflictError("export.no_readings")
    rows = [{**one.values, EXCLUDED: one.excluded} for one in readings]
    return readings_table(procedure(test.procedure), units_of(readings), rows, work.language)


def results_of(work: Work, test: Test, evaluation: Evaluation, units: UnitSystem, only: str | None) -> list[Table]:
    """One table; or all, between a summary that says whose they are and the readings that they came from."""
    if (document := evaluation.result) is None:
        raise NotFoundError("testing.refused")
    zone, record = laboratory(work).zone, evaluation.record
    display = Display(work.language, units, document["units"], zone)
    sheet = build_sheet(record, document, work.language, units, zone)
    tables = result_tables(record, document, sheet, display)
    if only:
        if only not in tables:
            raise NotFoundError
        return [tables[only]]
    state = f"testing.state.{test.state}" if evaluation.id == test.evaluation_id else "export.superseded"
    about: dict[str, Datum] = {
        "test": test.number,
        "pump": test.pump.label,
        "procedure": f"{sheet.title} ({sheet.standard})",
        "state": display.label(state),
        "verdict": sheet.verdict_label,
        "reasons": sheet.verdict_reason,
        "rule": sheet.rule_text,
        "evaluated": evaluation.created_at.astimezone(zone),
        "zone_of_time": str(zone),
        "software": f"Pumplab {evaluation.software_version}",
    }
    rows = list(zip(headers(display, *about), about.values(), strict=True))
    rows += [(f"{group.title}: {fact.label}", fact.text) for group in sheet.conditions for fact in group.facts]
    rows += [(display.label("sheet.group.notes"), note) for note in (*sheet.notes, display.label("export.no_report"))]
    summary = Table(display.label("export.summary"), headers(display, "item", "value"), rows)
    return [summary, *tables.values(), _frozen_readings(evaluation, display)]


def _frozen_readings(evaluation: Evaluation, display: Display) -> Table:
    record, section = evaluation.record, evaluation.record["readings"]
    return readings_table(procedure(record["procedure"]), section["units"], section["rows"], display.language)


def journal_of(work: Work, bench: Bench, asked: JournalExport) -> list[Table]:
    """Oldest first: the entries, their key results, and one line for each reading and computed value."""
    entries, plain = _entries(work, bench, asked), Display(work.language)
    results: list[list[Datum]] = []
    values: list[list[Datum]] = []
    for entry in entries:
        evaluation = work.find(Evaluation, work.get(Test, entry.id).evaluation_id or 0)
        if evaluation and (document := evaluation.result):
            display = Display(work.language, "standard", document["units"], laboratory(work).zone)
            results += ([entry.number, *row] for row in key_results(document, display).rows)
            computed = (computed_table(table, document["points"], display) for table in document["tables"])
            for table in (_frozen_readings(evaluation, display), *computed):
                values += ([entry.number, table.name, *cell] for cell in _cells(table))
        if len(values) > MOST_JOURNAL_VALUES:
            raise _too_long()
    about = ("first_day", "last_day", "test", "procedure", "inspection", "pump", "pump_kind", "maker", "year")
    outcome = ("verdict", "reasons", "conclusion", "tested_by", "approved_by")
    measured = ("test", "quantity", "value", "uncertainty", "unit", "zone")
    return [
        Table(plain.label("export.journal"), headers(plain, *about, *outcome), [_line(one, plain) for one in entries]),
        Table(plain.label("sheet.group.results"), headers(plain, *measured), results),
        Table(plain.label("export.values"), headers(plain, "test", "table", "row", "quantity", "value"), values),
    ]


def _entries(work: Work, bench: Bench, asked: JournalExport) -> list[JournalEntry]:
    entries: list[JournalEntry] = []
    cursor = None
    while True:
        page = journal(work, bench, JournalQuery(since=asked.since, until=asked.until, cursor=cursor, limit=25))
        entries += (entry.model_copy(update={"readings": None, "tables": []}) for entry in page.items)
        if (cursor := page.next) is None:
            return sorted(entries, key=lambda entry: (entry.first_day, entry.id))
        if len(entries) >= MOST_JOURNAL_ENTRIES:
            raise _too_long()


def _too_long() -> ConflictError:
    return ConflictError(message("export.journal_too_long", tests=MOST_JOURNAL_ENTRIES, values=MOST_JOURNAL_VALUES))


def _cells(table: Table) -> Iterator[tuple[int, str, Datum]]:
    for number, row in enumerate(table.rows, 1):
        yield from ((number, header, cell) for header, cell in zip(table.headers, row, strict=True) if cell is not None)


def _line(entry: JournalEntry, display: Display) -> list[Datum]:
    verdict = "testing.state.aborted" if entry.aborted else entry.verdict and f"sheet.verdict.{entry.verdict}"
    return [
        entry.first_day,
        entry.last_day,
        entry.number,
        entry.title,
        entry.inspection,
        entry.pump.label,
        entry.kind,
        entry.maker,
        entry.year_made,
        verdict and display.label(verdict),
        "\n".join(entry.reasons),
        entry.pump_conclusion and display.label(f"report.conclusion.{entry.pump_conclusion}.headline"),
        ", ".join(entry.tested_by),
        entry.approved_by,
    ]
