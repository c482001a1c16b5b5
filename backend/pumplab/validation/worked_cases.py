"""The worked cases in `cases/`, and what comes of running them."""

import hashlib
import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pumplab.calc.evaluate import evaluate
from pumplab.calc.messages import InputError
from pumplab.presentation.document import evaluation_document, problem_text
from pumplab.validation.comparison import Comparison, compare

FOLDER = Path(__file__).parent / "cases"
REFUSED = "refused"


@dataclass(frozen=True)
class Case:
    """A `record` with either `expect` and `failed_clauses`, or `refused`: words that the refusal must contain."""

    name: str
    source: bytes

    @property
    def sha256(self) -> str:
        return hashlib.sha256(self.source).hexdigest()

    def read(self) -> dict[str, Any]:
        data: dict[str, Any] = json.loads(self.source)
        return data


@dataclass(frozen=True)
class CaseResult:
    case: Case
    comparisons: Sequence[Comparison]
    origin: str = ""
    procedure: str = ""
    expected: str = ""
    """The verdict, or `REFUSED`."""

    @property
    def differences(self) -> list[Comparison]:
        return [each for each in self.comparisons if not each.agrees]

    @property
    def passed(self) -> bool:
        return bool(self.comparisons) and not self.differences

    @property
    def worst(self) -> Comparison | None:
        """The number that uses up most of its tolerance."""
        numbers = (each for each in self.comparisons if each.tolerance is not None)
        return max(numbers, key=lambda each: each.share, default=None)


def shipped_cases() -> list[Case]:
    return [Case(path.stem, path.read_bytes()) for path in sorted(FOLDER.glob("*/*.json"))]


def run_case(case: Case) -> CaseResult:
    """Never raises: a damaged case or a crash is a difference, and the other cases still run."""
    about: dict[str, str] = {}
    try:
        data = case.read()
        about = {"origin": data["origin"], "procedure": data["record"]["procedure"]}
        about["expected"] = REFUSED if REFUSED in data else data["expect"]["verdict"]
        comparisons = list(_comparisons(data))
    except Exception as error:
        comparisons = [Comparison("error", None, f"{type(error).__name__}: {error}")]
    return CaseResult(case, comparisons, **about)


def _comparisons(data: Mapping[str, Any]) -> Iterator[Comparison]:
    try:
        document = json.loads(json.dumps(evaluation_document(evaluate(data["record"])), allow_nan=False))
    except InputError as error:
        text = "; ".join(problem_text(problem) for problem in error.problems)
        yield Comparison(REFUSED, True, True) if REFUSED in data else Comparison(REFUSED, False, text)
        for word in data.get(REFUSED, ()):
            yield Comparison("refusal", word, word if word in text else text)
        return
    if REFUSED in data:
        yield Comparison(REFUSED, True, False)
        return
    yield from compare(data["expect"], document)
    failed = [check["clause"] for check in document["checks"] if check["status"] == "fail"]
    for wanted in data["failed_clauses"]:
        yield Comparison(
            "failed_clauses", wanted, wanted if any(each.startswith(wanted) for each in failed) else failed
        )
