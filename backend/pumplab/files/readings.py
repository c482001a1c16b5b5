"""A file of readings for a procedure: previewed for a person, or put into a record."""

from collections.abc import Mapping
from typing import Any

from pumplab.calc import catalogue
from pumplab.calc.evaluate import check_readings
from pumplab.calc.messages import InputError, Message, Problem, message
from pumplab.calc.record.values import LONGEST_TEXT, Problems, read_text
from pumplab.files.findings import Finding
from pumplab.files.grid import as_text, quoted
from pumplab.files.headers import Recogniser
from pumplab.files.tables import Import, read_table
from pumplab.files.targets import targets_of
from pumplab.files.views import ColumnView, ImportChoices, ImportPreview, ImportProblem
from pumplab.platform.languages import Language, say

_SAMPLES = 5
_LONGEST_SHOWN = 200
_MOST_NOTES = 100


def preview_readings(
    data: bytes, filename: str, procedure_id: str, choices: ImportChoices, language: Language = "en"
) -> ImportPreview:
    """Raises `InputError` only if the file cannot be read as a table at all."""
    result = _read(data, filename, procedure_id, Recogniser(targets_of(catalogue.procedure(procedure_id))), choices, {})
    return preview_of(result, language)


def preview_of(result: Import, language: Language) -> ImportPreview:
    decoded = result.source.decoded
    return ImportPreview(
        format=result.source.format,
        encoding=decoded.encoding if decoded else None,
        sheets=result.table_names,
        sheet=result.table.name or None,
        columns=[_column_view(result, index) for index in range(len(result.table.headings))],
        units=result.units,
        rows=result.rows,
        problems=[
            ImportProblem(text=say(what, language), line=line, column=column, settled_by=settled_by)
            for what, line, column, settled_by in result.findings.problems
        ],
        notes=[say(note, language) for note in result.findings.notes],
        lines=[] if result.table.across else [line.number for line in result.lines],
        originals=result.originals,
    )


def record_with_readings(
    record: Mapping[str, Any], data: bytes, filename: str, choices: ImportChoices, language: Language = "en"
) -> dict[str, Any]:
    """The record with the file's readings in place of its own, and the reader's notes in `readings.notes`.

    The record's `readings.columns`, `readings.units`, `readings.sheet` and `rig.barometric_pressure` help to read
    the file. Raises `InputError` with every problem found.
    """
    problems = Problems()
    given = problems.mapping(record, "")
    section = problems.mapping(given.get("readings"), "readings", ("units", "rows", "columns", "sheet", "notes"))
    problems.raise_any()
    procedure = catalogue.procedure(given.get("procedure"))
    targets = targets_of(procedure)
    units = _texts(problems, section.get("units"), "readings.units", [target.name for target in targets])
    mapped = _texts(problems, section.get("columns"), "readings.columns", None)
    barometer = problems.mapping(given.get("rig"), "rig").get("barometric_pressure")
    with problems.at("readings.sheet"):
        choices = choices.model_copy(update={"sheet": choices.sheet or read_text(section.get("sheet", ""))})
    problems.raise_any()
    if barometer and not choices.barometric_pressure:
        choices = choices.model_copy(update={"barometric_pressure": str(barometer)})
    if _expects_signed_inlet(given, units, mapped):
        targets = [target for target in targets if target.name != "inlet_vacuum"]
    unused = dict.fromkeys(section.get("columns") or ())
    result = _read(data, filename, procedure.id, Recogniser(targets, unused | mapped), choices, units)
    if found := result.findings.problems:
        raise InputError(*(_in_file(filename, _with_remedy(finding)) for finding in found))
    notes = [say(note, language)[:LONGEST_TEXT] for note in result.findings.notes[:_MOST_NOTES]]
    return {**record, "readings": {"units": result.units, "rows": result.rows, **({"notes": notes} if notes else {})}}


def _read(
    data: bytes, filename: str, procedure_id: str, recogniser: Recogniser, choices: ImportChoices, units: dict[str, str]
) -> Import:
    try:
        result = read_table(data, recogniser, choices, units)
    except InputError as error:
        raise InputError(*(_in_file(filename, problem.message) for problem in error.problems)) from None
    try:
        check_readings(procedure_id, {"units": result.units, "rows": result.rows})
    except InputError as error:
        for problem in error.problems:
            _place(result, problem)
    return result


def _place(result: Import, problem: Problem) -> None:
    """Moves a problem from a row and a column's name to the file's line and column."""
    index = next((index for index, found in result.matches.items() if found.target.name == problem.field), None)
    if problem.row is None:
        result.findings.add(Finding(problem.message))
    elif index is None:
        result.findings.about_row(result.table, result.lines[problem.row - 1], problem.message)
    else:
        result.findings.about_cell(result.table, result.lines[problem.row - 1], index, problem.message)


def _column_view(result: Import, index: int) -> ColumnView:
    found = result.matches.get(index)
    # A kind that is itself in question is left out, or a form that sends its fields back would answer it.
    in_question = found and found.pressure_kind == "vacuum" and not any(found.target.name in row for row in result.rows)
    return ColumnView(
        index=index,
        header=str(result.table.headings[index])[:_LONGEST_SHOWN],
        name=found.target.name if found else None,
        unit=found.unit if found else None,
        pressure_kind=found.pressure_kind
        if found and found.target.dimension == "pressure" and not in_question
        else None,
        samples=[as_text(line.at(index))[:_LONGEST_SHOWN] for line in result.lines[:_SAMPLES]],
    )


def _texts(problems: Problems, value: object, path: str, known: list[str] | None) -> dict[str, str]:
    texts = {}
    for key, item in problems.mapping(value, path, known).items():
        with problems.at(path):
            texts[key] = read_text(item)
    return texts


def _expects_signed_inlet(record: Mapping[str, Any], units: Mapping[str, str], mapped: Mapping[str, str]) -> bool:
    """Whether the record describes its inlet gauge as `inlet_pressure`, so that a vacuum must go there."""
    sections = (units, record.get("uncertainty"), record.get("instruments"))
    names = {*mapped.values(), *(name for section in sections if isinstance(section, Mapping) for name in section)}
    return "inlet_pressure" in names and "inlet_vacuum" not in names


def _with_remedy(finding: Finding) -> Message:
    if finding.settled_by is None:
        return finding.message
    return message("file.with_remedy", what=finding.message, remedy=message(f"file.remedy.{finding.settled_by}"))


def _in_file(filename: str, what: Message) -> Problem:
    return Problem(message("file.at", place=quoted(filename), what=what) if filename else what)
