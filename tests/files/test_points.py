"""Expected values are worked by hand from the tables that the tests write."""

import pytest

from pumplab.calc.messages import InputError
from pumplab.files.points import read_points
from pumplab.files.views import ColumnChoice, ImportChoices

POINTS = [
    {"reference": 10, "indicated": 10.1, "uncertainty": 0.05},
    {"reference": 50, "indicated": 49.8, "uncertainty": 0.1},
]


def read(text, dimension="flow", columns=(), **options):
    return read_points(text.encode(), "points.csv", dimension, ImportChoices(columns=list(columns)), **options)


@pytest.mark.parametrize(
    "text",
    [
        "Reference (m3/h),Indicated (m3/h),Uncertainty (m3/h)\n10,10.1,0.05\n50,49.8,0.1",
        "No.\tReference flow [m³/h]\tMeter reading\tU\n1\t10\t10.1\t±0.05\n2\t50\t49.8\t±0.1",
        "Reference,Error of indication,Expanded uncertainty\nm3/h,m3/h,L/h\n10,+0.1,50\n50,-0.2,100",
        "Reference value (m3/h),Correction,U95\n10,-0.1,0.05\n50,0.2,0.1",
        "Reference (m3/h),Error (%),U (%)\n10,1,0.5\n50,-0.4,0.2",
        "Reference (m3/h),Indicated (L/h),U (m3/h)\n10,10100,0.05\n50,49800,0.1",
        "Эталонное значение, м³/ч;Показание прибора, м³/ч;Расширенная неопределённость, %\n10;10,1;0,5\n50;49,8;0,2",
        "标准值（m³/h）,示值误差（%）,相对扩展不确定度（%）\n10,1,0.5\n50,-0.4,0.2",
        "Reference (m3/h),10,50\nIndicated (m3/h),10.1,49.8\nUncertainty (m3/h),0.05,0.1",
    ],
)
def test_tables_as_certificates_print_them(text):
    preview = read(text)
    assert preview.problems == []
    assert preview.rows == POINTS
    assert set(preview.units.values()) == {"m3/h"}


@pytest.mark.parametrize("heading", ["U (k=2.5)", '"U, K (k = 2.5)"', '"U (K, k=2.5)"', '"U (95 %, k=2.5)"'])
def test_a_difference_of_temperature_has_no_offset_and_k_is_read_from_the_heading(heading):
    preview = read(f"Reference (°C),Error (°C),{heading}\n20,0.1,0.05\n80,0.2,0.05", "temperature")
    assert preview.problems == []
    assert preview.rows[0] == {"reference": 20, "indicated": 20.1, "uncertainty": 0.05, "k": 2.5}


def test_a_column_of_k_and_a_channel_without_a_dimension():
    preview = read("Reference,Indicated,U,k\n20,21,0.5,2\n80,82,0.5,2.2", None)
    assert (preview.problems, preview.units, preview.rows[1]["k"]) == ([], {}, 2.2)


def test_a_table_without_units_or_headings_is_asked_about():
    text = "Reference,Indicated,U\n10,10.1,0.05\n50,49.8,0.1"
    assert {problem.settled_by for problem in read(text).problems} == {"columns"}
    assert read(text, unit="L/s").rows == POINTS
    bare = "10.1\t10\t0.05\n49.8\t50\t0.1"
    assert read(bare).problems[0].settled_by == "columns"
    columns = [ColumnChoice(index=i, name=name) for i, name in enumerate(["indicated", "reference", "uncertainty"])]
    assert read(bare, columns=columns, unit="L/s").rows == POINTS


@pytest.mark.parametrize(
    "heading", ["Permissible error (%)", "Error (% FS)", "Error % of span", "Indicated (kPa)", "Standard deviation"]
)
def test_what_could_be_misread_is_not_guessed(heading):
    assert read(f"Reference (m3/h),{heading},U\n10,1,0.05\n50,1,0.1").problems


@pytest.mark.parametrize("row", ["50,,0.1", "50,x,0.1", "50,49.8,-0.1", "50,49.8,", "50,1e99,0.1"])
def test_a_bad_row_is_named(row):
    assert [each.line for each in read(f"Reference (m3/h),Indicated,U\n10,10.1,0.05\n{row}\n60,60,1").problems] == [3]


def test_too_many_points_are_refused():
    with pytest.raises(InputError):
        read("Reference (m3/h),Indicated,U\n" + "10,10.1,0.05\n" * 1001)
