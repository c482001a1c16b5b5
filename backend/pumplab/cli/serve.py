"""`pumplab serve` and `pumplab demo`."""

import secrets
from typing import Annotated

import typer

from pumplab.cli.console import DataDir, refusals
from pumplab.platform.embedded.errors import LaunchError

Port = Annotated[int, typer.Option(min=1, max=65535, help="The port on 127.0.0.1.")]
Password = Annotated[
    str | None,
    typer.Option(envvar="PUMPLAB_DEMO_PASSWORD", help="The password of every demo account. Default: a random one."),
]


def serve(data_dir: DataDir = None, port: Port = 8000) -> None:
    """Run a laboratory: web pages, API, workers and scheduler. Ctrl-C stops it."""
    from pumplab.cli.launch import launch

    with refusals():
        launch(data_dir, port, demo_password=None)


def demo(data_dir: DataDir = None, port: Port = 8000, password: Password = None) -> None:
    """Run a simulated laboratory to try Pumplab on. Ctrl-C stops it."""
    from pumplab.cli.launch import launch

    with refusals():
        if password is not None and not (password.strip() and password.isprintable()):
            raise LaunchError("bad_password")
        launch(data_dir, port, demo_password=_random_password() if password is None else password)


def _random_password() -> str:
    """Easy to type from the screen: no look-alike letters."""
    return "-".join("".join(secrets.choice("abcdefghjkmnpqrstuvwxyz23456789") for _ in range(4)) for _ in range(4))
