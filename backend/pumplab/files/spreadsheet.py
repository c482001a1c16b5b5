"""Writes tables as CSV or XLSX. Numbers stay numbers, to their last digit, and text never becomes a formula."""

import csv
import io
import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import Any, Literal, TypeAlias

from pumplab.files.limits import refusal
from pumplab.platform.languages import Language

Format: TypeAlias = Literal["csv", "xlsx"]
Datum: TypeAlias = str | int | float | Decimal | date | datetime | None
"""A `datetime` is written as its own clock shows it, so put it in the laboratory's zone first."""

MEDIA_TYPES: dict[Format, str] = {
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}

_FORMULA = re.compile(r"'*(?:[\t\r\n]|\s*[=+\-@＝＋－＠])")
_LIKE_THOUSANDS = re.compile(r"-?[1-9][0-9]{0,2}\.[0-9]{3}")
_NOT_IN_SHEET_NAMES = re.compile(r"[\[\]:*?/\\'\x00-\x1f]")
_LONGEST_SHEET_NAME = 31
_WIDEST_COLUMN = 60


@dataclass(frozen=True)
class Table:
    name: str
    headers: Sequence[str]
    rows: Iterable[Sequence[Datum]]
    """Read once."""


def heading(label: str, unit: str = "") -> str:
    """A column's header. `unit` is as people print it: see `unit_label`."""
    return f"{label} [{unit}]" if unit else label


def inert(text: str) -> str:
    """Text for a CSV cell. An apostrophe goes before what a spreadsheet would take for a formula."""
    return f"'{text}" if _FORMULA.match(text) else text


def revived(text: str) -> str:
    """Undoes `inert`."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def write(tables: Sequence[Table], kind: Format, language: Language = "en") -> bytes:
    return to_csv(tables, language) if kind == "csv" else to_xlsx(tables)


def to_csv(tables: Sequence[Table], language: Language = "en") -> bytes:
    """UTF-8 with its mark; in Russian with semicolons and decimal commas. Several tables each stand under a name."""
    separator, decimal = (";", ",") if language == "ru" else (",", ".")
    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator)
    for index, table in enumerate(tables):
        if len(tables) > 1:
            writer.writerows([[], [inert(table.name)]] if index else [[inert(table.name)]])
        writer.writerow(map(inert, table.headers))
        writer.writerows([_csv_cell(datum, decimal) for datum in row] for row in table.rows)
    return text.getvalue().encode("utf-8-sig")


def _csv_cell(datum: Datum, decimal: str) -> str:
    if datum is None:
        return ""
    if isinstance(datum, str):
        return inert(datum)
    if isinstance(datum, datetime):
        return datum.replace(tzinfo=None).isoformat(" ", "seconds")
    if isinstance(datum, date):
        return datum.isoformat()
    if not math.isfinite(datum):
        return _not_finite(datum)
    digits = str(datum).removesuffix(".0")
    # Some would read 1.125 as over a thousand. Nobody reads 1.1250 so.
    return (f"{digits}0" if _LIKE_THOUSANDS.fullmatch(digits) else digits).replace(".", decimal)


def _not_finite(number: float | Decimal) -> str:
    return "NaN" if math.isnan(number) else "∞" if number > 0 else "−∞"


class _Exact(float):
    """XlsxWriter formats a number to 16 figures, and a double needs up to 17."""

    def __format__(self, _: str) -> str:
        return repr(float(self)).removesuffix(".0").upper()


def to_xlsx(tables: Sequence[Table]) -> bytes:
    """A sheet for each table, with its header fixed in view."""
    import xlsxwriter  # Here, since the reader needs only `revived`.

    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"constant_memory": True, "remove_timezone": True}) as book:
        looks = {
            "header": book.add_format({"bold": True, "bottom": 1, "text_wrap": True, "valign": "top"}),
            "formula": book.add_format({"quote_prefix": True}),  # Stays text even when someone edits the cell.
            "date": book.add_format({"num_format": "yyyy-mm-dd", "align": "left"}),
            "time": book.add_format({"num_format": "yyyy-mm-dd hh:mm:ss", "align": "left"}),
        }
        taken: set[str] = set()
        for table in tables:
            _fill(book.add_worksheet(_sheet_name(table.name, taken)), table, looks)
    return file.getvalue()


def _fill(sheet: Any, table: Table, looks: dict[str, Any]) -> None:
    widths = {column: min(_width(header) + 2, 24) for column, header in enumerate(table.headers)}
    for column, header in enumerate(table.headers):
        _write_text(sheet, 0, column, header, looks["header"])
    line = 0
    for line, row in enumerate(table.rows, 1):
        if line >= sheet.xls_rowmax:  # XlsxWriter would drop the row without a word.
            raise refusal("too_many_rows", limit=sheet.xls_rowmax - 1)
        for column, datum in enumerate(row):
            if datum is not None and datum != "":
                widths[column] = max(widths.get(column, 0), _write_cell(sheet, line, column, datum, looks))
    for column, width in widths.items():
        sheet.set_column(column, column, min(width + 2, _WIDEST_COLUMN))
    sheet.freeze_panes(1, 0)
    if line and table.headers:
        sheet.autofilter(0, 0, line, len(table.headers) - 1)


def _write_cell(sheet: Any, line: int, column: int, datum: str | float | Decimal | date, looks: dict[str, Any]) -> int:
    """Returns the width that the cell needs."""
    if isinstance(datum, date):
        timed = isinstance(datum, datetime)
        sheet.write_datetime(line, column, datum, looks["time" if timed else "date"])
        return 19 if timed else 10
    if not isinstance(datum, str) and math.isfinite(datum):
        sheet.write_number(line, column, _Exact(datum))
        return 10
    text = datum if isinstance(datum, str) else _not_finite(datum)
    _write_text(sheet, line, column, text, looks["formula"] if _FORMULA.match(text) else None)
    return _width(text[:_WIDEST_COLUMN])


def _write_text(sheet: Any, line: int, column: int, text: str, look: Any) -> None:
    if len(text) > sheet.xls_strmax:
        text = text[: sheet.xls_strmax - 1] + "…"
    sheet.write_string(line, column, text, look)


def _width(text: str) -> int:
    return len(text) if text.isascii() else sum(1 + (unicodedata.east_asian_width(one) in "WF") for one in text)


def _sheet_name(wanted: str, taken: set[str]) -> str:
    plain = " ".join(_NOT_IN_SHEET_NAMES.sub(" ", wanted).split()) or "1"
    name, count = plain[:_LONGEST_SHEET_NAME], 1
    while name.lower() in taken:
        count += 1
        name = f"{plain[: _LONGEST_SHEET_NAME - 5]} {count}"
    taken.add(name.lower())
    return name
