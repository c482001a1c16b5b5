"""The heads of the standards' own forms, and the conditions that GOST 17335 letters on its charts.

A procedure's evaluation has the forms' tables. What they ask beyond one test's record is gathered here.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from pumplab.calc import catalogue
from pumplab.calc.messages import Measure, Message, Value, message
from pumplab.platform.languages import say
from pumplab.presentation.display import Display
from pumplab.presentation.inputs import setting_fact
from pumplab.presentation.views import Fact
from pumplab.reports.content import ReportContent, TestSection
from pumplab.reports.pdf.outline import Outline, cite_figures, cite_sections

_IDENTITY = "pump.model pump.serial maker"
_COOLING = "pump.model maker pump.blade_type pump.blades pump.impeller_diameter pump.seal_location pump.rated_speed"
_FORMS = {
    "gbt7784.performance": ("a1", _IDENTITY),
    "gbt7784.noise": ("d4", f"{_IDENTITY} place instruments sketch"),
    "gbt7782.performance": ("metering", _IDENTITY),
    "gbt7782.accuracy": ("metering", _IDENTITY),
    "gbt7782.noise": ("d4", f"{_IDENTITY} place instruments sketch"),
    "gost17335.performance": ("protocol", f"{_IDENTITY} year_made bypass_pressure external_leakage"),
    "gost17335.reliability": (
        "observations",
        f"{_IDENTITY} year_made options.pump_build place liquid.name bench_diagram",
    ),
}
_ON_CHARTS = {
    "gost17335.performance": ("temperature", "speed", "inlet_pressure"),
    "gost17335.regulation": ("temperature", "differential_pressure", "inlet_pressure"),
    "gost17335.cavitation": ("temperature", "speed", "outlet_pressure"),
    "gost17335.self_priming": ("temperature", "speed"),
    "gost17335.reliability": ("temperature", "speed"),
}
"""Appendices 5 and 8."""
_UNITS = {"temperature": ("degC", 1), "speed": ("rpm", 0)}


@dataclass(frozen=True)
class Form:
    """All is empty for a procedure that has no form."""

    name: str
    facts: list[Fact]
    chart_legend: str


def forms_of(content: ReportContent, outline: Outline) -> list[Form]:
    """One for each test."""
    cooling = next((test for test in content.tests if test.sheet.procedure.startswith("jbt8126.")), None)
    forms = []
    for section, test in enumerate(content.tests, start=1):
        name, wanted = ("cooling", _COOLING) if test is cooling else _FORMS.get(test.sheet.procedure, ("", ""))
        forms.append(
            Form(
                name and say(f"report.form.{name}", content.language),
                [_fact(item, content, section, outline) for item in wanted.split()],
                "; ".join(_chart_legend(content, test)),
            )
        )
    return forms


def _fact(item: str, content: ReportContent, section: int, outline: Outline) -> Fact:
    """A blank on a form is printed as such."""
    test, language = content.tests[section - 1], content.language
    blank = say("report.not_stated", language)
    if "." in item:
        setting = next(one for one in catalogue.all_settings() if one.path == item)
        given = setting_fact(test.record, setting, catalogue.procedure(test.sheet.procedure), Display(language))
        return given or Fact(label=say(setting.label, language), text=blank)
    places = {bench.location for bench in content.benches if bench.name == test.bench and bench.location}
    values: dict[str, Value] = {
        "maker": content.pump_maker,
        "year_made": content.year_made,
        "place": [content.laboratory.name, *places],
        "instruments": [f"{one.name} ({one.serial or one.tag})" for one in test.instruments],
        "sketch": cite_figures(outline.figures_of("positions", [section])),
        "bench_diagram": cite_figures(outline.diagrams_of([section])),
        "bypass_pressure": _result_of(content.tests, "gost17335.protection"),
        "external_leakage": _result_of(content.tests, "gost17335.leakage"),
    }
    text = say(message("sheet.text", text=values[item]), language) if values[item] else blank
    return Fact(label=say(f"report.field.{item}", language), text=text)


def _result_of(tests: Sequence[TestSection], procedure: str) -> list[Value]:
    """The one result of the pump's latest such test, and where it stands."""
    for section, test in reversed(list(enumerate(tests, start=1))):
        if test.sheet.procedure == procedure and test.sheet.results:
            return [test.sheet.results[0].text, *cite_sections([section])]
    return []


def _chart_legend(content: ReportContent, test: TestSection) -> Iterator[str]:
    if test.sheet.procedure not in _ON_CHARTS:
        return
    display = Display(content.language, standard=test.evaluation["units"])

    def labelled(label: str, text: str) -> str:
        return say(message("report.labelled", label=Message(label), text=text), content.language)

    yield labelled("term.pump.model", content.pump_model)
    if liquid := test.record.get("liquid", {}).get("name"):
        yield labelled("term.liquid.name", liquid)
    fields = {one["name"]: one for table in test.evaluation["tables"] for one in table["columns"]}
    for name in _ON_CHARTS[test.sheet.procedure]:
        values = [point[name] for point in test.evaluation["points"] if point.get(name) is not None]
        if values:
            unit, decimals = _UNITS.get(name, ("MPa", 3))
            ends = (display.quantity(Measure(pick(values), unit), decimals=decimals) for pick in (min, max))
            span = " … ".join(dict.fromkeys(ends))
            yield labelled(fields[name]["label"] if name in fields else f"term.{name}", span)
