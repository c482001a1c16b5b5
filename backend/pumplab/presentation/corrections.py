"""The corrections of a stored evaluation: what each was, and the readings before and after."""

from collections.abc import Mapping
from typing import Any

from pumplab.calc.corrections import NO_UNIT
from pumplab.calc.declaration import Procedure
from pumplab.calc.fields import Column
from pumplab.calc.messages import message
from pumplab.calc.units import parse_unit
from pumplab.platform.languages import format_number, say, unit_label
from pumplab.presentation.display import Display, aligned_decimals, exact
from pumplab.presentation.tables import EMPTY
from pumplab.presentation.views import Cell, Fact, FactGroup, Heading, TableView

Stored = Mapping[str, Any]
MOST_ROWS_SHOWN = 500


def correction_groups(document: Stored, display: Display) -> list[FactGroup]:
    used = document.get("corrections", {}).get("used", [])
    facts = [Fact(label=display.label(each["label"]), text=display.words(each["text"])) for each in used]
    return [FactGroup(id="corrections", title=display.label("correction.group"), facts=facts)] if facts else []


def correction_tables(record: Stored, procedure: Procedure, document: Stored, display: Display) -> list[TableView]:
    """Each corrected column beside its raw readings, in the unit in which it was read."""
    stored = document.get("corrections")
    if not stored or not stored["corrected"]:
        return []
    numbers, section = stored["rows"][:MOST_ROWS_SHOWN], record["readings"]
    marked = {(note["row"], note["column"]) for note in document["row_notes"]}
    headings, cells = [Heading(label=display.label("sheet.row"))], [[Cell(text=str(row)) for row in numbers]]
    for column in procedure.columns:
        if (values := stored["corrected"].get(column.name)) is None:
            continue
        unit = parse_unit(section["units"][column.name], column.dimension) if column.dimension else NO_UNIT
        raw = [section["rows"][row - 1].get(column.name) for row in numbers]
        after = [None if value is None else unit.from_fixed(value) for value in values[:MOST_ROWS_SHOWN]]
        decimals = aligned_decimals(value for value in after if value is not None) + 1
        headings += [_heading(kind, column, unit.symbol, display) for kind in ("raw", "corrected")]
        cells += [
            [
                Cell(
                    text=EMPTY if value in (None, "") else exact(value, display.language),
                    suspect=(row, column.name) in marked,
                )
                for row, value in zip(numbers, raw, strict=True)
            ],
            [
                Cell(text=EMPTY)
                if value is None
                else Cell(
                    text=format_number(value, display.language, decimals=decimals), trace=f"row.{row}.{column.name}"
                )
                for row, value in zip(numbers, after, strict=True)
            ],
        ]
    cut = message("correction.table.cut", shown=len(numbers), count=len(stored["rows"]))
    table = TableView(
        id="corrected_readings",
        title=display.label("correction.table.title"),
        headings=headings,
        rows=[list(row) for row in zip(*cells, strict=True)],
        note=say(cut, display.language) if len(numbers) < len(stored["rows"]) else "",
    )
    return [table]


def _heading(kind: str, column: Column, unit: str, display: Display) -> Heading:
    label = say(message(f"correction.table.{kind}", quantity=display.label(column.label)), display.language)
    return Heading(label=label, unit=unit_label(unit, display.language))
