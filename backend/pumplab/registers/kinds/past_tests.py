"""Past tests: a row for each reading, with the test's details beside it."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from functools import cache

from sqlalchemy import select

from pumplab.accounts.service import laboratory
from pumplab.benches.models import Bench
from pumplab.calc import catalogue, settings
from pumplab.calc.evaluate import check_readings, check_sections, evaluate
from pumplab.calc.messages import InputError, Message, Problem, message
from pumplab.files.findings import Finding
from pumplab.files.grid import quoted
from pumplab.files.headers import Recogniser, key
from pumplab.files.tables import Import, read_table
from pumplab.files.targets import Target, targets_of
from pumplab.platform.database import Json
from pumplab.platform.languages import LANGUAGES, say
from pumplab.platform.schemas import Day, Form, Line, Paragraph
from pumplab.platform.sections import filled
from pumplab.presentation.catalogue import standard_name
from pumplab.presentation.document import evaluation_document
from pumplab.pumps.models import Pump
from pumplab.registers.batch import Batch, Item, Names, fault, fold
from pumplab.registers.columns import MAKER, MODEL, SERIAL, column, setting_column, spellings
from pumplab.registers.kinds.pumps import model_names, models_named, section_of
from pumplab.registers.reading import read_register
from pumplab.registers.schemas import RegisterChoices
from pumplab.testing.past import PastTest
from pumplab.testing.schemas import MOST_ROWS

_VERDICTS = {
    "pass": spellings("moving.choice.verdict.pass", "passed|ok|accepted|通过|годен|годный|принят|соответствует"),
    "fail": spellings("moving.choice.verdict.fail", "failed|nok|rejected|未通过|не годен|брак|не соответствует"),
}
COLUMNS = (
    SERIAL,
    MODEL,
    MAKER,
    column("procedure", "test type|test method|试验项目|试验类型|вид испытания|вид испытаний|методика"),
    column("tested_on", "date|tested on|date of test|日期|дата|дата испытаний", "datetime"),
    column("former_bench", "rig|test bench|test rig|台位|испытательный стенд"),
    column("former_verdict", "verdict|结论|试验结论|заключение|вердикт", choices=_VERDICTS),
    column("former_report", "report|report no|report number|报告编号|报告号|протокол|№ протокола|номер протокола"),
    column("former_number", "test no|test number|test id|试验编号|№ испытания|номер испытания"),
    column("tested_by", "engineer|operator|tester|试验员|操作员|инженер|оператор"),
    column("test_notes"),
)
_CONDITIONS = (
    settings.LIQUID_NAME,
    settings.DENSITY,
    settings.INLET_DIAMETER,
    settings.OUTLET_DIAMETER,
    *settings.GAUGE_HEIGHTS,
    settings.BAROMETRIC_PRESSURE,
)
_KEYS = ("serial", "model", "procedure", "tested_on", "former_report", "former_number")


class _Details(Form):
    tested_on: Day
    former_bench: Line
    former_report: Line
    former_number: Line
    tested_by: Line
    notes: Paragraph


@cache
def _procedure_names() -> dict[str, set[str]]:
    names: dict[str, set[str]] = {}
    for one in catalogue.procedures().values():
        for language in LANGUAGES:
            title, standard = say(f"{one.id}.title", language), standard_name(one.standard, language)
            for name in (one.id, title, f"{standard} {title}", f"{title} {standard}"):
                names.setdefault(key(name), set()).add(one.id)
    return names


def _procedures_named(name: str, chosen: str | None) -> set[str]:
    """The chosen one also settles a title that several standards share."""
    named = _procedure_names().get(key(name[:200]), set()) if name else {chosen} & set(catalogue.procedures())
    return {str(one) for one in ({chosen} & named or named)}


def columns_for(procedures: Sequence[str]) -> list[Target]:
    readings: dict[str, Target] = {}
    for one in procedures:
        for target in targets_of(catalogue.procedure(one)):
            first = readings.get(target.name, target)
            labels, choices = (*first.labels, *target.labels), {**first.choices, **target.choices}
            readings[target.name] = replace(first, labels=labels, choices=choices, needed=lambda _: False)
    conditions = [setting_column(one) for one in _CONDITIONS if one.path.partition(".")[2] not in readings]
    return [*COLUMNS, *readings.values(), *conditions]


def read_tests(data: bytes, choices: RegisterChoices) -> tuple[Import, list[str]]:
    """Twice: the procedures that the rows name decide which columns of readings there may be."""
    own = {target.name for target in COLUMNS}
    chosen = [one if one.name in own else one.model_copy(update={"name": None}) for one in choices.columns]
    first = read_register(data, COLUMNS, choices.model_copy(update={"columns": chosen}))
    names = {str(row["procedure"]) for row in first.rows if "procedure" in row} | {""}
    named = [_procedures_named(name, choices.procedure) for name in names]
    procedures = sorted({min(found) for found in named if len(found) == 1})
    read = read_table(data, Recogniser(columns_for(procedures)), choices, {})
    if names == {""} and not procedures:
        read.findings.add(Finding(message("moving.procedure_needed")))
    for found in read.matches.values():
        columns = (c for one in procedures for c in catalogue.procedure(one).columns if c.name == found.target.name)
        if len({(one.kind, one.dimension) for one in columns}) > 1:
            read.findings.add(Finding(message("moving.mixed_procedures", label=found.target.label)))
    return read, procedures


def run(batch: Batch) -> None:
    work, today = batch.work, laboratory(batch.work).today()
    models = model_names(work)
    entries = work.db.execute(select(Pump.serial, Pump.id, Pump.model_id, Pump.received_on).order_by(Pump.id))
    pumps = Names("pumps", ((serial, (pump, model, received or date.max)) for serial, pump, model, received in entries))
    benches = {fold(bench.name): bench for bench in work.db.scalars(select(Bench))}
    of_the_test = {target.name for target in COLUMNS} | {one.path for one in _CONDITIONS}

    def entries_of(item: Item) -> list[tuple[int, int, date]]:
        found = pumps.some(serial := item.identifier("serial"), "serial")
        if item.text("model"):
            wanted = models_named(models, item)
            if not (found := [one for one in found if one[1] in wanted]):
                raise fault("model", "other_model", serial=quoted(serial), name=quoted(item.text("model")))
        if len({model for _, model, _ in found}) > 1:
            raise fault("serial", "name_the_model", serial=quoted(serial))
        return sorted(found, key=lambda one: one[2])

    def make(item: Item) -> None:
        procedure, entered = _procedure_of(item, batch.choices.procedure), entries_of(item)
        texts = {name: item.text(name) for name in ("former_bench", "former_report", "former_number", "tested_by")}
        details = _Details(tested_on=item.day("tested_on"), notes=item.text("test_notes"), **texts)
        if details.tested_on > today:
            raise InputError(Problem(Message("input.in_the_future"), "tested_on"))
        # A pump that came several times has an entry for each, and the test belongs to the last before it.
        pump_id = next((one for one, _, received in reversed(entered) if received <= details.tested_on), entered[0][0])
        identity = (fold(details.former_report), fold(details.former_number))
        same_day = select(PastTest.former_report, PastTest.former_number).where(
            PastTest.pump_id.in_([one[0] for one in entered]),
            PastTest.procedure == procedure,
            PastTest.tested_on == details.tested_on,
            PastTest.struck_out == "",
        )
        known = identity in {(fold(report), fold(number)) for report, number in work.db.execute(same_day)}
        if not batch.is_new(item, "serial", (pump_id, procedure, details.tested_on, *identity), known=known):
            return
        if (bench := benches.get(fold(details.former_bench))) is None and details.former_bench:
            batch.warn("bench", details.former_bench)
        rows = [{name: value for name, value in row.items() if name not in of_the_test} for row in item.rows]
        record = _record(item, work.get(Pump, pump_id), procedure, bench, rows, batch.read.units)
        test = PastTest(import_id=batch.import_id, pump_id=pump_id, procedure=procedure, record=record)
        test.result, test.former_verdict = _result(batch, item, record), item.text("former_verdict") or None
        work.act("past_test.import")
        work.apply(test, details)
        batch.new += 1

    batch.each(batch.groups(_KEYS, sorted(of_the_test - set(_KEYS))), make, {"notes": "test_notes"})


def _procedure_of(item: Item, chosen: str | None) -> str:
    name = item.text("procedure")
    if len(found := _procedures_named(name, chosen)) == 1:
        return found.pop()
    if found:
        raise fault("procedure", "several_procedures", name=quoted(name), ids=sorted(found))
    raise fault("procedure", "unknown_procedure" if name else "procedure_needed", name=quoted(name))


def _record(item: Item, pump: Pump, procedure: str, bench: Bench | None, rows: list[Json], units: Json) -> Json:
    """The file's own conditions lie over those that the bench has today. There are no bands: nothing is judged."""
    if len(rows) > MOST_ROWS:
        raise InputError(Problem(message("testing.too_many_rows", limit=MOST_ROWS)))
    liquid, usual = section_of(item.values, units, "liquid"), bench.liquid if bench else {}
    if fold(liquid.get("name", "")) in ("water", "вода", "水", "清水"):
        liquid["name"] = "water"
    sections = {
        "pump": {"model": pump.model.name, "serial": pump.serial, **pump.model.ratings},
        "rig": (bench.rig if bench else {}) | section_of(item.values, units, "rig"),
        "liquid": (usual if liquid.get("name") in (None, usual.get("name")) else {}) | liquid,
    }
    check_sections(procedure, filled(sections))
    used = {name for row in rows for name in row}
    readings = {"units": {name: unit for name, unit in units.items() if name in used}, "rows": rows if used else []}
    if used:
        check_readings(procedure, readings)
    return {"format": "pumplab-record/1", "procedure": procedure, **filled(sections), "readings": readings}


def _result(batch: Batch, item: Item, record: Json) -> Json | None:
    if not record["readings"]["rows"]:
        batch.warn("no_readings", item.text("serial"))
        return None
    try:
        return evaluation_document(evaluate(record))
    except InputError as error:
        batch.uncalculated += 1
        if batch.choices.without_curves:
            batch.warn("no_curves", item.text("serial"))
            return None
        labels = {one.path: one.words for one in catalogue.all_settings()}
        problems = []
        for one in error.problems:
            what = one.message
            if one.field in labels and one.field not in batch.positions:
                what = message("file.at", place=labels[one.field], what=what)
            problems.append(replace(one, message=message("moving.not_calculated", what=what)))
        raise InputError(*problems) from None
