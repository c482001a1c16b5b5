"""A full type-test report for each standard, made from the demo's readings without a database."""

from dataclasses import replace
from datetime import date

from pumplab.calc.catalogue import procedure
from pumplab.calc.inspection.templates import TEMPLATES
from pumplab.calc.messages import Message, message
from pumplab.demo.scenarios import gbt7782, gbt7784, gost17335, jbt8126
from pumplab.platform.languages import say
from pumplab.reports.content import BenchUsed, InstrumentUsed, Party, ProgrammeFollowed, Sampling
from tests.calc.support import CASES
from tests.reports import sample_reports as samples
from tests.reports.sample_pictures import diagram, logo, photograph

SCENARIOS = {"gbt7784": gbt7784, "gbt7782": gbt7782, "jbt8126": jbt8126, "gost17335": gost17335}
ADDRESS = "https://lab.example/verify/k3Jx9QmT2vLs8RbW4nYc7A"
DRAWN = Sampling("L-00007", 12, "GOST 17335 1.6", 1, "random", 2, None, "5f0c" * 8, date(2026, 3, 3), "Ruth Sample")


def type_test(family, language="en", *, bilingual=False, only=()):
    """A required test that the demo does not run comes from the worked cases, and so may fail."""
    scenario = SCENARIOS[family].scenario()
    job = max(scenario.jobs, key=lambda job: len(job.runs))
    runs = {run.procedure: run for run in job.runs}
    cases = {case["record"]["procedure"]: case["record"] for case in CASES.values() if "expect" in case}
    needs = TEMPLATES[f"{family}.type"].items
    wanted = only or [name for name, need in needs.items() if need == "required" or name in runs]
    records = [_record(scenario, job, runs[name]) if name in runs else cases[name] for name in wanted]
    tests = [
        samples.evaluated(
            record,
            language,
            number=f"T-{100 + place:05}",
            bench=scenario.bench,
            tested_by=["Eli Example"],
            instruments=list(_instruments(scenario, record, language)),
            photographs=[] if only else _photographs(record["procedure"]),
        )
        for place, record in enumerate(records)
    ]
    name = message(
        "report.programme", inspection=Message(f"programme.inspection.{family}.type"), name="TP-04", edition=2
    )
    return samples.report(
        tests,
        language,
        customer=Party("Example Water Works", "8 Mill Road, Exampleton"),
        pump_model=job.model.name,
        pump_serial=job.serial,
        year_made=2026,
        samplings=[DRAWN] if family == "gost17335" else [],
        programme=ProgrammeFollowed([name], "pass"),
        benches=[BenchUsed(scenario.bench, scenario.location, scenario.description, None if only else diagram())],
        logo=logo(),
        verification_url=ADDRESS,
        english=type_test(family, only=only) if bilingual else None,
    )


def _record(scenario, job, run):
    columns = {name for row in run.rows for name in row}
    served = {name: one for one in scenario.channels for name in (one.column, *one.also_serves) if name in columns}
    record = {
        "format": "pumplab-record/1",
        "procedure": run.procedure,
        "pump": {**job.model.ratings, "model": job.model.name, "serial": job.serial},
        "rig": scenario.rig,
        "liquid": scenario.liquid,
        "acceptance": job.model.acceptance.get(run.procedure, {}),
        "uncertainty": {name: one.uncertainty for name, one in served.items()},
        "instruments": {name: {"id": one.tag, "certificate": f"C-25-{one.tag}"} for name, one in served.items()},
        "checklist": {item.id: True for item in procedure(run.procedure).checklist},
        "readings": {"units": run.units, "rows": list(run.rows)},
    }
    return record | {name: {**record.get(name, {}), **section} for name, section in run.settings.items()}


def _instruments(scenario, record, language):
    labels = {column.name: column.label for column in procedure(record["procedure"]).columns}
    dates = date(2025, 9, 1), date(2026, 8, 31)
    for one in scenario.channels:
        for name in (one.column, *one.also_serves):
            if name in record.get("uncertainty", {}):
                certificate = f"C-25-{one.tag}", "Example Metrology"
                yield InstrumentUsed(
                    say(labels[name], language), one.tag, one.name, "88213", *certificate, *dates, one.uncertainty
                )


def _photographs(procedure_id):
    upright = replace(photograph(900, 1200), caption="", shows="positions")
    return {"performance": [photograph(1600, 1200), photograph(1600, 900)], "noise": [upright]}.get(
        procedure_id.partition(".")[2], []
    )
