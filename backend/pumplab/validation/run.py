"""One validation: the cases' results, with what identifies the software and the machine."""

import hashlib
import platform
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path

from pumplab import __version__, calc
from pumplab.calc.catalogue import procedures
from pumplab.validation.worked_cases import REFUSED, CaseResult, run_case, shipped_cases

LIBRARIES = ("contourpy", "numpy", "scipy", "seuif97")
"""All that the calculations import."""


@dataclass(frozen=True)
class Validation:
    at: datetime
    version: str
    code_sha256: str
    python: str
    platform: str
    computer: str
    libraries: Mapping[str, str]
    results: Sequence[CaseResult]

    @property
    def failures(self) -> list[CaseResult]:
        return [result for result in self.results if not result.passed]

    @property
    def passed(self) -> bool:
        return bool(self.results) and not self.failures

    @property
    def values(self) -> int:
        return sum(len(result.comparisons) for result in self.results)

    @property
    def by_procedure(self) -> dict[str, list[CaseResult]]:
        """The whole catalogue. A refusal proves nothing of a calculation, so it does not count."""
        computed = [result for result in self.results if result.expected != REFUSED]
        return {name: [result for result in computed if result.procedure == name] for name in procedures()}

    @property
    def uncovered(self) -> list[str]:
        return [name for name, results in self.by_procedure.items() if not results]


def validate() -> Validation:
    return Validation(
        at=datetime.now(UTC).astimezone(),
        version=__version__,
        code_sha256=_code_sha256(),
        python=f"{platform.python_implementation()} {platform.python_version()}",
        platform=platform.platform(),
        computer=platform.node(),
        libraries={name: version(name) for name in LIBRARIES},
        results=[run_case(case) for case in shipped_cases()],
    )


def _code_sha256() -> str:
    """Of the calculations' source files, so that an edit shows even if the version does not change."""
    root, digest = Path(calc.__file__).parent, hashlib.sha256()
    for name in sorted(path.relative_to(root).as_posix() for path in root.rglob("*.py")):
        digest.update(f"{hashlib.sha256((root / name).read_bytes()).hexdigest()}  {name}\n".encode())
    return digest.hexdigest()
