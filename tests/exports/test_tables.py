"""Spreadsheets, without a database. Files are read back by `csv` and calamine, which did not write them."""

import csv
import io
import math
import random
import zipfile
from datetime import date, datetime
from zoneinfo import ZoneInfo

import pytest
from python_calamine import CalamineWorkbook

from pumplab.calc.catalogue import procedure, procedures
from pumplab.calc.evaluate import evaluate
from pumplab.calc.units import parse_unit
from pumplab.exports.readings import readings_table
from pumplab.exports.results import result_tables
from pumplab.files.readings import preview_readings
from pumplab.files.spreadsheet import Table, write
from pumplab.files.views import ImportChoices
from pumplab.platform.languages import LANGUAGES
from pumplab.presentation.display import Display
from pumplab.presentation.document import evaluation_document
from pumplab.presentation.sheet import build_sheet
from pumplab.validation.worked_cases import shipped_cases

RECORDS = {case.name: data["record"] for case in shipped_cases() if "refused" not in (data := case.read())}
ONE_OF_EACH = {record["procedure"]: record for record in RECORDS.values()}
FORMULAS = ["=1+1", "+7 495", "-5", "@SUM(A1)", "\t=1", "\r=1", " =1", "＝1"]
REMARKS = ["=A1", "- шум; стук", "'=as typed", '流量, "稳定"', "@ 50 Hz", "two\nlines"]


def sheets(content):
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def test_text_stays_text_and_numbers_keep_every_digit():
    moment = datetime(2026, 3, 29, 2, 30, tzinfo=ZoneInfo("Asia/Shanghai"))
    row = [-5, 0.1 + 0.2, -1.125, 1e-9, date(2026, 3, 4), moment, None, "<r>流量 & напор</r>", *FORMULAS]
    table = Table("Q/H: [all]", ["=header", *"x" * (len(row) - 1)], [row])

    book = write([table, table], "xlsx")
    assert list(sheets(book)) == ["Q H all", "Q H all 2"]
    assert sheets(book)["Q H all"][1] == [*row[:5], moment.replace(tzinfo=None), "", *row[7:]]
    assert b"<f>" not in zipfile.ZipFile(io.BytesIO(book)).read("xl/worksheets/sheet1.xml")

    for language, separator, sign in (("en", ",", "."), ("zh", ",", "."), ("ru", ";", ",")):
        text = write([table], "csv", language).decode()
        headers, cells = csv.reader(io.StringIO(text, newline=""), delimiter=separator)
        assert headers[0] == "\ufeff'=header"
        assert cells[:4] == ["-5", f"0{sign}30000000000000004", f"-1{sign}1250", "1e-09"]
        assert cells[4:] == ["2026-03-04", "2026-03-29 02:30:00", "", row[7], *(f"'{one}" for one in FORMULAS)]


def imported_again(procedure_id, units, rows, kind, language):
    content = write([readings_table(procedure(procedure_id), units, rows, language)], kind, language)
    preview = preview_readings(content, f"readings.{kind}", procedure_id, ImportChoices())
    assert [problem.text for problem in preview.problems] == [], (procedure_id, kind, language)
    return preview


def test_every_worked_cases_readings_import_again_unchanged():
    assert set(ONE_OF_EACH) == set(procedures())
    chance = random.Random(8)
    for name, record in RECORDS.items():
        declared, units = procedure(record["procedure"]), record["readings"]["units"]
        columns = {column.name: column for column in declared.columns}
        rows = [{k: v for k, v in row.items() if v not in (None, "")} for row in record["readings"]["rows"][:12]]
        for row in rows:
            for key, value in row.items():
                if key in columns and columns[key].kind == "datetime":
                    row[key] = datetime.fromisoformat(value).isoformat()
                elif key in columns and columns[key].kind == "text" and key != "point":
                    row[key] = str(value)
                elif isinstance(value, float) and value and chance.random() < 0.3:
                    row[key] = math.nextafter(value, 0)  # Needs all 17 figures.
            if "remark" in columns and chance.random() < 0.3:
                row["remark"] = chance.choice(REMARKS)
            if declared.may_exclude_rows and chance.random() < 0.2:
                row["excluded"] = chance.choice(REMARKS)
        used = {key for row in rows for key in row if key in units}
        ways = [("csv", language) for language in LANGUAGES] + [("xlsx", chance.choice(LANGUAGES))]
        for kind, language in ways if record is ONE_OF_EACH[declared.id] else [chance.choice(ways)]:
            back = imported_again(declared.id, units, rows, kind, language)
            assert back.rows == rows, (name, language)
            assert back.units == {key: parse_unit(units[key], columns[key].dimension).symbol for key in used}


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_column_is_recognised_by_its_exported_header_and_no_exclusion_is_lost(language):
    for declared in procedures().values():
        record = ONE_OF_EACH[declared.id]["readings"]
        units = {column.name: column.unit for column in declared.columns}
        row = {column.name: next(iter(column.choices), 1) for column in declared.columns}
        content = write([readings_table(declared, units, [row, row], language)], "csv", language)
        found = preview_readings(content, "all.csv", declared.id, ImportChoices()).columns
        assert [column.name for column in found] == list(row), declared.id

        if declared.may_exclude_rows:
            rows = [record["rows"][0] | {"excluded": reason} for reason in ("-", "no", "0", "n/a", "#REF!", "нет")]
            back = imported_again(declared.id, record["units"], rows, "csv", language).rows
            assert [bool(one.get("excluded")) for one in back] == [True] * len(rows)


def test_results_are_the_screens_tables_with_unrounded_numbers():
    for index, record in enumerate(ONE_OF_EACH.values()):
        language, units = LANGUAGES[index % 3], ("standard", "si", "mkgss", "us")[index % 4]
        document = evaluation_document(evaluate(record))
        sheet = build_sheet(record, document, language, units)
        tables = result_tables(record, document, sheet, Display(language, units, document["units"]))
        assert len(sheets(write(list(tables.values()), "xlsx"))) == len(tables)
        assert len(tables["checks"].rows) == len(sheet.checks)
        for shown in sheet.tables:
            table = tables[shown.id]
            for column, heading in enumerate(shown.headings):
                at = table.headers.index(f"{heading.label} [{heading.unit}]" if heading.unit else heading.label)
                for line, row in zip(shown.rows, table.rows, strict=True):
                    if heading.numeric and isinstance(row[at], float):
                        texts = line[column].text.replace(",", ".").replace("−", "-").split(" ± ")
                        for text, value in zip(texts, row[at:], strict=False):
                            places = len(text.partition(".")[2]) or len(text.rstrip("0")) - len(text)
                            assert value == pytest.approx(float(text), abs=0.51 * 10**-places), (shown.id, heading)
