from contextlib import suppress

from hypothesis import given, settings
from hypothesis import strategies as st

from pumplab.calc.messages import InputError
from pumplab.files.dates import parse_clock, parse_moment
from pumplab.files.numbers import parse_number
from tests.files.making import HEADER, UNITS, VALUES, clean_read, notes, questions, read, text

SEEDED = settings(derandomize=True, deadline=None, database=None, max_examples=200)
NUMBERS = st.decimals(-99999, 99999, places=3).map(float)
TABLES = st.lists(st.tuples(*[NUMBERS] * 4), min_size=1, max_size=6)
PIECES = [
    *HEADER,
    "Time",
    "Series",
    "Vacuum",
    "kPa",
    "Итого",
    "流量",
    "#N/A",
    "1,250",
    "03/04/2026",
    "8:05",
    "-",
    "0.5",
]
PIECES += ["1", "1450", "1e308", "5 bar", "(", "]", '"', "#", *",,,;;\t  \n\n\n|\x00"]


@SEEDED
@given(st.floats(allow_nan=False, allow_infinity=False), st.sampled_from(".,"))
def test_a_number_comes_back_exactly(value, decimal):
    assert parse_number(repr(value).replace(".", decimal)).value(decimal) == value


@SEEDED
@given(st.text("0123456789.,:/-+ eTZ年月日pm()'²٣", max_size=24))
def test_no_cell_breaks_a_parser(cell):
    number, moment, clock = parse_number(cell), parse_moment(cell), parse_clock(cell)
    assert sum(found is not None for found in (number, moment, clock)) <= 1


@SEEDED
@given(
    TABLES,
    st.sampled_from(
        [(",", "."), (",", ","), (";", ","), (";", "."), ("\t", ","), ("\t", "."), ("  ", ","), ("  ", ".")]
    ),
    st.sampled_from(["utf-8", "utf-16", "cp1251", "gb18030"]),
    st.permutations(range(4)),
    st.booleans(),
)
def test_a_saved_table_is_read_exactly_or_asked_about(values, marks, encoding, order, titled):
    lines = [[line[index] for index in order] for line in (HEADER[1:], *values)]
    data = text([["Протокол 7"], [], *lines] if titled else lines, *marks).encode(encoding)
    result = read(data)
    if result.findings.problems:
        assert set(questions(result)) == {"decimal"}
        result = clean_read(data, decimal=marks[1])
    assert result.rows == [dict(zip(UNITS, line, strict=True)) for line in values]


@SEEDED
@given(st.integers(0, 2), st.integers(1, 4), st.sampled_from(PIECES) | st.text(max_size=6))
def test_a_spoilt_cell_never_loses_a_row_or_changes_another(row, index, cell):
    values = [list(line) for line in VALUES]
    values[row][index] = cell.replace('"', "").replace("\r", "")
    result = read(text([HEADER, *values], ";"))
    assert [found["point"] for found in result.rows] == [1, 2, 3]
    for found, line in zip(result.rows, values, strict=True):
        for name, value in zip(UNITS, line[1:], strict=True):
            assert isinstance(value, str) or found[name] == value
    assert len(result.rows[row]) == 5 or result.findings.problems or "has no value" in notes(result)


@settings(SEEDED, max_examples=600)
@given(st.lists(st.sampled_from(PIECES), max_size=40).map("".join).map(str.encode) | st.binary(max_size=100))
def test_any_bytes_give_rows_a_problem_or_a_refusal(data):
    with suppress(InputError):
        result = read(data)
        assert result.rows or result.findings.problems
