"""The one function that turns a record into an evaluation, and the checks on a record's parts."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from pumplab.calc import catalogue
from pumplab.calc.evaluation import Evaluation, conclude
from pumplab.calc.outcome import Outcome
from pumplab.calc.record.reader import read_record
from pumplab.calc.record.readings import read_readings
from pumplab.calc.record.sections import read_sections
from pumplab.calc.record.values import Problems

__all__ = ["Evaluation", "check_readings", "check_sections", "evaluate"]


def evaluate(record: Mapping[str, Any]) -> Evaluation:
    """Raises `InputError` with every problem found."""
    problems = Problems()
    read = read_record(record, problems)
    problems.raise_any()
    outcome = Outcome(read)
    # What cannot be computed becomes NaN, which no check passes and the evaluation gives as null.
    with np.errstate(all="ignore"):
        read.procedure.evaluate(read, outcome)
        return conclude(outcome)


def check_readings(procedure_id: str, readings: Mapping[str, Any]) -> None:
    """Refuses a bad unit, an unknown column, and a bad or impossible cell. Rows may be incomplete."""
    problems = Problems()
    read_readings(catalogue.procedure(procedure_id), readings, problems)
    problems.raise_any()


def check_sections(procedure_id: str | None, sections: Mapping[str, Any]) -> None:
    """Refuses unknown keys and bad values outside `readings`. Without a procedure, the keys of all are known."""
    problems = Problems()
    procedure = None if procedure_id is None else catalogue.procedure(procedure_id)
    read_sections(procedure, problems.mapping(sections, ""), problems)
    problems.raise_any()
