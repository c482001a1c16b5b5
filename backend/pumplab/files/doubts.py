"""Signs that a table which reads well would still be read wrongly."""

from bisect import bisect
from collections.abc import Mapping

from pumplab.calc.messages import message
from pumplab.files import vocabulary
from pumplab.files.findings import Finding, Findings
from pumplab.files.grid import Cell, Line, as_text, quoted
from pumplab.files.headers import Match, pressure_kind
from pumplab.files.layout import Table, is_value

_ASIDES_SEARCHED = 300


def check_points(
    table: Table, matches: Mapping[int, Match], readings: list[Line], others: list[Line], findings: Findings
) -> None:
    """Points numbered afresh under a subheading would be averaged with their namesakes above it."""
    breaks = sorted(line.number for line in others)
    for index, found in matches.items():
        if found.target.name == "point" and breaks and not found.chosen and not found.conventional:
            sections: dict[Cell, int] = {}
            previous = None
            for line in readings:
                point, section = line.at(index), bisect(breaks, line.number)
                if point == previous:
                    sections[point] = section
                if point != "" and sections.setdefault(point, section) != section:
                    findings.about_cell(table, line, index, message("file.points_restart"), "columns")
                    break
                previous = point


def check_asides(table: Table, matches: Mapping[int, Match], asides: list[Line], findings: Findings) -> None:
    """A title or a footnote may be the only place that calls the pressures absolute."""
    texts = (" ".join(map(as_text, line.filled()))[:300] for line in asides[:_ASIDES_SEARCHED])
    plain = (text for text in texts if not any(map(str.isdigit, text)))
    if text := next((text for text in plain if pressure_kind(vocabulary.tokens(text)) == "absolute"), None):
        for index, found in matches.items():
            if found.target.name in ("inlet_pressure", "outlet_pressure") and not found.pressure_kind:
                what = message(
                    "file.gauge_or_absolute", text=quoted(text), name=found.target.name, unit=found.unit or "kPa"
                )
                findings.about_column(table, index, what)


def check_widths(table: Table, readings: list[Line], findings: Findings) -> None:
    """In text, one separator too many or too few moves every later value under the wrong header."""
    if table.grid.separator is None or not readings:
        return
    lines = table.grid.lines if table.across else readings
    if table.across:
        lines = [line for line in lines if sum(map(is_value, line.cells)) > 1]
    widths = sorted(len(line.cells) for line in lines) or [0]
    usual = widths[len(widths) // 2]
    expected = usual if table.across or not table.header else max(len(line.cells) for line in table.header)
    for line in lines:
        count = len(line.cells)
        beyond = any(cell != "" for cell in line.cells[expected:])
        shifted = count > max(expected, usual) and table.grid.separator == "," and line.at(expected - 1) != ""
        short = count < min(expected, usual) and (
            table.grid.separator == " " or _lacks_a_value(line, lines[0], lines[-1])
        )
        if beyond or shifted or short:
            what = message("file.ragged", found=count, expected=expected)
            findings.add(
                Finding(message("file.at", place=message("file.place.line", line=line.number), what=what), line.number)
            )


def _lacks_a_value(line: Line, *others: Line) -> bool:
    """A line may leave off empty cells at its end; but where other lines have values there, one is missing."""
    return all(is_value(other.at(len(line.cells))) for other in others if other is not line)
