"""The certificates are written here, and the expected values worked by hand."""

import json
from contextlib import suppress
from dataclasses import astuple
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from typer.testing import CliRunner

from pumplab.calc.messages import InputError
from pumplab.cli.main import app
from pumplab.files.dcc import read_dcc
from pumplab.files.dsi_units import parse_dsi_unit
from pumplab.platform.languages import LANGUAGES, say

ADMINISTRATION = """<administrativeData>
<coreData><uniqueIdentifier>K-7 Ж</uniqueIdentifier><beginPerformanceDate>2026-03-01</beginPerformanceDate>
<endPerformanceDate>2026-03-02+01:00</endPerformanceDate></coreData>
<items><item><name><content lang="de">Geber</content><content lang="en">Sensor</content></name><identifications>
<identification><value>7</value><name><content>Asset no.</content></name></identification>
<identification refType="basic_serialNo"><value>S-1</value></identification></identifications></item></items>
<calibrationLaboratory><contact><name><content>Example Metrology</content></name></contact></calibrationLaboratory>
<statements><statement refType="basic_recalibration"><date>2027-03-02</date></statement>
<statement refType="basic_accreditation"><reference>X-001</reference></statement></statements>
</administrativeData>"""
EXPANDED = (
    "<si:expandedUncXMLList><si:uncertaintyXMLList>{}</si:uncertaintyXMLList>"
    "<si:coverageFactorXMLList>2</si:coverageFactorXMLList></si:expandedUncXMLList>"
)


def listed(values, unit, extra=""):
    return (
        f"<si:realListXMLList><si:valueXMLList>{values}</si:valueXMLList>"
        f"<si:unitXMLList>{unit}</si:unitXMLList>{extra}</si:realListXMLList>"
    )


def real(value, unit, extra=""):
    return f"<si:real><si:value>{value}</si:value><si:unit>{unit}</si:unit>{extra}</si:real>"


def table(**columns):
    cells = (f'<quantity refType="basic_{kind.rstrip("_")}">{form}</quantity>' for kind, form in columns.items())
    return f"<list>{''.join(cells)}</list>"


def certificate(*tables, conditions=""):
    return (
        '<digitalCalibrationCertificate xmlns="https://ptb.de/dcc" xmlns:si="https://ptb.de/si" schemaVersion="3.2.1">'
        f"{ADMINISTRATION}<measurementResults><measurementResult><measuringEquipments><measuringEquipment>"
        "<name><content>Bath</content></name><certificate><referralID>R-9</referralID></certificate>"
        f"</measuringEquipment></measuringEquipments><influenceConditions>{conditions}</influenceConditions>"
        f"<results><result><data>{''.join(tables)}</data></result></results>"
        "</measurementResult></measurementResults></digitalCalibrationCertificate>"
    )


def temperatures(errors):
    both = listed("293.15 353.15", r"\kelvin") + listed("20 80", r"\degreecelsius")
    error = listed(errors, r"\degreecelsius", EXPANDED.format("0.03"))
    return table(referenceValue=f"<si:hybrid>{both}</si:hybrid>", measurementError=error)


BEFORE = "<influenceCondition><status>beforeAdjustment</status>{}</influenceCondition>"
ADJUSTED = certificate(temperatures("0.1 -0.2"), conditions=BEFORE.format(f"<data>{temperatures('0.5 0.7')}</data>"))


def series(text):
    return [(each.dimension, each.unit, [astuple(p) for p in each.points]) for each in read_dcc(text.encode()).series]


def test_the_particulars_and_both_stages():
    found = read_dcc(ADJUSTED.encode())
    assert (found.number, found.laboratory, found.accreditation) == ("K-7 Ж", "Example Metrology", "X-001")
    assert (found.calibrated_on, found.valid_until) == (date(2026, 3, 2), date(2027, 3, 2))
    assert (found.items[0].name, found.serial, found.references[0].certificate) == ("Sensor", "S-1", "R-9")
    assert [(each.stage, each.points[1].indicated) for each in found.series] == [("as_left", 79.8), ("as_found", 80.7)]
    assert found.notes == []


