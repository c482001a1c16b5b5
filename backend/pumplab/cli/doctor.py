"""`pumplab doctor`."""

import typer

from pumplab.cli.console import DataDir, show, words


def doctor(data_dir: DataDir = None) -> None:
    """Check the installation and a laboratory, running or not. Exit status 0 means sound."""
    from pumplab.cli.diagnosis import diagnose

    sound = True
    for finding in diagnose(data_dir):
        show(f"{words(f'running.doctor.level.{finding.level}'):<9} {words(finding.message)}")
        sound = sound and finding.level != "fault"
    raise typer.Exit(0 if sound else 1)
