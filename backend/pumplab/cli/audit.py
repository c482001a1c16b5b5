"""`pumplab audit verify`."""

import typer

from pumplab.cli.console import DataDir, refusals

app = typer.Typer(help="The audit trail.", no_args_is_help=True)


@app.command()
def verify(data_dir: DataDir = None) -> None:
    """Check the hash chain. Exit 0 if it is sound, 1 if it is not."""
    from pumplab.audit.chain import verify_chain
    from pumplab.platform.database import create_engine
    from pumplab.platform.embedded.laboratory import connect
    from pumplab.platform.work import transaction

    with refusals(), connect(data_dir) as settings:
        engine = create_engine(settings.database_url)
        with transaction(bind=engine) as work:
            check = verify_chain(work)
        engine.dispose()
    if not check.sound:
        typer.echo(f"The chain is broken: entry {check.first_bad} is altered or missing.", err=True)
        raise typer.Exit(1)
    typer.echo(f"The chain is sound: {check.entries} entries, ending in {check.head or 'nothing'}.")
