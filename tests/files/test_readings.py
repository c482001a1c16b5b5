"""The reader together with the real procedures."""

import pytest

from pumplab.calc.catalogue import procedures
from pumplab.calc.evaluate import evaluate
from pumplab.calc.messages import InputError
from pumplab.files.readings import preview_readings, record_with_readings
from pumplab.files.views import ImportChoices
from pumplab.platform.languages import LANGUAGES, say, unit_label
from tests.files.making import HEADER, ROWS, UNITS, VALUES, text, xlsx

PROCEDURE = "centrifugal.performance"
RECORD = {"format": "pumplab-record/1", "procedure": PROCEDURE, "liquid": {"name": "water", "density": "998 kg/m3"}}
CELLS = {"text": "A", "boolean": "yes", "datetime": "2026-04-03T12:00:00+08:00"}


def preview(content, procedure=PROCEDURE, language="en", **choices):
    return preview_readings(content.encode(), "bench.csv", procedure, ImportChoices(**choices), language)


def refusal(record, content):
    with pytest.raises(InputError) as caught:
        record_with_readings(record, content.encode(), "bench.csv", ImportChoices())
    return " ".join(say(problem.message) for problem in caught.value.problems)


@pytest.mark.parametrize("language", [None, *LANGUAGES])
@pytest.mark.parametrize("procedure", procedures())
def test_every_column_of_every_procedure_is_known_by_its_name_and_its_labels(procedure, language):
    columns = procedures()[procedure].columns
    header, cells = [], []
    for column in columns:
        name = say(column.words, language) if language else column.name
        unit = unit_label(column.unit, language) if language else column.unit
        header.append(f"{name}, {unit}" if language == "ru" and unit else f"{name} [{unit}]" if unit else name)
        choice = column.choices and (
            say(column.choice(column.choices[-1]), language) if language else column.choices[-1]
        )
        cells.append(choice or CELLS.get(column.kind, 7))
    found = preview(text([header, cells, cells], ";"), procedure)
    assert [column.name for column in found.columns] == [column.name for column in columns]
    assert found.units == {column.name: column.unit for column in columns if column.unit}
    assert [list(row) for row in found.rows] == [[column.name for column in columns]] * 2


def test_a_preview_shows_the_file_as_understood():
    found = preview(
        text([["Bench 2"], [*HEADER, "Head [m]"], *([*line, 9] for line in VALUES)], ";", ","), language="ru"
    )
    assert (found.format, found.encoding, found.sheets, found.problems) == ("csv", "utf-8", [], [])
    assert (found.rows, found.units, found.lines) == (ROWS, UNITS, [3, 4, 5])
    assert (found.columns[1].header, found.columns[1].samples) == (HEADER[1], ["12,5", "18,25", "24,0"])
    assert found.columns[5].name is None
    assert "Не использованы: Столбец F «Head [m]»." in found.notes


def test_sending_a_preview_s_columns_back_changes_nothing_and_answers_no_question():
    for content in (text([HEADER, *VALUES]), "Flow [L/s],Vacuum [kPa]\n1,-20\n", "Flow [L/s],p1 [bara]\n1,0.8\n"):
        first = preview(content)
        columns = [column.model_dump(include={"index", "name", "unit", "pressure_kind"}) for column in first.columns]
        second = preview(content, columns=columns)
        assert (second.rows, second.problems) == (first.rows, first.problems)


def test_an_impossible_value_is_placed_on_its_line_of_the_file():
    found = preview(text([["Bench 2"], [], HEADER, VALUES[0], [], [2, 18, -150, 900, 0]]))
    assert [(problem.line, problem.column) for problem in found.problems] == [(6, 2), (6, 4)]
    assert found.problems[1].text.startswith("Line 6, column E “Speed [rpm]”: ")


def test_a_file_evaluates_as_its_rows_in_a_record_do():
    header, rows = [*HEADER, "Torque [N·m]"], [{**row, "torque": 50} for row in ROWS]
    data = xlsx({"Old": [header, [*VALUES[0], 1]], "New": [header, *([*line, 50] for line in VALUES)]})
    from_file = record_with_readings({**RECORD, "readings": {"sheet": "New"}}, data, "bench.xlsx", ImportChoices())
    typed = {**RECORD, "readings": {"units": {**UNITS, "torque": "N*m"}, "rows": rows}}
    assert evaluate(from_file).to_json()["points"] == evaluate(typed).to_json()["points"]


def test_the_record_gives_mapping_units_and_barometer():
    section = {"columns": {"FT-1": "flow", "Speed": None}, "units": {"flow": "L/s"}, "rows": [{"flow": 9}]}
    record = {**RECORD, "rig": {"barometric_pressure": "100 kPa"}, "readings": section}
    readings = record_with_readings(record, b"FT-1,p1 [bara],Speed\n2,0.75,x\n", "a.csv", ImportChoices())["readings"]
    assert readings["rows"] == [{"flow": 2, "inlet_pressure": -0.25}]
    assert readings["units"] == {"flow": "L/s", "inlet_pressure": "bar"}
    assert "Not used: Column C “Speed”." in readings["notes"]
    assert section["rows"] == [{"flow": 9}]


def test_a_vacuum_goes_to_the_column_that_the_record_has_an_instrument_for():
    data = b"Flow [L/s],inlet_vacuum [kPa]\n2,20\n"
    record = {**RECORD, "uncertainty": {"inlet_pressure": "1 kPa"}}
    rows = record_with_readings(record, data, "a.csv", ImportChoices())["readings"]["rows"]
    assert rows == [{"flow": 2, "inlet_pressure": -20}]


def test_a_refusal_names_the_file_the_place_and_the_remedy():
    said = refusal(RECORD, "Flow;Speed [rpm]\n2;1,450\n")
    for words in ("bench.csv", "Column A “Flow”", "readings.units", "Line 2, column B", "--decimal"):
        assert words in said
    assert refusal(RECORD, "") == "bench.csv: The file is empty."


@pytest.mark.parametrize(
    "section", [[], {"units": 3}, {"units": {"flw": "L/s"}}, {"columns": {"a": []}}, {"shet": "A"}]
)
def test_a_malformed_readings_section_is_refused(section):
    assert refusal({**RECORD, "readings": section}, text([HEADER, *VALUES]))
