"""What GOST 17335 asks of every test: instruments (2.1), measurement (2.3) and general conditions (2.4.1)."""

import re

import numpy as np

from pumplab.calc import columns as c
from pumplab.calc import liquids
from pumplab.calc import results as r
from pumplab.calc import settings as s
from pumplab.calc.base import Base, Quantity
from pumplab.calc.checks import not_above, requirement
from pumplab.calc.declaration import ChecklistItem
from pumplab.calc.fields import Array, Column, Setting
from pumplab.calc.instruments import judge_class, judge_column, judge_scale, judge_uncertainty
from pumplab.calc.messages import Measure, message
from pumplab.calc.outcome import Outcome
from pumplab.calc.points import row_place, span_of
from pumplab.calc.record.model import Record
from pumplab.calc.uncertainty import Term

STANDARD = "GOST 17335-79"
UNITS = {"m3/h": "L/s"}

STROKE_COUNTER = Setting("rig.stroke_counter", kind="boolean", label="gost17335.stroke_counter")
RATED_DRIVE_PRESSURE = Setting(
    "pump.rated_drive_pressure", "pressure", positive=True, label="gost17335.rated_drive_pressure"
)
RATED_DRIVE_TEMPERATURE = Setting(
    "pump.rated_drive_temperature", "temperature", minimum=c.ABSOLUTE_ZERO, label="gost17335.rated_drive_temperature"
)
AIR_FOR_STEAM = Setting("options.air_for_steam", kind="boolean", label="gost17335.air_for_steam")
DRIVE_FLOW = Column("drive_flow", "mass_flow", "G", measured=True, positive=True, label="gost17335.drive_flow")
DRIVE_PRESSURE = Column("drive_pressure", "pressure", measured=True, positive=True, label="gost17335.drive_pressure")
DRIVE_TEMPERATURE = Column(
    "drive_temperature",
    "temperature",
    measured=True,
    minimum=c.ABSOLUTE_ZERO,
    digits=1,
    label="gost17335.drive_temperature",
)
DRIVE_SETTINGS = (RATED_DRIVE_PRESSURE, RATED_DRIVE_TEMPERATURE, AIR_FOR_STEAM)

# Table 2, in %: the strictest column, then delivery tests, then reliability tests.
_TABLE_2 = {
    "speed": (0.5, 1.0, 1.0),
    "pressure": (1.6, 2.5, 2.5),
    "time": (1.0, 1.6, 1.6),
    "power": (2.5, None, 3.2),
    "volume": (1.0, 1.6, 2.0),
    "flowmeter": (2.0, 2.0, 2.5),
    "electrical_class": (0.5, None, 1.6),  # 2.3.5.1
}
_R10 = np.array([1, 1.25, 1.6, 2, 2.5, 3.15, 4, 5, 6.3, 8, 10])
_WATER = re.compile(r"water|\bвод[аы]\b|水", re.IGNORECASE)
_OIL = re.compile(r"\boil\b|масл|油|\b[иi]-40", re.IGNORECASE)


def clause(number: str) -> str:
    return f"GOST 17335 {number}"


def item(name: str, number: str, *only_with: Column) -> ChecklistItem:
    """A checklist item whose words are at `gost17335.checklist.NAME`."""
    return ChecklistItem(name, clause(number), f"gost17335.checklist.{name}", only_with)


CHECKLIST = (
    item("bench_passport", "2.1.1"),
    item("sealed_valves", "2.1.2"),
    item("lines_proof_tested", "2.2.1"),
    item("workplace_safe", "2.2.2"),
    item("electrical_safety", "2.2.3"),
    item("taps_near_pump", "2.3.2.1"),
    item("gauge_lines_filled", "2.3.2.2"),
    item("needle_steady", "2.3.2.3"),
    item("flow_after_offtakes", "2.3.3.1"),
    item("thermometer_placed", "2.3.6.2"),
    item("steady_state", "2.4.1.4"),
)
POWER_CHECKLIST = (
    item("lever_arm_measured", "2.3.4.3", c.FORCE),
    item("windage_in_tare", "2.3.4.4", c.FORCE),
    item("transformer_class", "2.3.5.2", c.DRIVER_POWER, c.WATTMETER_A),
)


