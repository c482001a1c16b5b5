"""A register's file, through the one table reader."""

import re
from collections.abc import Mapping, Sequence

from pumplab.calc.messages import message
from pumplab.files.doubts import check_widths
from pumplab.files.findings import Finding, Findings, listed, row_name
from pumplab.files.grid import Line, as_text, quoted
from pumplab.files.headers import Match
from pumplab.files.layout import Table, is_value
from pumplab.files.tables import Import, read_table
from pumplab.files.targets import Target
from pumplab.registers.columns import ByName
from pumplab.registers.schemas import RegisterChoices

_TOTAL = re.compile(r"(?:(?:grand |sub-?)?totals?|sum|итого?|всего|合计|总计|小计)[.:： ]*", re.IGNORECASE)


def read_register(data: bytes, targets: Sequence[Target], choices: RegisterChoices) -> Import:
    return read_table(data, ByName(targets), choices, {}, _item_lines)


def require_columns(read: Import, targets: Sequence[Target], names: Sequence[str]) -> None:
    present = {found.target.name for found in read.matches.values()}
    for target in targets:
        if present and target.name in names and target.name not in present:
            read.findings.add(Finding(message("moving.column_needed", label=target.label), settled_by="columns"))


def _item_lines(table: Table, matches: Mapping[int, Match], findings: Findings) -> list[Line]:
    """Unlike a reading, an item may be a name and nothing else, and that name may be `Total` or `Bar`."""
    body = table.body
    if any(heading.unit for heading in table.headings) and not any(one.target.numeric for one in matches.values()):
        required = [index for index, found in matches.items() if found.target.needed(set())]
        if required and all(table.headings[index].unit for index in required):
            body = [table.header[-1], *body]
    header = [line.cells for line in table.header if line not in body[:1]]
    end = len(body)
    while end and len(set(body[end - 1].filled())) == 1:
        end -= 1
    gaps = (at for at in range(max(end, 1), len(body)) if body[at].number > body[at - 1].number + 1)
    footer = next(gaps, len(body)) if end else len(body)
    items: list[Line] = []
    others = list(body[footer:])
    for line in body[:footer]:
        (others if line.cells in header or _is_aside(line, matches) else items).append(line)
    if others:
        lines = [
            message("file.quoted_at", place=row_name(table, line), text=quoted(" ".join(map(as_text, line.filled()))))
            for line in sorted(others, key=lambda line: line.number)
        ]
        findings.notes.append(message("moving.not_items", lines=listed(lines)))
    check_widths(table, items, findings)
    return items


def _is_aside(line: Line, matches: Mapping[int, Match]) -> bool:
    """A total, or a subheading in a register whose items need more than one cell."""
    first, *rest = line.filled()
    lone = set(rest) <= {first} and sum(found.target.needed(set()) for found in matches.values()) > 1
    if _TOTAL.fullmatch(as_text(first)):
        return lone or (bool(rest) and all(map(is_value, rest)))
    return lone and not any(map(str.isdigit, as_text(first)))
