"""The formulas behind each result of JB/T 8126.2. Those of its points and cavitation are any centrifugal pump's."""

from dataclasses import replace

import numpy as np

from pumplab.calc import columns as c
from pumplab.calc import results as r
from pumplab.calc import settings as s
from pumplab.calc.fields import Mask
from pumplab.calc.formulas import forms, measuring
from pumplab.calc.formulas.model import Case, Formula, Formulas
from pumplab.calc.formulas.scopes import among, item, subject
from pumplab.calc.standards.centrifugal.formulas import POINTS
from pumplab.calc.standards.jbt8126.conditions import clause
from pumplab.calc.standards.jbt8126.performance import group_speeds
from pumplab.calc.standards.jbt8126.seal import AIR_LEAKAGE
from pumplab.calc.standards.jbt8126.universal import BEST_EFFICIENCY, BEST_FLOW, BEST_HEAD


def _nearest_speed(case: Case, target: float) -> Mask:
    speed = case.out[c.SPEED]
    return case.rows_of(min(group_speeds(speed), key=lambda members: abs(np.mean(speed[members]) - target)))


def _at_rated_speed(case: Case, rows: Mask) -> Mask:
    return _nearest_speed(case, case.record.need(s.RATED_SPEED))


def _around_guarantee(case: Case, rows: Mask) -> Mask:
    return measuring.around_guarantee(case, _at_rated_speed(case, rows))


def _of_speed(case: Case, rows: Mask) -> Mask:
    return _nearest_speed(case, case.out.results["speeds"][case.index][c.SPEED.name])


_BY_SPEED = (
    forms.mean_of_points("speeds:speed", "speed"),
    Formula("speeds:flows", "", ("flow",), clause("7.1.1.2"), words="distinct_flows"),
    Formula(BEST_FLOW, "Q_opt = argmax η(Q)", (r.EFFICIENCY, "flow"), words="best_squares"),
    Formula(BEST_EFFICIENCY, "η_max = η(Q_opt)", (BEST_FLOW,)),
    Formula(BEST_HEAD, "H_opt = H(Q_opt)", (BEST_FLOW, r.HEAD), words="on_fit"),
    Formula("jbt8126.at_rated_speed", "", (subject, s.RATED_SPEED), rows=_at_rated_speed),
    replace(measuring.GUARANTEE, rows=_around_guarantee),
)
_AIR = forms.highest(AIR_LEAKAGE.label, AIR_LEAKAGE, clause=clause("7.3.1.3"), rows=among(item("air")))

PERFORMANCE = Formulas(["jbt8126.performance"], (POINTS, _BY_SPEED), {"speeds": _of_speed})
INSPECTIONS = Formulas(["jbt8126.seal", "jbt8126.rotation"], (forms.INSPECTION, [_AIR]), forms.INSPECTION_TABLES)
RELIABILITY = Formulas(["jbt8126.reliability"], (forms.LOG, forms.INSPECTION))
