"""The endurance run: 4.6.2."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from pumplab.calc import columns as c
from pumplab.calc.checks import not_above, some
from pumplab.calc.declaration import Procedure, Step
from pumplab.calc.fields import Column, Field, Mask
from pumplab.calc.forms import log as form
from pumplab.calc.forms.bounds import Bounded, judge_normal
from pumplab.calc.forms.inspection import FINDING, SATISFACTORY
from pumplab.calc.forms.log import Log
from pumplab.calc.messages import message
from pumplab.calc.outcome import ByField, Outcome
from pumplab.calc.points import Points
from pumplab.calc.record.model import Readings, Record
from pumplab.calc.standards.gbt7784 import conditions, running
from pumplab.calc.standards.gbt7784 import rules as gbt
from pumplab.calc.standards.gbt7784.instruments import judge_instruments
from pumplab.calc.standards.gbt7784.measurement import Bench
from pumplab.calc.standards.gbt7784.rules import OWN_RULES, Rules

SIZE_BEFORE = Column("size_before", "length", unit="mm", minimum=0, label="gbt7784.size_before", digits="exact")
SIZE_AFTER = Column("size_after", "length", unit="mm", minimum=0, label="gbt7784.size_after", digits="exact")
WEAR = Field("wear", "length", unit="mm", label="gbt7784.wear", digits=3)
REPAIRS = Field("repairs", kind="integer", label="gbt7784.log.repairs")

HOURS = 500
_USUAL_INTERVAL, _LONGEST_INTERVAL = 8, 24  # h
_IN_EVERY_READING = (c.FLOW, c.OUTLET_PRESSURE, c.SPEED, c.INPUT_POWER, c.OIL_TEMPERATURE, c.TEMPERATURE, c.LEAKAGE)


def _read(record: Record) -> tuple[Log, Readings]:
    """The log, and apart from it the strip-down: maintenance rows with a judgement, after the last stop."""
    whole = form.read_log(record, restart_on_main_part=True)
    after = (whole.hours == whole.total_hours) & (whole.hours > 0) & ~whole.running
    stripped: Mask = after & whole.events("maintenance") & whole.rows.filled(SATISFACTORY)
    log = form.read_log(replace(record, readings=whole.rows.where(~stripped)), restart_on_main_part=True)
    return log, whole.rows.where(stripped)


def evaluate(record: Record, out: Outcome) -> None:
    evaluate_endurance(record, out, running.agreed_bounds(gbt.clause("4.6.2.4")))


def evaluate_endurance(
    record: Record, out: Outcome, limits: Sequence[Bounded], rules: Rules = OWN_RULES, *, part: Column = form.PART
) -> Log:
    """`limits` bind the logged values since the last change of a main part. The log's rows are `running.resolved`."""
    log, stripped = _read(running.resolved(record))
    counted = log.rows.where(np.arange(len(log.rows)) >= log.restart + bool(log.restart))
    read = counted.where(counted.equal(form.EVENT, "reading"))
    form.judge_order(out, rules.clause("4.6.2.1"), log)
    form.judge_hours(out, rules.clause("4.6.2.1"), log, HOURS)
    _judge_failures(out, counted, rules)
    _judge_logging(out, log, read, rules)
    running.judge_rated_running(out, read, rules)
    conditions.judge_liquid(out, read, rules)
    for limit in limits:
        limit.judge(out, counted)
    observed = counted.where(counted.equal(form.EVENT, "reading") | counted.filled(c.NORMAL))
    each_row = Points(observed.rows.tolist(), np.arange(len(observed)), observed.rows)
    judge_normal(out, rules.clause("4.6.2.4"), observed, each=each_row, label="gbt7784.normal")
    _judge_means(record, out, read, rules)
    form.show_log(out, log, (c.FLOW, c.OUTLET_PRESSURE, c.INPUT_POWER, c.OIL_TEMPERATURE, c.LEAKAGE), limits, part=part)
    out.result(REPAIRS, int(log.events("maintenance").sum()))
    _judge_strip_down(out, stripped, rules, part)
    return log


