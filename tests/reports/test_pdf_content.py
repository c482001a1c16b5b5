"""What a report says. Most of it is read from the HTML, which is quick to make."""

import re
from dataclasses import replace
from datetime import date

import pytest
from markupsafe import Markup

from pumplab.calc.messages import InputError, Message, message
from pumplab.presentation import svg
from pumplab.presentation.sheet import build_sheet
from pumplab.reports.content import Act, BenchUsed, CitedReport, MissingItem, Party, ProgrammeFollowed, Retest
from pumplab.reports.pdf import bilingual, figures
from pumplab.reports.pdf.findings import conclude
from pumplab.reports.pdf.markup import report_html
from pumplab.reports.pdf.render import render_report
from tests.calc.support import CASES
from tests.reports import sample_pictures
from tests.reports import sample_reports as samples

CITED = CitedReport("PL-2026-0041", date(2026, 3, 11))


@pytest.fixture
def no_charts(monkeypatch):
    monkeypatch.setattr(figures.svg, "render", lambda *_: '<svg height="200pt"/>')


def text_of(content):
    return Markup(re.sub(r"<(br|td|th)\b", r" \g<0>", report_html(content))).striptags()


def evaluated(*names, language="en", **changes):
    return samples.report([samples.evaluated(samples.record(name), language) for name in names], language, **changes)


def test_an_incomplete_programme_names_what_is_missing_and_never_passes():
    missing = MissingItem(Message("gbt7784.noise.title"), "T-7", Message("plan.status.planned"))
    programme = ProgrammeFollowed([], "incomplete", [missing], left_out=[Message("gbt7784.relief.title")])
    content = samples.report([samples.section(samples.sheet())], programme=programme)
    text = text_of(content)
    assert "The programme is incomplete" in text
    assert "No result to judge by: Noise test." in text
    assert "the programme leaves out: Relief device test." in text
    with pytest.raises(InputError):
        report_html(replace(content, certifies=CITED))


def test_a_failed_attempt_is_named_though_its_retest_passed():
    failed = samples.section(samples.sheet("fail"), "T-1", repeated_as=Retest("T-2", "New valves"))
    content = samples.report([failed, samples.section(samples.sheet(), "T-2")], programme=ProgrammeFollowed([], "pass"))
    for text in (text_of(content), text_of(replace(content, certifies=CITED))):
        assert "The pump meets the limits" in text
        assert "Failed at an earlier attempt, and repeated: T-1." in text
    assert text_of(content).count("Repeated as T-2: New valves") == 2
    assert conclude([replace(failed, repeated_as=None), content.tests[1]], content.programme).verdict == "fail"


def test_an_amendment_its_witnesses_and_its_signer_are_stated():
    content = samples.report(
        [samples.section(samples.sheet())],
        supersedes="PL-2026-0040",
        changes=[message("sheet.text", text="The serial number")],
        witnesses=[Act("Wen Example", samples.NOON)],
        self_issued=False,
    )
    text = text_of(content)
    assert "Changes from report No. PL-2026-0040 The serial number" in text
    assert "Witnessed by Wen Example" in text
    assert "self-issued" not in text


def test_a_certificate_keeps_to_one_page_whatever_the_names():
    name = "Всероссийский научно-исследовательский институт насосостроения " * 3
    party = Party(name, "Улица Примерная\n" * 40)
    tests = [samples.section(samples.sheet())] * 17
    content = samples.report(tests, "ru", english=samples.report(tests), laboratory=party, customer=party)
    content = replace(content, certifies=CITED, pump_model=name, pump_serial="7" * 200, pump_maker=name)
    (page,) = samples.pages(render_report(replace(content, verification_url="https://lab.example/verify/x")))
    assert "No. PL-2026-0041 of 11 March 2026" in page
    assert "Страница 1 из 1 / Page 1 of 1" in page


@pytest.mark.usefixtures("no_charts")
def test_forms_hold_what_their_standards_ask_and_show_their_blanks():
    cases = "gost17335-inside-band", "gost17335-leakage-one-seal-just-over", "gost17335-reliability-bound-just-short"
    text = text_of(evaluated(*cases, "jbt8126-four-speeds", year_made=2025))
    for expected in (
        "Year of manufacture 2025",
        "External leakage 61.20 ± 0.92 mL/h, Section 2",
        "Pressure at full bypass Not stated",
        "Prototype or series pump Not stated",
        "JB/T 8126.2, clause 9",
    ):
        assert expected in text
    assert re.search(r"Figure 1\.1\. [^;]+: G-40; .*Liquid temperature: [\d.]+ °C", text)


@pytest.mark.usefixtures("no_charts")
def test_a_type_test_says_where_each_document_is_or_that_it_is_not():
    content = evaluated("gbt7784-flowmeter-torque", "gbt7784-noise")
    content.tests[0].record["options"]["test_kind"] = "type"
    content.tests[1].photographs.append(replace(sample_pictures.photograph(40, 30), shows="positions"))
    text = text_of(replace(content, benches=[BenchUsed("Bench 2", "Hall A", "", sample_pictures.logo())]))
    for expected in (
        "Sketch of the measuring positions Figure 5.1",
        "Place of test Riverside Pump Test Laboratory, Hall A",
        "Diagram of the bench Figure 4.1",
        "main parts before the test Not supplied",
    ):
        assert expected in text
    assert text.count("C-25-FT-01") == 1


@pytest.mark.usefixtures("no_charts")
def test_a_bilingual_report_has_both_wordings_and_each_number_once():
    name, typed = "gost17335-inside-band", {"condition": samples.HTML_NAME}
    content = evaluated(name, language="ru", english=evaluated(name, **typed), **typed)
    text = text_of(content)
    assert "Насос соответствует нормам The pump meets the limits" in text
    assert "2 марта 2026 г. 2 March 2026" in text
    assert text.count(samples.HTML_NAME) == 1
    flow = content.tests[0].sheet.tables[0].rows[0][2].text
    assert f"{flow}</td>" in report_html(content)
    text.encode()  # Fails on the marks of a pair that was left whole.


def test_every_procedures_sheet_and_a_chart_pair_up_with_their_english():
    records = {case["record"]["procedure"]: case["record"] for case in CASES.values() if "expect" in case}
    for record in records.values():
        test = samples.evaluated(record)
        own = build_sheet(record, test.evaluation, "ru")
        assert bilingual.sides(bilingual.merged(own, test.sheet).title) == [own.title, test.sheet.title]
    own, english = (samples.evaluated(records["gost17335.cavitation"], one).sheet.charts[0] for one in ("zh", "en"))
    assert "测量值 / Measured" in svg.render(own, "zh", english)
