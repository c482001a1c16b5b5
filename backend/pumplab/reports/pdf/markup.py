"""The report as HTML, which refers to nothing outside itself."""

from collections.abc import Collection
from dataclasses import replace
from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined

from pumplab import __version__
from pumplab.calc.messages import InputError, Problem, message
from pumplab.presentation import lettering
from pumplab.presentation.chart_style import ZONE_MARKERS
from pumplab.reports import attachments
from pumplab.reports.content import ReportContent
from pumplab.reports.pdf import bilingual, figures, findings, outline, tables
from pumplab.reports.pdf.documents import documents_of
from pumplab.reports.pdf.forms import forms_of
from pumplab.reports.pdf.wording import Wording, inline, printed, unbroken


def report_html(content: ReportContent, *, brief: bool = False, fixed: Collection[int] = ()) -> str:
    """`brief` cuts a certificate down to fit its one page. The charts of the sections in `fixed` do not float."""
    if not content.tests:
        raise InputError(Problem(message("report.error.no_tests")))
    conclusion, english = findings.conclude(content.tests, content.programme), content.english
    if content.certifies and conclusion.verdict != "pass":
        raise InputError(Problem(message("report.error.not_passed")))
    environment = _environment(Wording((content.language, "en") if english else (content.language,)))
    values = {"report": _in_both(content), "conclusion": conclusion, "brief": brief}
    values["draft"] = content.number is None or content.signed is None
    if content.certifies:
        return environment.get_template("certificate.html").render(values)
    plan = outline.outline_of(content)
    forms = forms_of(content, plan)
    return environment.get_template("report.html").render(
        values,
        fixed=fixed,
        outline=plan,
        forms=bilingual.merged(forms, forms_of(english, plan)) if english else forms,
        documents=list(documents_of(content, plan)),
        charts=[
            figures.drawings_of(test.sheet, content.language, english.tests[index].sheet if english else None)
            for index, test in enumerate(content.tests)
        ],
    )


def _in_both(content: ReportContent) -> ReportContent:
    if (english := content.english) is None:
        return content
    tests = [
        replace(
            own,
            sheet=bilingual.merged(own.sheet, other.sheet),
            instruments=bilingual.merged(own.instruments, other.instruments),
        )
        for own, other in zip(content.tests, english.tests, strict=True)
    ]
    return replace(content, tests=tests, aborted=bilingual.merged(content.aborted, english.aborted))


@cache
def _environment(wording: Wording) -> Environment:
    environment = Environment(
        loader=PackageLoader("pumplab.reports.pdf"),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=printed,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    # Jinja's own `join` would escape the pairs before `printed` sees them.
    environment.filters.update(
        inline=inline,
        unbroken=unbroken,
        width=bilingual.width,
        said=wording.words,
        short_date=wording.short_date,
        joined=lambda items, between: between.join(map(str, items)),
    )
    environment.globals.update(
        t=wording.words,
        term=wording.term,
        listed=wording.listed,
        long_date=wording.long_date,
        period=wording.period,
        short_date=wording.short_date,
        decimal=wording.decimal,
        cited=wording.clause,
        two_languages=len(wording.languages) > 1,
        sides=bilingual.sides,
        shortened=lambda text, ems: lettering.wrap(text, ems, 1)[0],
        arrange=tables.arrange,
        marginal_results=findings.marginal_results,
        excluded_readings=findings.excluded_readings,
        own_clause=findings.own_clause,
        first_with=findings.first_with,
        instrument_rows=outline.instrument_rows,
        runs=outline.runs,
        anchor=figures.anchor,
        address_of=figures.address_of,
        fitted=figures.fitted,
        qr_code=figures.qr_code,
        attachment=attachments.file_name,
        zones=list(ZONE_MARKERS),
        version=__version__,
    )
    return environment
