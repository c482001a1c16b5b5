"""What the commands that read a file share: their options, their printing and their refusals."""

import json
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Annotated, Any

import typer

from pumplab.calc.messages import InputError
from pumplab.platform.languages import Language

REFUSED = 2
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON in place of text.")]
InLanguage = Annotated[Language, typer.Option(help="The language of the words.")]


@contextmanager
def refusing(source: str, language: Language) -> Iterator[None]:
    from pumplab.presentation.document import problem_text

    try:
        yield
    except InputError as error:
        print_lines((f"{source}: {problem_text(problem, language)}" for problem in error.problems), errors=True)
        raise typer.Exit(REFUSED) from None


def print_lines(lines: Iterable[str], *, errors: bool = False) -> None:
    """A record's text cannot steer the terminal, and a terminal that lacks a character does not stop the command."""
    encoding = (sys.stderr if errors else sys.stdout).encoding or "utf-8"
    text = "\n".join(_CONTROL.sub(" ", line) for line in lines)
    typer.echo(text.encode(encoding, "replace").decode(encoding), err=errors)


def print_json(data: Any) -> None:
    """Indented for reading, unless it is so large that only a program will read it."""
    text = json.dumps(data, ensure_ascii=False, allow_nan=False)
    if len(text) < 2_000_000:
        text = json.dumps(data, ensure_ascii=False, indent=2)
    typer.echo(text.encode())
