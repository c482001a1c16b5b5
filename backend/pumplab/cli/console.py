"""What the commands that run or open a laboratory share: their words, their refusals and `--data-dir`."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Annotated

import typer

from pumplab.calc.messages import Message
from pumplab.platform.embedded.errors import LaunchError
from pumplab.platform.languages import negotiate, say

DataDir = Annotated[
    Path | None,
    typer.Option("--data-dir", help="The laboratory's data folder. Default: one in your user data folder."),
]


def words(what: Message | str) -> str:
    """In the language of the user's locale, with nothing in it that a terminal would obey."""
    locale = os.environ.get("LC_ALL") or os.environ.get("LC_MESSAGES") or os.environ.get("LANG")
    return "".join(
        letter if letter.isprintable() or letter in "\n\N{NO-BREAK SPACE}" else "?"
        for letter in say(what, negotiate(locale))
    )


def show(line: str = "", *, err: bool = False) -> None:
    """A closed terminal or pipe is no reason to stop a laboratory."""
    with suppress(OSError):
        typer.echo(line, err=err)


def warn(what: Message | str) -> None:
    show(words(what), err=True)


@contextmanager
def refusals() -> Iterator[None]:
    """Turns a failure to start or reach a laboratory into its message and exit status 1."""
    try:
        yield
    except (LaunchError, OSError) as error:
        warn(LaunchError.of(error).message)
        raise typer.Exit(1) from None
