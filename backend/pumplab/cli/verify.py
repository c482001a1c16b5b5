"""`pumplab verify`: checks a report's signature and repeats its calculations, offline."""

import logging
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NoReturn

import typer

from pumplab import __version__
from pumplab.calc.messages import Message, message
from pumplab.cli.console import show, warn, words

if TYPE_CHECKING:
    from pumplab.reports.verification import Signature

_MOST_MEGABYTES = 200
_MOST_LISTED = 50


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
    if found.signature and found.discrepancies:
        warn(message("signing.verify.not_repeated", file=str(report)))
        for line in (*_signed(found.signature), *_not_repeated(found.signature, found.discrepancies)):
            show(line, err=True)
        raise typer.Exit(1)
    if found.reason or not found.signature:
        _reject(message("report.verify.rejected", file=str(report), reason=found.reason))
    show(words(message("report.verify.valid", file=str(report))))
    for line in _signed(found.signature):
        show(line)
    for test in found.tests:
        show(f"  {test.attachment}  {test.procedure}  {test.verdict}")
    show(words("signing.verify.offline"))


def _signed(signature: "Signature") -> Iterator[str]:
    at = signature.signed_at.isoformat(" ", "seconds")
    yield words(message("report.verify.signed", signer=signature.signer, laboratory=signature.laboratory, at=at))
    own = signature.issuer == signature.laboratory
    yield words(message("signing.verify.self_issued" if own else "signing.verify.issuer", issuer=signature.issuer))
    if stamp := signature.stamp:
        yield words(message("signing.verify.stamped", service=stamp.service, at=stamp.at.isoformat(" ", "seconds")))


def _not_repeated(signature: "Signature", discrepancies: Sequence[Message]) -> Iterator[str]:
    versions = "same_software" if signature.software == __version__ else "other_software"
    yield words(message(f"signing.verify.{versions}", then=signature.software, now=__version__))
    for one in discrepancies[:_MOST_LISTED]:
        yield f"  {words(one)}"
    if len(discrepancies) > _MOST_LISTED:
        yield f"  {words(message('signing.change.more', count=len(discrepancies) - _MOST_LISTED))}"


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
