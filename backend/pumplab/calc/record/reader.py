"""Reads a whole record."""

from collections.abc import Mapping
from typing import Any, cast

from pumplab.calc import catalogue
from pumplab.calc import columns as c
from pumplab.calc import settings as s
from pumplab.calc.declaration import Rule
from pumplab.calc.record.corrections import corrected
from pumplab.calc.record.model import Record
from pumplab.calc.record.readings import read_readings
from pumplab.calc.record.sections import read_sections
from pumplab.calc.record.values import MOST_PROBLEMS, ROUNDING, Problems, refusal, shown

FORMAT = "pumplab-record/1"
STANDARD_ATMOSPHERE = 0.101325  # MPa


def read_record(data: Mapping[str, Any], problems: Problems) -> Record:
    """As much of a record as can be read; what is wrong or missing goes to `problems`.

    Raises `InputError` only if the format or the procedure is unknown, when nothing else can be judged.
    """
    if not isinstance(data, Mapping):
        raise refusal("record.not_an_object", value=shown(data))
    if data.get("format") != FORMAT:
        raise refusal("record.unknown_format", "format", value=shown(data.get("format")), known=FORMAT)
    procedure = catalogue.procedure(data.get("procedure"))
    sections = read_sections(procedure, data, problems)
    readings = read_readings(procedure, data.get("readings"), problems)
    rule = cast(Rule, sections.settings.get(s.RULE.path, procedure.default_rule))
    record = Record(procedure, sections, readings, rule)
    _report_missing(record, problems)
    _report_below_vacuum(record, problems)
    rows = Problems().mapping(data.get("readings"), "readings").get("rows")
    return corrected(record, len(rows) if isinstance(rows, list | tuple) else 0, problems)


def _report_missing(record: Record, problems: Problems) -> None:
    reported = {(problem.field, problem.row) for problem in problems.found}
    readings = record.readings
    for setting in record.procedure.settings:
        if setting.required and record.text(setting) is None and (setting.path, None) not in reported:
            problems.add("missing_setting", setting.path, name=setting.words)
    if not len(readings) and not any(row or (field or "").startswith("readings") for field, row in reported):
        problems.add("all_excluded" if readings.excluded else "no_readings", "readings.rows")
    for column in record.procedure.columns:
        if column.required and (f"readings.units.{column.name}", None) not in reported:
            for row in readings.rows[~readings.filled(column)][:MOST_PROBLEMS].tolist():
                if (column.name, row) not in reported:
                    problems.add("missing_cell", column.name, row, name=column.words)


def _report_below_vacuum(record: Record, problems: Problems) -> None:
    deepest = (record.number(s.BAROMETRIC_PRESSURE) or STANDARD_ATMOSPHERE) * (1 + ROUNDING)
    for column, sign in ((c.INLET_PRESSURE, -1), (c.OUTLET_PRESSURE, -1), (c.INLET_VACUUM, 1)):
        values = record.readings[column]
        for index in (sign * values > deepest).nonzero()[0][:MOST_PROBLEMS]:
            problems.add(
                "below_vacuum", column.name, int(record.readings.rows[index]), value=column.measure(values[index])
            )
