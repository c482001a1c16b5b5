"""`pumplab evaluate` and `pumplab procedures`. They need no database, server or system library."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from pumplab.cli.output import AsJson, InLanguage, print_json, print_lines, refusing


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
    with refusing(str(record), language):
        if choices and readings is None:
            raise refusal("record.file.needs_readings", option="--" + next(iter(choices)).replace("_", "-"))
        data = parse_record(read_bytes(record))
    if readings is not None:
        from pumplab.files.readings import record_with_readings
        from pumplab.files.views import ImportChoices

        with refusing(str(readings), language):
            table = read_bytes(readings)
        with refusing(str(record), language):
            data = record_with_readings(data, table, readings.name, ImportChoices.model_validate(choices), language)
    with refusing(f"{record} + {readings}" if readings else str(record), language):
        document = evaluation_document(evaluate_record(data), language)
    if as_json:
        print_json(document)
    else:
        from pumplab.cli.sheet_text import sheet_lines
        from pumplab.presentation.sheet import build_sheet

        print_lines(sheet_lines(build_sheet(data, document, language, units), language))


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
        print_json(record_schema())
    elif as_json:
        print_json([procedure.model_dump() for procedure in describe(language).procedures])
    else:
        print_lines(columns([[each.id, each.standard, each.title] for each in describe(language).procedures]))