def round_to_r10(values: Array) -> Array:
    """To the R10 number nearest by difference (2.5.2.2); a tie goes up, and 0 stays 0.

    >>> round_to_r10(np.array([1.53, 0.0, 0.6, 9.1])).tolist()
    [1.6, 0.0, 0.63, 10.0]
    """
    usable = np.isfinite(values) & (values > 0)
    exponent = np.floor(np.log10(np.where(usable, values, 1)))
    places = np.searchsorted((_R10[:-1] + _R10[1:]) / 2, np.round(values / 10**exponent, 9), side="right")
    hundredths = np.round(_R10[places] * 100)
    rounded = np.where(exponent < 2, hundredths / 10 ** (2 - exponent), hundredths * 10 ** (exponent - 2))
    return np.where(usable, rounded, values)


def allowed_error(record: Record, instrument: str) -> float | None:
    """A row of table 2 for the record's kind of test, or `None` where the table sets no limit."""
    return _TABLE_2[instrument][{"delivery": 1, "reliability": 2}.get(record.text(s.TEST_KIND) or "", 0)]


def judge_instruments(base: Base, out: Outcome) -> None:
    """Table 2 and clause 2.3, for whichever instruments the readings use. Set `out.decisive` first."""
    record, table = base.record, clause("2.1.7")
    of_flow = base.flow.systematic()
    of_power = [term for term in base.metered_power.systematic() if term.source is not c.MOTOR_EFFICIENCY]
    if most := allowed_error(record, "speed"):
        judge_uncertainty(out, table, c.SPEED, base.speed.systematic(), base.speed.mean, most)
    if most := allowed_error(record, "pressure"):
        difference = base.gauge_difference
        judge_uncertainty(out, table, c.DIFFERENTIAL_PRESSURE, difference.systematic(), difference.mean, most)
    for column, row in ((c.FLOW, "flowmeter"), (c.VOLUME, "volume"), (c.MASS, "volume"), (c.TIME, "time")):
        if most := allowed_error(record, row):
            judge_column(out, table, column, of_flow + base.speed.systematic(), most)
    if most := allowed_error(record, "power"):
        judge_uncertainty(out, table, c.INPUT_POWER, of_power, base.metered_power.mean, most)
    _judge_graduation(out, of_flow)
    judge_column(out, clause("2.3.4.2"), c.FORCE, of_power, 0.5)
    if most := allowed_error(record, "electrical_class"):
        for column in (c.DRIVER_POWER, c.WATTMETER_A):
            judge_class(out, clause("2.3.5.1"), column, of_power, most)
    _judge_outlet_gauge(base, out)
    _judge_timing(base, out)
    if record.readings.has(c.TEMPERATURE):
        division = out.condition(
            clause("2.3.6.4"), "gost17335.check.thermometer", r.TEMPERATURE_CHANGE, "check.instrument.advice"
        )
        division.at_most(record.instrument(c.TEMPERATURE).resolution, 2)


def _judge_graduation(out: Outcome, of_flow: list[Term]) -> None:
    """The 0.5 % of 2.3.3.4 binds the vessel that graduates the tank. Only a tank as good as that proves it."""
    for term in of_flow:
        if term.source is c.VOLUME:
            least = float(np.fmin.reduce(100 * term.size / term.reading))
            proven = term.stated and bool(not_above(least, 0.5))
            found = requirement(None, Measure(least, "%")) if proven else message("check.not_known")
            judge = out.condition(clause("2.3.3.4"), "gost17335.check.graduation")
            judge.holds(proven or None, found, requirement(None, Measure(0.5, "%")))


def _judge_outlet_gauge(base: Base, out: Outcome) -> None:
    if not base.outlet_pressure.measured:
        return
    at_rated = None if out.decisive is None else float(base.outlet_pressure.mean[out.decisive])
    judge_scale(out, clause("2.3.2.3"), c.OUTLET_PRESSURE, at_rated, 1 / 3, 2 / 3)
    if span := base.record.instrument(c.OUTLET_PRESSURE).range:
        judge = out.condition(
            clause("2.3.2.3"), "gost17335.check.gauge_top", c.OUTLET_PRESSURE, "check.instrument.advice_scale"
        )
        judge.at_most(float(np.nanmax(base.outlet_pressure.rows)), span[1])


