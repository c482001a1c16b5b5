"""Where a report holds each document that GB/T 7784 clause 8 and GB/T 7782 6.6 list."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from pumplab.calc.messages import Message
from pumplab.reports.content import ReportContent, TestSection
from pumplab.reports.pdf.figures import printed_charts
from pumplab.reports.pdf.outline import Outline, cite_figures, cite_sections

_OF_TYPE_TESTS = {
    "gbt7784": ("GB/T 7784 8", "records curves diagram instruments uncertainty assembly strip_down"),
    "gbt7782": (
        "GB/T 7782 6.6.1",
        "assembly strip_down conclusion liquid diagram records curves calibration_curves suction_curves instruments",
    ),
}


@dataclass(frozen=True)
class Document:
    clause: str
    name: str
    places: list[Message]
    """Empty if the report lacks it."""


def documents_of(content: ReportContent, outline: Outline) -> Iterator[Document]:
    """Only for a type test: of a delivery test the standards ask for no more than the tests' own sections give."""
    for family, (clause, names) in _OF_TYPE_TESTS.items():
        tests = {n: test for n, test in enumerate(content.tests, 1) if test.sheet.procedure.startswith(f"{family}.")}
        if any(test.record.get("options", {}).get("test_kind") == "type" for test in tests.values()):
            places = _places(tests, outline)
            yield from (Document(clause, name, places[name]) for name in names.split())


def _places(tests: dict[int, TestSection], outline: Outline) -> dict[str, list[Message]]:
    def sections(having: Callable[[TestSection], object]) -> list[Message]:
        return cite_sections([number for number, test in tests.items() if having(test)])

    def charts(*procedures: str) -> list[Message]:
        return cite_figures(
            [
                f"{section}.{number}"
                for section, test in tests.items()
                if test.sheet.procedure.partition(".")[2] in procedures
                for number, _ in enumerate(printed_charts(test.sheet), start=1)
            ]
        )

    return {
        "records": cite_sections(list(tests)),
        "conclusion": [Message("report.cite.first_page")],
        "curves": charts("performance", "regulation"),
        "calibration_curves": charts("accuracy"),
        "suction_curves": charts("cavitation"),
        "liquid": sections(lambda test: test.record.get("liquid")),
        "diagram": cite_figures(outline.diagrams_of(list(tests))),
        "instruments": cite_sections([outline.instruments] if outline.instruments else []),
        "uncertainty": sections(lambda test: any(budget.decisive for budget in test.sheet.budgets)),
        "assembly": cite_figures(outline.figures_of("assembly", list(tests))),
        "strip_down": sections(lambda test: any(table.id == "strip_down" for table in test.sheet.tables))
        + cite_figures(outline.figures_of("strip_down", list(tests))),
    }
