"""Renders reports to look at: a full type test for each standard in each language, bilingual ones, and certificates.

    PYTHONPATH=. python tests/benchmarks/proof_reports.py FOLDER [NAME...]

Beside each PDF it puts contact sheets, in colour and in grey. Names keep only the reports whose own contain one.
"""

import subprocess
import sys
from dataclasses import replace
from datetime import date
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image

from pumplab.platform.languages import LANGUAGES
from pumplab.reports.content import CitedReport
from pumplab.reports.pdf.render import render_report
from tests.reports.sample_reports import straining
from tests.reports.type_tests import SCENARIOS, type_test

ACROSS, DOWN, DOTS_AN_INCH = 4, 2, 60


def certificate(language):
    content = type_test("gbt7784", language, bilingual=language != "en")
    kept = [place for place, test in enumerate(content.tests) if test.sheet.verdict in ("pass", "no_limits")]
    for one in filter(None, (content, content.english)):
        one.tests[:] = [one.tests[place] for place in kept]
    return replace(content, number="PL-2026-0043", certifies=CitedReport(content.number, date(2026, 3, 12)))


REPORTS = {
    **{f"{family}-{one}": partial(type_test, family, one) for family in SCENARIOS for one in LANGUAGES},
    "gbt7784-both-zh": partial(type_test, "gbt7784", "zh", bilingual=True),
    "gost17335-both-ru": partial(type_test, "gost17335", "ru", bilingual=True),
    **{f"certificate-{one}": partial(certificate, one) for one in LANGUAGES},
    "straining": straining,
}


def contact_sheets(pdf):
    """Gives the number of pages."""
    with TemporaryDirectory() as folder:
        subprocess.run(["pdftoppm", "-r", str(DOTS_AN_INCH), pdf, f"{folder}/page"], check=True)
        pages = [Image.open(path).copy() for path in sorted(Path(folder).iterdir())]
    wide, high = (side + 4 for side in pages[0].size)
    for number, start in enumerate(range(0, len(pages), ACROSS * DOWN), start=1):
        shown = pages[start : start + ACROSS * DOWN]
        sheet = Image.new("RGB", (wide * ACROSS, high * -(-len(shown) // ACROSS)), "grey")
        for place, page in enumerate(shown):
            sheet.paste(page, (place % ACROSS * wide, place // ACROSS * high))
        sheet.save(pdf.with_name(f"{pdf.stem}-{number}.png"))
        sheet.convert("L").save(pdf.with_name(f"{pdf.stem}-{number}-grey.png"))
    return len(pages)


def main(folder, *names):
    Path(folder).mkdir(parents=True, exist_ok=True)
    for name, make in REPORTS.items():
        if not names or any(part in name for part in names):
            pdf = Path(folder) / f"{name}.pdf"
            size = pdf.write_bytes(render_report(make()))
            print(f"{name:20} {contact_sheets(pdf):3} pages {size / 1000:5.0f} kB", flush=True)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if sys.argv[1:] else __doc__)