def test_a_status_without_a_table_speaks_of_the_results():
    text = certificate(temperatures("1 2"), conditions=BEFORE.format(""))
    assert read_dcc(text.encode()).series[0].stage == "as_found"


@pytest.mark.parametrize(
    ("text", "dimension", "factor"),
    [
        (r"\kilo\pascal", "pressure", 1e3),
        (r"\milli\bar", "pressure", 100),
        (r"\kilogram\metre\tothe{-1}\second\tothe{-2}", "pressure", 1),
        (r"\deci\metre\tothe{3}\minute\tothe{-1}", "flow", 1e-3 / 60),
        (r"\litre\per\hour", "flow", 1e-3 / 3600),
        (r"\kilo\newton\metre", "torque", 1e3),
        (r"\minute\tothe{-1}", "speed", 1 / 60),
        (r"\kilo\hertz", "frequency", 1e3),
        (r"\decibel", "sound_level", 1),
        (r"\joule", None, 1),
    ],
)
def test_units(text, dimension, factor):
    assert (parse_dsi_unit(text).dimension, parse_dsi_unit(text).factor) == (dimension, pytest.approx(factor))


def test_several_quantities_in_one_list_and_a_relative_error():
    newer = (
        "<si:measurementUncertaintyUnivariateXMLList><si:expandedMUXMLList><si:valueExpandedMUXMLList>0.2 0.1"
        "</si:valueExpandedMUXMLList><si:coverageFactorXMLList>2.1</si:coverageFactorXMLList></si:expandedMUXMLList>"
        "</si:measurementUncertaintyUnivariateXMLList>"
    )
    flows = table(
        referenceValue=listed("10 50", r"\litre\per\minute"), measurementError=listed("1 -2", r"\percent", newer)
    )
    climate = table(
        referenceValue=listed("0.4 0.6", r"\one"),
        referenceValue_=listed("1 2", r"\bar"),
        measuredValue=listed("101 0.199", r"\kilo\pascal \mega\pascal"),
        measuredValue_=listed("41 59", r"\percent", EXPANDED.format("1")),
    )
    assert series(certificate(flows, climate)) == [
        ("flow", "L/min", [(10, 10.1, 0.1, 0.02, 2.1), (50, 49, -1, 0.05, 2.1)]),
        ("percent", "%", [(40, 41, 1, 1, 2), (60, 59, -1, 1, 2)]),
        ("pressure", "bar", [(1, 1.01, 0.01, None, None), (2, 1.99, -0.01, None, None)]),
    ]


def test_points_in_lists_of_their_own_or_as_lists_of_reals():
    standard = "<si:coverageInterval><si:standardUnc>0.25</si:standardUnc></si:coverageInterval>"
    rows = [table(referenceValue=real(x, r"\watt"), correction=real(1, r"\watt", standard)) for x in (100, 200)]
    expected = [("power", "W", [(100, 99, -1, 0.5, 2), (200, 199, -1, 0.5, 2)])]
    assert series(certificate(*rows)) == expected
    lists = ["".join(real(x, r"\watt", standard) for x in xs) for xs in ((100, 200), (99, 199))]
    reference, shown = (f"<si:realList>{each}</si:realList>" for each in lists)
    assert series(certificate(table(referenceValue=reference, measuredValue=shown))) == expected


def test_doubts_are_noted():
    columns = {
        "referenceValue": "1.00 2.00 3.00",
        "measuredValue": "1.10 2.10 NaN",
        "measurementError": "-0.10 -0.10 NaN",
    }
    found = read_dcc(certificate(table(**{kind: listed(xs, r"\volt") for kind, xs in columns.items()})).encode())
    assert [note.code for note in found.notes] == ["dcc.note.inconsistent", "dcc.note.gaps"]
    assert len(found.series[0].points) == 2


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "windows-1251", "gb2312"])
def test_encodings(encoding):
    text = f'<?xml version="1.0" encoding="{encoding.removesuffix("-sig")}"?>{ADJUSTED}'
    assert read_dcc(text.encode(encoding)).number == "K-7 Ж"


