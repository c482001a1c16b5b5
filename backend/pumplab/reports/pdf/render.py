"""Sets a report as PDF/A-3b, with each test's record and evaluation attached."""

import io
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from weasyprint import CSS, HTML, Attachment
from weasyprint.text.fonts import FontConfiguration
from weasyprint.urls import FatalURLFetchingError, URLFetcher, URLFetcherResponse

from pumplab.calc.messages import InputError, Problem, message
from pumplab.platform.languages import say
from pumplab.reports import attachments
from pumplab.reports.content import ReportContent
from pumplab.reports.pdf.figures import printed_charts
from pumplab.reports.pdf.markup import report_html

PDF_VARIANT = "pdf/a-3b"

_HERE = Path(__file__).parent
_MOST_CHARACTERS_NAMED = 10
_HIGHEST_FLOAT, _LOWEST_FLOAT = 320, 1050  # CSS pixels down the page: the `@footnote` area of report.css.


class OwnResources(URLFetcher):  # type: ignore[misc]
    """Serves the report's embedded drawings and the shipped fonts. Anything else stops the rendering."""

    def __init__(self) -> None:
        super().__init__(allowed_protocols={"data"}, fail_on_errors=True)
        self._fonts = {f"font:{path.name}": path for path in (_HERE / "fonts").glob("*.ttf")}

    def fetch(self, url: str, headers: Any = None) -> Any:
        if url in self._fonts:
            return URLFetcherResponse(url, self._fonts[url].read_bytes())
        if url.startswith("data:"):
            return super().fetch(url, headers)
        raise FatalURLFetchingError(f"A report may not load {url}")


def render_report(content: ReportContent) -> bytes:
    """The unsigned PDF.

    Raises `InputError` if there is no test, a certificate's pump has not passed, or no font has some character.
    """
    document = lay_out(report_html(content))
    if content.certifies:
        if len(document.pages) > 1:
            document = lay_out(report_html(content, brief=True))
    else:
        fixed: set[int] = set()
        while strayed := _strayed(content, document) - fixed:
            fixed |= strayed
            document = lay_out(report_html(content, fixed=fixed))
    pdf: bytes = document.write_pdf(attachments=list(_attachments(content)), pdf_variant=PDF_VARIANT)
    if missing := sorted({code for font in document.fonts.values() for code in font.missing}):
        raise InputError(*map(_no_glyph, missing[:_MOST_CHARACTERS_NAMED]))
    return pdf


def lay_out(html: str) -> Any:
    """WeasyPrint's pages."""
    fetcher, fonts = OwnResources(), FontConfiguration()
    rules = (_HERE / "templates" / "report.css").read_text(encoding="utf-8")
    style = CSS(string=rules, font_config=fonts, url_fetcher=fetcher)
    return HTML(string=html, url_fetcher=fetcher).render(
        font_config=fonts, stylesheets=[style], pdf_variant=PDF_VARIANT
    )


def _strayed(content: ReportContent, document: Any) -> set[int]:
    """The sections with a chart that floated past their end or out of its room, or was not set exactly once."""
    places = defaultdict(list)
    for number, page in enumerate(document.pages):
        for name, (_, top, _, bottom) in page.anchors.items():
            places[name].append((number, top, bottom))

    def in_place(section: int, chart: int) -> bool:
        found, end = places[f"chart-{section}-{chart}"], (places[f"test-{section + 1}"] or places["annexes"])[0]
        return len(found) == 1 and found[0] < end and found[0][1] >= _HIGHEST_FLOAT and found[0][2] <= _LOWEST_FLOAT

    return {
        section
        for section, test in enumerate(content.tests, start=1)
        for chart in range(1, len(printed_charts(test.sheet)) + 1)
        if (places[f"floating-{section}"] or not places[f"chart-{section}-{chart}"]) and not in_place(section, chart)
    }


def _attachments(content: ReportContent) -> Iterator[Any]:
    made = (content.signed.at if content.signed else datetime.now(UTC)).astimezone(UTC)
    for position, test in enumerate(content.tests, start=1):
        # In the order of their names, as a PDF's name tree demands.
        files: dict[attachments.Kind, Any] = {"evaluation": test.evaluation, "record": test.record}
        for kind, document in files.items():
            yield Attachment(
                file_obj=io.BytesIO(attachments.encode(document)),
                name=attachments.file_name(position, kind),
                description=say(message(f"report.attachment.{kind}", number=test.number), content.language),
                relationship="Source" if kind == "record" else "Data",
                created=made,
                modified=made,
            )


def _no_glyph(code: int) -> Problem:
    name = f"U+{code:04X} {unicodedata.name(chr(code), '')}".strip()
    return Problem(message("report.error.no_glyph", character=chr(code), name=name))
