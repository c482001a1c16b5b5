"""What each column of a log is: a quantity that procedures know, a further channel under its own name, or unused."""

import re
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass

from pumplab.calc.messages import message
from pumplab.files.findings import Finding, column_name, listed
from pumplab.files.headers import Heading, Match, Recogniser
from pumplab.files.mapping import match_columns, settle_columns
from pumplab.files.numbers import is_placeholder, parse_number
from pumplab.files.quantities import Reading, to_gauge
from pumplab.files.unit_text import is_unit, says_no_unit, splits
from pumplab.files.views import ColumnChoice, PressureKind

_NOT_IN_A_NAME = re.compile(r"[^\w.\- ]+")
_LONGEST_NAME, _LONGEST_UNIT = 60, 30
_SAMPLE = 200


@dataclass(frozen=True, slots=True)
class LogColumn:
    index: int
    name: str
    unit: str | None
    """`None` while it is in question."""
    pressure_kind: PressureKind | None = None
    sign: float = 1.0
    offset: float = 0.0
    """With `sign`, it turns the file's number into a signed gauge pressure."""


def own_name(heading: Heading, index: int) -> tuple[str, str]:
    """A header as a channel's name and unit."""
    name, unit = heading.name[:150], heading.unit.strip("[]()")
    if not unit:
        bracketed = name.endswith(("]", ")", "）"))
        parted = [one for one in splits(name) if one.marked and one.name.strip() and (bracketed or is_unit(one.unit))]
        name, unit = (parted[-1 if bracketed else 0][:2]) if parted else (name, "")
    return _as_name(name) or f"column {index + 1}", "" if says_no_unit(unit) else _as_unit(unit)


def map_columns(reading: Reading, recogniser: Recogniser, times: Collection[int | None]) -> list[LogColumn]:
    """A column of numbers that nothing else claims is kept as a further channel, so that no value is lost."""
    table = reading.table
    chosen = {choice.index: choice for choice in reading.choices.columns}
    chosen |= {index: ColumnChoice(index=index, name=None) for index in times if index is not None}
    found = match_columns(table, recogniser, list(chosen.values()))
    matches = {index: one for index, one in found.items() if one.target.numeric}
    settled = settle_columns(table, matches, {}, reading.findings)
    columns = []
    for index, heading in enumerate(table.headings):
        choice = chosen.get(index)
        name, unit = own_name(heading, index)
        if index in settled:
            columns.append(_known(reading, index, settled[index]))
        elif one := matches.get(index):
            columns.append(LogColumn(index, one.target.name, one.unit, one.pressure_kind))
        elif choice and (given := _as_name(choice.name or "")):
            columns.append(LogColumn(index, given, unit if choice.unit is None else _as_unit(choice.unit)))
        elif choice is None and _holds_numbers(reading, index):
            columns.append(LogColumn(index, name, unit))
    _check_names(reading, [one for one in columns if one.index not in matches])
    return columns


def _known(reading: Reading, index: int, found: Match) -> LogColumn:
    """The conversion of pressures is the readings' own, measured at 0 and 1."""
    numbers = (parse_number(line.at(index)) for line in reading.lines)
    least = min((number.with_point or number.with_comma or 0.0 for number in numbers if number), default=0.0)
    probe = to_gauge(reading, index, found, {0: 0.0, 1: 1.0, 2: least}) or {0: 0.0, 1: 1.0}
    kind = found.pressure_kind if found.target.dimension == "pressure" else None
    return LogColumn(index, found.target.name, found.unit or "", kind, round(probe[1] - probe[0]), probe[0])


def _holds_numbers(reading: Reading, index: int) -> bool:
    """A named column that is empty so far may still fill further down."""
    cells = [cell for line in reading.lines[:_SAMPLE] if (cell := line.at(index)) != "" and not is_placeholder(cell)]
    if not cells:
        return bool(reading.table.headings[index].text) and not re.search(
            r"comment|remark|note|event|примеч|коммент|备注", reading.table.headings[index].text, re.IGNORECASE
        )
    return 2 * sum(parse_number(cell) is not None for cell in cells) >= len(cells)


def _check_names(reading: Reading, further: list[LogColumn]) -> None:
    claims = defaultdict(list)
    for column in further:
        claims[column.name].append(column.index)
    for name, indexes in claims.items():
        if len(indexes) > 1:
            headers = listed([column_name(reading.table, index) for index in indexes])
            what = message("file.claimed_twice", headers=headers, label=name)
            reading.findings.add(Finding(what, None, indexes[1], "columns"))


def _as_name(text: str) -> str:
    return " ".join(_NOT_IN_A_NAME.sub(" ", text).split()).lstrip(".- ")[:_LONGEST_NAME].strip()


def _as_unit(text: str) -> str:
    return "".join(filter(str.isprintable, text)).strip()[:_LONGEST_UNIT]