def _judge_failures(out: Outcome, counted: Readings, rules: Rules) -> None:
    clause, failed = rules.clause("4.6.2.1"), counted.equal(form.EVENT, "failure")
    unclassified = counted.equal(form.EVENT, "failure", "part_change") & ~counted.filled(form.MAIN_PART)
    if unclassified.any():
        found = message("gbt7784.check.missing_in", rows=some(counted.rows[unclassified].tolist()))
        out.condition(clause, "gbt7784.log.classified", advice="gbt7784.log.classified.advice").holds(False, found)
    if broken := int((failed & (counted[form.MAIN_PART] == 1)).sum()):
        out.limit(clause, "gbt7784.log.main_failure", advice="gbt7784.log.main_failure.advice").at_most(broken, 0)
    if worn := counted.rows[failed & (counted[form.MAIN_PART] == 0)].tolist():
        found = message("gbt7784.outlier.rows", rows=some(worn))
        out.warn(form.FAILURES.words, found, None, "gbt7784.log.failure.advice", rules.clause("4.6.2.4"))
    if faulted := counted.rows[counted[SATISFACTORY] == 0].tolist():
        found = message("gbt7784.outlier.rows", rows=some(faulted))
        judge = out.condition(rules.clause("4.6.2.3"), "gbt7784.log.faulted")
        judge.holds(None, found, message("gbt7784.log.faulted.required"))


def _judge_logging(out: Outcome, log: Log, read: Readings, rules: Rules) -> None:
    clause, advice = rules.clause("4.6.2.2"), "gbt7784.log.readings.advice"
    out.condition(clause, "gbt7784.log.readings", advice=advice).count(len(read), 1)
    gaps = [
        message("gbt7784.log.gap", quantity=column.words, rows=some(read.rows[~read.filled(column)].tolist()))
        for column in _IN_EVERY_READING
        if not read.filled(column).all()
    ]
    judge = out.condition(clause, "gbt7784.log.complete", advice=advice)
    judge.holds(not gaps, gaps or message("check.complete.all"), [column.words for column in _IN_EVERY_READING])
    form.judge_interval(out.recommendation(clause, form.INTERVAL, advice=advice), log, _USUAL_INTERVAL)
    marks = np.clip(log.hours[log.events("reading")], log.hours[log.restart], None)
    longest = float(np.diff([log.hours[log.restart], *marks, log.total_hours]).max())
    if not not_above(longest, _LONGEST_INTERVAL):
        found = message("gbt7784.log.regular.found", hours=form.INTERVAL.measure(longest))
        out.condition(clause, "gbt7784.log.regular").holds(None, found, message("gbt7784.log.regular.required"))


def _judge_means(record: Record, out: Outcome, read: Readings, rules: Rules) -> None:
    """The whole run is one point, at which the limits on instruments bind."""
    if not len(read):
        return
    as_read = record.readings.where(np.isin(record.readings.rows, read.rows))
    points = Points([1], np.zeros(len(read), dtype=np.intp), as_read.rows)
    out.set_points(points, {column: points.mean(read[column]) for column in running.LOGGED})
    out.point_table("means", "gbt7784.log.means", running.LOGGED)
    out.decisive = 0
    judge_instruments(Bench(replace(record, readings=as_read), points), out, rules)


def _judge_strip_down(out: Outcome, stripped: Readings, rules: Rules, part: Column) -> None:
    clause = rules.clause("4.6.2.3")
    out.condition(clause, "gbt7784.strip_down.parts", advice="gbt7784.step.strip_down").count(len(stripped), 1)
    if len(stripped):
        bad = int((stripped[SATISFACTORY] == 0).sum())
        out.limit(clause, "gbt7784.strip_down.unsatisfactory").at_most(bad, 0)
    sizes: ByField = {column: stripped.cells(column) for column in (part, SIZE_BEFORE, SIZE_AFTER)}
    findings: ByField = {column: stripped.cells(column) for column in (SATISFACTORY, FINDING)}
    wear = np.abs(stripped[SIZE_BEFORE] - stripped[SIZE_AFTER])
    out.table("strip_down", "gbt7784.strip_down", {**sizes, WEAR: wear, **findings})


def guide(record: Record) -> Iterator[Step]:
    log, stripped = _read(record)
    yield from form.log_steps(log, HOURS, _USUAL_INTERVAL)
    yield Step(message("gbt7784.step.strip_down"), len(stripped) > 0, {form.EVENT.name: "maintenance"})


ENDURANCE = Procedure(
    id="gbt7784.endurance",
    standard=gbt.STANDARD,
    clauses="4.6.2",
    evaluate=evaluate,
    guide=guide,
    readings=(
        *(form.AT, form.EVENT, *running.READINGS, form.PART, form.MAIN_PART, form.LABOUR),
        *(SIZE_BEFORE, SIZE_AFTER, SATISFACTORY, FINDING, form.OPERATOR, c.REMARK),
    ),
    uses=(*running.SETTINGS, *running.AGREED_LIMITS),
    checklist=(*running.CHECKLIST, gbt.item("trial_run_passed", "4.6.2.1")),
    pump_kinds=gbt.PUMP_KINDS,
)