REFUSED = {
    "entity": ('<!DOCTYPE a [<!ENTITY x "y">]>' + ADJUSTED, "xml.doctype"),
    "external": ('<!DOCTYPE a SYSTEM "absent.dtd">' + ADJUSTED, "xml.doctype"),
    "undeclared": (ADJUSTED.replace("K-7", "&x;"), "xml.malformed"),
    "include": (certificate('<include xmlns="http://www.w3.org/2001/XInclude" href="absent.xml"/>'), "xml.include"),
    "deep": ("<a>" * 100_000, "xml.too_deep"),
    "wide": ("<a>" + "<b/>" * 100_001, "xml.too_many"),
    "large": (ADJUSTED + " " * 11_000_000, "xml.too_large"),
    "cut": (ADJUSTED[:-40], "xml.malformed"),
    "empty": ("", "xml.empty"),
    "pdf": ("%PDF-1.7", "xml.not_xml"),
    "long namespace": (f'<a xmlns="{"x" * 4_000_000}">{"<b/>" * 90_000}</a>', "not_a_certificate"),
    "other": ("<html/>", "not_a_certificate"),
    "old": (ADJUSTED.replace("3.2.1", "2.4.0"), "version"),
    "no number": (ADJUSTED.replace("K-7 Ж", ""), "missing"),
    "date": (ADJUSTED.replace("2026-03-02", "2026-02-30"), "not_a_date"),
    "comma": (certificate(temperatures("0,1 0,2")), "not_a_number"),
    "infinite": (certificate(temperatures("1e999 0")), "not_a_number"),
    "uneven": (certificate(temperatures("1 2 3")), "uneven"),
    "long": (certificate(temperatures("1 " * 1001)), "too_many_points"),
    "negative": (ADJUSTED.replace("0.03", "-0.03"), "bad_uncertainty"),
    "unit": (ADJUSTED.replace("degreecelsius", "furlong"), "unknown_unit"),
    "no table": (certificate(), "no_points"),
    "signal": (certificate(table(referenceValue=real(1, r"\bar"), measuredValue=real(4, r"\ampere"))), "no_points"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_refusals(name):
    text, code = REFUSED[name]
    with pytest.raises(InputError) as caught:
        read_dcc(text.encode())
    assert caught.value.problems[0].message.code == f"dcc.{code}"
    assert all(say(each.message, language) for each in caught.value.problems for language in LANGUAGES)


@settings(max_examples=200, derandomize=True, deadline=None)
@given(st.data())
def test_any_text_in_any_element_is_read_or_refused(data):
    places = [index + 1 for index, letter in enumerate(ADJUSTED) if letter == ">" and ADJUSTED[index + 1 :][:1] != "<"]
    start = data.draw(st.sampled_from(places[:-1]))
    text = data.draw(st.sampled_from(["", "NaN", "NaN NaN", "0 0", "1e-999 1e12", r"\one", "-1"]) | st.text(max_size=8))
    with suppress(InputError):
        found = read_dcc((ADJUSTED[:start] + text + ADJUSTED[ADJUSTED.index("<", start) :]).encode())
        assert json.dumps([astuple(p) for each in found.series for p in each.in_si().points], allow_nan=False)


def test_the_command(tmp_path):
    path = tmp_path / "certificate.xml"
    path.write_text(ADJUSTED, encoding="utf-8")
    document = json.loads(CliRunner().invoke(app, ["certificate", str(path), "--json"]).stdout)
    assert (document["number"], document["calibrated_on"], document["unit"]) == ("K-7 Ж", "2026-03-02", "K")
    assert document["points"][0] == {
        "reference": 293.15,
        "indicated": 293.25,
        "error": 0.1,
        "uncertainty": 0.03,
        "k": 2,
    }
    assert [each["stage"] for each in document["series"]] == ["as_found"]
    assert "79,8" in CliRunner().invoke(app, ["certificate", str(path), "--language", "ru"]).stdout
    path.write_text(REFUSED["entity"][0], encoding="utf-16")
    result = CliRunner().invoke(app, ["certificate", str(path), "--json"])
    assert (result.exit_code, result.stdout) == (2, "")
    assert "DOCTYPE" in result.stderr
