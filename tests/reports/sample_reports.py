"""Fictional reports: of real evaluations, and of made-up sheets that strain the layout."""

import json
import subprocess
from dataclasses import replace
from datetime import date, datetime, timedelta, timezone
from importlib.resources import files

from pumplab.calc.evaluate import evaluate
from pumplab.presentation.document import evaluation_document
from pumplab.presentation.sheet import build_sheet
from pumplab.presentation.views import (
    Budget,
    BudgetLine,
    Cell,
    CheckView,
    Fact,
    FactGroup,
    Heading,
    RowNote,
    Sheet,
    TableView,
)
from pumplab.reports import content
from pumplab.reports.content import Act, AgreedDeviation, InstrumentUsed, Party, ReportContent
from tests.presentation import sample_charts
from tests.reports import sample_pictures

NOON = datetime(2026, 3, 12, 12, 30, tzinfo=timezone(timedelta(hours=8)))
HTML_NAME = '<img src="logo.png"><b>O\'Brien & Sons</b> {{ 7*7 }}'


def report(tests, language="en", **changes):
    plain = ReportContent(
        number="PL-2026-0042",
        signed=Act("Maria Example", NOON),
        language=language,
        laboratory=Party("Riverside Pump Test Laboratory", "12 Weir Lane, Exampleton"),
        accreditation="ISO/IEC 17025, certificate 0000 (fictional)",
        customer=Party("ООО «Пример-Насос»", "示例市 河滨路 8 号"),
        order="O-2026-017",
        customer_reference="PO 4471",
        pump_model="G-40",
        pump_maker="Example Pump Works",
        pump_serial="26-0311",
        received_on=date(2026, 3, 2),
        condition="New, undamaged",
        supersedes=None,
        supersede_reason="",
        tests=tests,
    )
    return replace(plain, **changes)


def section(sheet, number="T-2026-0101", **changes):
    instruments = [
        InstrumentUsed(
            channel,
            tag,
            name,
            "88213",
            f"C-25-{tag}",
            "Example Metrology",
            date(2025, 9, 1),
            date(2026, 8, 31),
            "0.5 %",
        )
        for channel, tag, name in [("Flow", "FT-01", "Gear flowmeter"), ("Speed", "ST-02", "Optical tachometer")]
    ]
    plain = content.TestSection(
        number=number,
        bench="Bench 2",
        first_reading_on=date(2026, 3, 9),
        last_reading_on=date(2026, 3, 10),
        tested_by=["李示例", "Иван Примеров"],
        approved=Act("Ruth Sample", NOON - timedelta(days=1)),
        sheet=sheet,
        instruments=instruments,
        deviations=[],
        record={},
        evaluation={"verdict": sheet.verdict},
    )
    return replace(plain, **changes)


def record(name):
    case = files("pumplab") / "validation/cases/computed" / f"{name}.json"
    return json.loads(case.read_text(encoding="utf-8"))["record"]


def evaluated(record, language="en", **changes):
    document = evaluation_document(evaluate(record))
    return section(build_sheet(record, document, language), record=record, evaluation=document, **changes)


def table(title, columns, rows):
    """Each cell is unique: row 7, column 12 reads `7.012`."""
    headings = [
        Heading(label="Row"),
        *(Heading(label=f"Температура подшипника {n}", symbol="θ", unit="°C") for n in range(1, columns)),
    ]
    cells = [[Cell(text=f"{row}.{n:03}" if n else str(row)) for n in range(columns)] for row in range(1, rows + 1)]
    return TableView(id=title, title=title, headings=headings, rows=cells)


def sheet(verdict="pass", **changes):
    limit = CheckView(
        id="flow",
        clause="GOST 17335 2.5.8",
        kind="limit",
        status="fail" if verdict == "fail" else "pass",
        subject="Flow at rated speed",
        found="18.2 m³/h",
        required="≥ 17.1 m³/h",
    )
    fields = {
        "procedure": "example",
        "title": "Performance test",
        "standard": "GOST 17335",
        "verdict": verdict,
        "verdict_label": verdict,
        "verdict_reason": "The reason for the verdict.",
        "rule": "simple",
        "rule_text": "A result passes if it lies within its limit.",
        "readings": table("Readings", 4, 3),
        "checks": [] if verdict == "no_limits" else [limit],
    }
    return Sheet(**fields | changes)


def straining(language="en", **changes):
    """Wide tables, a long log, long text, every chart, and names that are HTML or very long."""
    long_name = (
        "Всероссийский научно-исследовательский институт насосостроения 国家泵类产品质量检验中心 " * 3 + "X" * 150
    )
    log = table("Log", 4, 70)
    log.headings.append(Heading(label="Remark", numeric=False))
    for index, row in enumerate(log.rows):
        row.append(Cell(text="Seal replaced; 更换密封; замена уплотнения. " * (9 if index == 5 else index % 9 == 0)))
    log.rows[3][2].suspect = True
    turned = table("Turned", 18, 5)
    for row, zone in zip(turned.rows, ["clear_pass", "marginal_pass", "marginal_fail", "clear_fail"], strict=False):
        row[1].zone = zone
    lines = [BudgetLine(source="Flowmeter", size="0.5 %", sensitivity="1", share=86.2)]
    first = sheet(
        "fail",
        readings=log,
        tables=[table("Wide", 26, 16), turned],
        charts=sample_charts.every_chart(),
        results=[Fact(label="NPSH required", text="2.41 m", zone="marginal_pass")],
        conditions=[
            FactGroup(
                id="pump",
                title="Pump",
                facts=[
                    Fact(label="Model", text=HTML_NAME),
                    Fact(label="Speed", text="1450 min⁻¹"),
                    Fact(label="Flow", text="18 m³/h"),
                ],
            )
        ],
        budgets=[
            Budget(point=f"Point {point}", quantity="Efficiency", total=total, lines=lines, decisive=point == "3")
            for point, total in [("2", "2.22 %"), ("3", "3.33 %")]
        ],
        row_notes=[RowNote(row=4, kind="suspect", text="Far from its neighbours.")],
        notes=["Gauge heights were not given, and count as 0."],
    )
    record = {"readings": {"rows": [{}, {"excluded": "Air in the gauge line"}]}}
    deviation = AgreedDeviation("GOST 17335 2.4.1.5", "Agreed in order 118", "Maria Example", NOON.date())
    photograph = replace(sample_pictures.photograph(400, 300), caption=HTML_NAME)
    tests = [
        section(first, record=record, deviations=[deviation], bench=HTML_NAME, photographs=[photograph]),
        section(sheet("no_limits", title="Outline dimensions"), "T-2026-0102"),
    ]
    parties = {"laboratory": Party(long_name, "12 Weir Lane\nExampleton"), "customer": Party(HTML_NAME, long_name)}
    marks = {"logo": sample_pictures.logo(), "verification_url": "https://lab.example/verify/k3Jx9QmT2vLs8RbW4nYc7A"}
    amendment = {"supersedes": "PL-2026-0040", "supersede_reason": "Wrong serial"}
    return report(tests, language, **parties | marks | amendment | changes)


def pages(pdf):
    """Each page's text as Poppler reads it, with single spaces."""
    text = subprocess.run(["pdftotext", "-layout", "-", "-"], input=pdf, capture_output=True, check=True).stdout
    return [" ".join(page.split()) for page in text.decode().split("\f")[:-1]]
