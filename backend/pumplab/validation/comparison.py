"""Compares an evaluation with the values that a worked case expects of it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

VALUE_TOLERANCE = 3e-4  # of the expected value: admits 9550 for 30000/π, and either IAPWS formulation
UNCERTAINTY_TOLERANCE = 5e-3  # admits Student's t from a printed table
ACCURACY_TOLERANCE = 2e-3  # percentage points, for small differences of large numbers
ABSENT = "<absent>"

_ACCURACIES = (".stability", ".repeatability", ".linearity")
_AT_ZERO = 1e-12


@dataclass(frozen=True)
class Comparison:
    """One value. Without a `tolerance`, which is absolute, it must be exactly the expected one."""

    path: str
    expected: Any
    found: Any
    tolerance: float | None = None

    @property
    def deviation(self) -> float:
        """Absolute; infinite for an exact value that differs, and for what is not a finite number."""
        if self.tolerance is None:
            return 0.0 if type(self.found) is type(self.expected) and self.found == self.expected else math.inf
        return float(abs(self.found - self.expected)) if math.isfinite(self.found) else math.inf

    @property
    def share(self) -> float:
        """Of the tolerance that the deviation uses up."""
        return self.deviation / self.tolerance if self.tolerance else self.deviation

    @property
    def agrees(self) -> bool:
        return self.share <= 1


def compare(expected: Any, found: Any, path: str = "") -> Iterator[Comparison]:
    """Every value in `expected`. `found` may have more keys, except that the same results must have zones."""
    if isinstance(expected, dict) and isinstance(found, dict):
        if path.endswith(".zones"):
            yield Comparison(path, sorted(expected), sorted(found))
        for key, value in expected.items():
            yield from compare(value, found.get(key, ABSENT), f"{path}.{key}" if path else key)
    elif isinstance(expected, list) and isinstance(found, list):
        if len(expected) != len(found):
            yield Comparison(f"{path}.length", len(expected), len(found))
        for index, pair in enumerate(zip(expected, found, strict=False)):
            yield from compare(*pair, f"{path}[{index}]")
    elif _is_number(expected) and _is_number(found):
        share = UNCERTAINTY_TOLERANCE if ".uncertainty." in path else VALUE_TOLERANCE
        floor = ACCURACY_TOLERANCE if path.endswith(_ACCURACIES) else _AT_ZERO
        yield Comparison(path, expected, found, max(share * abs(expected), floor))
    else:
        yield Comparison(path, expected, found)


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)
