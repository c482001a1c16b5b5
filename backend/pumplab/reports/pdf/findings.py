"""What a report says of its tests taken together, and what it picks out of each."""

from collections.abc import Sequence
from dataclasses import dataclass

from pumplab.calc.messages import Message, Value, message
from pumplab.presentation.views import Fact, FactGroup, Sheet
from pumplab.reports.content import ProgrammeFollowed, TestSection

_MARGINAL = ("marginal_pass", "marginal_fail")
_WORST_FIRST = ("fail", "incomplete", "invalid", "pass", "no_limits")


@dataclass(frozen=True)
class Conclusion:
    verdict: str
    sentences: Sequence[Message]


def conclude(tests: Sequence[TestSection], programme: ProgrammeFollowed | None = None) -> Conclusion:
    """The pump passes only if some test had limits, none failed or was invalid, and its programme is complete."""
    standing = [test for test in tests if not test.repeated_as]
    numbers = {verdict: [test.number for test in standing if test.sheet.verdict == verdict] for verdict in _WORST_FIRST}
    found = {verdict for verdict in _WORST_FIRST if numbers[verdict]} | ({programme.conclusion} if programme else set())
    verdict = min(found, key=_WORST_FIRST.index)
    remarks: dict[str, Sequence[Value]] = {
        "failed": numbers["fail"],
        "invalid": numbers["invalid"],
        "missing": [item.title for item in programme.missing] if programme else [],
        "failed_before": [test.number for test in tests if test.repeated_as and test.sheet.verdict == "fail"],
        "left_out": programme.left_out if programme else [],
        "unjudged": numbers["no_limits"] if verdict != "no_limits" else [],
        "marginal": [test.number for test in standing if marginal_results(test.sheet)],
        "deviations": [
            test.number
            for test in standing
            if test.deviations or any(check.status == "waived" for check in test.sheet.checks)
        ],
    }
    sentences = [message(f"report.remark.{kind}", tests=list(named)) for kind, named in remarks.items() if named]
    return Conclusion(verdict, [message(f"report.conclusion.{verdict}.text"), *sentences])


def marginal_results(sheet: Sheet) -> list[Fact]:
    """Everything that lies within its uncertainty of a limit: checks, or else results, and then tables' cells."""
    checks = [Fact(label=c.subject, text=c.found, zone=c.zone) for c in sheet.checks if c.zone in _MARGINAL]
    cells = [
        Fact(
            label=f"{heading.label} ({table.headings[0].label} {row[0].text})",
            text=f"{cell.text} {heading.unit}".strip(),
            zone=cell.zone,
        )
        for table in sheet.tables
        for row in table.rows
        for heading, cell in zip(table.headings, row, strict=False)
        if cell.zone in _MARGINAL
    ]
    return [*(checks or [fact for fact in sheet.results if fact.zone in _MARGINAL]), *cells]


def own_clause(test: TestSection, clause: str) -> str:
    """A clause of the test's own standard needs only its number."""
    return clause.removeprefix(test.evaluation.get("standard", "").rpartition("-")[0] + " ")


def first_with(tests: Sequence[TestSection], group: FactGroup) -> int:
    """The number, from 1, of the first section that prints these very facts."""
    return next(number for number, test in enumerate(tests, start=1) if group in test.sheet.conditions)


def excluded_readings(test: TestSection) -> dict[int, str]:
    """The reason for each excluded row, by its number from 1."""
    rows = test.record.get("readings", {}).get("rows", [])
    return {number: str(row["excluded"]) for number, row in enumerate(rows, start=1) if row.get("excluded")}
