"""Steady running (6.5): the fluctuation of table 2, and the change between repeated readings of table 3."""

import numpy as np

from pumplab.calc import columns as c
from pumplab.calc import results as r
from pumplab.calc.base import Base, Quantity
from pumplab.calc.checks import not_above
from pumplab.calc.fields import Array, Field
from pumplab.calc.messages import message
from pumplab.calc.outcome import Outcome
from pumplab.calc.points import Points
from pumplab.calc.standards.centrifugal.performance import total_head
from pumplab.calc.standards.jbt8126.conditions import clause, each_row

# Table 3: from so many readings, the spread in % of flow, head, torque and power, and that of speed.
_TABLE_3 = np.array(
    [(1, 1.2, 0.4), (3, 1.8, 0.6), (5, 3.5, 1.0), (7, 4.5, 1.4), (9, 5.8, 1.6), (13, 5.9, 1.8), (21, 6.0, 2.0)]
)
_FLUCTUATION, _SPEED_FLUCTUATION = 6, 2  # ± %: table 2
_TABLES = clause("6.5.1")


def judge_stability(base: Base, out: Outcome, *quantities: Quantity) -> None:
    """The head and these quantities, at each point that has repeated rows."""
    points, fluctuates = base.points, False
    if len(points) < len(base.readings):
        head, _ = total_head(Base(base.record, each_row(base.readings)), Outcome(base.record))
        for field, rows in {r.HEAD: head, **{each.field: each.rows for each in quantities}}.items():
            fluctuates |= _judge_repeats(out, points, field, rows)
    if not fluctuates:
        found, required = message("jbt8126.fluctuation.unseen"), message("jbt8126.fluctuation.required")
        out.condition(_TABLES, "jbt8126.fluctuation").holds(None, found, required)


def _judge_repeats(out: Outcome, points: Points, field: Field, rows: Array) -> bool:
    """Rows can show that a fluctuation is too large, which is returned, but never that it is small enough."""
    count = points.count(rows)
    if not (repeated := np.flatnonzero(count > 1)).size:
        return False
    mean, highest, lowest = (summary(rows)[repeated] for summary in (points.mean, points.highest, points.lowest))

    def percent(size: Array) -> Array:
        return np.where(highest == lowest, 0.0, 100 * size / np.maximum(np.abs(mean), 1e-12))

    of_speed = field is c.SPEED
    allowed = _TABLE_3[np.searchsorted(_TABLE_3[:, 0], count[repeated], side="right") - 1, 2 if of_speed else 1]
    subject = message("jbt8126.spread", quantity=field.words)
    out.condition(_TABLES, subject, "%", "jbt8126.spread.advice").at_most(
        percent(highest - lowest), allowed, at=lambda index: points.place(int(repeated[index]))
    )
    swing, most = percent(np.maximum(highest - mean, mean - lowest)), _SPEED_FLUCTUATION if of_speed else _FLUCTUATION
    if not_above(swing, most).all():
        return False
    subject = message("jbt8126.fluctuation.of", quantity=field.words)
    out.condition(_TABLES, subject, "%", "jbt8126.spread.advice").at_most(
        swing, most, at=lambda index: points.place(int(repeated[index]))
    )
    return True
