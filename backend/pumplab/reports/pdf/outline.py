"""The sections that follow the tests, with their numbers and those of their figures."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import count

from pumplab.calc.messages import Message, message
from pumplab.reports.content import BenchUsed, ChosenPhotograph, InstrumentUsed, ReportContent, Shows, TestSection


@dataclass(frozen=True)
class Plate:
    figure: str
    section: int
    photograph: ChosenPhotograph


@dataclass(frozen=True)
class Diagram:
    figure: str
    sections: list[int]
    bench: BenchUsed


@dataclass(frozen=True)
class Outline:
    """A section that the report lacks has the number 0."""

    instruments: int
    benches: int
    photographs: int
    documents: int
    diagrams: list[Diagram]
    plates: list[Plate]

    def diagrams_of(self, sections: Sequence[int]) -> list[str]:
        return [one.figure for one in self.diagrams if set(one.sections).intersection(sections)]

    def figures_of(self, shows: Shows, sections: Sequence[int]) -> list[str]:
        return [one.figure for one in self.plates if one.photograph.shows == shows and one.section in sections]


@dataclass(frozen=True)
class InstrumentRow:
    instrument: InstrumentUsed
    channels: list[str]
    sections: list[int]


def outline_of(content: ReportContent) -> Outline:
    numbers = count(len(content.tests) + 1)
    chosen = [(section, one) for section, test in enumerate(content.tests, start=1) for one in test.photographs]
    present = (any(test.instruments for test in content.tests), content.benches, chosen)
    instruments, benches, photographs = (next(numbers) if there else 0 for there in present)
    drawn = [bench for bench in content.benches if bench.diagram]
    return Outline(
        instruments,
        benches,
        photographs,
        next(numbers),
        [Diagram(f"{benches}.{index}", _sections_on(content, one), one) for index, one in enumerate(drawn, start=1)],
        [Plate(f"{photographs}.{index}", *one) for index, one in enumerate(chosen, start=1)],
    )


def _sections_on(content: ReportContent, bench: BenchUsed) -> list[int]:
    return [
        section
        for section, test in enumerate(content.tests, start=1)
        if (test.number in bench.tests if bench.tests else test.bench == bench.name)
    ]


def instrument_rows(tests: Sequence[TestSection]) -> list[InstrumentRow]:
    """Each instrument once for each of its certificates."""
    rows: dict[InstrumentUsed, InstrumentRow] = {}
    for section, test in enumerate(tests, start=1):
        for used in test.instruments:
            row = rows.setdefault(replace(used, channel=""), InstrumentRow(used, [], []))
            if used.channel not in row.channels:
                row.channels.append(used.channel)
            if section not in row.sections:
                row.sections.append(section)
    return list(rows.values())


def runs(numbers: Sequence[int]) -> list[str]:
    """Ascending numbers, with three or more in a row as a range.

    >>> runs([1, 2, 3, 5, 7, 8])
    ['1–3', '5', '7', '8']
    """
    groups: list[list[int]] = []
    for number in numbers:
        if groups and groups[-1][-1] == number - 1:
            groups[-1].append(number)
        else:
            groups.append([number])
    return [text for run in groups for text in ([f"{run[0]}–{run[-1]}"] if len(run) > 2 else map(str, run))]


def cite_sections(numbers: Sequence[int]) -> list[Message]:
    code = "report.cite.sections" if len(numbers) > 1 else "report.cite.section"
    return [message(code, numbers=runs(numbers))] if numbers else []


def cite_figures(numbers: Sequence[str]) -> list[Message]:
    code = "report.cite.figures" if len(numbers) > 1 else "report.cite.figure"
    return [message(code, numbers=list(numbers))] if numbers else []
