"""Records of every procedure, and the numbers on their sheets."""

import json
import random
from contextlib import suppress
from functools import cache
from importlib import import_module
from pathlib import Path
from pkgutil import iter_modules

from pumplab.calc import catalogue
from pumplab.calc.evaluate import evaluate
from pumplab.calc.messages import InputError
from pumplab.demo import scenarios
from tests.calc.support import CASES, invented_record, make_record

SAMPLES = Path(__file__).parents[1] / "calc" / "samples"


def stored(record):
    """The evaluation, or `None` if the record is refused."""
    with suppress(InputError):
        return evaluate(record).to_json()
    return None


@cache
def _demo_records():
    records = []
    for module in iter_modules(scenarios.__path__):
        scenario = import_module(f"{scenarios.__name__}.{module.name}").scenario()
        uncertainty = {each.column: each.uncertainty for each in scenario.channels}
        for job in scenario.jobs:
            for run in (run for run in job.runs if run.rows):
                sections = {"pump": job.model.ratings, "rig": scenario.rig, "liquid": scenario.liquid}
                sections |= {"uncertainty": uncertainty, "acceptance": job.model.acceptance.get(run.procedure, {})}
                sections |= {name: {**sections.get(name, {}), **values} for name, values in run.settings.items()}
                records.append(make_record(run.procedure, dict(run.units), list(run.rows), **sections))
    return json.loads(json.dumps(records))


def mixed_record(procedure, seed):
    """An invented record whose rows differ in their methods and have gaps, on water of the measured temperature."""
    chance, record = random.Random(seed), invented_record(procedure, 0)
    others = [invented_record(procedure, 10 * seed + number)["readings"] for number in (1, 2, 3)]
    needed = {"point", *(column.name for column in procedure.columns if column.required)}
    for index, row in enumerate(rows := record["readings"]["rows"]):
        cells = {name: row[name] for name in needed & row.keys()} | chance.choice(others)["rows"][index]
        rows[index] = {name: cell for name, cell in cells.items() if name in needed or chance.random() < 0.9}
    for other in others:
        record["readings"]["units"] |= other["units"]
    if any("temperature" in row for row in rows):
        record["liquid"] = {"name": "water"}
        for row in rows[2:4]:
            row.pop("temperature", None)
    return record


@cache
def records_of(procedure_id):
    """Pairs of a record and its evaluation: the demo's, the shipped cases, the samples, and last invented ones."""
    given = [*_demo_records(), *(case["record"] for case in CASES.values())]
    given += [json.loads(path.read_text("utf-8")) for path in SAMPLES.glob(f"{procedure_id}.json")]
    records = [record for record in given if record["procedure"] == procedure_id]
    records += [invented_record(catalogue.procedure(procedure_id), seed) for seed in range(3)]
    records += [mixed_record(catalogue.procedure(procedure_id), seed) for seed in range(3)]
    return [(record, document) for record in records if (document := stored(record))]


def keys_of(sheet):
    cells = [cell for table in sheet.tables for row in table.rows for cell in row]
    return {each.trace: getattr(each, "text", None) for each in (*cells, *sheet.results, *sheet.checks) if each.trace}


def number_at(document, key):
    """What is stored for a key, and whatever says where that number stands."""
    kind, place, *column = key.split(".")
    index = int(place) - 1
    if kind == "fact":
        fact = document["facts"][index]
        return fact["value"], (fact["label"]["code"], fact["label"]["values"].get("point"))
    if kind == "check":
        check = document["checks"][index]
        return _without(check["found"], "uncertainty"), (check["id"], _places(check["found"]))
    if kind == "row":
        corrections = document["corrections"]
        return corrections["corrected"][column[0]][corrections["rows"].index(index + 1)], None
    table = next(table for table in document["tables"] if table["id"] == kind)
    if table["rows"] is None:
        points = document["points"]
        return points[index][column[0]], [point[table["columns"][0]["name"]] for point in points]
    names = [each["name"] for each in table["columns"]]
    line = table["rows"][index]
    marks = [row[0] for row in table["rows"]] if names[0] == "stroke" else len(table["rows"])
    return line[names.index(column[0])], (table["title"], marks)


def _without(value, name):
    if isinstance(value, dict):
        return {key: _without(item, name) for key, item in value.items() if key != name}
    return value


def _places(value):
    if not isinstance(value, dict):
        return []
    return [item if key == "place" else _places(item) for key, item in value.items() if isinstance(item, dict)]
