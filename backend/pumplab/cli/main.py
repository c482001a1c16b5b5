"""The command line. Commands import what they need when they run, so that `evaluate` needs no server."""

import typer

app = typer.Typer(
    help="An information system for pump test laboratories.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)


def main() -> None:
    app()
