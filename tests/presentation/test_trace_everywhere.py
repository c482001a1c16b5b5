"""What must hold for the trace of every number of every procedure. The evaluation itself is the reference."""

import random
import re
from copy import deepcopy

import pytest

from pumplab.calc import catalogue
from pumplab.calc.fields import NUMERIC_KINDS
from pumplab.calc.formulas.model import formulas_of
from pumplab.calc.record.reader import read_record
from pumplab.calc.record.values import Problems
from pumplab.calc.units import split_quantity
from pumplab.platform import languages
from pumplab.presentation.sheet import build_sheet
from pumplab.presentation.trace import Tracer
from pumplab.presentation.trace_keys import Keys, holds_number
from tests.presentation.trace_records import keys_of, number_at, records_of, stored

every_procedure = pytest.mark.parametrize("procedure", catalogue.procedures().values(), ids=catalogue.procedures())
NUDGE = 1 + 1e-6
ROWS_NUDGED = 5


def is_a_copy(value, column, record):
    """Whether a cell repeats a reading or a setting, or numbers the lines."""
    read = read_record(record, Problems())
    if isinstance(value, dict):
        given = [(each, read.number(each)) for each in catalogue.all_settings() if each.kind in NUMERIC_KINDS]
        sizes = [size for each, number in given if number is not None for size in (number, each.measure(number).value)]
        return value["value"] in sizes
    return column["name"] in ("number", "point") or value in read.readings.numeric.get(column["name"], ())


@every_procedure
def test_every_computed_number_has_a_key(procedure):
    assert records_of(procedure.id)
    for record, document in records_of(procedure.id):
        keys = Keys(document)
        for index, fact in enumerate(document["facts"]):
            assert keys.of_fact(index) or not holds_number(fact["value"]), fact["label"]
        for index, check in enumerate(document["checks"]):
            assert keys.of_check(index) or check["kind"] != "limit" or not holds_number(check["found"]), check["id"]
        for table in document["tables"]:
            lines = table["rows"] or [[p.get(each["name"]) for each in table["columns"]] for p in document["points"]]
            for index, column in enumerate(table["columns"] if table["rows"] != [] else ()):
                for line, key in zip(lines, keys.of_column(table, index, len(lines)), strict=True):
                    value = line[index]
                    numeric = column["kind"] in NUMERIC_KINDS or (isinstance(value, dict) and "unit" in value)
                    if numeric and value is not None and not key and (index or table["rows"]):
                        assert is_a_copy(value, column, record), (table["id"], column["name"], line[0])


@every_procedure
def test_every_formula_has_words(procedure):
    for formula in (each for ways in formulas_of(procedure.id).by_name.values() for each in ways):
        assert not formula.words or languages.has_words(f"formula.{formula.words}"), formula.words
        assert isinstance(formula.of, str) or languages.has_words(formula.of.label), formula.of.label


def one_of_each_kind(keys, chance):
    """Two lines of each column of a table, and every headline figure and check."""
    kinds = {}
    for key in keys:
        kinds.setdefault(re.sub(r"\.\d+\.", ".", key), []).append(key)
    return [key for alike in kinds.values() for key in chance.sample(alike, min(len(alike), 2))]


def nudged_records(record, procedure, chance):
    """Each with one column, one row or one setting changed, and a test of a trace that must then hold."""
    rows = record["readings"]["rows"]
    numeric = [each for each in procedure.columns if each.kind in ("quantity", "number")]
    names = [each.name for each in numeric if any(row.get(each.name) is not None for row in rows)]

    def nudged(numbers, columns):
        changed = deepcopy(record)
        for number in numbers:
            row = changed["readings"]["rows"][number - 1]
            for name in (name for name in columns if isinstance(row.get(name), int | float)):
                row[name] *= NUDGE ** chance.uniform(-1, -0.5)
        return changed

    every = range(1, len(rows) + 1)
    for name in names:
        yield name, nudged(every, [name]), lambda trace, name=name: name in trace.columns
    for number in chance.sample(every, min(len(rows), ROWS_NUDGED)):
        yield number, nudged([number], names), lambda trace, number=number: number in trace.rows
    for setting in (each for each in procedure.settings if each.kind in ("quantity", "number")):
        changed, (*parents, key) = deepcopy(record), setting.path.split(".")
        section = changed
        for parent in parents:
            section = section.get(parent) or {}
        if section.get(key) is not None:
            number, unit = split_quantity(section[key], setting.dimension) if setting.dimension else (section[key], "")
            section[key] = f"{number / NUDGE!r} {unit}" if unit else number / NUDGE
            label = languages.say(setting.label)
            yield key, changed, lambda trace, label=label: any(fact.label.startswith(label) for fact in trace.settings)


def moved(before, after):
    if isinstance(before, dict) and isinstance(after, dict):
        return before.keys() != after.keys() or any(moved(before[key], after[key]) for key in before)
    if isinstance(before, float) and isinstance(after, float):
        return after != pytest.approx(before, rel=1e-11, abs=1e-12)
    return before != after


@every_procedure
def test_whatever_moves_a_number_is_in_its_trace(procedure):
    chance, moves = random.Random(procedure.id), 0
    records = records_of(procedure.id)
    for record, document in [records[0], *records[1:][-1:]]:
        shown, tracer = keys_of(build_sheet(record, document)), Tracer(record, document, "en")
        traces = {key: tracer.trace(key) for key in one_of_each_kind(shown, chance)}
        for key, trace in traces.items():
            assert trace.text.startswith(shown[key] or ""), key
            assert trace.steps, key
            assert trace.rows or trace.settings or not re.search("[1-9]", trace.text), key
        for what, changed, names_it in nudged_records(record, procedure, chance):
            after = stored(changed)
            for key, trace in traces.items() if after else ():
                try:
                    (old, old_place), (new, new_place) = number_at(document, key), number_at(after, key)
                except (IndexError, StopIteration):
                    continue
                if old_place == new_place and moved(old, new):
                    moves += 1
                    assert names_it(trace), f"{what} moves {key} ({trace.label}) from {old} to {new}"
    assert moves or not any(trace.columns and re.search("[1-9]", trace.text) for trace in traces.values())
