"""Temporary folders that last as long as a server, and short paths to its socket."""

import os
import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from pumplab.platform.embedded.errors import LaunchError
from pumplab.platform.embedded.locks import exclusive

_PREFIX = "pumplab-scratch-"
# A socket's whole path has room for about 100 bytes, and not every client decodes an escaped one in a URL.
_SOCKET_FOLDER = re.compile(r"[A-Za-z0-9_./-]{1,80}")


def scratch_places() -> list[Path]:
    """Where a temporary folder may go, best first."""
    places = dict.fromkeys(Path(name) for name in (tempfile.gettempdir(), "/tmp", "/var/tmp", "/run"))
    return [place for place in places if os.access(place, os.W_OK) and _SOCKET_FOLDER.fullmatch(f"{place}/{'x' * 32}")]


@contextmanager
def scratch(place: Path) -> Iterator[Path]:
    """A private folder. Its lock keeps away both our own sweeping and systemd's."""
    _sweep(place)
    with tempfile.TemporaryDirectory(prefix=_PREFIX, dir=place) as name, exclusive(Path(name)):
        yield Path(name)


@contextmanager
def short_path(folder: Path) -> Iterator[Path]:
    """A path to `folder` that suits a socket: the folder's own, or else a temporary link."""
    if _SOCKET_FOLDER.fullmatch(str(folder)):
        yield folder
        return
    if not (places := scratch_places()):
        raise LaunchError("no_scratch")
    with scratch(places[0]) as parent:
        (parent / "s").symlink_to(folder)
        yield parent / "s"


def _sweep(place: Path) -> None:
    """Removes what killed runs left. An empty folder may be a new one, about to be locked."""
    for folder in place.glob(f"{_PREFIX}*"):
        with suppress(OSError, LaunchError):
            if folder.lstat().st_uid == os.geteuid() and any(folder.iterdir()):
                with exclusive(folder):
                    shutil.rmtree(folder)
