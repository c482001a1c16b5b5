import pytest

from pumplab.calc.evaluate import check_readings, check_sections
from pumplab.calc.messages import InputError
from pumplab.calc.record.readings import MOST_ROWS
from pumplab.calc.record.values import MOST_PROBLEMS, read_instant
from tests.calc.support import case_record, checks, evaluated, refused

GOST = "gost17335.performance"
BAND = {"quantity": "efficiency", "units": ["MPa", "%"], "curve": [[1, 60], [2, 61]], "minus": "5 %"}


def sound(**sections):
    return case_record("gost17335-inside-band", **sections)


def test_all_problems_come_at_once_with_row_and_field():
    record = sound(pump={"rated_speed": "1450 kW"}, rig={"lever_arn": "1 m"})
    record["readings"]["rows"][1]["flow"] = -1
    record["readings"]["rows"][4]["speed"] = True
    lines = refused(record).splitlines()
    assert [line.partition(":")[0] for line in lines] == [
        "pump.rated_speed",
        "rig.lever_arn",
        "row 2, flow",
        "row 5, speed",
    ]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"minus": None}, "needs a tolerance"),
        ({"minus": "-5 %"}, "cannot be below"),
        ({"curve": [[2, 60], [1, 61]]}, "left to right"),
        ({"curve": []}, "pairs of numbers"),
        ({"units": ["m3/h", "%"]}, "another quantity"),
        ({"quantity": "head"}, "cannot lie on"),
    ],
)
def test_bad_bands(change, words):
    assert words in refused(sound(acceptance={"bands": [{**BAND, **change}]}))


def test_an_agreed_limit_that_the_procedure_would_ignore_is_refused():
    assert "acceptance.limits.leakage" in refused(sound(acceptance={"limits": {"leakage": "1 L/h"}}))


def test_sizes_are_bounded():
    assert "most allowed" in refused(sound(readings={"rows": [{}] * (MOST_ROWS + 1)}))
    assert len(refused(sound(readings={"rows": [{"speed": "x"}] * 5000})).splitlines()) == MOST_PROBLEMS + 1
    nested = []
    for _ in range(5000):
        nested = [nested]
    assert "pump.model" in refused({**sound(), "pump": {"model": nested}})


def test_a_vacuum_is_judged_by_the_barometer():
    record = sound(rig={"barometric_pressure": "90 kPa"})
    record["readings"]["rows"][0]["inlet_pressure"] = -0.095
    assert "row 1, inlet_pressure" in refused(record)


def test_gost_does_not_allow_rows_to_be_excluded():
    record = sound()
    record["readings"]["rows"][0]["excluded"] = "looks odd"
    assert "row 1, excluded" in refused(record)


@pytest.mark.parametrize("span", [["0 MPa", "25 bar"], "2.5 MPa", "0-2.5 MPa", "0…2,5 МПа", [None, "2.5 MPa"]])
def test_ways_to_write_a_range(span):
    document = evaluated(sound(instruments={"outlet_pressure": {"range": span}}))
    assert "0.8333\xa0MPa to 1.667\xa0MPa" in checks(document, "2.3.2.3")[0]["message"]


def test_incomplete_rows_and_sections_pass_the_partial_checks():
    check_readings(GOST, {"units": {"flow": "л/с"}, "rows": [{"point": 1}, {"flow": 2, "speed": None}]})
    check_sections(None, {"pump": {"rated_npsh": "3 m"}, "acceptance": {"bands": [BAND]}})
    check_sections(None, {"acceptance": {"bands": [{**BAND, "units": ["m3/h", "%"]}]}})
    with pytest.raises(InputError):
        check_readings(GOST, {"units": {}, "rows": [{"flow": 2}]})
    with pytest.raises(InputError):
        check_sections("centrifugal.performance", {"acceptance": {"bands": [BAND]}})


def test_instants_need_an_offset():
    assert read_instant("1970-01-02T08:00:00.5+08:00") == 86400.5
    assert read_instant("1970-01-01 00:00-0330") == 12600
    for text in ("2026-01-01T00:00", "2026-02-30T00:00Z", "2026-01-01T25:00Z"):
        with pytest.raises(InputError):
            read_instant(text)
