"""What Pumplab needs from the operating system, and the commands that install it."""

import ctypes
import ctypes.util
import os
import shlex
import shutil
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

_INSTALL = {
    "apt-get": ("install", "-y", "--no-install-recommends"),
    "dnf": ("install", "-y"),
    "zypper": ("install", "-y"),
    "pacman": ("-S", "--needed", "--noconfirm"),
    "brew": ("install",),
}


@dataclass(frozen=True)
class Need:
    name: str
    packages: Mapping[str, str]
    """For each package manager, the packages that hold it."""
    libraries: Sequence[str] = ()
    """All of these must load."""
    programs: Sequence[str] = ()
    """One of these must be on the path."""

    def is_met(self) -> bool:
        return all(map(_loads, self.libraries)) and (not self.programs or any(map(shutil.which, self.programs)))


def _packages(apt: str, dnf: str, zypper: str, pacman: str, brew: str) -> dict[str, str]:
    return dict(zip(_INSTALL, (apt, dnf, zypper, pacman, brew), strict=True))


PANGO = Need(
    "Pango",
    _packages("libpango-1.0-0 libpangoft2-1.0-0", "pango", "libpango-1_0-0", "pango", "pango"),
    libraries=("pango-1.0", "pangoft2-1.0"),
)
HARFBUZZ_SUBSET = Need(
    "HarfBuzz-Subset",
    _packages("libharfbuzz-subset0", "harfbuzz", "libharfbuzz-subset0", "harfbuzz", "harfbuzz"),
    libraries=("harfbuzz-subset",),
)
CHROMIUM = Need("Chromium", _packages(*["chromium"] * 5), programs=("chromium", "chromium-browser"))
POPPLER = Need(
    "Poppler",
    _packages("poppler-utils", "poppler-utils", "poppler-tools", "poppler", "poppler"),
    programs=("pdfsig",),
)


def package_manager() -> str:
    return next(filter(shutil.which, _INSTALL), "apt-get")


def install_command(needs: Sequence[Need]) -> list[str]:
    manager = package_manager()
    return [manager, *_INSTALL[manager], *(name for need in needs for name in need.packages[manager].split())]


def needs_sudo() -> bool:
    return os.geteuid() != 0 and package_manager() != "brew"


def install_hint(needs: Sequence[Need]) -> str:
    """The command as the present user would type it."""
    return ("sudo " if needs_sudo() else "") + shlex.join(install_command(needs))


def _loads(library: str) -> bool:
    with suppress(OSError):
        ctypes.CDLL(f"lib{library}.so.0")
        return True
    return ctypes.util.find_library(library) is not None
