"""A stored evaluation as tables of unrounded numbers, in the units that the screen shows."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from typing import Any

from pumplab.calc import catalogue
from pumplab.calc.corrections import NO_UNIT
from pumplab.calc.messages import Measure, Message, load, message
from pumplab.calc.units import DIMENSIONS, parse_unit
from pumplab.files.spreadsheet import Datum, Table, heading
from pumplab.platform.languages import say, unit_label
from pumplab.presentation.display import Display
from pumplab.presentation.tables import plain_text
from pumplab.presentation.views import Sheet

Stored = Mapping[str, Any]
Series = tuple[str, Sequence[Datum]]
"""A column under its header."""


def result_tables(record: Stored, document: Stored, sheet: Sheet, display: Display) -> dict[str, Table]:
    """By the ids that the sheet gives them, with `results`, `checks` and `budgets`. Empty ones are left out."""
    made = {
        "results": key_results(document, display),
        **{table["id"]: computed_table(table, document["points"], display) for table in document["tables"]},
        "corrected_readings": _corrected(record, document, display),
        "checks": _checks(document, sheet, display),
        "budgets": _budgets(document, sheet, display),
    }
    return {name: table for name, table in made.items() if table.rows}


def headers(display: Display, *names: str) -> list[str]:
    return [say(f"export.column.{name}", display.language) for name in names]


def key_results(document: Stored, display: Display) -> Table:
    rows = []
    for fact in document["facts"]:
        value, uncertainty = load(fact["value"]), load(fact["uncertainty"])
        cells = _measured(value, uncertainty, display)
        if cells[0] is None and value is not None:
            plain = isinstance(value, int | float) and not isinstance(value, bool)
            cells[0] = fact["value"] if plain else plain_text(fact["value"], {"kind": "text"}, display)
        rows.append([display.words(fact["label"]), *cells, _zone(fact["zone"], display)])
    titles = headers(display, "quantity", "value", "uncertainty", "unit", "zone")
    return Table(display.label("sheet.group.results"), titles, rows)


def computed_table(table: Stored, points: Sequence[Stored], display: Display) -> Table:
    """What the screen puts into a cell beside its number (uncertainty, zone, doubt) gets a column of its own."""
    columns: list[Series] = []
    for index, field in enumerate(table["columns"]):
        if table["rows"] is None:
            columns += _of_points(field, points, display)
        else:
            columns.append(_series(field, [row[index] for row in table["rows"]], display))
    if table["rows"] is None:
        marks = [display.label("sheet.yes") if point.get("suspect") else None for point in points]
        columns.append((display.label("export.column.suspect"), marks))
    return _of_columns(display.words(table["title"]), columns)


def _of_columns(title: str, columns: Sequence[Series]) -> Table:
    known = [(header, cells) for header, cells in columns if any(cell is not None for cell in cells)]
    return Table(title, [header for header, _ in known], list(zip(*(cells for _, cells in known), strict=True)))


def _series(field: Stored, values: list[Any], display: Display) -> Series:
    unit = str(display.zone) if field["kind"] == "datetime" else unit_label(display.unit_of(field), display.language)
    return heading(display.label(field["label"]), unit), [_datum(value, field, display) for value in values]


def _of_points(field: Stored, points: Sequence[Stored], display: Display) -> Iterator[Series]:
    name, label, symbol = field["name"], display.label(field["label"]), display.unit_of(field)
    yield _series(field, [point.get(name) for point in points], display)
    factor = DIMENSIONS[field["dimension"]].units[symbol].factor if field["dimension"] else 1.0
    pairs = [(point.get(name), point["uncertainty"].get(name)) for point in points]
    spreads = [None if value is None or part is None else abs(value) * part / 100 / factor for value, part in pairs]
    title = say(message("export.column.uncertainty_of", quantity=label), display.language)
    yield heading(title, unit_label(symbol, display.language)), spreads
    title = say(message("export.column.zone_of", quantity=label), display.language)
    yield title, [_zone(point["zones"].get(name), display) for point in points]


def _datum(value: Any, field: Stored, display: Display) -> Datum:
    if value is None or value == "":
        return None
    if field["kind"] == "datetime":
        moment = (
            datetime.fromisoformat(value) if isinstance(value, str) else datetime.fromtimestamp(value, display.zone)
        )
        return moment.astimezone(display.zone) if moment.tzinfo else moment
    if isinstance(value, int | float) and not isinstance(value, bool) and field["kind"] not in ("choice", "boolean"):
        return display.numbers([value], field)[0]
    return plain_text(value, field, display)


def _measured(value: Any, uncertainty: Any, display: Display) -> list[Datum]:
    """Value, uncertainty and unit; or three blanks, if it is no single measure."""
    if isinstance(value, Message) and value.code == "check.plus_minus":
        value, uncertainty = value.values["value"], value.values["uncertainty"]
    if not isinstance(value, Measure):
        return [None, None, None]
    shown = display.measure(value)
    spread = display.spread(uncertainty, shown) if isinstance(uncertainty, Measure) else None
    return [shown.value, spread, unit_label(shown.unit, display.language)]


def _zone(zone: str | None, display: Display) -> str | None:
    return zone and display.label(f"sheet.zone.{zone}")


def _corrected(record: Stored, document: Stored, display: Display) -> Table:
    stored, section = document.get("corrections") or {"corrected": {}}, record["readings"]
    columns: list[Series] = [(display.label("sheet.row"), stored["rows"])] if stored["corrected"] else []
    for column in catalogue.procedure(document["procedure"]).columns:
        if (values := stored["corrected"].get(column.name)) is None:
            continue
        unit = parse_unit(section["units"][column.name], column.dimension) if column.dimension else NO_UNIT
        for kind, cells in (
            ("raw", [section["rows"][row - 1].get(column.name) for row in stored["rows"]]),
            ("corrected", [None if value is None else unit.from_fixed(value) for value in values]),
        ):
            label = say(message(f"correction.table.{kind}", quantity=display.label(column.label)), display.language)
            columns.append((heading(label, unit_label(unit.symbol, display.language)), cells))
    return _of_columns(display.label("correction.table.title"), columns)


def _checks(document: Stored, sheet: Sheet, display: Display) -> Table:
    rows = [
        [
            check.clause,
            display.label(f"export.kind.{check.kind}"),
            check.subject,
            display.label(f"sheet.status.{check.status}"),
            _zone(check.zone, display),
            check.found,
            check.required,
            *_measured(load(stored["found"]), None, display),
            check.advice,
        ]
        for check, stored in zip(sheet.checks, document["checks"], strict=True)
    ]
    names = ("clause", "kind", "check", "status", "zone", "found", "required", "value", "uncertainty", "unit", "advice")
    return Table(display.label("sheet.group.checks"), headers(display, *names), rows)


def _budgets(document: Stored, sheet: Sheet, display: Display) -> Table:
    rows: list[list[Datum]] = []
    for stored, shown in zip(document["budgets"], sheet.budgets, strict=True):
        about: list[Datum] = [shown.point, shown.quantity]
        decisive = display.label("sheet.yes") if shown.decisive else None
        for line in stored["lines"]:
            code = "sheet.budget.random" if line["random"] else "sheet.text"
            source = say(message(code, text=display.label(line["source"])), display.language)
            unstated: list[Datum] = [display.label("sheet.budget.unstated"), None, None]
            size = _size(line["size"], line["percent"], display) if line["stated"] else unstated
            rows.append([*about, source, *size, line["sensitivity"], line["share"], decisive])
        total = _size(stored["total"], stored["percent"], display)
        rows.append([*about, display.label("export.combined"), *total, None, None, decisive])
    names = ("point", "quantity", "source", "uncertainty", "unit", "relative", "sensitivity", "share", "decisive")
    return Table(display.label("export.budgets"), headers(display, *names), rows)


def _size(absolute: Stored | None, percent: float | None, display: Display) -> list[Datum]:
    value, _, unit = _measured(absolute and Measure(absolute["value"], absolute["unit"]), None, display)
    return [value, unit, percent]
