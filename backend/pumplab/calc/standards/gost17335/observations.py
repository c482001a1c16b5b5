"""The observation table (appendix 4) and the working graph (appendix 5) of a reliability test."""

from dataclasses import replace

import numpy as np

from pumplab.calc import charts
from pumplab.calc import columns as c
from pumplab.calc import results as r
from pumplab.calc.charts import MOST_SHAPES, Axis, Chart, Panel, Trace
from pumplab.calc.fields import Column, Field, agreed_limit
from pumplab.calc.forms import log as form
from pumplab.calc.forms.log import AT, LABOUR, OPERATOR, PART, RUNNING_HOURS, Log
from pumplab.calc.messages import Message, Value
from pumplab.calc.outcome import Outcome
from pumplab.calc.points import mean_of
from pumplab.calc.standards.gost17335.common import MOST_LEAKAGE
from pumplab.calc.standards.gost17335.failures import KIND, Failures

EVENT = replace(form.EVENT, choices=(*form.EVENT.choices, "inspection"), label="gost17335.event")
CAUSE = Column("cause", kind="text", label="gost17335.cause")
ACTION = Column("action", kind="text", label="gost17335.action")
MATERIALS = Column("materials", kind="text", label="gost17335.materials")
WORK_TIME = replace(c.DURATION, unit="h", label="gost17335.work_time")
LEAST_FLOW = agreed_limit("flow_at_failure", c.FLOW, label="gost17335.limit.flow_at_failure")

ROW = Field("row", kind="integer", label="gost17335.log_row")
NUMBER = Field("number", kind="integer", label="gost17335.number")
SINCE_FAILURE = Field("hours_to_failure", "duration", label="gost17335.hours_to_failure", digits=1)
RESTORATION = Field("mean_restoration_time", "duration", label="gost17335.mean_restoration_time", digits=1)
MEAN_TEMPERATURE = Field("mean_temperature", "temperature", label="gost17335.mean_temperature", digits=1)

_WORK = (ACTION, WORK_TIME, LABOUR, MATERIALS)
_OBSERVED = (r.FLOW_AT_RATED_SPEED, r.POWER_AT_RATED_SPEED, r.EFFICIENCY, c.LEAKAGE)


def show_observations(out: Outcome, log: Log, failures: Failures) -> None:
    """Appendix 4's one wide table is three here: the parameters, the maintenance, and the failures."""
    rows, hours = log.rows, log.hours[failures.places]
    if out.points is not None:
        out.point_table("observations", "gost17335.table.observations", (RUNNING_HOURS, *_OBSERVED))
        _draw(out, log, failures)

    serviced = log.events("maintenance", "part_change")
    work = rows.where(serviced)
    out.table(
        "maintenance",
        "gost17335.table.maintenance",
        {
            NUMBER: range(1, len(work) + 1),
            RUNNING_HOURS: log.hours[serviced],
            **{each: work.cells(each) for each in (EVENT, PART, *_WORK)},
        },
    )

    failed, since = rows.where(failures.places), np.diff(hours, prepend=0)
    kinds = ["gradual" if gradual else kind for gradual, kind in zip(failures.gradual, failed.texts(KIND), strict=True)]
    causes: list[Value] = [
        cause if logged else Message("gost17335.at_limit")
        for logged, cause in zip(failures.logged, failed.texts(CAUSE), strict=True)
    ]
    out.table(
        "failures",
        "gost17335.table.failures",
        {
            NUMBER: range(1, len(failures) + 1),
            RUNNING_HOURS: hours,
            SINCE_FAILURE: since,
            KIND: kinds,
            CAUSE: causes,
            **{each: failed.cells(each) for each in _WORK},
        },
    )
    out.results["failure_hours"] = hours

    switched = log.events("start", "stop", "failure")
    switches = rows.where(switched)
    details = {each: switches.cells(each) for each in (EVENT, OPERATOR, c.REMARK)}
    out.table("events", "gost17335.table.switches", {AT: switches[AT], RUNNING_HOURS: log.hours[switched], **details})
    out.results["part_lives"] = [{"part": name, "life": life} for name, life in log.lives()]
    out.results[RESTORATION.name] = mean_of(failed[WORK_TIME])
    if len(failures):
        out.fact(RESTORATION, out.results[RESTORATION.name])
    out.result(MEAN_TEMPERATURE, mean_of(rows[c.TEMPERATURE]))


def _draw(out: Outcome, log: Log, failures: Failures) -> None:
    hours, span, panels = out[RUNNING_HOURS], [0, log.total_hours], []
    at = log.hours[failures.places][:MOST_SHAPES]
    for result, limit in ((r.FLOW_AT_RATED_SPEED, LEAST_FLOW), (c.LEAKAGE, MOST_LEAKAGE)):
        values = out[result]
        if not (known := np.isfinite(values)).any():
            continue
        # Of the readings before and after a repair at one hour, the failure belongs on the first.
        heights = np.interp(at - 1e-9, hours[known], values[known])
        traces = [
            charts.level(limit.words, out.record.number(limit), span),
            charts.measured(hours, values),
            Trace(EVENT.choice("failure"), "points", "critical", at, heights),
        ]
        panels.append(Panel(Axis(result), traces))
    out.chart(Chart("working_graph", Message("gost17335.working_graph"), Axis(RUNNING_HOURS, from_zero=True), panels))
