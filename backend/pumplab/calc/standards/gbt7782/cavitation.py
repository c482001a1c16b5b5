"""The cavitation test (6.2.8), and the suction lift or flooded head that follows from it (6.4.6, 6.4.7)."""

from dataclasses import replace

import numpy as np

from pumplab.calc import columns as c
from pumplab.calc import hydraulics, liquids
from pumplab.calc import results as r
from pumplab.calc import settings as s
from pumplab.calc.base import Base
from pumplab.calc.fields import Field, Setting
from pumplab.calc.forms.cavitation import Fall
from pumplab.calc.messages import message
from pumplab.calc.outcome import Outcome
from pumplab.calc.points import mean_of
from pumplab.calc.record.model import Record
from pumplab.calc.record.values import refusal
from pumplab.calc.standards.gbt7782 import conditions
from pumplab.calc.standards.gbt7782.common import clause, declare, item
from pumplab.calc.standards.gbt7784 import cavitation as general
from pumplab.calc.standards.gbt7784 import measurement as m
from pumplab.calc.standards.gbt7784 import rules as gbt
from pumplab.calc.standards.gbt7784.tables import show_particulars


def _at_site(setting: Setting) -> Setting:
    name = setting.path.partition(".")[2]
    return replace(setting, name=f"site.{name}", label=f"gbt7782.site.{name}")


SITE_BAROMETER = _at_site(s.BAROMETRIC_PRESSURE)
SITE_FRICTION = _at_site(s.INLET_FRICTION_HEAD)
SITE_ACCELERATION = _at_site(s.INLET_ACCELERATION_HEAD)
SITE_DENSITY = _at_site(s.DENSITY)
SITE_VAPOUR_PRESSURE = _at_site(s.VAPOUR_PRESSURE)
SITE_TEMPERATURE = Setting("site.temperature", "temperature", minimum=c.ABSOLUTE_ZERO, label="gbt7782.site.temperature")
SITE = (SITE_BAROMETER, SITE_FRICTION, SITE_ACCELERATION, SITE_TEMPERATURE, SITE_DENSITY, SITE_VAPOUR_PRESSURE)
AVAILABLE_NPSH = Setting("pump.available_npsh", "length", positive=True, label="gbt7782.available_npsh")

SUCTION_LIFT = Field("max_suction_lift", "length", label="gbt7782.max_suction_lift", digits=2)
FLOODED_HEAD = Field("min_suction_head", "length", label="gbt7782.min_suction_head", digits=2)

_HOTTEST_WATER = 350.0  # °C, as far as IAPWS-IF97 has a liquid


def _evaluate(record: Record, out: Outcome) -> None:
    base = m.Bench(record)
    fall = general.evaluate_cavitation(base, out, conditions.RULES)
    conditions.judge_bench(base, out, refill=False)
    _suction_lift(base, out, fall)
    critical = {field: fall.at_critical(out[field]) for field in (m.DISCHARGE, m.SUCTION, c.SPEED)}
    out.results["critical_point"] = {field.name: value for field, value in critical.items()}
    for field, value in critical.items():
        out.fact(field, value, label=message("gbt7782.at_critical", quantity=field.words))
    judge = out.recommendation(
        clause("A"), "gbt7782.available_npsh.check", SUCTION_LIFT, "gbt7782.available_npsh.advice"
    )
    judge.at_most(fall.critical, record.number(AVAILABLE_NPSH), optional=True, strict=True)


def _suction_lift(base: Base, out: Outcome, fall: Fall) -> None:
    """Formula 1 as corrected: (pa − pv)/ρg − (NPSHr + hf + ha). Formula 3 is its negative."""
    basis = _basis(base)
    density, pressure = np.array([basis[SITE_DENSITY]]), basis[SITE_BAROMETER] - basis[SITE_VAPOUR_PRESSURE]
    available = float(hydraulics.head_of(pressure, density)[0]) - basis[SITE_FRICTION] - basis[SITE_ACCELERATION]
    lift = None if fall.critical is None else available - fall.critical
    flooded = -lift if lift is not None and lift < 0 else None
    out.results |= {SUCTION_LIFT.name: lift, FLOODED_HEAD.name: flooded}
    spread = fall.at_critical(out.uncertainty(r.NPSH))
    out.fact(FLOODED_HEAD if flooded else SUCTION_LIFT, flooded or lift, uncertainty=spread)
    given = [setting for setting in SITE if base.record.number(setting) is not None]
    out.note("gbt7782.note.lift_at_site" if given else "gbt7782.note.lift_on_bench")
    rows = [
        (
            message("gbt7782.of_site" if setting in given else "gbt7782.of_test", quantity=like.words),
            setting.measure(basis[setting]),
        )
        for setting, like in zip(SITE, _LIKE, strict=True)
        if np.isfinite(basis[setting])
    ]
    show_particulars(out, "suction_lift", "gbt7782.lift_basis", rows)


_LIKE = (
    s.BAROMETRIC_PRESSURE,
    s.INLET_FRICTION_HEAD,
    s.INLET_ACCELERATION_HEAD,
    c.TEMPERATURE,
    s.DENSITY,
    s.VAPOUR_PRESSURE,
)


def _basis(base: Base) -> dict[Setting, float]:
    """The installation's values where the record gives them, and else the test's."""
    record = base.record
    mean = mean_of(base.readings[c.TEMPERATURE])
    at_mean = np.array([np.nan if mean is None else mean])
    basis = {
        SITE_BAROMETER: record.need(s.BAROMETRIC_PRESSURE),
        SITE_FRICTION: record.number(s.INLET_FRICTION_HEAD) or 0.0,
        SITE_ACCELERATION: record.number(s.INLET_ACCELERATION_HEAD) or 0.0,
        SITE_TEMPERATURE: float(at_mean[0]),
        SITE_DENSITY: float(liquids.density(record, at_mean)[0]),
        SITE_VAPOUR_PRESSURE: float(liquids.vapour_pressure(record, at_mean)[0]),
    }
    given = {setting: value for setting in SITE if (value := record.number(setting)) is not None}
    lacking = [setting for setting in (SITE_VAPOUR_PRESSURE, SITE_DENSITY) if setting not in given]
    if lacking and (temperature := given.get(SITE_TEMPERATURE)) is not None:
        if not (liquids.is_water(record) and 0 <= temperature <= _HOTTEST_WATER):
            raise refusal("record.missing_setting", lacking[0].path, name=lacking[0].words)
        basis[SITE_DENSITY] = liquids.water_density(temperature)
        basis[SITE_VAPOUR_PRESSURE] = liquids.water_vapour_pressure(temperature)
    return basis | given


CAVITATION = declare(
    "cavitation",
    "6.2.8, 5.3.5, 6.4.6, 6.4.7, 6.5.3",
    evaluate=_evaluate,
    guide=general.guide,
    readings=general.CAVITATION.readings,
    uses=(*general.CAVITATION.uses, AVAILABLE_NPSH, *SITE),
    checklist=(
        *gbt.MEASURING_CHECKLIST,
        *conditions.CHECKLIST,
        conditions.FULL_STROKE,
        item("vacuum_or_well", "6.1.5"),
    ),
    may_exclude_rows=True,
)
