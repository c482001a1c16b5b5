"""What a report says of its tests taken together, and what it picks out of each."""

from collections.abc import Sequence
from dataclasses import dataclass

from pumplab.calc.messages import Message, message
from pumplab.presentation.views import Fact, FactGroup, Sheet, Verdict
from pumplab.reports.content import TestSection

_MARGINAL = ("marginal_pass", "marginal_fail")
_WORST_FIRST: tuple[Verdict, ...] = ("fail", "invalid", "pass", "no_limits")


@dataclass(frozen=True)
class Conclusion:
    verdict: Verdict
    sentences: Sequence[Message]


def conclude(tests: Sequence[TestSection]) -> Conclusion:
    """The pump passes only if some test had limits, and none failed or was invalid."""
    numbers = {verdict: [test.number for test in tests if test.sheet.verdict == verdict] for verdict in _WORST_FIRST}
    verdict = next(verdict for verdict in _WORST_FIRST if numbers[verdict])
    remarks = {
        "failed": numbers["fail"],
        "invalid": numbers["invalid"],
        "unjudged": numbers["no_limits"] if verdict != "no_limits" else [],
        "marginal": [test.number for test in tests if marginal_results(test.sheet)],
        "deviations": [
            test.number
            for test in tests
            if test.deviations or any(check.status == "waived" for check in test.sheet.checks)
        ],
    }
    sentences = [message(f"report.remark.{kind}", tests=found) for kind, found in remarks.items() if found]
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


def first_with(tests: Sequence[TestSection], group: FactGroup) -> int:
    """The number, from 1, of the first section that prints these very facts."""
    return next(number for number, test in enumerate(tests, start=1) if group in test.sheet.conditions)


def excluded_readings(test: TestSection) -> dict[int, str]:
    """The reason for each excluded row, by its number from 1."""
    rows = test.record.get("readings", {}).get("rows", [])
    return {number: str(row["excluded"]) for number, row in enumerate(rows, start=1) if row.get("excluded")}
