"""The validation report, as one HTML file that refers to nothing outside itself, or as a PDF."""

import json
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from pumplab.calc.catalogue import procedures
from pumplab.calc.messages import Value, message
from pumplab.platform.languages import Language, format_number, say
from pumplab.validation import comparison
from pumplab.validation.run import Validation

MOST_DIFFERENCES = 20
"""Listed for one case."""
_LONGEST_VALUE = 300
_FONTS = {"Noto Sans": "NotoSans", "Noto Sans SC": "NotoSansSC"}
_WEIGHTS = {400: "Regular", 600: "SemiBold"}


def shown(value: Any) -> str:
    """A compared value, as JSON writes it."""
    text = f"{value:.9g}" if isinstance(value, float) else json.dumps(value, ensure_ascii=False)
    return text if len(text) <= _LONGEST_VALUE else f"{text[:_LONGEST_VALUE]}…"


def report_html(validation: Validation, language: Language = "en") -> str:
    def words(code: str, /, **values: Value) -> str:
        return say(message(f"validation.{code}", **values), language)

    environment = Environment(
        loader=PackageLoader("pumplab.validation"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return environment.get_template("report.html").render(
        run=validation,
        language=language,
        t=words,
        say=lambda code: say(code, language),
        shown=shown,
        percent=lambda share: format_number(100 * share, language, decimals=1),
        procedures=procedures(),
        most_differences=MOST_DIFFERENCES,
        tolerances={
            "value": 100 * comparison.VALUE_TOLERANCE,
            "uncertainty": 100 * comparison.UNCERTAINTY_TOLERANCE,
            "accuracy": comparison.ACCURACY_TOLERANCE,
        },
    )


def report_pdf(validation: Validation, language: Language = "en") -> bytes:
    """With the test reports' fonts. Raises `OSError` if Pango is not installed."""
    from weasyprint import CSS, HTML
    from weasyprint.text.fonts import FontConfiguration

    from pumplab.reports.pdf.render import OwnResources

    faces = "".join(
        f'@font-face {{ font-family: "{family}"; font-weight: {weight}; src: url("font:{stem}-{style}.ttf"); }}'
        for family, stem in _FONTS.items()
        for weight, style in _WEIGHTS.items()
    )
    fetcher, fonts = OwnResources(), FontConfiguration()
    pdf: bytes = HTML(string=report_html(validation, language), url_fetcher=fetcher).write_pdf(
        stylesheets=[CSS(string=faces, font_config=fonts, url_fetcher=fetcher)],
        font_config=fonts,
        pdf_variant="pdf/a-3b",
    )
    return pdf
