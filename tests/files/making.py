"""Makes the files that these tests read. All data is invented, and every expected value is what was written."""

import io
import zipfile
from xml.sax.saxutils import escape

import xlsxwriter
import xlwt

from pumplab.calc import columns as c
from pumplab.calc.declaration import Procedure
from pumplab.calc.fields import Column
from pumplab.files.headers import Recogniser
from pumplab.files.tables import read_table
from pumplab.files.targets import Target, targets_of
from pumplab.files.views import ImportChoices
from pumplab.platform.languages import LANGUAGES, say

BENCH = Procedure(
    id="bench",
    standard="",
    clauses="",
    evaluate=print,
    readings=(
        *(c.POINT, c.FLOW_METHODS, c.SPEED_METHODS, c.PRESSURE_METHODS_WITH_CELL, c.POWER_METHODS),
        *(*c.TEMPERATURES, c.STROKE, c.REMARK, c.NORMAL, Column("taken_at", kind="datetime")),
    ),
)
SERIES = Target(
    "series", "choice", "Series", ("Series",), choices={"rising": ("Going up", "上升", "Подъём"), "falling": ()}
)

HEADER = ["Point", "Flow [m3/h]", "Inlet pressure [kPa]", "Outlet pressure [kPa]", "Speed [rpm]"]
VALUES = [[1, 12.5, -20.5, 1310.25, 1450], [2, 18.25, -24.0, 980.5, 1448], [3, 24.0, -31.75, 640.0, 1446]]
UNITS = {"flow": "m3/h", "inlet_pressure": "kPa", "outlet_pressure": "kPa", "speed": "rpm"}
ROWS = [dict(zip(["point", *UNITS], values, strict=True)) for values in VALUES]


def read(content, *, mapped=None, units=None, **choices):
    data = content.encode() if isinstance(content, str) else content
    recogniser = Recogniser([*targets_of(BENCH), SERIES], mapped)
    result = read_table(data, recogniser, ImportChoices(**choices), units or {})
    for language in LANGUAGES:
        for message in (*result.findings.notes, *(found.message for found in result.findings.problems)):
            assert say(message, language)
    return result


def clean_read(content, **options):
    result = read(content, **options)
    assert problems(result) == []
    return result


def problems(result):
    return [say(found.message) for found in result.findings.problems]


def questions(result):
    return [found.settled_by for found in result.findings.problems]


def notes(result):
    return " ".join(map(say, result.findings.notes))


def column(result, name):
    return [row.get(name) for row in result.rows]


def text(lines, separator=",", decimal="."):
    def cell(value):
        word = value if isinstance(value, str) else str(value).replace(".", decimal)
        return f'"{word}"' if separator in word or "\n" in word else word

    return "".join(separator.join(map(cell, line)) + "\n" for line in lines)


def xlsx(sheets, finish=None):
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True, "default_date_format": "dd/mm/yy hh:mm"}) as book:
        for name, lines in sheets.items():
            sheet = book.add_worksheet(name)
            for number, line in enumerate(lines):
                sheet.write_row(number, 0, line)
        if finish:
            finish(book, sheet)
    return out.getvalue()


def xls(sheets):
    book, out = xlwt.Workbook(), io.BytesIO()
    for name, lines in sheets.items():
        sheet = book.add_sheet(name)
        for number, line in enumerate(lines):
            for index, value in enumerate(line):
                sheet.write(number, index, value)
    book.save(out)
    return out.getvalue()


def ods(sheets):
    """A cell that starts with `<` is written as it is."""

    def cell(value):
        if not isinstance(value, str):
            return f'<table:table-cell office:value-type="float" office:value="{value}"/>'
        if value.startswith("<"):
            return value
        return f'<table:table-cell office:value-type="string"><text:p>{escape(value)}</text:p></table:table-cell>'

    tables = "".join(
        f'<table:table table:name="{name}">'
        + "".join(f"<table:table-row>{''.join(map(cell, line))}</table:table-row>" for line in lines)
        + "</table:table>"
        for name, lines in sheets.items()
    )
    spaces = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text"))
    body = f"<office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body>"
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", f"<office:document-content {spaces}>{body}</office:document-content>")
    return out.getvalue()
