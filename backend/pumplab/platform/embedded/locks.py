"""Ownership by `flock`. The kernel drops such a lock with its last holder, so none is ever stale."""

import fcntl
import os
import signal
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

from pumplab.platform.embedded.errors import LaunchError

_ORPHAN_GRACE_S = 5.0


class BusyError(LaunchError):
    """Another process owns the folder."""


@contextmanager
def exclusive(folder: Path, *, shown_as: Path | None = None) -> Iterator[None]:
    """Makes this process the only owner of a folder. Children do not inherit it."""
    descriptor = os.open(folder, os.O_RDONLY | os.O_DIRECTORY)
    try:
        if not _try_lock(descriptor):
            raise BusyError("folder_busy", folder=str(shown_as or folder))
        yield
    finally:
        os.close(descriptor)


@contextmanager
def birthmark(path: Path, stop_signal: signal.Signals) -> Iterator[int]:
    """A locked descriptor to hand to a child, once all who inherited the previous one are gone.

    The child and its descendants keep it for life. Unlike a recorded process id, which the system may have given to
    a stranger since, it proves that a process is ours. The caller must own the folder that holds `path`.
    """
    descriptor = os.open(path, os.O_RDWR | os.O_CREAT, 0o600)
    try:
        if not any(_evict(path, descriptor, how) for how in (stop_signal, signal.SIGKILL)):
            raise LaunchError("orphan_stays", path=str(path))
        yield descriptor
    finally:
        os.close(descriptor)


def _try_lock(descriptor: int) -> bool:
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True


def _evict(path: Path, descriptor: int, how: signal.Signals) -> bool:
    if _try_lock(descriptor):
        return True
    for process in _heirs(path):
        with suppress(psutil.Error):
            process.send_signal(how)
    deadline = time.monotonic() + _ORPHAN_GRACE_S
    while not _try_lock(descriptor):
        if time.monotonic() > deadline:
            return False
        time.sleep(0.05)
    return True


def _heirs(path: Path) -> Iterator[psutil.Process]:
    """Other processes that have the file open as we opened it. A reader, such as a backup program, is not one."""
    target = str(path.resolve())
    for process in psutil.process_iter():
        with suppress(psutil.Error, OSError):
            files = process.open_files() if process.pid != os.getpid() else []
            if any(file.path == target and getattr(file, "mode", "r+") == "r+" for file in files):
                yield process
