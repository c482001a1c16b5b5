"""Real PDFs of made-up sheets, read back by Poppler and pypdf."""

import io
import re
import subprocess
from dataclasses import replace

import pytest
from pypdf import PdfReader
from pypdf.generic import BooleanObject
from weasyprint.urls import FatalURLFetchingError

from pumplab.calc.messages import InputError
from pumplab.platform.languages import say
from pumplab.presentation.views import Fact, FactGroup
from pumplab.reports.content import Party
from pumplab.reports.pdf import markup, tables
from pumplab.reports.pdf.figures import printed_charts
from pumplab.reports.pdf.findings import conclude
from pumplab.reports.pdf.markup import report_html
from pumplab.reports.pdf.render import OwnResources, render_report
from pumplab.reports.pdf.wording import Wording
from tests.presentation import sample_charts
from tests.reports import sample_reports as samples


@pytest.fixture(scope="module")
def strained():
    return render_report(samples.straining())


def small(**changes):
    return samples.report([samples.section(samples.sheet())], **changes)


def test_every_page_has_the_number_and_its_place(strained):
    pages = samples.pages(strained)
    assert len(pages) > 8
    for place, page in enumerate(pages, start=1):
        assert "No. PL-2026-0042" in page
        assert f"Page {place} of {len(pages)}" in page
        assert ("End of report" in page) == (place == len(pages))


def test_the_first_page_has_the_conclusion_and_the_results(strained):
    pages = samples.pages(strained)
    for text in ("The pump does not meet the limits", "18.2 m³/h", "Maria Example", "replaces report No. PL-2026-0040"):
        assert text in pages[0]
    cited = int(re.search(r"T-2026-0102, page (\d+)", pages[0])[1])
    assert "Outline dimensions" in pages[cited - 1]


def test_names_print_as_typed(strained):
    text = " ".join(samples.pages(strained))
    assert text.count(samples.HTML_NAME) == 4
    assert text.count("X") == 300
    assert "国家泵类产品质量检验中心" in text
    assert "замена уплотнения" in text


def test_no_cell_is_lost_or_broken(strained):
    words = set(" ".join(samples.pages(strained)).split())
    sheet = samples.straining().tests[0].sheet
    for table in (sheet.readings, *sheet.tables):
        assert {cell.text for row in table.rows for cell in row if " " not in cell.text} - {""} <= words


def test_nothing_runs_into_the_margins(strained):
    boxes = subprocess.run(["pdftotext", "-bbox", "-", "-"], input=strained, capture_output=True).stdout.decode()
    assert min(map(float, re.findall(r'xMin="([-\d.]+)"', boxes))) > 56
    assert max(map(float, re.findall(r'xMax="([-\d.]+)"', boxes))) < 550


def test_a_section_tells_what_an_assessor_looks_for(strained):
    text = " ".join(samples.pages(strained))
    for expected in (
        "Row 2 is excluded from the calculation: Air in the gauge line",
        "Point 3. Efficiency: 3.33 %",
        "A result passes if it lies within its limit.",
        "Marginal results",
        "Agreed in order 118",
        "C-25-FT-01",
        "self-issued",
        "pumplab verify report.pdf --trust ca.pem",
        "relate only to the item tested",
    ):
        assert expected in text
    assert "2.22 %" not in text


def test_the_file_declares_pdf_a_3b_and_embeds_only_the_shipped_fonts(strained):
    reader = PdfReader(io.BytesIO(strained))
    assert (reader.xmp_metadata.pdfaid_part, reader.xmp_metadata.pdfaid_conformance) == ("3", "B")
    assert list(reader.attachments) == [f"test-00{n}-{kind}.json" for n in (1, 2) for kind in ("evaluation", "record")]
    listed = subprocess.run(["pdffonts", "-"], input=strained, capture_output=True).stdout.decode().splitlines()[2:]
    assert len(listed) == 4
    assert all("+Noto-Sans" in line and "CJK" not in line and " yes yes " in line for line in listed)
    assert len(strained) < 1_000_000


def test_a_draft_says_so_on_every_page(strained):
    pages = samples.pages(render_report(small(number=None, signed=None)))
    assert all("Test report DRAFT" in page for page in pages)
    assert "Not signed" in pages[0]
    assert 'class="watermark"' in report_html(small(signed=None))
    assert "DRAFT" not in " ".join(samples.pages(strained))


@pytest.mark.parametrize("where", ["name", "chart"])
def test_a_character_that_no_font_has_is_refused_by_name(where):
    text = "Pump \u0378"  # Not assigned in Unicode.
    content = small(customer=Party(text, ""))
    if where == "chart":
        content = samples.report([samples.section(samples.sheet(charts=[sample_charts.universal(text)]))])
    with pytest.raises(InputError) as refusal:
        render_report(content)
    assert "U+0378" in say(refusal.value.problems[0].message)


def test_control_characters_print_as_spaces():
    assert "Bell here" in report_html(small(condition="Bell\x07here"))


