"""Records for tests, and ways to look into an evaluation."""

import json
import random
import re
from copy import deepcopy
from importlib.resources import files
from pathlib import Path
from unittest.mock import patch

import pytest

from pumplab.calc import catalogue
from pumplab.calc.declaration import Procedure
from pumplab.calc.evaluate import evaluate
from pumplab.calc.messages import InputError
from pumplab.platform import languages
from pumplab.presentation.document import evaluation_document, problem_text
from pumplab.presentation.guide import build_guide
from pumplab.presentation.sheet import build_sheet

CASES = {
    path.stem: json.loads(path.read_text(encoding="utf-8"))
    for path in sorted(Path(str(files("pumplab") / "validation" / "cases")).glob("*/*.json"))
}


def case_record(name, **sections):
    """A copy of a shipped case's record. A dict is merged into its section; `None` in it removes a key."""
    return changed(CASES[name]["record"], **sections)


def changed(record, **sections):
    record = deepcopy(record)
    for name, section in sections.items():
        if isinstance(section, dict):
            section = {key: value for key, value in {**record.get(name, {}), **section}.items() if value is not None}
        record[name] = section
    return record


def make_record(procedure, units, rows, **sections):
    return {
        "format": "pumplab-record/1",
        "procedure": procedure,
        **sections,
        "readings": {"units": units, "rows": rows},
    }


def evaluated(record):
    """The stored document, after proving that it is strict JSON, has all its words, and can be drawn."""
    document = json.loads(json.dumps(evaluation_document(evaluate(record)), allow_nan=False))
    assert_worded(document)
    build_sheet(record, document)
    return document


def refused(record):
    """The refusal's text, after proving that it has words in every language."""
    with pytest.raises(InputError) as caught:
        evaluate(record)
    for language in languages.LANGUAGES:
        assert all(problem_text(problem, language) for problem in caught.value.problems)
    return "\n".join(problem_text(problem) for problem in caught.value.problems)


def checks(document, clause="", about=""):
    """The checks, other than the checklist's, whose clause ends so and whose message contains `about`."""
    return [
        check
        for check in document["checks"]
        if check["clause"].endswith(clause) and about in check["message"] and not check["id"].startswith("checklist.")
    ]


def statuses(document, clause="", about=""):
    return [check["status"] for check in checks(document, clause, about)]


def assert_worded(data):
    """Every code in some JSON has words, and every placeholder in those words has a value."""
    if isinstance(data, list):
        for item in data:
            assert_worded(item)
    elif isinstance(data, dict):
        if "code" in data and "values" in data:
            assert languages.has_words(data["code"]), f"no words for {data['code']}"
            template = languages.catalogue(data["code"].partition(".")[0])[data["code"]]["en"]
            assert set(re.findall(r"\{(\w+)\}", template)) <= data["values"].keys(), data["code"]
        if isinstance(data.get("label"), str) and ("dimension" in data or "lines" in data):
            assert languages.has_words(data["label"]), f"no words for {data['label']}"
        assert_worded(list(data.values()))


class Trial:
    """A procedure that is in the catalogue only while it runs."""

    def __init__(self, **declaration):
        self.procedure = Procedure(id="trial.form", standard="T", clauses="1", **declaration)

    def __call__(self, units, rows, action=evaluated, **sections):
        catalogue.all_settings(), catalogue.all_columns()  # cached now, so that the trial stays out of them
        with patch.object(catalogue, "procedures", return_value={self.procedure.id: self.procedure}):
            return action(make_record(self.procedure.id, units, rows, **sections))

    def steps(self, units, rows, **sections):
        return self(units, rows, build_guide, **sections).steps


_TYPICAL = {"pressure": 1.0, "speed": 1000.0, "temperature": 20.0, "density": 1000.0, "sound_level": 70.0}
_TYPICAL |= {"percent": 50.0, "length": 0.1, "time": 40.0, "frequency": 1000.0, "force": 100.0}


def invented_record(procedure, seed):
    """A record that fills a procedure's declaration with possible, though meaningless, values.

    Seed 0 gives every setting, and the first method of each group. Other seeds leave some out and vary the methods.
    """
    chance = random.Random(seed)
    record = make_record(procedure.id, {}, [])
    for setting in procedure.settings:
        if setting.required or not seed or chance.random() < 0.8:
            *parents, key = setting.path.split(".")
            section = record
            for parent in parents:
                section = section.setdefault(parent, {})
            small = setting.path in ("pump.rod_diameter", "rig.tare_force", "pump.rated_inlet_pressure")
            value = _invent(setting, chance, 0, 0.01 if small else 1)
            section[key] = f"{setting.measure(value).value} {setting.unit}" if setting.dimension else value
    record.setdefault("liquid", {}).update(name="water", density="1000 kg/m3")
    columns = []
    for item in procedure.readings:
        methods = getattr(item, "methods", None)
        columns += (chance.choice(methods) if seed else methods[0]).columns if methods else [item]
    columns = [column for column in columns if column.required or not seed or chance.random() < 0.9]
    record["readings"]["units"] = {column.name: column.unit for column in columns if column.dimension}
    record["uncertainty"] = {column.name: "0.1 %" for column in columns if column.measured and seed % 2 == 0}
    for index in range(12):
        values = {column: _invent(column, chance, index, 0.02 if "inlet" in column.name else 1) for column in columns}
        record["readings"]["rows"].append({c.name: c.measure(v).value if c.dimension else v for c, v in values.items()})
    return record


def _invent(field, chance, index, scale):
    if field.kind == "choice":
        return field.choices[index % len(field.choices)]
    if field.kind in ("text", "integer", "boolean", "datetime"):
        return {"text": str(index // 2 + 1), "integer": 1, "boolean": True}.get(
            field.kind, f"2026-01-01T{index:02}:00Z"
        )
    spread = 1 if field.dimension == "frequency" else chance.uniform(0.9, 1.1)
    value = _TYPICAL.get(field.dimension, 10.0) * scale * spread * (0.5 if "background" in field.name else 1)
    if field.minimum is not None and field.maximum is not None and not field.minimum <= value <= field.maximum:
        return (field.minimum + field.maximum) / 2
    return min(max(value, value if field.minimum is None else field.minimum), field.maximum or value)
