"""Noise (6.2.9) against table 4, and vibration (6.2.10) against the frame's limit (5.3.7)."""

from pumplab.calc import settings as s
from pumplab.calc.forms.noise import PUMP_LEVEL
from pumplab.calc.forms.vibration import VELOCITY
from pumplab.calc.messages import message
from pumplab.calc.outcome import Outcome
from pumplab.calc.record.model import Record
from pumplab.calc.standards.gbt7782 import conditions, ratings
from pumplab.calc.standards.gbt7782.common import clause, declare
from pumplab.calc.standards.gbt7784 import noise, vibration


def _stricter(printed: float | None, agreed: float | None) -> float | None:
    return min((limit for limit in (printed, agreed) if limit is not None), default=None)


def _evaluate_noise(record: Record, out: Outcome) -> None:
    printed, between_rows = ratings.noise_limit(record)
    limit = _stricter(printed, record.number(noise.MOST_NOISE))
    noise.evaluate_noise(record, out, limit, conditions.RULES, limit_needed=True)
    out.results["limit"] = limit
    out.fact(PUMP_LEVEL, limit, label="gbt7782.limit")
    if printed is None:
        out.note("gbt7782.note.outside_table_4")
    elif between_rows:
        found = s.RATED_POWER.measure(record.need(s.RATED_POWER))
        advice = message("gbt7782.between_rows.advice", limit=PUMP_LEVEL.measure(printed))
        out.warn("gbt7782.between_rows", found, None, advice, clause("5.3.6"))


def _evaluate_vibration(record: Record, out: Outcome) -> None:
    limit = _stricter(ratings.vibration_limit(record), record.number(vibration.MOST_VIBRATION))
    vibration.evaluate_vibration(record, out, limit, conditions.RULES)
    conditions.cite_method(out, "5.3.7", "6.2.10")
    out.results["limit"] = limit
    out.fact(VELOCITY, limit, label="gbt7782.limit")


NOISE = declare(
    "noise",
    "6.2.9, 5.3.6",
    evaluate=_evaluate_noise,
    guide=noise.guide,
    readings=noise.NOISE.readings,
    uses=(s.RATED_POWER, *noise.NOISE.uses),
    checklist=(*noise.NOISE.checklist, conditions.FULL_STROKE),
)
VIBRATION = declare(
    "vibration",
    "6.2.10, 5.3.7",
    evaluate=_evaluate_vibration,
    guide=vibration.VIBRATION.guide,
    readings=vibration.VIBRATION.readings,
    uses=(s.required(ratings.FRAME), *vibration.VIBRATION.uses),
    checklist=(*vibration.VIBRATION.checklist, conditions.FULL_STROKE),
)
