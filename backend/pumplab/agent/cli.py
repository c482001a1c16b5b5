"""`pumplab agent`. Commands import what they need when they run, so that the other `pumplab` commands start quickly."""

import logging
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, NoReturn

import typer

if TYPE_CHECKING:
    from pumplab.agent.buffer import Buffer
    from pumplab.agent.config import Config

_PLAIN: dict[str, Any] = {"no_args_is_help": True, "add_completion": False, "pretty_exceptions_enable": False}
app = typer.Typer(help="The bench program: reads instruments and posts their samples to the server.", **_PLAIN)

File = Annotated[Path, typer.Argument(metavar="CONFIG.toml", help="The agent's configuration.", show_default=False)]
Code = Annotated[str | None, typer.Option(help="Only the batches refused with this code.")]


def _fail(words: object, status: int) -> NoReturn:
    typer.echo(words, err=True)
    raise typer.Exit(status)


@contextmanager
def _configured(path: Path) -> Iterator["Config"]:
    from pumplab.agent.buffer_file import UnusableBufferError
    from pumplab.agent.config import ConfigError, load

    # Redirected output on Windows is in a code page that may lack a channel's letters.
    if reconfigure := getattr(sys.stdout, "reconfigure", None):
        reconfigure(errors="backslashreplace")
    # These libraries log every failed poll. The agent reports a failure once, in its own words.
    for library in ("asyncua", "pymodbus", "pyvisa"):
        logging.getLogger(library).setLevel(logging.CRITICAL)
    try:
        yield load(path)
    except ConfigError as error:
        _fail("\n".join(f"{path}: {line}" for line in str(error).splitlines()), 2)
    except UnusableBufferError as error:
        _fail(error, 1)


@contextmanager
def _visited(path: Path) -> Iterator[tuple["Config", "Buffer"]]:
    from pumplab.agent.buffer import Buffer
    from pumplab.agent.buffer_file import DATABASE

    with _configured(path) as config:
        if not (config.buffer.path / DATABASE).exists():
            _fail(f"There is no buffer in {config.buffer.path}. The agent makes it when it first runs.", 1)
        with Buffer(config.buffer.path, owner=False) as buffer:
            yield config, buffer


@app.command()
def run(file: File) -> None:
    """Read the instruments and post their samples, until stopped."""
    from pumplab.agent import runner

    logging.basicConfig(level=logging.INFO, format="%(asctime)s %(levelname)s %(message)s")
    stop = threading.Event()
    for name in ("SIGINT", "SIGTERM", "SIGBREAK"):
        if hasattr(signal, name):
            # From a thread, since the handler may interrupt this thread while it holds the event's lock.
            signal.signal(getattr(signal, name), lambda *_: threading.Thread(target=stop.set).start())
    with _configured(file) as config:
        try:
            runner.run(config, stop)
        except runner.AgentFailedError as error:
            _fail(error, 1)
    if not stop.is_set():
        with _visited(file) as (_, buffer):
            if buffer.status().set_aside:
                _fail(f"The server refused some batches. See: pumplab agent status {file}", 1)


@app.command()
def check(file: File, server: Annotated[bool, typer.Option(help="Also try the server and the token.")] = True) -> None:
    """Try each channel and print its value, or why it failed. Exits with 0 if all is well."""
    from pumplab.agent import checking

    with _configured(file) as config:
        raise typer.Exit(0 if checking.check(config, typer.echo, server=server) else 1)


@app.command()
def status(
    file: File, batches: Annotated[bool, typer.Option("--batches", help="List those set aside.")] = False
) -> None:
    """Show what waits in the buffer and what was set aside. The agent may be running."""
    from pumplab.agent.wire import instant

    with _visited(file) as (config, buffer):
        now = buffer.status()
        since = "" if now.backlog_since is None else f", since {instant(now.backlog_since):%Y-%m-%d %H:%M:%S} UTC"
        typer.echo(f"Buffer     {config.buffer.path}: {now.used_bytes / 1e6:.1f} of {config.buffer.limit_mb:g} MB")
        typer.echo(f"Stream     {now.stream}, up to batch {now.last_sequence}")
        typer.echo(f"Waiting    {now.backlog_samples} samples{since}")
        typer.echo(f"Lost       {now.lost_samples} samples")
        typer.echo(f"Set aside  {sum(group.batches for group in now.set_aside)} batches")
        for group in now.set_aside:
            typer.echo(f"  {group.batches} {group.code}: {group.message}")
        for page in buffer.set_aside() if batches else ():
            for held in page:
                when = f"{instant(held.first_time):%Y-%m-%d %H:%M:%S} UTC"
                typer.echo(f"{when}, {held.samples} samples, {held.code}: {held.message}")


def _pairs(given: list[str] | None) -> dict[str, str]:
    for pair in given or ():
        if "=" not in pair:
            _fail(f"{pair} needs an equals sign, as in --rename flw=flow or --unit flow=m3/h.", 2)
    return dict(pair.split("=", 1) for pair in given or ())


@app.command()
def retry(
    file: File,
    code: Code = None,
    rename: Annotated[list[str] | None, typer.Option(metavar="OLD=NEW", help="Put a channel's name right.")] = None,
    unit: Annotated[list[str] | None, typer.Option(metavar="NAME=UNIT", help="Put a unit's label right.")] = None,
    shift: Annotated[float, typer.Option(metavar="SECONDS", help="Add to times taken by a wrong clock.")] = 0,
) -> None:
    """Put the batches that were set aside back in the queue. The agent may be running."""
    from pumplab.agent import set_aside, wire

    if shift and (code not in ("bad_time", "future_time") or not abs(shift) < 1e10):
        _fail("--shift takes a number of seconds, and goes with --code future_time or --code bad_time.", 2)
    names, units = _pairs(rename), _pairs(unit)
    with _visited(file) as (_, buffer):
        try:
            count = set_aside.retry(buffer, code, names, units, round(shift * 1e6))
        except wire.WireError as error:
            _fail(f"Nothing was changed, as a batch would then be refused: {error}", 1)
        typer.echo(f"{count} batches will be sent again.")


@app.command()
def export(
    file: File,
    to: Annotated[Path, typer.Argument(help="A new file, which gets a line of JSON for each batch.")],
    code: Code = None,
    remove: Annotated[bool, typer.Option("--remove", help="Then take them out of the buffer.")] = False,
) -> None:
    """Write the batches that were set aside to a file."""
    from pumplab.agent import set_aside

    with _visited(file) as (_, buffer):
        try:
            typer.echo(f"{set_aside.export(buffer, code, to, remove=remove)} batches were written to {to}.")
        except OSError as error:
            _fail(f"{to} cannot be written: {error.strerror}.", 1)


def main() -> None:
    """The `pumplab` command of the agent's own wheel."""
    root = typer.Typer(help="Pumplab, as installed on a bench computer.", **_PLAIN)
    root.add_typer(app, name="agent")
    root()
