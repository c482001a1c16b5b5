"""`pumplab evaluate` and `pumplab procedures`. They need no database, server or system library."""

import json
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from pumplab.calc.messages import InputError
from pumplab.platform.languages import Language

REFUSED = 2
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")

AsJson = Annotated[bool, typer.Option("--json", help="Print JSON in place of text.")]
InLanguage = Annotated[Language, typer.Option(help="The language of the words.")]


def evaluate(
    record: Annotated[Path, typer.Argument(help="A test record, in JSON.", show_default=False)],
    as_json: AsJson = False,
    readings: Annotated[
        Path | None, typer.Option(help="A CSV or spreadsheet, in place of the record's readings.")
    ] = None,
    sheet: Annotated[str | None, typer.Option(help="The workbook's sheet that holds the readings.")] = None,
    encoding: Annotated[str | None, typer.Option(help="The readings file's encoding, such as cp1251.")] = None,
    decimal: Annotated[Literal[".", ","] | None, typer.Option(help="The readings file's decimal sign.")] = None,
    date_order: Annotated[Literal["dmy", "mdy"] | None, typer.Option(help="The order of the file's dates.")] = None,
    time_zone: Annotated[str | None, typer.Option(help="For the file's times without an offset.")] = None,
    language: InLanguage = "en",
    units: Annotated[
        Literal["standard", "si", "mkgss", "us"],
        typer.Option(help="The units of the text. JSON is always in fixed units."),
    ] = "standard",
) -> None:
    """Evaluate a test record. Exit status 0 means evaluated, whatever the verdict; 2 means refused."""
    from pumplab.calc.evaluate import evaluate as evaluate_record
    from pumplab.calc.record.values import refusal
    from pumplab.cli.record_file import parse_record, read_bytes
    from pumplab.presentation.document import evaluation_document

    given = {"sheet": sheet, "encoding": encoding, "decimal": decimal, "date_order": date_order, "time_zone": time_zone}
    choices = {name: value for name, value in given.items() if value is not None}
    with _refusing(str(record), language):
        if choices and readings is None:
            raise refusal("record.file.needs_readings", option="--" + next(iter(choices)).replace("_", "-"))
        data = parse_record(read_bytes(record))
    if readings is not None:
        from pumplab.files.readings import record_with_readings
        from pumplab.files.views import ImportChoices

        with _refusing(str(readings), language):
            table = read_bytes(readings)
        with _refusing(str(record), language):
            data = record_with_readings(data, table, readings.name, ImportChoices.model_validate(choices), language)
    with _refusing(f"{record} + {readings}" if readings else str(record), language):
        document = evaluation_document(evaluate_record(data), language)
    if as_json:
        _print_json(document)
    else:
        from pumplab.cli.sheet_text import sheet_lines
        from pumplab.presentation.sheet import build_sheet

        _print(sheet_lines(build_sheet(data, document, language, units), language))


def procedures(
    as_json: AsJson = False,
    schema: Annotated[bool, typer.Option("--schema", help="Print the JSON Schema of a record.")] = False,
    language: InLanguage = "en",
) -> None:
    """List the test procedures. With --json, also their columns, settings and checklists."""
    from pumplab.cli.sheet_text import columns
    from pumplab.presentation.catalogue import describe
    from pumplab.presentation.schema import record_schema

    if schema:
        _print_json(record_schema())
    elif as_json:
        _print_json([procedure.model_dump() for procedure in describe(language).procedures])
    else:
        _print(columns([[each.id, each.standard, each.title] for each in describe(language).procedures]))


@contextmanager
def _refusing(source: str, language: Language) -> Iterator[None]:
    from pumplab.presentation.document import problem_text

    try:
        yield
    except InputError as error:
        _print((f"{source}: {problem_text(problem, language)}" for problem in error.problems), errors=True)
        raise typer.Exit(REFUSED) from None


def _print(lines: Iterable[str], *, errors: bool = False) -> None:
    """A record's text cannot steer the terminal, and a terminal that lacks a character does not stop the command."""
    encoding = (sys.stderr if errors else sys.stdout).encoding or "utf-8"
    text = "\n".join(_CONTROL.sub(" ", line) for line in lines)
    typer.echo(text.encode(encoding, "replace").decode(encoding), err=errors)


def _print_json(data: Any) -> None:
    """Indented for reading, unless it is so large that only a program will read it."""
    text = json.dumps(data, ensure_ascii=False, allow_nan=False)
    if len(text) < 2_000_000:
        text = json.dumps(data, ensure_ascii=False, indent=2)
    typer.echo(text.encode())
