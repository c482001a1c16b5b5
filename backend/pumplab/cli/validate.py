"""`pumplab validate`: runs the shipped worked cases and writes the validation report. It needs no server."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NoReturn

import typer

from pumplab.calc.messages import Message, message
from pumplab.cli.console import show, warn, words
from pumplab.platform.languages import Language

if TYPE_CHECKING:
    from pumplab.validation.run import Validation

DIFFERS, NOT_WRITTEN = 1, 2
_MOST_SHOWN = 3


def validate(
    output: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            help="The report: a PDF if its name ends in .pdf, else HTML. Default: a dated HTML file in this folder.",
            readable=False,
        ),
    ] = None,
    language: Annotated[Language, typer.Option(help="The language of the report.")] = "en",
) -> None:
    """Run the shipped worked cases and write a validation report. Exit status 1 means a difference."""
    from pumplab.validation import report, run

    validation = run.validate()
    _summarise(validation)
    path = output or Path(f"pumplab-validation-{validation.version}-{validation.at:%Y%m%d-%H%M%S}.html")
    as_pdf = path.name.lower().endswith(".pdf")
    try:
        data = report.report_pdf(validation, language) if as_pdf else report.report_html(validation, language).encode()
    except OSError as error:
        _give_up(message("validation.no_pdf", cause=str(error)), validation)
    try:
        path.write_bytes(data)
    except OSError as error:
        _give_up(message("validation.not_written", file=str(path), cause=error.strerror), validation)
    show(words(message("validation.written", file=str(path))))
    raise typer.Exit(0 if validation.passed else DIFFERS)


def _summarise(validation: "Validation") -> None:
    from pumplab.validation.report import shown

    failures, cases = validation.failures, len(validation.results)
    for result in failures:
        show(words(message("validation.differing", case=result.case.name, count=len(result.differences))))
        for each in result.differences[:_MOST_SHOWN]:
            compared = {"path": each.path, "expected": shown(each.expected), "found": shown(each.found)}
            show(f"  {words(message('validation.worst', **compared))}")
    show(f"Pumplab {validation.version}: {words('validation.passed' if validation.passed else 'validation.failed')}")
    show(words(message("validation.totals", cases=cases, failures=len(failures), values=validation.values)))
    show(words(message("validation.coverage", count=len(validation.uncovered), total=len(validation.by_procedure))))


def _give_up(reason: Message, validation: "Validation") -> NoReturn:
    warn(reason)
    raise typer.Exit(NOT_WRITTEN if validation.passed else DIFFERS)
