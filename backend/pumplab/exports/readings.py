"""A test's readings as a table that the importer reads back as it was."""

from collections.abc import Mapping, Sequence
from typing import Any

from pumplab.calc.declaration import Procedure
from pumplab.calc.fields import Column
from pumplab.calc.messages import message
from pumplab.calc.units import parse_unit
from pumplab.files.cells import parse_boolean
from pumplab.files.numbers import is_placeholder
from pumplab.files.spreadsheet import Datum, Table, heading
from pumplab.files.targets import EXCLUDED
from pumplab.platform.languages import Language, say, unit_label


def readings_table(
    procedure: Procedure, units: Mapping[str, str], rows: Sequence[Mapping[str, Any]], language: Language
) -> Table:
    """`units` and `rows` are as a record holds them. Times keep their offsets, so they are text."""
    used = {name for row in rows for name, value in row.items() if value not in (None, "")}
    columns = [column for column in procedure.columns if column.name in used]
    headers = [_header(column, units, language) for column in columns]
    lines = [[_datum(row.get(column.name), column, language) for column in columns] for row in rows]
    if EXCLUDED in used:
        headers.append(say("file.excluded", language))
        for line, row in zip(lines, rows, strict=True):
            line.append(_exclusion(row.get(EXCLUDED), language))
    return Table(say("sheet.table.readings", language), headers, lines)


def _header(column: Column, units: Mapping[str, str], language: Language) -> str:
    symbol = parse_unit(units[column.name], column.dimension).symbol if column.dimension else ""
    return heading(say(column.words, language), unit_label(symbol, language))


def _datum(value: Any, column: Column, language: Language) -> Datum:
    if value is None or value == "":
        return None
    if isinstance(value, bool):
        return say("sheet.yes" if value else "sheet.no", language)
    if column.kind == "choice":
        return say(column.choice(str(value).removesuffix(".0")), language)
    if isinstance(value, int) or (isinstance(value, float) and column.kind != "text"):
        return value
    return str(value)


def _exclusion(reason: str | None, language: Language) -> str | None:
    """A reason such as `-` or `no` would be read as "not excluded"."""
    if reason and (is_placeholder(reason) or parse_boolean(reason) is False or reason.isspace()):
        return say(message("export.excluded", reason=reason), language)
    return reason
