import pytest

from tests.files.making import HEADER, ROWS, UNITS, VALUES, clean_read, column, notes, problems, questions, read, text

NAMES = ["Point", "Flow", "Inlet pressure", "Outlet pressure", "Speed"]
UNIT_ROW = ["-", "m3/h", "kPa", "kPa", "1/min"]
LAYOUTS = {
    "title": [["Pump test, bench 2"], [], HEADER, *VALUES],
    "details": [["Pump", "K-7"], ["Speed", 1450], ["Flow, m3/h", 20], ["Temperature", "20 °C"], HEADER, *VALUES],
    "block of ratings": [["Pump", "Flow [m3/h]", "Speed [rpm]"], ["K-7", 20, 1450], [], HEADER, *VALUES],
    "empty rows": [HEADER, [], VALUES[0], ["", "", ""], *VALUES[1:], []],
    "empty columns": [["", *line[:2], "", *line[2:], ""] for line in (HEADER, *VALUES)],
    "row of units": [NAMES, UNIT_ROW, *VALUES],
    "row of dashes": [HEADER, ["-", "", "", "-", "—"], *VALUES],
    "symbols and units": [NAMES, ["", "Q", "p1", "p2", "n"], UNIT_ROW, *VALUES],
    "symbols with units": [NAMES, ["", "Q [m3/h]", "p1 [kPa]", "p2 [kPa]", "n [rpm]"], *VALUES],
    "two rows": [["Point", "Flow, m3/h", "Pressure, kPa", "", "Speed, rpm"], ["", "", "inlet", "outlet", ""], *VALUES],
    "groups": [["General", "", "Gauges", "", "Drive"], HEADER, *VALUES],
    "results beside": [
        ["", "Measured", "", "", "", "At rated speed"],
        [*HEADER, HEADER[1]],
        *([*v, 9] for v in VALUES),
    ],
    "wrapped header": [[name.replace(" [", "\n[") for name in HEADER], *VALUES],
    "numbered columns": [HEADER, [1, 2, 3, 4, 5], *VALUES],
    "page header": [HEADER, *VALUES[:2], HEADER, VALUES[2]],
    "totals": [HEADER, *VALUES, ["Mean", 18.25, -25.4, 976.9, 1448], ["Max", 24, -20.5, 1310.25, 1450]],
    "subtotal": [HEADER, *VALUES[:2], ["Среднее значение", 15, -22, 1100, 1449], VALUES[2]],
    "bare sums": [HEADER, *VALUES, ["", 54.75, -76.25, 2930.75, 4344]],
    "notes": [HEADER, *VALUES, [], ["Tested by:", "A. Example"], ["Barometer:", 101.3], ["2 gauges were changed"]],
    "dated signature": [HEADER, *VALUES, ["Date", "2026-03-01"], ["Signed", "A. Example", "Checked", "B. Example"]],
    "remark between": [HEADER, VALUES[0], ["valve changed"], *VALUES[1:]],
    "unused rows of a form": [HEADER, *VALUES, [4, "", "", "", ""], [5, "", "", "", ""]],
    "across": list(zip(HEADER, *VALUES, strict=True)),
    "mean named at the side": [[*HEADER, "Remark"], *([*v, ""] for v in VALUES), ["", 18, -25, 977, 1448, "mean"]],
    "across under names": [["Quantity", "P1", "P2", "P3"], *zip(HEADER, *VALUES, strict=True)],
    "across with units": [["Pump test"], [], *zip(NAMES, UNIT_ROW, *VALUES, strict=True)],
}
ALIGNED = {
    "right": """
 Point  Flow [m3/h]  Inlet pressure [kPa]  Outlet pressure [kPa]  Speed [rpm]
 -----  -----------  --------------------  ---------------------  -----------
     1         12,5                 -20,5               1 310,25         1450
     2        18,25                 -24,0                 980,50         1448
     3         24,0                -31,75                 640,00         1446""",
    "tight": """
Point Flow [m3/h] Inlet pressure [kPa] Outlet pressure [kPa] Speed [rpm]
    1        12.5                -20.5               1310.25        1450
    2       18.25                  -24                 980.5        1448
    3          24               -31.75                   640        1446""",
    "single spaces": "# point Q [m3/h] p1 [kPa] p2 [kPa] n [rpm]\n" + text(VALUES, " "),
    "markdown": "```\n" + text([["", *line, ""] for line in (HEADER, ["---"] * 5, *VALUES)], "|") + "```\n",
    "declared separator": "sep=;\n" + text([HEADER, *VALUES], ";"),
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize(("separator", "decimal"), [(",", "."), (";", ","), ("\t", ",")])
def test_every_layout_gives_the_same_rows(layout, separator, decimal):
    result = clean_read(text(LAYOUTS[layout], separator, decimal))
    assert (result.rows, result.units) == (ROWS, UNITS)


@pytest.mark.parametrize("layout", ALIGNED)
def test_aligned_text_gives_the_same_rows(layout):
    result = clean_read(ALIGNED[layout])
    assert (result.rows, result.units) == (ROWS, UNITS)


def test_every_line_left_out_is_named():
    said = notes(clean_read(text([["Pump test"], [], *LAYOUTS["totals"], ["Signed"]])))
    for words in ("“Pump test”", "Line 7 (“Mean 18.25", "Line 8 (“Max", "Line 9 (“Signed”)"):
        assert words in said


def test_a_gap_in_aligned_text_does_not_move_its_neighbours():
    result = read(ALIGNED["tight"].replace("-24", "   "))
    assert result.rows[1] == {"point": 2, "flow": 18.25, "outlet_pressure": 980.5, "speed": 1448}
    assert [(found.line, found.column) for found in result.findings.problems] == [(4, 2)]


@pytest.mark.parametrize("line", ["2,18,25,24,1448,", "2,18,25,24,1448,ok", "2,24,1448"])
def test_a_separator_too_many_or_too_few_is_a_problem(line):
    result = read(f"Point,Flow [L/s],Temperature [C],Speed [rpm],Who\n1,12,20,1450,\n{line}\n3,24,21,1446,\n")
    assert {found.line for found in result.findings.problems} == {3}


def test_a_spoilt_row_is_a_problem_even_at_the_end():
    for spoilt in (["4", "abc", "x", "y", "z"], ["#N/A"] * 5, [4, 30.5, "", "", ""]):
        assert {found.line for found in read(text([HEADER, *VALUES, spoilt])).findings.problems} == {5}


def test_points_may_be_called_min_and_max():
    result = clean_read("Point,Flow [L/s],Speed [rpm]\nmin,1,1450\nrated,2,1450\nmax,3,1450\n")
    assert column(result, "point") == ["min", "rated", "max"]


def test_a_last_reading_with_a_name_is_no_footer():
    result = clean_read("Point,Flow [L/s],Speed [rpm],Remark\n1,1,1450,a\n2,2,1450,b\n\nextra,3,1450,\n")
    assert column(result, "point") == [1, 2, "extra"]


def test_points_numbered_afresh_under_a_subheading_are_a_question():
    content = text([HEADER, ["Low speed"], *VALUES, ["High speed"], *VALUES])
    assert questions(read(content)) == ["columns"]
    assert len(clean_read(content, mapped={"Point": None}).rows) == 6


def test_a_title_that_calls_pressures_absolute_is_a_question():
    content = "All pressures are absolute\n\nFlow [L/s],Outlet pressure [kPa]\n1,300\n"
    assert questions(read(content)) == ["columns"]
    result = clean_read(content, units={"outlet_pressure": "kPa abs"}, barometric_pressure="100 kPa")
    assert column(result, "outlet_pressure") == [200]


def test_a_logger_s_clock_is_not_a_filling_time():
    assert clean_read("Time [s],Flow [L/s]\n0,5\n1,6\n").rows == [{"flow": 5}, {"flow": 6}]


def test_one_column_with_decimal_commas():
    assert clean_read("Подача, л/с\n1,5\n2,25\n3\n").rows == [{"flow": 1.5}, {"flow": 2.25}, {"flow": 3}]


def test_two_tables_in_one_file_are_a_question():
    content = text([["Pump A"], HEADER, *VALUES[:2], [], ["Pump B"], HEADER, *VALUES])
    assert (questions(read(content)), read(content).table_names) == (["sheet"], ["#1", "#2"])
    assert clean_read(content, sheet="#2").rows == ROWS


def test_a_fault_among_points_across_is_placed_in_the_file():
    assert problems(read("Flow [L/s],1,x,3\nSpeed [rpm],1450,1450,1450\n")) == [
        "Line 1, column C “Flow [L/s]”: “x” is not a number."
    ]


def test_a_header_alone_has_no_readings():
    assert problems(read(text([HEADER]))) == ["There are no readings under the header."]
