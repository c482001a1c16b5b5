"""The residue that is washed out of the drive end (6.2.12), against table 2 (5.2.3)."""

from collections.abc import Iterator

import numpy as np

from pumplab.calc import columns as c
from pumplab.calc.checks import not_above, requirement
from pumplab.calc.declaration import Method, MethodGroup, Step
from pumplab.calc.fields import Array, Column, agreed_limit
from pumplab.calc.forms.bounds import Bounded
from pumplab.calc.forms.log import PART
from pumplab.calc.messages import message
from pumplab.calc.outcome import Outcome
from pumplab.calc.record.model import Record
from pumplab.calc.standards.gbt7782 import ratings
from pumplab.calc.standards.gbt7782.common import clause, declare, item, judge_gaps

RESIDUE = Column("residue", "mass", unit="mg", measured=True, minimum=0, label="gbt7782.residue")
GROSS = Column("gross_mass", "mass", unit="g", measured=True, minimum=0, label="gbt7782.gross_mass", digits="exact")
TARE = Column("tare_mass", "mass", unit="g", minimum=0, label="gbt7782.tare_mass", digits="exact")
OVEN = Column("oven_temperature", "temperature", minimum=c.ABSOLUTE_ZERO, label="gbt7782.oven_temperature", digits=0)
DRYING = Column("drying_time", "duration", unit="min", minimum=0, label="gbt7782.drying_time", digits="exact")
COOLING = Column("cooling_time", "duration", unit="min", minimum=0, label="gbt7782.cooling_time", digits="exact")
WEIGHING = MethodGroup(
    "residue", "gbt7782.method.residue", (Method("net", (RESIDUE,)), Method("difference", (GROSS, TARE)))
)
AGREED_RESIDUE = agreed_limit("residue", RESIDUE, label="gbt7782.agreed_residue")

_METHOD = clause("6.2.12")
_PREPARATION = (
    Bounded(_METHOD, OVEN, least=75, most=85, kind="condition"),
    Bounded(_METHOD, DRYING, least=1, kind="condition"),
    Bounded(_METHOD, COOLING, least=0.5, kind="condition"),
)
_NEXT_COLUMN = 1e-3  # kg: what table 2 would allow frame 25, were it to share the cell of frame 50


def _residues(record: Record) -> Array:
    readings = record.readings
    return np.where(readings.filled(RESIDUE), readings[RESIDUE], np.round(readings[GROSS] - readings[TARE], 13))


def _uncertainty(record: Record) -> float:
    """One balance weighs every portion, so their errors add. A difference takes two independent readings."""
    readings, net, gross = record.readings, record.uncertainty(RESIDUE), record.uncertainty(GROSS)
    direct = net.at(readings[RESIDUE]) if net else 0.0
    by_difference = np.hypot(gross.at(readings[GROSS]), gross.at(readings[TARE])) if gross else 0.0
    return float(np.nansum(np.where(readings.filled(RESIDUE), direct, by_difference)))


def _evaluate(record: Record, out: Outcome) -> None:
    readings, residues = record.readings, _residues(record)
    readings.refuse(residues < 0, GROSS, message("gbt7782.lighter_than_tare"))
    total, spread = float(residues.sum()), _uncertainty(record)
    agreed = record.number(AGREED_RESIDUE)
    limit = ratings.residue_limit(record) if agreed is None else agreed
    judge = out.limit(clause("5.2.3"), RESIDUE, advice="gbt7782.residue.advice" if limit is None else "")
    check = judge.at_most(total, limit, uncertainty=spread, strict=True)
    out.result(RESIDUE, total, uncertainty=spread, zone=check.zone if check else None)
    out.results["limit"] = limit
    out.fact(RESIDUE, limit, label="gbt7782.limit")
    if (
        agreed is None
        and limit
        and record.text(ratings.FRAME) == "25"
        and not_above(limit, total)
        and total < _NEXT_COLUMN
    ):
        required = requirement(None, RESIDUE.measure(limit), strict=True)
        out.warn("gbt7782.frame_25", RESIDUE.measure(total), required, "gbt7782.frame_25.advice", clause("5.2.3"))
    for bound in _PREPARATION:
        bound.judge(out, readings)
    blanks = [(bound.column, ~readings.filled(bound.column)) for bound in _PREPARATION]
    judge_gaps(out, _METHOD, [(RESIDUE, np.isnan(residues)), *blanks])
    given = {column: readings.cells(column) for column in (PART, OVEN, DRYING, COOLING, GROSS, TARE)}
    out.table("portions", "gbt7782.portions", {**given, RESIDUE: residues})


def _guide(record: Record) -> Iterator[Step]:
    readings = record.readings
    yield Step(message("gbt7782.step.dry"), readings.has(OVEN) and readings.has(DRYING))
    yield Step(message("gbt7782.step.cool"), readings.has(COOLING))
    yield Step(message("gbt7782.step.weigh"), bool(np.isfinite(_residues(record)).any()))


CLEANLINESS = declare(
    "cleanliness",
    "6.2.12, 5.2.3",
    evaluate=_evaluate,
    guide=_guide,
    readings=(PART, OVEN, DRYING, COOLING, WEIGHING, c.REMARK),
    uses=(ratings.FRAME, AGREED_RESIDUE),
    checklist=(item("washed_out", "6.2.12"), item("sieve_and_balance", "6.2.12")),
)
