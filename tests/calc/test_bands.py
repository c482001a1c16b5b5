import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pumplab.calc import columns as c
from pumplab.calc.bands import band_zones
from pumplab.calc.catalogue import procedure
from pumplab.calc.messages import InputError
from pumplab.calc.record.model import Band
from pumplab.presentation.bands import preview_band
from tests.calc.support import case_record, checks, evaluated

repeatable = settings(max_examples=100, derandomize=True, deadline=None, database=None)


def with_band(quantity, unit, curve, rule="simple", **sides):
    band = {"quantity": quantity, "units": ["MPa", unit], "curve": curve, **sides}
    return case_record("gost17335-inside-band", acceptance={"bands": [band], "rule": rule})


@repeatable
@given(
    st.lists(st.integers(50, 150), min_size=4, max_size=4),
    st.integers(-4, 34),
    st.integers(30, 170),
    st.integers(0, 12),
    st.integers(0, 15),
)
def test_zones_agree_with_a_scan_of_the_rectangle(heights, x, y, width, height):
    band = Band(c.FLOW, c.SPEED, np.array([0.0, 10, 20, 30]), np.array(heights, dtype=float), 5, 10)
    y += 0.0137  # never exactly on an edge
    scan = np.linspace(max(x - width, 0), min(x + width, 30), 400)
    nominal = np.interp([x, *scan, *(knot for knot in (10, 20) if abs(knot - x) <= width)], band.xs, band.ys)
    low, high = 0.95 * nominal, 1.1 * nominal
    if low[0] <= y <= high[0]:
        expected = 0 if ((low <= y - height) & (y + height <= high)).all() else 1
    else:
        expected = 2 if ((low <= y + height) & (y - height <= high)).any() else 3
    assert band_zones(band, *(np.array([float(v)]) for v in (x, y, width, height)))[0] == (
        expected if 0 <= x <= 30 else -1
    )


@settings(repeatable, max_examples=25)
@given(st.floats(26, 28.5))
def test_a_stricter_rule_never_passes_what_a_laxer_one_fails(nominal):
    records = [
        with_band("flow_at_rated_speed", "m3/h", [[0, nominal], [2, nominal]], rule, minus="5 %")
        for rule in ("guarded", "simple", "widened")
    ]
    passed = [evaluated(record)["verdict"] == "pass" for record in records]
    assert passed == sorted(passed)


def test_a_band_that_judges_no_point_is_invalid():
    assert evaluated(with_band("efficiency", "%", [[5, 1], [6, 1]], minus="5 %"))["verdict"] == "invalid"


def test_a_point_that_lacks_the_result_keeps_the_band_from_passing():
    record = with_band("efficiency", "%", [[0, 1], [2, 1]], minus="5 %")
    del record["readings"]["rows"][2]["driver_power"]
    assert checks(evaluated(record), "2.5.8")[0]["status"] == "not_checked"


def test_a_guarantee_point_is_interpolated_and_never_extrapolated():
    """By hand, between the case's points 3 and 4."""
    document = evaluated(with_band("flow_at_rated_speed", "m3/h", [[1.0, 27.0]], minus="1 %"))
    (point,) = document["results"]["guarantee_points"]
    assert point["value"] == pytest.approx(27.2074371 - 0.662861 * 0.19353162 / 0.4004147)
    assert (point["zone"], document["verdict"]) == ("marginal_pass", "pass")
    assert evaluated(with_band("flow_at_rated_speed", "m3/h", [[1.7, 1.0]], minus="1 %"))["verdict"] == "invalid"


@pytest.mark.parametrize("result", procedure("gost17335.performance").bands, ids=lambda result: result.name)
def test_a_band_may_lie_on_any_result(result):
    document = evaluated(with_band(result.name, result.unit, [[0, 1e6], [2, 1e6]], minus="1 %"))
    assert document["verdict"] == ("invalid" if document["points"][0][result.name] is None else "fail")
    assert result.name in document["points"][0]["uncertainty"]


def test_the_envelope_is_where_a_rectangle_just_touches():
    document = evaluated(with_band("flow_at_rated_speed", "m3/h", [[0, 20], [2, 20]], "widened", minus="5 %"))
    envelope = next(trace for trace in document["charts"][0]["panels"][0]["traces"] if trace["role"] == "envelope")
    assert envelope["y"][0] == pytest.approx(19 - 0.016 * 28.2966264)


def test_preview_keeps_the_bands_units():
    band = {"quantity": "flow_at_rated_speed", "units": ["bar", "L/min"], "curve": [[0, 100], [16, 90]], "plus": "10 %"}
    chart = preview_band("gost17335.performance", band, "ru")
    assert (chart.x.unit, chart.panels[0].y.unit) == ("бар", "л/мин")
    assert chart.panels[0].traces[0].y == pytest.approx([110, 99])
    with pytest.raises(InputError):
        preview_band("gost17335.performance", {**band, "curve": "none"})


@pytest.mark.parametrize(
    ("end", "warning"), [(1.76, None), (1.6, "misses the rated point"), (3, "part of the band that was tested")]
)
def test_a_band_that_holds_but_judges_too_little_warns(end, warning):
    """The pump pressure runs from 0.1 to 1.69 MPa, and is a little over 1.6 MPa at the rated outlet pressure."""
    document = evaluated(with_band("flow_at_rated_speed", "m3/h", [[0, 25], [end, 25]], minus="5 %"))
    warned = [check["message"] for check in checks(document, "2.5.8") if check["status"] == "warning"]
    assert document["verdict"] == "pass"
    assert [warning in text for text in warned] == ([True] if warning else [])
