"""`pumplab export`."""

import os
from contextlib import closing
from pathlib import Path
from typing import Annotated

import typer

from pumplab.calc.messages import message
from pumplab.cli.console import DataDir, refusals, show, warn, words


def export(
    file: Annotated[Path, typer.Argument(dir_okay=False, help="The ZIP to write. It must not exist yet.")],
    data_dir: DataDir = None,
) -> None:
    """Write the whole laboratory as open files, without passwords or keys. It may be running."""
    from sqlalchemy.exc import SQLAlchemyError

    from pumplab.accounts.models import Laboratory
    from pumplab.exports.archive import chunks, note_export
    from pumplab.platform.database import create_engine
    from pumplab.platform.embedded.laboratory import connect
    from pumplab.platform.work import transaction

    try:
        output = os.fdopen(os.open(file, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600), "wb")
    except OSError as error:
        warn(message("export.cannot_write", file=str(file), cause=error.strerror))
        raise typer.Exit(2) from None
    try:
        with refusals(), output, connect(data_dir) as settings:
            engine = create_engine(settings.database_url)
            try:
                with transaction(bind=engine) as work:
                    if work.find(Laboratory, 1) is None:
                        warn("export.not_set_up")
                        raise typer.Exit(1)
                    note_export(work, "pumplab export")
                with closing(chunks(engine)) as archive:
                    output.writelines(archive)
            except SQLAlchemyError as error:
                warn(message("export.database_failed", cause=str(error).partition("\n")[0]))
                raise typer.Exit(1) from None
            finally:
                engine.dispose()
            output.flush()
            os.fsync(output.fileno())
    except BaseException:
        file.unlink()
        raise
    show(words(message("export.written", file=str(file), megabytes=round(file.stat().st_size / 2**20, 1))))
