"""The command line. Commands import what they need when they run, so that `evaluate` needs no server."""

import typer

from pumplab.cli import audit, doctor, evaluate, serve, verify

app = typer.Typer(
    help="An information system for pump test laboratories.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
app.command()(serve.serve)
app.command()(serve.demo)
app.command()(doctor.doctor)
app.command()(evaluate.evaluate)
app.command()(evaluate.procedures)
app.command()(verify.verify)
app.add_typer(audit.app, name="audit")


def main() -> None:
    app()
