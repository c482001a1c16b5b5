"""The report as HTML, which refers to nothing outside itself."""

import base64
from datetime import date, datetime
from typing import Any

from babel.dates import format_date
from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from pumplab import __version__
from pumplab.calc.messages import InputError, Message, Problem, Value, message
from pumplab.platform.languages import Language, format_number, say
from pumplab.presentation import lettering, svg
from pumplab.presentation.catalogue import clause_name
from pumplab.presentation.chart_style import ZONE_MARKERS
from pumplab.presentation.views import ChartView
from pumplab.reports import attachments
from pumplab.reports.content import ReportContent
from pumplab.reports.pdf import findings, tables

_SHORT_DATES = {"en": "yyyy-MM-dd", "zh": "yyyy-MM-dd", "ru": "dd.MM.yyyy"}
_LOCALES = {"en": "en_GB", "zh": "zh_CN", "ru": "ru_RU"}


def report_html(content: ReportContent) -> str:
    if not content.tests:
        raise InputError(Problem(message("report.error.no_tests")))
    language = content.language

    def words(what: str | Message, /, **values: Value) -> str:
        return say(message(f"report.{what}", **values) if isinstance(what, str) else what, language)

    environment = Environment(
        loader=PackageLoader("pumplab.reports.pdf"),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=_printable,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals.update(
        t=words,
        term=lambda code: lettering.capitalised(say(f"sheet.{code}", language)),
        long_date=lambda day: format_date(_day(day), "long", _LOCALES[language]),
        short_date=lambda day: format_date(_day(day), _SHORT_DATES[language], _LOCALES[language]),
        decimal=lambda value: format_number(value, language, decimals=1),
        drawing=lambda chart: _drawing(chart, language),
        shortened=lambda text, ems: lettering.wrap(text, ems, 1)[0],
        text_width=lettering.width,
        arrange=tables.arrange,
        marginal_results=findings.marginal_results,
        excluded_readings=findings.excluded_readings,
        first_with=findings.first_with,
        cited=lambda clause: clause_name(clause, language),
        attachment=attachments.file_name,
        zones=list(ZONE_MARKERS),
    )
    return environment.get_template("report.html").render(
        report=content,
        draft=content.number is None or content.signed is None,
        conclusion=findings.conclude(content.tests),
        version=__version__,
    )


def _printable(value: Any) -> Any:
    return lettering.printable(value) if isinstance(value, str) and not isinstance(value, Markup) else value


def _day(moment: date) -> date:
    """An instant is already in the laboratory's zone."""
    return moment.date() if isinstance(moment, datetime) else moment


def _drawing(chart: ChartView, language: Language) -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(svg.render(chart, language).encode()).decode()