def _judge_timing(base: Base, out: Outcome) -> None:
    filling = base.readings.where(base.flow.uses(c.VOLUME, c.MASS))
    if len(filling):
        judge = out.condition(
            clause("2.3.3.3"), "gost17335.check.fill_time", c.TIME, "gost17335.check.fill_time.advice"
        )
        judge.at_least(filling[c.TIME], 20, at=row_place(filling))
    counted = base.readings.where(base.speed.uses(c.STROKES))
    automatic = base.record.flag(STROKE_COUNTER)
    if not len(counted) or automatic:
        return
    strokes, rate = counted[c.STROKES], 60 * counted[c.STROKES] / counted[c.TIME]
    advice = "gost17335.check.strokes.advice"
    count = out.condition(clause("2.3.1"), "gost17335.check.strokes", advice=advice)
    if automatic is None and not (not_above(60, strokes) & not_above(strokes, 120) & not_above(rate, 120)).all():
        count.holds(None, message("gost17335.check.strokes.unknown"), message("gost17335.check.strokes.required"))
        return
    count.within(strokes, 60, 120, at=row_place(counted))
    out.condition(clause("2.3.1"), "gost17335.check.stroke_rate", c.SPEED, advice).at_most(
        rate, 120, at=row_place(counted)
    )


def judge_general_conditions(base: Base, out: Outcome) -> None:
    """2.4.1.1 and 2.4.1.5: the speed or the drive's supply, the liquid, and its temperature."""
    judge_speed(base, out)
    judge_drive_supply(base, out)
    judge_liquid(base.record, out)


def judge_speed(base: Base, out: Outcome) -> None:
    speed = out.condition(clause("2.4.1.1"), c.SPEED, advice="gost17335.check.speed.advice")
    speed.near(base.speed.mean, base.record.number(s.RATED_SPEED), 10, at=base.points.place)


def judge_liquid(record: Record, out: Outcome, *, characteristic: bool = True) -> None:
    """The temperature must be steady only while a `characteristic` is taken."""
    general = clause("2.4.1.1")
    name = record.text(s.LIQUID_NAME) or ""
    oil = bool(_OIL.search(name))
    water = liquids.is_water(record) or (bool(_WATER.search(name)) and not oil)
    liquid = out.condition(general, "gost17335.check.liquid")
    liquid.holds(water or oil or None, name or message("check.not_known"), message("gost17335.check.liquid.required"))
    temperatures = record.readings[c.TEMPERATURE]
    hottest = None if np.isnan(temperatures).all() else float(np.nanmax(temperatures))
    out.condition(general, c.TEMPERATURE, advice="gost17335.check.cool").at_most(hottest, 50 if water else 80)
    if characteristic and len(record.readings) > 1:
        change = out.condition(clause("2.4.1.5"), r.TEMPERATURE_CHANGE, advice="gost17335.check.cool")
        change.at_most(span_of(temperatures), 10 if water else 4)


def judge_drive_supply(base: Base, out: Outcome) -> None:
    record, general, place = base.record, clause("2.4.1.1"), base.points.place
    if not record.readings.has(DRIVE_FLOW, DRIVE_PRESSURE):
        return
    pressure = base.column(DRIVE_PRESSURE).mean
    if record.flag(AIR_FOR_STEAM):
        kind = record.text(s.TEST_KIND)
        found = s.TEST_KIND.choice(kind) if kind else message("check.not_known")
        out.condition(general, AIR_FOR_STEAM.words).holds(kind == "delivery", found, s.TEST_KIND.choice("delivery"))
        out.condition(general, DRIVE_PRESSURE).within(pressure, 0.4, 0.7, at=place)
        return
    out.condition(general, DRIVE_PRESSURE).near(pressure, record.number(RATED_DRIVE_PRESSURE), 10, at=place)
    rated = record.number(RATED_DRIVE_TEMPERATURE)
    out.condition(general, DRIVE_TEMPERATURE).near(
        base.column(DRIVE_TEMPERATURE).mean, rated, 10, at=place, optional=True
    )


def judge_completeness(out: Outcome, number: str, *quantities: Quantity) -> None:
    """Each of these must have been measured at every point."""
    gaps = [
        message("check.complete.gap", quantity=each.field.words, points=each.points.named(missing))
        for each in quantities
        if (missing := np.flatnonzero(np.isnan(each.mean)).tolist())
    ]
    judge = out.condition(clause(number), "check.complete.subject", advice="check.complete.advice")
    judge.holds(not gaps, gaps or message("check.complete.all"), [each.field.words for each in quantities])
