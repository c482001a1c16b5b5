"""Plays one scenario through the services."""

from datetime import date, datetime, timedelta

from pumplab.attachments.service import Upload
from pumplab.benches.schemas import BenchIn, Passport
from pumplab.benches.service import create_bench, measured_columns
from pumplab.calc.catalogue import procedure
from pumplab.calibration.certificates import add_certificate
from pumplab.calibration.schemas import CertificateIn, InstrumentIn
from pumplab.calibration.service import create_instrument
from pumplab.customers.schemas import OrderIn
from pumplab.customers.service import create_order
from pumplab.demo.cast import Cast, Person
from pumplab.demo.metrology import ACCREDITATION, CALIBRATOR, tagged
from pumplab.demo.past import as_of, weekday_before
from pumplab.demo.plan import Channel, Job, Run, Scenario
from pumplab.demo.scan import certificate_scan
from pumplab.pumps.models import Pump
from pumplab.pumps.schemas import PumpIn, PumpModelIn
from pumplab.pumps.service import create_model, create_pump
from pumplab.reports.draft import draft_of
from pumplab.reports.schemas import SigningIn
from pumplab.reports.service import sign
from pumplab.testing import service as testing
from pumplab.testing.models import Evaluation, Test
from pumplab.testing.readings import edit_readings
from pumplab.testing.schemas import DeviationDecision, DeviationIn, ReadingsEdit, StepIn, TestEdit, TestIn, Verb
from pumplab.testing.workflow import checks_of, standing_of, take_step


def play(cast: Cast, scenario: Scenario, today: date) -> None:
    channels: dict[str, int] = {}
    for channel in scenario.channels:
        channels |= dict.fromkeys(
            (channel.column, *channel.also_serves), _instrument(cast, channel, scenario.location, today)
        )
    form = BenchIn(
        name=scenario.bench,
        location=scenario.location,
        description=scenario.description,
        rig=dict(scenario.rig),
        liquid=dict(scenario.liquid),
        channels=channels,
        passport=Passport.model_validate(scenario.passport),
    )
    bench = cast.engineer.does(create_bench, form)
    models: dict[str, int] = {}
    orders: dict[str, int] = {}
    for job in scenario.jobs:
        customer_id, day = cast.customers[job.customer], weekday_before(today, job.days_ago)
        if job.model.name not in models:
            model = PumpModelIn.model_validate({**vars(job.model), "maker": job.customer})
            models[job.model.name] = cast.manager.does(create_model, model).id
        if job.customer not in orders:
            reference = f"PO-{4100 + 17 * bench.id + customer_id}"
            order = OrderIn(customer_id=customer_id, reference=reference, due_on=today + timedelta(days=4 * bench.id))
            first = min(_arrival(one, today) for one in scenario.jobs if one.customer == job.customer)
            with as_of(cast.manager.system, first):
                orders[job.customer] = cast.manager.does(create_order, order).id
        pump = _pump(cast, job, models[job.model.name], orders[job.customer], today)
        for run in job.runs:
            _run(cast, run, pump.id, bench.id, day)
        if job.report:
            held = draft_of(cast.manager.system, pump).evaluation_ids
            cast.manager.does(
                sign, pump.id, SigningIn(password=cast.password, evaluation_ids=held, language=job.report)
            )


def _instrument(cast: Cast, channel: Channel, location: str, today: date) -> int:
    if channel.registered:
        return tagged(cast, channel.tag).id
    low, high = channel.range or (None, None)
    form = InstrumentIn(
        tag=channel.tag,
        name=channel.name,
        maker="Example Instruments",
        location=location,
        serial=f"EX{sum(ord(letter) * place**3 for place, letter in enumerate(channel.tag, 5)):06}",
        dimension=measured_columns()[channel.column].dimension or "",
        range_low=low,
        range_high=high,
        accuracy_class=channel.accuracy_class,
        resolution=channel.resolution,
    )
    instrument = cast.engineer.does(create_instrument, form)
    end = today + timedelta(days=channel.days_left)
    start = end - timedelta(days=364)
    number = f"EIM-{start.year}-{310 + instrument.id:04}"
    details = CertificateIn(
        number=number,
        laboratory=CALIBRATOR,
        accreditation=ACCREDITATION,
        calibrated_on=start,
        valid_until=end,
        uncertainty=channel.uncertainty,
    )
    scan = certificate_scan(CALIBRATOR, number, instrument.name, f"{start} to {end}", f"U = {channel.uncertainty}")
    return cast.engineer.does(add_certificate, instrument.id, details, Upload(f"{number}.pdf", scan)).id


def _arrival(job: Job, today: date) -> date:
    logged = [date.fromisoformat(row["at"][:10]) for run in job.runs for row in run.rows if "at" in row]
    return weekday_before(min([weekday_before(today, job.days_ago), *logged]), 2)


def _pump(cast: Cast, job: Job, model_id: int, order_id: int, today: date) -> Pump:
    form = PumpIn(
        serial=job.serial,
        model_id=model_id,
        customer_id=cast.customers[job.customer],
        order_id=order_id,
        received_on=_arrival(job, today),
        condition="New, in its crate, undamaged",
    )
    return cast.manager.does(create_pump, form)


def _run(cast: Cast, run: Run, pump_id: int, bench_id: int, day: date) -> None:
    opening = {"pump_id": pump_id, "bench_id": bench_id, "engineer_id": cast.engineer.actor.id}
    form = TestIn.model_validate({**opening, "procedure": run.procedure, "settings": run.settings})
    with as_of(cast.manager.system, day - timedelta(days=1)):
        test = cast.manager.does(testing.open_test, form)
    if run.rows:
        carry_out(cast, run, test, day, cast.engineer)


def carry_out(cast: Cast, run: Run, test: Test, day: date, engineer: Person) -> None:
    """Takes a planned test as far as the run says, on a day in the past."""
    logged = [datetime.fromisoformat(row["at"]) for row in run.rows if "at" in row]
    with as_of(engineer.system, day, max(logged, default=None)):
        _measure(cast, run, test, day, engineer)


def _measure(cast: Cast, run: Run, test: Test, day: date, engineer: Person) -> None:
    if answers := {item.id: True for item in procedure(run.procedure).checklist}:
        engineer.does(testing.update_test, test.id, TestEdit(version=test.version, checklist=answers))
    readings = {"version": test.version, "units": run.units, "add": run.rows, "measured_on": day}
    engineer.does(edit_readings, test.id, ReadingsEdit.model_validate(readings))
    if run.deviation:
        clause, reason = run.deviation
        proposal = DeviationIn(version=test.version, clause=clause, reason=reason)
        engineer.does(testing.propose_deviation, test.id, proposal)
        if run.until == "approved":
            deviation = standing_of(cast.manager.system, test).inputs.deviations[0]
            consent = DeviationDecision(version=test.version, decision="agreed")
            cast.manager.does(testing.decide_deviation, test.id, deviation.id, consent)
    if run.until != "running":
        _step(engineer, test, "submit")
    if run.until in ("returned", "approved"):
        _step(cast.reviewer, test, "return" if run.until == "returned" else "approve", run.comment)


def _step(person: Person, test: Test, verb: Verb, comment: str = "") -> None:
    checks = checks_of(person.system.find(Evaluation, test.evaluation_id or 0))
    confirmed = [check["id"] for check in checks if check["needs_confirmation"]]
    form = StepIn(
        version=test.version, verb=verb, comment=comment, evaluation_id=test.evaluation_id, confirmed=confirmed
    )
    person.does(take_step, test.id, form)
