"""`pumplab verify`: checks a report's signature and repeats its calculations, offline."""

import logging
from pathlib import Path
from typing import Annotated, NoReturn

import typer

from pumplab.calc.messages import Message, message
from pumplab.cli.console import show, warn, words

_MOST_MEGABYTES = 200


def verify(
    report: Annotated[Path, typer.Argument(help="The signed PDF.", readable=False)],
    trust: Annotated[
        Path, typer.Option("--trust", help="The laboratory's certificate authority, in PEM form.", readable=False)
    ],
) -> None:
    """Check a report's signature and repeat its calculations. Exit status 0 means valid, and 1 rejected."""
    from pumplab.reports.verification import verify_report

    for library in ("pyhanko", "pyhanko_certvalidator"):  # They log tracebacks of what is reported below in words.
        logging.getLogger(library).setLevel(logging.CRITICAL)
    found = verify_report(_read(report), _read(trust))
    if found.reason:
        _reject(message("report.verify.rejected", file=str(report), reason=found.reason))
    at = found.signed_at.isoformat(" ", "seconds") if found.signed_at else None
    show(words(message("report.verify.valid", file=str(report))))
    show(words(message("report.verify.signed", signer=found.signer, laboratory=found.laboratory, at=at)))
    for test in found.tests:
        show(f"  {test.attachment}  {test.procedure}  {test.verdict}")


def _read(path: Path) -> bytes:
    most = _MOST_MEGABYTES * 2**20
    try:
        with path.open("rb") as file:
            data = file.read(most + 1)
    except OSError as error:
        _reject(message("report.verify.unreadable", file=str(path), cause=error.strerror))
    if len(data) > most:
        _reject(message("report.verify.too_large", file=str(path), megabytes=_MOST_MEGABYTES))
    return data


def _reject(reason: Message) -> NoReturn:
    warn(reason)
    raise typer.Exit(1)
