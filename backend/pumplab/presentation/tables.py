"""The tables of a stored evaluation."""

from collections.abc import Mapping, Sequence
from typing import Any

from pumplab.calc.fields import NUMERIC_KINDS
from pumplab.calc.units import DIMENSIONS
from pumplab.platform.languages import format_number, unit_label
from pumplab.presentation.display import UNCERTAINTY_FIGURES, Display, aligned_decimals, decimals_for, exact, rounded
from pumplab.presentation.moments import moment_text
from pumplab.presentation.trace_keys import Keys
from pumplab.presentation.views import Cell, Heading, TableView

EMPTY = "—"
Stored = Mapping[str, Any]


def table_view(table: Stored, points: Sequence[Stored], display: Display, keys: Keys) -> TableView:
    """Leaves out the columns in which nothing is known."""
    headings: list[Heading] = []
    columns: list[list[Cell]] = []
    with_uncertainty = False
    for index, field in enumerate(table["columns"]):
        name = field["name"]
        of_points = table["rows"] is None
        values, percents = _column(table, points, index)
        if all(value is None for value in values):
            continue
        with_uncertainty = with_uncertainty or any(percents)
        texts = zip(_texts(values, percents, field, display), keys.of_column(table, index, len(values)), strict=True)
        cells = [Cell(text=text, trace=None if text == EMPTY else key) for text, key in texts]
        for cell, point in zip(cells, points if of_points else (), strict=False):
            cell.zone, cell.suspect = point["zones"].get(name), point.get("suspect", False) and not columns
        headings.append(heading(field, display, display.unit_of(field)))
        columns.append(cells)
    notes = [display.words(table["note"]), display.label("sheet.table.plus_minus") if with_uncertainty else ""]
    rows = [list(row) for row in zip(*columns, strict=True)]
    title = display.words(table["title"])
    return TableView(id=table["id"], title=title, headings=headings, rows=rows, note=" ".join(filter(None, notes)))


def cell_text(table: Stored, points: Sequence[Stored], index: int, line: int, display: Display) -> str:
    return _texts(*_column(table, points, index), table["columns"][index], display)[line]


def _column(table: Stored, points: Sequence[Stored], index: int) -> tuple[list[Any], list[float | None]]:
    """Its values, and their uncertainties in %."""
    if table["rows"] is not None:
        return [row[index] for row in table["rows"]], [None] * len(table["rows"])
    name = table["columns"][index]["name"]
    return [point.get(name) for point in points], [point["uncertainty"].get(name) for point in points]


def heading(field: Stored, display: Display, unit: str) -> Heading:
    label, numeric = display.label(field["label"]), field["kind"] in NUMERIC_KINDS
    unit = str(display.zone) if field["kind"] == "datetime" else unit_label(unit, display.language)
    return Heading(label=label, symbol=field["symbol"], unit=unit, numeric=numeric)


def plain_text(value: Any, field: Stored, display: Display) -> str:
    """A cell that is not rounded."""
    if value is None or value == "":
        return EMPTY
    if field["kind"] == "boolean" or isinstance(value, bool):
        return display.label("sheet.yes" if value else "sheet.no")
    if field["kind"] == "choice" and isinstance(value, str | int | float):
        return display.label(f"{field['label']}.{str(value).removesuffix('.0')}")
    if field["kind"] == "datetime":
        return moment_text(value, display.zone, display.language)
    if isinstance(value, float):
        return exact(value, display.language)
    return str(value) if isinstance(value, str | int) else display.words(value)


def _texts(values: Sequence[Any], percents: Sequence[float | None], field: Stored, display: Display) -> list[str]:
    if field["kind"] not in ("quantity", "number") or not all(isinstance(v, int | float | None) for v in values):
        return [plain_text(value, field, display) for value in values]
    language, digits = display.language, field["digits"]
    shown = display.numbers(values, field)
    factor = DIMENSIONS[field["dimension"]].units[display.unit_of(field)].factor if field["dimension"] else 1.0
    decimals = digits if isinstance(digits, int) else aligned_decimals(value for value in shown if value is not None)
    texts = []
    for stored, value, percent in zip(values, shown, percents, strict=True):
        if value is None:
            texts.append(EMPTY)
        elif digits == "exact":
            texts.append(format_number(value, language))
        elif digits == "uncertainty":
            texts.append(format_number(value, language, decimals=decimals_for(value, UNCERTAINTY_FIGURES)))
        else:
            texts.append(rounded(value, abs(stored) * (percent or 0) / 100 / factor, language, decimals=decimals))
    return texts
