"""The readings of shipped cases, saved as a table, come back as they were."""

from datetime import datetime

import pytest

from pumplab.calc.catalogue import procedure
from pumplab.files.readings import record_with_readings
from pumplab.files.views import ImportChoices
from tests.calc.support import CASES
from tests.files.making import text


def fullest_cases():
    """For each procedure, the valid case with the most columns."""
    valid = [case["record"] for case in CASES.values() if case.get("expect", {}).get("verdict", "invalid") != "invalid"]
    records = [record for record in valid if 0 < len(record.get("readings", {}).get("rows", ())) < 200]
    return {record["procedure"]: record for record in sorted(records, key=lambda record: len(names_in(record)))}


def names_in(record):
    return list(dict.fromkeys(name for row in record["readings"]["rows"] for name in row))


@pytest.mark.parametrize(("separator", "order"), [(",", 1), ("\t", 1), (";", -1)])
@pytest.mark.parametrize("record", fullest_cases().values(), ids=fullest_cases())
def test_a_case_comes_back(record, separator, order):
    units, rows, names = record["readings"].get("units", {}), record["readings"]["rows"], names_in(record)[::order]
    header = [f"{name} [{units[name]}]" if name in units else name for name in names]
    table = text([header, *([row.get(name, "") for name in names] for row in rows)], separator).encode()
    found = record_with_readings(record, table, "case.csv", ImportChoices())["readings"]["rows"]
    kinds = {column.name: column.kind for column in procedure(record["procedure"]).columns}

    def plain(row):
        read = {"datetime": datetime.fromisoformat, "text": str}
        return {name: read.get(kinds.get(name), lambda same: same)(value) for name, value in row.items()}

    assert list(map(plain, found)) == list(map(plain, rows))
