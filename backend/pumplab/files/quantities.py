"""A column of numbers: its decimal sign, units written in its cells, and pressures that are not signed gauge."""

from dataclasses import dataclass
from functools import cached_property

from pumplab.calc.messages import InputError, Measure, Message, message
from pumplab.calc.units import convert, parse_quantity
from pumplab.files.findings import Findings, column_name
from pumplab.files.grid import Cell, Line, quoted
from pumplab.files.headers import Match
from pumplab.files.layout import Table
from pumplab.files.numbers import DecimalSign, Number, decimal_signs, parse_number, split_unit
from pumplab.files.unit_text import read_unit
from pumplab.files.views import ImportChoices

_NEVER_GAUGE = ("barometric_pressure", "vapour_pressure", "differential_pressure")
_LINES_FOR_PROOF = 2000


@dataclass(frozen=True)
class Reading:
    """What every column of one table is read with."""

    table: Table
    lines: list[Line]
    labels: frozenset[int]
    """The columns that hold no numbers: point `1.2` says nothing of the decimal sign."""
    choices: ImportChoices
    findings: Findings

    @cached_property
    def decimal(self) -> DecimalSign | None:
        """The sign that the table as a whole proves."""
        lines = self.lines[:_LINES_FOR_PROOF]
        cells = (cell for line in lines for index, cell in enumerate(line.cells) if index not in self.labels)
        signs = decimal_signs(parse_number(split_unit(cell)[0]) for cell in cells)
        return signs.pop() if len(signs) == 1 else None


def read_numbers(reading: Reading, index: int, found: Match, cells: dict[int, Cell]) -> dict[int, float]:
    """`cells` are the filled ones, by their place in `reading.lines`."""
    numbers, units = {}, {}
    for row, cell in cells.items():
        if found.target.plus_minus and isinstance(cell, str):
            cell = cell.removeprefix("±").removeprefix("+/-").strip()
        number = parse_number(cell)
        if number is None and found.target.dimension:
            digits, written = split_unit(cell)
            unit = read_unit(written, found.target.dimension) if written else None
            if unit and unit.pressure_kind in (None, found.pressure_kind or "gauge"):
                number, units[row] = parse_number(digits), unit.symbol
        if number is None:
            reading.findings.about_cell(reading.table, reading.lines[row], index, _about("not_a_number", cell))
        else:
            numbers[row] = number
    values = _with_decimal_sign(reading, index, found, numbers, cells)
    for row in values.keys() & units.keys():
        values[row] = convert(values[row], units[row], found.unit or "", found.target.dimension or "")
    if found.target.dimension == "percent" and not units and _may_be_fractions(reading, found, values):
        reading.findings.about_column(reading.table, index, message("file.percent_or_fraction", name=found.target.name))
    return values


def _about(code: str, cell: Cell) -> Message:
    return message(f"file.{code}", text=quoted(cell))


def _with_decimal_sign(
    reading: Reading, index: int, found: Match, numbers: dict[int, Number], cells: dict[int, Cell]
) -> dict[int, float]:
    chosen = reading.choices.decimal
    values = {row: value for row, number in numbers.items() if (value := number.value(chosen)) is not None}
    open_rows = [row for row in numbers if row not in values]
    if not open_rows:
        return values
    table, findings = reading.table, reading.findings
    if chosen:
        for row in open_rows:
            what = message("file.other_decimal_sign", text=quoted(cells[row]), sign=chosen)
            findings.about_cell(table, reading.lines[row], index, what)
        return values
    proven = decimal_signs(numbers.values())
    decimal = reading.decimal if not proven else min(proven) if len(proven) == 1 else None
    if decimal is None and table.grid.separator == "," and not any("," in str(cells[row]) for row in numbers):
        decimal = "."
    sizes = [abs(value) for value in values.values()] or ([1000.0] if found.unit == "rpm" and not proven else [])
    least, most = min(sizes, default=0.0), max(sizes, default=0.0)
    grouped = None
    for row in open_rows:
        point, comma = numbers[row].with_point or 0.0, numbers[row].with_comma or 0.0
        value = point if decimal == "." else comma
        is_grouped = abs(value) > min(abs(point), abs(comma))
        # Far from the rest of its column, or as a speed of 1.45 rpm, it was likelier typed by the other convention.
        stray = 0 < most < abs(value) / 30 if is_grouped else not proven and least > 100 * abs(value)
        if decimal is None or stray:
            small, large = sorted((point, comma), key=abs)
            what = message("file.ambiguous_number", text=quoted(cells[row]), small=small, large=int(large))
            findings.about_cell(table, reading.lines[row], index, what, "decimal")
            break
        values[row] = value
        grouped = row if is_grouped and grouped is None else grouped
    else:
        if grouped is not None:
            where = column_name(table, index)
            findings.note("thousands", column=where, text=quoted(cells[grouped]), value=int(values[grouped]))
    return values


def _may_be_fractions(reading: Reading, found: Match, values: dict[int, float]) -> bool:
    """An XLS file does not tell us which cells show as percentages, and stores 50 % as 0.5."""
    small = bool(values) and 0 < max(map(abs, values.values())) <= 1
    return small and not reading.table.grid.tells_percentages and not found.unit_chosen


def to_gauge(reading: Reading, index: int, found: Match, values: dict[int, float]) -> dict[int, float]:
    """Signed gauge pressures, in the column's own unit. The column `inlet_vacuum` counts the other way."""
    table, findings, unit = reading.table, reading.findings, found.unit or ""
    if found.target.dimension != "pressure" or found.target.name in _NEVER_GAUGE:
        return values
    where = column_name(table, index)
    if found.target.name == "inlet_vacuum" and found.pressure_kind in (None, "vacuum"):
        return values
    sign = -1 if found.target.name == "inlet_vacuum" else 1
    if found.pressure_kind == "vacuum":
        if not found.kind_chosen and any(value < 0 for value in values.values()):
            findings.about_column(table, index, message("file.signed_vacuum", name=found.target.name, unit=unit))
            return {}
        findings.note("vacuum", column=where)
        return {row: 0.0 - value for row, value in values.items()}
    if found.pressure_kind == "absolute":
        barometer = _barometer(reading, index)
        if barometer is None:
            return {}
        offset = convert(barometer, "MPa", unit, "pressure")
        findings.note("absolute", column=where, barometer=Measure(offset, unit))
        return {row: float(f"{sign * (value - offset):.13g}") for row, value in values.items()}
    if unit.endswith("Hg"):
        findings.note("mercury", column=where)
    return values if sign > 0 else {row: 0.0 - value for row, value in values.items()}


def _barometer(reading: Reading, index: int) -> float | None:
    what = message("file.needs_barometer")
    if text := reading.choices.barometric_pressure:
        try:
            if 0.04 <= (barometer := parse_quantity(text, "pressure")) <= 0.12:
                return barometer
            what = message("file.bad_barometer", text=quoted(text))
        except InputError as error:
            what = error.problems[0].message
    reading.findings.about_column(reading.table, index, what, "barometric_pressure")
    return None