def test_nothing_outside_the_report_is_fetched(tmp_path):
    (tmp_path / "logo.svg").write_text("<svg/>")
    for url in ((tmp_path / "logo.svg").as_uri(), "font:../render.py"):
        with pytest.raises(FatalURLFetchingError):
            OwnResources().fetch(url)


def test_a_report_needs_a_test():
    with pytest.raises(InputError):
        render_report(replace(small(), tests=[]))


@pytest.mark.parametrize(
    ("verdicts", "expected", "said"),
    [
        (["pass", "pass"], "pass", "Every limit"),
        (["pass", "fail", "no_limits"], "fail", "Failed: T1."),
        (["invalid", "fail"], "fail", "Invalid: T0."),
        (["pass", "invalid"], "invalid", "Invalid: T1."),
        (["no_limits", "pass"], "pass", "Not judged, for lack of limits: T0."),
        (["no_limits"], "no_limits", "neither passed nor failed"),
    ],
)
def test_the_conclusion_follows_the_worst_test(verdicts, expected, said):
    conclusion = conclude([samples.section(samples.sheet(verdict), f"T{n}") for n, verdict in enumerate(verdicts)])
    assert conclusion.verdict == expected
    assert said in " ".join(map(say, conclusion.sentences))


def test_a_very_long_log_keeps_its_ends_and_its_marked_rows():
    assert tables.arrange(samples.table("Log", 3, tables.MOST_ROWS)).omitted == 0
    log = samples.table("Log", 3, 2000)
    log.rows[999][1].suspect = True
    arranged = tables.arrange(log, excluded={1500})
    rows = arranged.parts[0].rows
    assert [int(row.cells[0].text) for row in rows] == [*range(1, 101), 1000, 1500, *range(1901, 2001)]
    assert sum(row.omitted_before for row in rows) == arranged.omitted == 1798
    assert "Rows left out: 1799" in report_html(samples.report([samples.section(samples.sheet(readings=log))]))


def test_a_logs_rare_columns_get_a_part_without_its_empty_rows():
    log = samples.table("Log", 12, 30)
    for number, row in enumerate(log.rows, start=1):
        for index in (2, 3, 4, 5) if number != 7 else ():
            row[index].text = "—"
    dense, sparse = tables.arrange(log).parts
    assert (len(dense.headings), len(dense.rows)) == (8, 30)
    assert [[cell.text for cell in row.cells] for row in sparse.rows] == [["7", "7.002", "7.003", "7.004", "7.005"]]


def test_ratings_are_printed_once():
    pump = FactGroup(id="pump", title="Pump", facts=[Fact(label="Rated speed", text="1234 min⁻¹")])
    html = report_html(samples.report([samples.section(samples.sheet(conditions=[pump]))] * 2))
    assert (html.count("1234"), html.count("As in section 1.")) == (1, 1)


def test_every_chart_is_printed_once_and_inside_its_section(strained):
    text = " ".join(samples.pages(strained))
    charts = printed_charts(samples.straining().tests[0].sheet)
    section = text[: text.rindex("Outline dimensions")]
    assert re.findall(r"Figure 1\.(\d+)\.", section) == [str(number + 1) for number in range(len(charts))]


def test_a_chart_that_would_float_out_of_its_section_is_set_in_the_text(monkeypatch):
    monkeypatch.setitem(markup._environment(Wording(("en",))).globals, "anchor", lambda *_: "results")
    first = samples.section(samples.sheet(charts=[sample_charts.universal("Pump")] * 2))
    text = " ".join(samples.pages(render_report(samples.report([first]))))
    assert text.count("Figure 1.") == 2
    assert text.index("Figure 1.2.") < text.index("Conformity with limits")


def test_two_tall_charts_float_to_a_page_each_and_leave_no_gap():
    chart = sample_charts.universal("Pump")
    chart.panels *= 3
    sheet = samples.sheet(charts=[chart] * 2, tables=[samples.table("Log", 2, 90)])
    pages = samples.pages(render_report(samples.report([samples.section(sheet)])))
    with_charts = [page for page in pages if "Figure 1." in page]
    assert len(with_charts) == 2
    assert all(re.search(r"\d\.001 Figure 1\.", page) for page in with_charts), "the log runs on above each"


def test_the_file_keeps_the_rules_of_pdf_a_that_pictures_and_links_could_break(strained):
    reader = PdfReader(io.BytesIO(strained))
    root = reader.root_object
    objects = [reader.get_object(number) for number in range(1, reader.trailer["/Size"])]
    images = [one for one in objects if isinstance(one, dict) and one.get("/Subtype") == "/Image"]
    links = [one.get_object() for page in reader.pages for one in page.get("/Annots", [])]
    assert {(one["/ColorSpace"], bool(one.get("/Interpolate") == BooleanObject(True))) for one in images} == {
        ("/DeviceRGB", False)
    }
    assert {link["/F"] for link in links} == {4}
    assert root["/OutputIntents"][0]["/DestOutputProfile"]["/N"] == 3
    assert {one.get_object()["/AFRelationship"] for one in root["/AF"]} == {"/Source", "/Data"}
    assert (reader.pdf_header, len(reader.trailer["/ID"]), reader.is_encrypted) == ("%PDF-1.7", 2, False)
