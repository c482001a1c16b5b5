"""What must hold for every procedure. A new one is tested here without a line of its own."""

import ast
import doctest
import json
import pkgutil
import re
from contextlib import suppress
from importlib import import_module
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pumplab
from pumplab import calc
from pumplab.calc import catalogue
from pumplab.calc.evaluate import evaluate
from pumplab.calc.messages import InputError
from pumplab.platform import languages
from pumplab.presentation.catalogue import describe, describe_procedure
from pumplab.presentation.guide import build_guide
from pumplab.presentation.schema import record_schema
from pumplab.presentation.sheet import build_sheet
from tests.calc.support import CASES, evaluated, invented_record, refused

PACKAGE = Path(pumplab.__file__).parent
STANDARDS = sorted({name.partition(".")[0] for name in catalogue.procedures()})
AREAS = ("unit", "term", "record", "check", "sheet", "form", *STANDARDS)
every_procedure = pytest.mark.parametrize("procedure", catalogue.procedures().values(), ids=catalogue.procedures())


def evaluated_or_refused(record):
    try:
        return evaluated(record)
    except InputError:
        refused(record)
        return None


@pytest.mark.parametrize("area", AREAS)
def test_every_entry_has_three_languages_with_the_same_placeholders(area):
    assert languages.catalogue(area)
    for code, texts in languages.catalogue(area).items():
        assert set(texts) == set(languages.LANGUAGES), code
        assert all(texts.values()), code
        assert len({frozenset(re.findall(r"\{(\w+)\}", text)) for text in texts.values()}) == 1, code


def test_every_code_in_the_source_has_words():
    """A code that only leads others, such as the label of a column of choices, counts."""
    entries = [code for area in AREAS for code in languages.catalogue(area)]
    known = {code.rsplit(".", cut)[0] for code in entries for cut in range(3)}
    looks_like_code = re.compile(rf"({'|'.join(AREAS)})(\.\w+)+")
    for path in [*PACKAGE.glob("calc/**/*.py"), *PACKAGE.glob("presentation/*.py")]:
        tree = ast.parse(path.read_text(encoding="utf-8"))
        pieces = {id(piece) for node in ast.walk(tree) if isinstance(node, ast.JoinedStr) for piece in node.values}
        for node in ast.walk(tree):
            if isinstance(node, ast.Constant) and id(node) not in pieces and looks_like_code.fullmatch(str(node.value)):
                assert node.value in known, f"{path.name}: {node.value}"


@every_procedure
def test_description_and_empty_guide_build(procedure):
    for language in languages.LANGUAGES:
        view = describe_procedure(procedure, language)
        assert view.title
        assert view.columns
        assert build_guide({"format": "pumplab-record/1", "procedure": procedure.id}, language).missing
    assert len({item.id for item in procedure.checklist}) == len(procedure.checklist)


@every_procedure
def test_sheet_and_guide_build_in_every_language(procedure):
    """If a procedure refuses every invented record, give it one in samples/ID.json."""
    records = [case["record"] for case in CASES.values() if case["record"]["procedure"] == procedure.id][:1]
    records += [
        json.loads(path.read_text("utf-8")) for path in Path(__file__).parent.glob(f"samples/{procedure.id}.json")
    ]
    records += [invented_record(procedure, seed) for seed in range(5)]
    drawn = [(record, document) for record in records if (document := evaluated_or_refused(record))]
    assert drawn, refused(records[0])
    for record, document in drawn[:2]:
        assert len({check["id"] for check in document["checks"]}) == len(document["checks"])
        for language, units in zip(languages.LANGUAGES, ("us", "si", "mkgss"), strict=True):
            shown = build_sheet(record, document, language, units).model_dump_json(
                exclude={"procedure": True, "checks": {"__all__": {"id"}}}
            )
            shown += build_guide(record, language).model_dump_json()
            assert not re.findall(rf"\b(?:{'|'.join(AREAS)})\.[a-z_]+[a-z_.]*", shown), "a code is shown without words"


ODD_NUMBERS = st.sampled_from([0, 1, -1, 1e-15, 1e12, -1e12, 0.5, 100, None])
ODD_VALUES = st.sampled_from(
    [float("nan"), float("inf"), 10**400, 1e-300, "", "x", "\ud800", "1 m", True, [], {}, [[1]]]
)


@every_procedure
@settings(max_examples=12, derandomize=True, deadline=None, database=None)
@given(data=st.data())
def test_odd_readings_give_no_nan_and_no_traceback(procedure, data):
    record = invented_record(procedure, data.draw(st.integers(0, 5)))
    rows = record["readings"]["rows"] = record["readings"]["rows"][: data.draw(st.sampled_from([1, 2, 6, 12]))]
    for name in data.draw(st.lists(st.sampled_from(sorted(rows[0])), max_size=3)):
        value = data.draw(ODD_NUMBERS)
        for row in rows if data.draw(st.booleans()) else rows[:1]:
            row[name] = value
    document = evaluated_or_refused(record)
    assert document is None or document["verdict"] in ("pass", "fail", "invalid", "no_limits")
    build_guide(record)


def places(data):
    for key in list(data) if isinstance(data, dict) else range(min(len(data), 2)):
        yield data, key
        if isinstance(data[key], dict | list):
            yield from places(data[key])


@settings(max_examples=300, derandomize=True, deadline=None, database=None)
@given(data=st.data())
def test_any_value_in_any_place_is_evaluated_or_refused(data):
    record = json.loads(json.dumps(CASES["gost17335-tank-and-dynamometer-in-kgf"]["record"]))
    record["instruments"] = {
        "outlet_pressure": {"accuracy_class": 0.4, "range": ["0 MPa", "4 MPa"], "resolution": "1 kPa"}
    }
    record |= {"deviations": [{"clause": "a", "reason": "b"}], "checklist": {"steady_state": True}}
    every = list(places(record))
    holder, key = every[data.draw(st.integers(0, len(every) - 1))]
    holder[key] = data.draw(ODD_VALUES | ODD_NUMBERS)
    with suppress(InputError):
        json.dumps(evaluate(record).to_json(), allow_nan=False)
    evaluated_or_refused(record)
    build_guide(record).model_dump_json()


def test_a_name_means_one_thing_in_every_procedure():
    """The server keeps one value for each setting, and one instrument for each measured column."""
    meanings = {}
    for procedure in catalogue.procedures().values():
        for field in [*procedure.settings, *(column for column in procedure.columns if column.measured)]:
            meaning = (field.kind, field.dimension, field.choices)
            assert meanings.setdefault(field.name, meaning) == meaning, f"{procedure.id}: {field.name}"


def test_the_catalogue_gathers_every_procedures_own_settings():
    described = describe("ru")
    assert "rig.stroke_counter" in [setting.name for setting in described.settings]
    assert not any(setting.required for setting in described.settings)
    assert {"flow", "drive_flow"} <= {channel.name for channel in described.channels}


def test_the_published_schema_is_current():
    published = json.loads((PACKAGE.parents[1] / "docs" / "record.schema.json").read_text(encoding="utf-8"))
    assert published == record_schema(), "run: pumplab procedures --schema > docs/record.schema.json"


def test_the_examples_in_docstrings_run():
    names = [module.name for module in pkgutil.walk_packages(calc.__path__, "pumplab.calc.")]
    results = [doctest.testmod(import_module(name)) for name in [*names, "pumplab.presentation.display"]]
    assert sum(result.attempted for result in results) > 10
    assert not any(result.failed for result in results)
