from datetime import UTC, date, datetime, timedelta

import pytest

from pumplab.accounts.models import Laboratory
from pumplab.demo.scan import certificate_scan
from tests.files.test_dcc import ADJUSTED
from tests.support.laboratory import faults
from tests.support.metrology import points


def test_the_scan_comes_back_as_it_went_in_and_only_as_a_download(lab):
    scan = certificate_scan("one") + b"\n" * 3 * 2**20
    certificate = lab.instrument("FT-1", "flow", scan=scan)["certificate"]
    reply = lab.auditor.get(f"/certificates/{certificate['id']}/file")
    assert reply.content == scan
    assert reply.headers["content-disposition"].startswith("attachment")


@pytest.mark.parametrize(
    ("details", "field"),
    [
        ({"uncertainty": "0.1 MPa"}, "uncertainty"),
        ({"uncertainty": "0.5"}, "uncertainty"),
        ({"uncertainty": "0 %"}, "uncertainty"),
        ({"valid_until": "2001-01-01"}, "valid_until"),
        ({"calibrated_on": "2999-01-01"}, "calibrated_on"),
        ({"calibrated_on": "03/04/2026"}, "calibrated_on"),
        ({"number": "C-1"}, "number"),
        ({"scan": b"<html>"}, "file"),
    ],
)
def test_a_bad_certificate_is_refused_whole(lab, details, field):
    instrument = lab.instrument("FT-1", "flow")
    assert list(faults(lab.certify(instrument["id"], **{"number": "C-2"} | details))) == [field]
    assert lab.engineer.read(f"/instruments/{instrument['id']}") == instrument


def test_a_correction_leaves_the_original_in_view(lab):
    instrument = lab.instrument("FT-1", "flow", uncertainty="0.026 %")
    correction = {"replaces_id": instrument["certificate"]["id"], "uncertainty": "0.26 %"}
    assert faults(lab.certify(instrument["id"], **correction)) == {"reason": "input.reason_needed"}
    now = lab.certify(instrument["id"], reason="Mistyped", **correction).json()
    assert [(one["uncertainty"], one["replaced"]) for one in now["certificates"]] == [
        ("0.26 %", False),
        ("0.026 %", True),
    ]
    assert list(faults(lab.certify(instrument["id"], reason="Again", **correction))) == ["replaces_id"]


def test_a_digital_certificate_is_read_only_for_an_instrument_of_its_quantity(lab):
    def read(dimension):
        path = f"/instruments/{lab.instrument(dimension, dimension)['id']}/certificates/digital"
        return lab.engineer.post(path, files={"file": ("k7.xml", ADJUSTED.encode())})

    found = read("temperature").json()
    assert (found["number"], found["serial"], found["valid_until"]) == ("K-7 Ж", "S-1", "2027-03-02")
    assert [(one["stage"], one["points"][1]["error"]) for one in found["series"]] == [
        ("as_left", -0.2),
        ("as_found", 0.7),
    ]
    assert faults(read("flow")) == {"file": "register.other_quantity"}


def test_a_certificate_may_be_older_than_any_reading(lab):
    old = {"calibrated_on": "1957-08-13", "valid_until": "1959-10-22"}
    meter = lab.instrument("FT-1", "flow", **old)
    assert (meter["calibration"], meter["certificate"]["calibrated_on"]) == ("expired", "1957-08-13")
    assert lab.certify(meter["id"], number="C-2", unit="m3/h", as_found=points(2)).json()["state"] == "quarantined"


@pytest.mark.parametrize(("error", "days_ago", "opens"), [(1, 0, False), (1.2, 0, True), (1.2, 200, False)])
def test_a_draft_foretells_whether_saving_opens_a_nonconformity(lab, error, days_ago, opens):
    """The tolerance is 1 % of the reading, and the only earlier calibration was 100 days ago."""
    meter = lab.instrument("FT-1", "flow")
    draft = {"calibrated_on": str(lab.today - timedelta(days_ago)), "unit": "m3/h", "as_found": points(error)}
    judged = lab.engineer.ok("POST", f"/instruments/{meter['id']}/certificates/draft", draft)
    assert judged["opens_nonconformity"] is opens
    assert [point["allowed_error"] for point in judged["as_found"]] == pytest.approx([0.01, 0.2, 0.5])
    assert lab.engineer.read(f"/instruments/{meter['id']}") == meter
    assert lab.certify(meter["id"], number="C-2", **draft).is_success
    assert len(lab.engineer.read("/nonconformities")["items"]) == opens


def test_calibration_state_on_both_sides_of_each_limit(lab):
    ends = {
        days: lab.instrument(f"T{days}", "flow", valid_until=lab.today + timedelta(days)) for days in (-1, 0, 30, 31)
    }
    assert [one["calibration"] for one in ends.values()] == ["expired", "due_soon", "due_soon", "valid"]
    due = lab.engineer.read("/instruments", needs_calibration=True, sort="valid_until", limit=2)
    rest = lab.engineer.read("/instruments", needs_calibration=True, sort="valid_until", cursor=due["next"])
    assert [one["tag"] for one in due["items"] + rest["items"]] == ["T-1", "T0", "T30"]


def test_the_day_is_the_laboratorys_across_a_clock_change():
    berlin = Laboratory(time_zone="Europe/Berlin")
    assert berlin.day_of(datetime(2026, 3, 28, 22, 30, tzinfo=UTC)) == date(2026, 3, 28)
    assert berlin.day_of(datetime(2026, 3, 29, 22, 30, tzinfo=UTC)) == date(2026, 3, 30)


def test_a_channel_takes_only_an_instrument_of_its_kind(lab):
    gauge = lab.instrument("PT-1", "pressure")
    reply = lab.engineer.post("/benches", json={"name": "B", "channels": {"flow": gauge["id"]}})
    assert faults(reply) == {"channels.flow": "register.wrong_instrument"}
