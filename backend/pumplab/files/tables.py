"""The one reader: a file, and the columns wanted from it, to rows of values."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from itertools import chain

from pumplab.calc.messages import message
from pumplab.files.body import reading_lines
from pumplab.files.findings import Finding, Findings, column_name, listed
from pumplab.files.grid import Line, as_text, quoted
from pumplab.files.headers import Match, Recogniser
from pumplab.files.layout import Table, find_tables
from pumplab.files.limits import MAX_ROWS, refusal
from pumplab.files.mapping import match_columns, settle_columns
from pumplab.files.quantities import Reading
from pumplab.files.rows import Row, read_rows
from pumplab.files.source import Source, read_source
from pumplab.files.views import ImportChoices
from pumplab.presentation.views import CellValue


@dataclass(slots=True)
class Import:
    source: Source
    table: Table
    table_names: list[str]
    findings: Findings
    matches: dict[int, Match] = field(default_factory=dict)
    """By position, with those that are still in question."""
    lines: list[Line] = field(default_factory=list)
    """The line of each row."""
    rows: list[Row] = field(default_factory=list)
    units: dict[str, str] = field(default_factory=dict)
    originals: dict[str, list[CellValue]] = field(default_factory=dict)


def read_table(
    data: bytes,
    recogniser: Recogniser,
    choices: ImportChoices,
    units: Mapping[str, str],
    lines_of: Callable[[Table, Mapping[int, Match], Findings], list[Line]] = reading_lines,
) -> Import:
    """`units` serves, by column name, where the file gives none. Raises only if the file holds no table at all."""
    source, findings = read_source(data, choices.encoding), Findings()
    tables = [table for grid in source.grids if grid.lines for table in find_tables(grid, recogniser)]
    table = choose_table(tables, choices.sheet, findings)
    result = Import(source, table, [other.name for other in tables if other.name], findings)
    _check_choices(table, recogniser, choices, findings)
    matches = match_columns(table, recogniser, choices.columns)
    settled = settle_columns(table, matches, units, findings)
    result.matches = matches | settled
    result.units = {found.target.name: found.unit for found in settled.values() if found.unit}
    if not matches:
        result.lines = table.body
        known = listed(list(recogniser.targets))
        findings.add(Finding(message("file.nothing_recognised", known=known), settled_by="columns"))
        _check_encoding(result)
        return result
    result.lines = lines_of(table, result.matches, findings)
    if len(result.lines) > MAX_ROWS:
        raise refusal("too_many_rows", limit=MAX_ROWS)
    if not result.lines:
        findings.add(Finding(message("file.no_rows")))
    labels = frozenset(index for index, found in matches.items() if not found.target.numeric)
    result.rows, result.originals = read_rows(Reading(table, result.lines, labels, choices, findings), settled)
    _account_for_the_rest(result, recogniser)
    _check_encoding(result)
    return result


def choose_table(tables: list[Table], wanted: str | None, findings: Findings) -> Table:
    """The table that was asked for; else the only one with readings. Between several it does not guess."""
    names = listed([table.name for table in tables])
    if wanted and (len(tables) > 1 or tables[0].name):
        exact = [table for table in tables if wanted in (table.name, table.grid.name)]
        name = wanted.strip().casefold()
        named = exact or [table for table in tables if name in (table.name.casefold(), table.grid.name.casefold())]
        if not named:
            findings.add(Finding(message("file.no_such_sheet", sheet=quoted(wanted), sheets=names), settled_by="sheet"))
            return _best(tables)
        tables = named
    shown = [table for table in tables if not table.grid.hidden] or tables
    best = _best(shown)
    rivals = [table for table in shown if table is best or _is_rival(table, best)]
    if len(rivals) > 1:
        sheets = listed([table.name for table in rivals])
        findings.add(Finding(message("file.several_tables", sheets=sheets), settled_by="sheet"))
    elif len(tables) > 1:
        findings.note("sheet", sheet=best.name, others=listed([table.name for table in tables if table is not best]))
    return best


def _best(tables: list[Table]) -> Table:
    return max(tables, key=lambda table: (bool(table.body), table.recognised, min(len(table.body), 2)))


def _is_rival(table: Table, best: Table) -> bool:
    """A single line under fewer known headers is a block of details, such as the pump's ratings."""
    if len(table.body) < 2 <= len(best.body) and table.recognised < best.recognised:
        return False
    return bool(table.body) and table.recognised >= min(2, best.recognised)


def _check_choices(table: Table, recogniser: Recogniser, choices: ImportChoices, findings: Findings) -> None:
    for choice in choices.columns:
        if not 0 <= choice.index < len(table.headings):
            findings.add(Finding(message("file.no_such_column", number=choice.index + 1), settled_by="columns"))
    for name in {*(choice.name for choice in choices.columns), *recogniser.mapped.values()}:
        if name and name not in recogniser.targets:
            what = message("file.unknown_name", name=quoted(name), known=list(recogniser.targets))
            findings.add(Finding(what, settled_by="columns"))


def _account_for_the_rest(result: Import, recogniser: Recogniser) -> None:
    """Notes for all that was in the file and is not in the rows."""
    table, findings = result.table, result.findings
    if table.above and not table.across:
        text = quoted(" ".join(dict.fromkeys(map(as_text, table.above[0].filled()))))
        findings.note("above", count=len(table.above), text=text)
    if table.across:
        findings.note("across")
    unused = [
        column_name(table, index)
        for index, heading in enumerate(table.headings)
        if index not in result.matches and (str(heading) or any(line.at(index) != "" for line in result.lines))
    ]
    if unused:
        findings.note("unused", columns=listed(unused))
    used = {recogniser.position(index) or recogniser.mapped_as(heading) for index, heading in enumerate(table.headings)}
    if absent := [quoted(header) for header in recogniser.mapped if header not in used]:
        findings.note("mapped_absent", headers=listed(absent))


def _check_encoding(result: Import) -> None:
    """A doubtful encoding matters if it reaches the rows, or may be why a header was not understood."""
    decoded, findings = result.source.decoded, result.findings
    if decoded and decoded.inferred:
        headers = map(str, result.table.headings if findings.problems else ())
        texts = chain(headers, (value for row in result.rows for value in row.values() if isinstance(value, str)))
        if decoded.doubtful and (garbled := next((text for text in texts if not text.isascii()), None)):
            findings.add(Finding(message("file.doubtful_encoding", text=quoted(garbled)), settled_by="encoding"))
        else:
            findings.note("encoding", encoding=decoded.encoding)
