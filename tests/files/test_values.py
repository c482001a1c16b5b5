import pytest

from pumplab.files.numbers import parse_number
from tests.files.making import clean_read, column, notes, problems, questions, read


def flows(*cells, other="1450"):
    return "Flow [L/h];Speed [rpm]\n" + "".join(f"{cell};{other}\n" for cell in cells)


def moments(*cells):
    return "Date;Flow [L/s]\n" + "".join(f"{cell};1\n" for cell in cells)


@pytest.mark.parametrize(
    ("cell", "value"),
    {
        **{"12,5": 12.5, "0,250": 0.25, ".5": 0.5, "−3.5": -3.5, "(3.5)": -3.5, "3.5-": -3.5, "１２．５": 12.5},
        **{"1,234.5": 1234.5, "1.234,5": 1234.5, "1\xa0234,5": 1234.5, "1'234.5": 1234.5, "1,234,567": 1234567},
        **{"1.250E+3": 1250, "1,5e-2": 0.015, "1234,567": 1234.567, "'12": 12},
    }.items(),
)
def test_numbers_as_people_write_them(cell, value):
    assert parse_number(cell).value(None) == value


@pytest.mark.parametrize(
    "cell", ["10³", "1 2", "1.2.3", "inf", "nan", "1e999", "1_000", "0x10", "--1", "5-6", ".", "<5"]
)
def test_what_is_no_number(cell):
    assert parse_number(cell) is None


def test_a_number_with_two_values_is_a_question():
    content = flows("1,250", "1,500")
    assert questions(read(content)) == ["decimal"]
    assert problems(read(content))[0].startswith("Line 2, column A “Flow [L/h]”: “1,250” may be 1.25 or 1250.")
    assert column(clean_read(content, decimal=","), "flow") == [1.25, 1.5]
    assert column(clean_read(content, decimal="."), "flow") == [1250, 1500]


def test_other_numbers_may_prove_the_decimal_sign():
    assert column(clean_read(flows("1,250", "0,75")), "flow") == [1.25, 0.75]
    result = clean_read(flows("1,250", "980", other="1450.5"))
    assert column(result, "flow") == [1250, 980]
    assert "“1,250” was read as 1250" in notes(result)


def test_a_slipped_comma_is_not_read_as_a_thousand():
    assert questions(read(flows("1.1", "1,250", "1.4"))) == ["decimal"]


def test_a_thousand_by_the_other_convention_is_not_read_as_a_decimal():
    assert questions(read(flows("12,5", other="1,450"))) == ["decimal"]
    assert questions(read(flows("980", "1,250", other="1450,5"))) == ["decimal"]


def test_a_unit_in_the_cells_is_read():
    result = clean_read("Flow;Outlet pressure [kPa]\n2 л/с;150\n3 л/с;2 bar\n")
    assert (result.units["flow"], column(result, "outlet_pressure")) == ("L/s", [150, pytest.approx(200)])
    assert read("Flow [L/s];Outlet pressure [kPa]\n2;2 bara\n").findings.problems[0].line == 2


@pytest.mark.parametrize("gap", ["", "#N/A", "#ДЕЛ/0!", "n/a", "—", "NaN"])
def test_a_gap_is_a_problem_if_the_cell_is_needed_and_a_note_if_not(gap):
    result = read(f"Flow [L/s];Speed [rpm];Temperature [C]\n1;1450;20\n{gap};1450;20\n3;1450;{gap}\n")
    assert [(found.line, found.column) for found in result.findings.problems] == [(3, 0)]
    assert "Column C “Temperature [C]” has no value in: Line 4." in notes(result)
    assert len(result.rows) == 3


def test_a_row_may_measure_by_another_method():
    result = clean_read("Flow [L/s],Volume [L],Time [s]\n2,,\n,90,30\n")
    assert result.rows == [{"flow": 2}, {"volume": 90, "time": 30}]


def test_absolute_pressures_need_the_barometer():
    content = "Flow [L/s],Inlet pressure [kPa abs]\n1,81.3\n"
    for barometer in (None, "101.3", "101.3 MPa"):
        assert questions(read(content, barometric_pressure=barometer)) == ["barometric_pressure"]
    result = clean_read(content, barometric_pressure="1013 hPa")
    assert (column(result, "inlet_pressure"), result.originals) == ([-20], {"inlet_pressure": [81.3]})
    assert "is absolute" in notes(result)


def test_a_vacuum_changes_its_sign():
    result = clean_read("Подача, л/с;Разрежение, мм рт. ст.\n1;150\n2;0\n")
    assert (column(result, "inlet_pressure"), result.units["inlet_pressure"]) == ([-150, 0], "mmHg")
    assert "is a vacuum" in notes(result)


def test_a_negative_vacuum_is_a_question():
    content = "流量/(L/s),真空表/MPa\n1,-0.02\n"
    assert questions(read(content)) == ["columns"]
    assert column(clean_read(content, units={"inlet_pressure": "MPa g"}), "inlet_pressure") == [-0.02]
    choice = {"index": 1, "name": "inlet_pressure", "pressure_kind": "vacuum"}
    assert column(clean_read(content, columns=[choice]), "inlet_pressure") == [0.02]


@pytest.mark.parametrize(
    "cell",
    [
        *("2026-04-23 14:30", "2026-04-23T14:30:00Z", "2026/4/23 14:30:00", "23.04.2026 14:30", "23/04/26 14:30"),
        *("4/23/2026 2:30 PM", "23 Apr 2026 14:30", "April 23, 2026, 14:30", "23 апреля 2026 г. 14:30"),
        *("2026年4月23日 14时30分", "2026/4/23 下午 2:30", "46135.6041666667"),
    ],
)
def test_dates_as_people_write_them(cell):
    assert column(clean_read(moments(cell)), "taken_at") == ["2026-04-23T14:30:00+00:00"]


def test_a_date_with_two_values_is_a_question_unless_its_column_settles_it():
    assert questions(read(moments("03/04/2026"))) == ["date_order"]
    assert column(clean_read(moments("03/04/2026"), date_order="mdy"), "taken_at")[0].startswith("2026-03-04")
    assert column(clean_read(moments("03/04/2026", "13/04/2026")), "taken_at")[0].startswith("2026-04-03")


def test_a_log_runs_through_a_change_of_the_clocks():
    log = moments("2026-10-25 02:40", "2026-10-25 02:10", "2026-10-25 03:10")
    offsets = [moment[-6:] for moment in column(clean_read(log, time_zone="Europe/Berlin"), "taken_at")]
    assert offsets == ["+02:00", "+01:00", "+01:00"]
    assert "does not exist" in problems(read(moments("2026-03-29 02:30"), time_zone="Europe/Berlin"))[0]
    assert "not a time zone" in problems(read(log, time_zone="../Nowhere"))[0]


def test_date_and_time_in_two_columns():
    result = clean_read("Дата;Время;Подача, л/с\n03.04.2026;8:05;1\n", time_zone="Europe/Moscow")
    assert result.rows == [{"taken_at": "2026-04-03T08:05:00+03:00", "flow": 1}]


def test_a_table_of_words():
    result = clean_read("Series,Normal,Remark\nRISING,yes,\n上升,否,=1+1\nподъем,Да,\nfalling,0,two words\n")
    assert column(result, "series") == ["rising", "rising", "rising", "falling"]
    assert column(result, "normal") == [True, False, True, False]
    assert column(result, "remark") == [None, "=1+1", None, "two words"]
    assert [found.line for found in read("Series,Normal\nrising,maybe\nup,no\nzig,zag\n").findings.problems] == [
        2,
        3,
        4,
        4,
    ]
