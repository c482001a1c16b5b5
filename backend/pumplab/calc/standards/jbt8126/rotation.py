"""The rotation test (7.3.2): turned by hand, and listened to at the rated speed."""

from pumplab.calc import columns as c
from pumplab.calc import settings as s
from pumplab.calc.declaration import Procedure
from pumplab.calc.forms.inspection import SATISFACTORY, Inspection, Item
from pumplab.calc.outcome import Outcome
from pumplab.calc.points import row_place
from pumplab.calc.record.model import Record
from pumplab.calc.standards.jbt8126 import conditions
from pumplab.calc.standards.jbt8126.conditions import ONE_SPEED, clause

_BY_HAND = Item("by_hand", clause("7.3.2.1"))
_RUNNING = Item("running", clause("7.3.2.2"))
_FORM = Inspection("jbt8126.rotation_item", (_BY_HAND, _RUNNING), (c.SPEED,))


def evaluate(record: Record, out: Outcome) -> None:
    """Leaving out the run fails a condition, which a deviation can waive. A pump that binds need not be run."""
    running = record.readings.where(record.readings.equal(_FORM.item, _RUNNING.id))
    Inspection(_FORM.label, _FORM.items if len(running) else (_BY_HAND,), _FORM.logged).evaluate(record, out)
    timed = running.where(running.filled(c.SPEED) & running.filled(SATISFACTORY))
    if len(running) or not out.results["findings"]:
        out.condition(_RUNNING.clause, "jbt8126.listened", advice="jbt8126.listened.advice").count(len(timed), 1)
    if len(timed):
        rated = record.need(s.RATED_SPEED)
        out.condition(_RUNNING.clause, c.SPEED).near(timed[c.SPEED], rated, ONE_SPEED, at=row_place(timed))
    conditions.judge_logged_instruments(record, out, c.SPEED)
    conditions.ask_for_particulars(record, out)


ROTATION = Procedure(
    id="jbt8126.rotation",
    standard=conditions.STANDARD,
    clauses="7.3.2",
    evaluate=evaluate,
    guide=_FORM.guide,
    readings=_FORM.readings,
    uses=conditions.PARTICULARS,
    pump_kinds=conditions.KINDS,
    units=conditions.UNITS,
)
