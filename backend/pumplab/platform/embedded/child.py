"""One child process: it logs to a file, stops when told to, and does not outlive us."""

import ctypes
import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Self

from pumplab.platform.embedded.errors import LaunchError
from pumplab.platform.embedded.locks import birthmark
from pumplab.platform.embedded.logs import open_log, tail

_PR_SET_PDEATHSIG = 1


@dataclass(frozen=True)
class Account:
    uid: int
    gid: int


@dataclass
class Child:
    """As a context manager, it runs for the length of the block."""

    name: str
    command: Sequence[str | Path]
    home: Path
    """A folder that the caller owns, for the file that marks the child as ours."""
    log: Path
    env: Mapping[str, str]
    cwd: Path | None = None
    account: Account | None = None
    stop_signal: signal.Signals = signal.SIGTERM
    orphan_signal: signal.Signals = signal.SIGKILL
    """What the child gets when we die without stopping it."""
    grace_s: float = 10.0
    descriptors: Sequence[int] = ()
    prepare: Callable[[], None] | None = None
    """Called before each start, when no earlier instance is left."""
    _process: subprocess.Popen[bytes] | None = field(default=None, init=False)
    _log_start: int = field(default=0, init=False)
    _kill_at: float | None = field(default=None, init=False)

    def __enter__(self) -> Self:
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def start(self) -> None:
        """Call from a thread that outlives the child: Linux signals the child when that thread ends."""
        with birthmark(self.home / f"{self.name}.lock", self.orphan_signal) as mark, open_log(self.log) as log:
            if self.prepare:
                self.prepare()
            self._log_start, self._kill_at = log.tell(), None
            self._process = subprocess.Popen(
                self.command,
                cwd=self.cwd or self.home,
                env=self.env,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                pass_fds=(mark, *self.descriptors),
                user=self.account.uid if self.account else None,
                group=self.account.gid if self.account else None,
                extra_groups=[] if self.account else None,
                umask=0o077,
                # Ctrl-C must reach us alone, so that the children stop in order.
                start_new_session=True,
                preexec_fn=_die_with_parent(self.orphan_signal),
            )

    @property
    def exit_code(self) -> int | None:
        return self._process.poll() if self._process else None

    def ask_to_stop(self) -> None:
        if self._process and self._kill_at is None:
            self._kill_at = time.monotonic() + self.grace_s
            self._process.send_signal(self.stop_signal)

    def stop(self) -> None:
        self.ask_to_stop()
        if self._process and self._kill_at is not None:
            try:
                self._process.wait(max(self._kill_at - time.monotonic(), 0))
            except subprocess.TimeoutExpired:
                self._process.kill()
                self._process.wait()

    def wait_until(self, ready: Callable[[], bool], timeout_s: float, pause_s: float = 0.03) -> None:
        deadline = time.monotonic() + timeout_s
        while not ready():
            if self.exit_code is not None:
                raise self.failure()
            if time.monotonic() > deadline:
                raise self.failure("child_silent")
            time.sleep(pause_s)

    def finish(self) -> None:
        """Waits for a child that does one job."""
        if self._process and self._process.wait() != 0:
            raise self.failure()

    def last_words(self) -> str:
        return tail(self.log, self._log_start)

    def failure(self, code: str = "child_failed") -> LaunchError:
        return LaunchError(code, name=self.name, log=str(self.log), output=self.last_words())


@dataclass(frozen=True)
class Server:
    url: str
    child: Child


def _die_with_parent(how: signal.Signals) -> Callable[[], None] | None:
    """Elsewhere than on Linux an orphan lives until the next start finds it by its birthmark."""
    if sys.platform != "linux":
        return None
    prctl, parent = ctypes.CDLL(None).prctl, os.getpid()

    def arm() -> None:
        prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(how))
        if os.getppid() != parent:
            os._exit(1)

    return arm
