"""Steady running (6.5): the fluctuation of table 2, and the change between repeated readings of table 3."""

import numpy as np

from pumplab.calc import columns as c
from pumplab.calc import results as r
from pumplab.calc.base import Base, Quantity
from pumplab.calc.checks import not_above
from pumplab.calc.fields import Array, Field
from pumplab.calc.fluctuation import Moving
from pumplab.calc.messages import message
from pumplab.calc.outcome import Outcome
from pumplab.calc.points import Points
from pumplab.calc.record.windows import SECONDS
from pumplab.calc.standards.centrifugal.performance import total_head
from pumplab.calc.standards.jbt8126.conditions import clause, each_row

# Table 3: from so many readings, the spread in % of flow, head, torque and power, and that of speed.
_TABLE_3 = np.array(
    [(1, 1.2, 0.4), (3, 1.8, 0.6), (5, 3.5, 1.0), (7, 4.5, 1.4), (9, 5.8, 1.6), (13, 5.9, 1.8), (21, 6.0, 2.0)]
)
_FLUCTUATION, _SPEED_FLUCTUATION = 6, 2  # ± %: table 2
TABLES, STEADY = clause("6.5.1"), clause("6.5.2")
STEADY_SECONDS = 10
PROCEDURES = ("jbt8126.performance", "jbt8126.cavitation")


def most_fluctuation(field: Field) -> float:
    return _SPEED_FLUCTUATION if field is c.SPEED else _FLUCTUATION


def most_change(field: Field) -> float:
    """Table 3, under steady conditions."""
    return float(_TABLE_3[0, 2 if field is c.SPEED else 1])


def head_of(base: Base) -> Moving:
    """The head in each row."""
    head, terms = total_head(Base(base.record, each_row(base.readings)), Outcome(base.record))
    slopes = [(t.source, np.where(np.isnan(t.reading), np.nan, t.sensitivity)) for t in terms if not t.random]
    return Moving(r.HEAD, head, slopes, base.readings)


def judge_stability(base: Base, out: Outcome, *quantities: Quantity) -> None:
    """The head and these quantities, at each point that has repeated rows or the samples behind its rows."""
    points, fluctuates, unseen = base.points, False, True
    if len(points) < len(base.readings) or base.readings.has(SECONDS):
        judged = [head_of(base), *map(Moving.of, quantities)]
        for moving in judged:
            _judge_repeats(out, points, moving.field, moving.rows)
            _judge_change(out, points, moving)
            fluctuates |= _judge_fluctuation(out, points, moving)
        unseen = not all(each.sampled() for each in judged if np.isfinite(each.rows).any())
    if unseen and not fluctuates:
        found, required = message("jbt8126.fluctuation.unseen"), message("jbt8126.fluctuation.required")
        out.condition(TABLES, "jbt8126.fluctuation").holds(None, found, required)


def _judge_repeats(out: Outcome, points: Points, field: Field, rows: Array) -> None:
    count = points.count(rows)
    if not (repeated := np.flatnonzero(count > 1)).size:
        return
    mean, highest, lowest = (summary(rows)[repeated] for summary in (points.mean, points.highest, points.lowest))
    spread = np.where(highest == lowest, 0.0, 100 * (highest - lowest) / np.maximum(np.abs(mean), 1e-12))
    allowed = _TABLE_3[np.searchsorted(_TABLE_3[:, 0], count[repeated], side="right") - 1, 2 if field is c.SPEED else 1]
    subject = message("jbt8126.spread", quantity=field.words)
    out.condition(TABLES, subject, "%", "jbt8126.spread.advice").at_most(
        spread, allowed, at=lambda index: points.place(int(repeated[index]))
    )


def _judge_change(out: Outcome, points: Points, moving: Moving) -> None:
    """6.5.2: one set of readings is enough only if it stayed within table 3's first row for 10 s."""
    change, most = moving.change(), most_change(moving.field)
    alone = np.flatnonzero((points.count(moving.rows) == 1)[points.of_row] & np.isfinite(change))
    if alone.size:
        too_brief = (moving.readings[SECONDS] < STEADY_SECONDS) & not_above(change, most)
        subject = message("window.change", quantity=moving.field.words)
        out.condition(STEADY, subject, "%", "window.change.advice").at_most(
            np.where(too_brief, np.nan, change)[alone], most, at=lambda i: points.place(int(points.of_row[alone[i]]))
        )


def _judge_fluctuation(out: Outcome, points: Points, moving: Moving) -> bool:
    """Rows can show that a fluctuation is too large, which is returned; only their samples, that it is not."""
    seen = (points.count(moving.rows) > 1) | (points.count(moving.ends("range")[0]) > 0)
    swing, most = moving.fluctuation(points)[seen], most_fluctuation(moving.field)
    within = bool(not_above(swing, most).all())
    if moving.sampled() or not within:
        subject = message("jbt8126.fluctuation.of", quantity=moving.field.words)
        out.condition(TABLES, subject, "%", "jbt8126.spread.advice").at_most(
            swing, most, at=lambda index: points.place(int(np.flatnonzero(seen)[index]))
        )
    return not within
