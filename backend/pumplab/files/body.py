"""Sorts the lines under a header into readings and the rest. Whatever is left out is named in a note."""

import math
import re
from collections.abc import Mapping

from pumplab.calc.messages import message
from pumplab.files.cells import parse_boolean, parse_choice
from pumplab.files.dates import parse_moment
from pumplab.files.doubts import check_asides, check_points, check_widths
from pumplab.files.findings import Findings, listed, row_name
from pumplab.files.grid import Cell, Line, as_text, quoted
from pumplab.files.headers import Match
from pumplab.files.layout import Table, is_value
from pumplab.files.numbers import is_placeholder, parse_number

_TOTAL = re.compile(
    r"(?:(?:grand |sub-?)?totals?|sum|mean|average|avg|median|st(?:d|andard)?\.? ?dev(?:iation)?|std|итого?|всего|сумма"
    r"|средн(?:ее|ие)?|ско|Σ|合计|总计|小计|平均|均值|标准差)(?: values?| значени[ея]|值)?[.:： ]*",
    re.IGNORECASE,
)
_EXTREME = re.compile(r"(?:min|max)(?:imum)?|мин(?:имум)?|макс(?:имум)?|最[大小]值?", re.IGNORECASE)


def reading_lines(table: Table, matches: Mapping[int, Match], findings: Findings) -> list[Line]:
    typed = {index: found for index, found in matches.items() if found.target.kind != "text"}
    typed = {index: found for index, found in typed.items() if found.target.name != "point" or len(typed) == 1}
    header = [line.cells for line in table.header]
    counts = sorted(len(line.filled()) for line in table.body[:1000])
    usual = counts[len(counts) * 3 // 4] if counts else 0
    readings: list[Line] = []
    others: list[Line] = []
    for line in table.body:
        skipped = line.cells in header or _is_total(line, table, matches) or _is_remark(line, matches, typed, usual)
        (others if skipped or (not readings and _numbers_the_columns(line)) else readings).append(line)
    while len(readings) > 1 and _is_footer(readings, typed, usual):
        others.append(readings.pop())
    if others:
        lines = [message("file.quoted_at", place=row_name(table, line), text=_words(line)) for line in sorted(others)]
        findings.note("not_readings", lines=listed(lines))
    check_widths(table, readings, findings)
    check_points(table, matches, readings, [line for line in others if line.cells not in header], findings)
    check_asides(table, matches, [*table.above, *others], findings)
    return readings


def _words(line: Line) -> str:
    return quoted(" ".join(dict.fromkeys(map(as_text, line.filled()[:20]))))


def _is_total(line: Line, table: Table, matches: Mapping[int, Match]) -> bool:
    """By its label. `Max` may also name a point, so it is a total only at the head of a column without other words."""
    for index, cell in enumerate(line.cells):
        if not isinstance(cell, str) or not cell[:1].isalpha():
            continue
        target, first = matches[index].target if index in matches else None, table.body[0].at(index)
        if _TOTAL.fullmatch(cell) and cell != first:
            named = target and target.kind in ("text", "choice") and target.name not in ("point", "remark")
            numbered = any(found.target.name == "point" and is_value(line.at(at)) for at, found in matches.items())
            return not (named and (index or (target and parse_choice(cell, target)))) and not (numbered and index > 1)
        if _EXTREME.fullmatch(cell.rstrip(".:： ")) and cell is line.filled()[0]:
            return first == "" or is_value(first)
    return False


def _is_remark(line: Line, matches: Mapping[int, Match], typed: Mapping[int, Match], usual: int) -> bool:
    """Words that stand where readings should, and fill too little of the line to be a spoilt reading."""
    if any(_suits(line.at(index), found) for index, found in typed.items()):
        return False
    filled = set(line.filled())
    if len(filled) == 1 and usual > 1:
        index = line.cells.index(next(iter(filled)))
        if index == 0 or index not in matches or matches[index].target.kind != "text":
            return not is_value(line.cells[index]) or parse_number(line.cells[index]) is None
    misplaced = any(line.at(index) != "" for index in typed)
    return misplaced and 2 * len(filled) <= usual and not any(map(parse_number, filled))


def _suits(cell: Cell, found: Match) -> bool:
    if cell == "" or is_value(cell) or is_placeholder(cell):
        return cell != "" and (not isinstance(cell, str) or len(cell.split()) <= 4)
    if found.target.kind == "datetime":
        return parse_moment(cell) is not None
    return parse_choice(cell, found.target) is not None or (
        found.target.kind == "boolean" and parse_boolean(cell) is not None
    )


def _numbers_the_columns(line: Line) -> bool:
    """Forms often have a row 1, 2, 3 ... under the header."""
    return len(line.filled()) >= 4 and all(as_text(cell) == str(n) for n, cell in enumerate(line.filled(), 1))


def _is_footer(readings: list[Line], typed: Mapping[int, Match], usual: int) -> bool:
    """Whether the last line is a signature, a detail such as `Barometer: 101.3`, an unused row of a form, or sums."""
    line, filled = readings[-1], readings[-1].filled()
    first = next(index for index, cell in enumerate(line.cells) if cell != "")
    if len(filled) == 1:
        return first not in typed and usual > 2 and parse_number(filled[0]) is not None
    if any(found.target.kind == "choice" and parse_choice(line.at(at), found.target) for at, found in typed.items()):
        return False  # An event of a log fills few cells.
    if sum(_suits(line.at(index), found) for index, found in typed.items()) > max(1, len(typed) / 2):
        return first > 0 and readings[0].at(0) != "" and len(readings) > 3 and _holds_sums(readings)
    worded = not is_value(filled[0]) and not is_placeholder(filled[0])
    numbers = sum(map(is_value, filled))
    if worded and (readings[0].at(first) == "" or is_value(readings[0].at(first))):
        labelled = as_text(filled[0]).endswith((":", "：")) or line.number > readings[-2].number + 1
        return numbers == 0 or (numbers < usual - 1 and (labelled or (numbers == 1 and usual > 3)))
    return first > 0 and len(filled) > 1 and not worded and len(readings) > 3 and _holds_sums(readings)


def _holds_sums(readings: list[Line]) -> bool:
    for index, cell in enumerate(readings[-1].cells):
        if cell != "":
            numbers = [parse_number(line.at(index)) for line in readings]
            *values, total = ((number.value(None) or number.with_point or 0.0) if number else 0.0 for number in numbers)
            if not total or not math.isclose(sum(values), total, rel_tol=1e-6):
                return False
    return True
