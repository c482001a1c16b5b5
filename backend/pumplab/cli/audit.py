"""`pumplab audit verify` and `pumplab audit checkpoint`."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pumplab.cli.console import DataDir, refusals

if TYPE_CHECKING:
    from pumplab.platform.work import Work

app = typer.Typer(help="The audit trail.", no_args_is_help=True)

CheckpointFile = Annotated[Path | None, typer.Option(exists=True, dir_okay=False, help="A checkpoint made earlier.")]
TrustFile = Annotated[
    Path | None, typer.Option(exists=True, dir_okay=False, help="The CA that signed it. Default: the database's own.")
]


@app.command()
def verify(data_dir: DataDir = None, checkpoint: CheckpointFile = None, trust: TrustFile = None) -> None:
    """Check the hash chain. Exit 0 if it is sound, 1 if it is not."""
    from pumplab.audit.chain import verify_chain
    from pumplab.traceability.checkpoints import check_against

    with _laboratory(data_dir) as (work, _):
        if checkpoint:
            against = check_against(work, checkpoint.read_bytes(), trust.read_bytes() if trust else None)
            sound, finding = against.sound, against.finding
        elif sound := (chain := verify_chain(work)).sound:
            finding = f"The chain is sound: {chain.entries} entries, ending in {chain.head or 'nothing'}."
        else:
            finding = f"The chain is broken: entry {chain.first_bad} is altered or missing."
    typer.echo(finding, err=not sound)
    raise typer.Exit(0 if sound else 1)


@app.command()
def checkpoint(file: Annotated[Path, typer.Argument(dir_okay=False)], data_dir: DataDir = None) -> None:
    """Check the chain, and write a signed checkpoint to keep outside the database."""
    from pumplab.traceability.checkpoints import make_checkpoint

    with _laboratory(data_dir) as (work, secret):
        made = make_checkpoint(work, secret)
        with file.open("x", encoding="utf-8") as new:
            new.write(made.model_dump_json(indent=1))
    typer.echo(f"Wrote a checkpoint of {made.entries} entries to {file}")


@contextmanager
def _laboratory(data_dir: Path | None) -> Iterator[tuple["Work", str]]:
    """A transaction, and the server's secret key."""
    from pumplab.calc.messages import InputError
    from pumplab.platform.database import create_engine
    from pumplab.platform.embedded.laboratory import connect
    from pumplab.platform.errors import RefusalError
    from pumplab.platform.languages import say
    from pumplab.platform.work import transaction

    with refusals(), connect(data_dir) as settings:
        engine = create_engine(settings.database_url)
        try:
            with transaction(bind=engine) as work:
                yield work, settings.secret_key.get_secret_value()
        except (RefusalError, InputError) as error:
            reasons = error.reasons if isinstance(error, RefusalError) else [one.message for one in error.problems]
            typer.echo(" ".join(map(say, reasons)), err=True)
            raise typer.Exit(1) from None
        except OSError as error:
            typer.echo(f"{error.filename}: {error.strerror}", err=True)
            raise typer.Exit(2) from None
        finally:
            engine.dispose()
