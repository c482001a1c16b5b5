"""The results of a report, on screen and in a spreadsheet. They come from the evaluations that were signed."""

from dataclasses import replace
from typing import Any

from fastapi import Response

from pumplab.accounts.service import laboratory
from pumplab.attachments.http import download
from pumplab.exports.results import result_tables
from pumplab.files.spreadsheet import MEDIA_TYPES, Datum, Format, Table, write
from pumplab.platform.errors import ConflictError, NotFoundError
from pumplab.platform.languages import say
from pumplab.platform.work import Work
from pumplab.portal.access import behind
from pumplab.portal.orders import standing_text
from pumplab.presentation.display import Display
from pumplab.presentation.sheet import build_sheet
from pumplab.presentation.views import UnitSystem
from pumplab.reports.models import Report
from pumplab.reports.service import hand_out
from pumplab.testing.models import Evaluation
from pumplab.testing.views import SheetOut
from pumplab.testing.workspace import sheet_of


def sheet(work: Work, report: Report, test_id: int, units: UnitSystem) -> SheetOut:
    if (reported := next((one for one in _usable_tests(report) if one["id"] == test_id), None)) is None:
        raise NotFoundError
    with behind(work) as lab:
        return sheet_of(lab, lab.get(Evaluation, reported["evaluation_id"]), units)


def export(work: Work, report: Report, kind: Format, units: UnitSystem) -> Response:
    """Numbers are unrounded. The first table says whether the report stands."""
    tests, language, zone = _usable_tests(report), work.language, laboratory(work).zone
    hand_out(work, report.id, "report.download_results", kind)
    with behind(work) as lab:
        evaluations = [lab.get(Evaluation, one["evaluation_id"]) for one in tests]

    about = [report.number, standing_text(work, report), report.pump.label]
    summary: list[list[Datum]] = []
    own: list[Table] = []
    for test, evaluation in zip(tests, evaluations, strict=True):
        record, result = evaluation.record, evaluation.result or {}
        shown = build_sheet(record, result, language, units, zone)
        summary.append([*about, test["number"], shown.title, shown.verdict_label, report.verification_url])
        made = result_tables(record, result, shown, Display(language, units, result["units"], zone))
        own += [replace(table, name=f"{test['number']} {table.name}") for table in made.values()]
    names = ("report", "standing", "pump", "test", "procedure", "verdict", "address")
    headers = [say(f"portal.export.{name}", language) for name in names]
    tables = [Table(headers[0], headers, summary), *own]
    return download(write(tables, kind, language), report.file_name(ending=f".{kind}"), MEDIA_TYPES[kind])


def _usable_tests(report: Report) -> list[dict[str, Any]]:
    if report.withdrawal:
        raise ConflictError("portal.results.withdrawn")
    return report.tests
