"""Whether a bench's instruments will do for a pump, asked before the test.

No limit is repeated here. The standard's own performance procedure is run on the readings that the rated point would
give, and its checks on the instruments are kept.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Literal

import numpy as np

from pumplab.calc import columns as c
from pumplab.calc import rated_readings as rated
from pumplab.calc import settings as s
from pumplab.calc.checks import OWN_CLAUSE, Check, requirement
from pumplab.calc.corrections import LargestUncertainty, UncertaintyTable, beyond
from pumplab.calc.declaration import Procedure
from pumplab.calc.fields import Column, Setting
from pumplab.calc.messages import InputError, Message, Value, message
from pumplab.calc.outcome import Outcome
from pumplab.calc.record.model import Readings, Record
from pumplab.calc.record.sections import read_sections
from pumplab.calc.record.values import Problems
from pumplab.calc.standards.gbt7784 import measurement as gbt_measurement
from pumplab.calc.standards.gbt7784 import performance as gbt7784
from pumplab.calc.standards.gost17335 import conditions as gost_conditions
from pumplab.calc.standards.gost17335 import performance as gost17335
from pumplab.calc.standards.jbt8126 import conditions as jbt_conditions
from pumplab.calc.standards.jbt8126 import performance as jbt8126

Status = Literal["pass", "fail", "not_checked"]
_WORST_FIRST: tuple[Status, ...] = ("fail", "not_checked", "pass")
_SECTIONS = ("pump", "rig", "liquid", "uncertainty", "instruments")
_WITHOUT_POWER = (rated.FLOW, rated.PRESSURE, rated.SPEED, rated.TEMPERATURE)
_DRIVE = rated.Need(gost_conditions.DRIVE_FLOW, ((gost_conditions.DRIVE_FLOW, gost_conditions.DRIVE_PRESSURE),))
_DIRECT_CURRENT = (gbt_measurement.VOLTAGE, gbt_measurement.CURRENT)
_GBT_POWER = replace(rated.POWER, ways=(*rated.POWER.ways, _DIRECT_CURRENT))
# The checks whose subject does not name their channel.
_CHANNELS = {
    "gost17335.check.thermometer": c.TEMPERATURE,
    "gost17335.check.gauge_top": c.OUTLET_PRESSURE,
    "gost17335.check.strokes": c.TIME,
    "gost17335.check.stroke_rate": c.TIME,
    "gbt7784.check.scale_step": c.MASS,
    "gbt7784.check.scale_range": c.MASS,
}
_OF_FILLING = ("gost17335.check.fill_time", c.TIME.label)


@dataclass(frozen=True)
class Level:
    """One set of limits. Its words are at `capability.level.ID`."""

    id: str
    procedure: Procedure
    clauses: tuple[str, ...]
    """How the clauses on instruments begin."""
    needs: Sequence[rated.Need]
    options: Mapping[str, str] = field(default_factory=dict)
    temperature: float = 20.0


_GBT = ("GB/T 7784 4.5.4", "GB/T 7784 4.5.5", "GB/T 7784 5.")
_GOST = ("GOST 17335 2.1.7", "GOST 17335 2.3.")
LEVELS = (
    *(
        Level(f"gbt7784.grade_{grade}", gbt7784.PERFORMANCE, _GBT, (*_WITHOUT_POWER, _GBT_POWER), {s.GRADE.path: grade})
        for grade in s.GRADE.choices
    ),
    *(
        Level(f"gost17335.{kind}", gost17335.PERFORMANCE, _GOST, (*_WITHOUT_POWER, *power), {s.TEST_KIND.path: kind})
        for kind, power in (("acceptance", [rated.POWER]), ("delivery", []), ("reliability", [rated.POWER]))
    ),
    Level(
        "jbt8126.performance",
        jbt8126.PERFORMANCE,
        ("JB/T 8126.2 6.3",),
        (rated.FLOW, rated.PRESSURE_OR_CELL, rated.SPEED, rated.TEMPERATURE, rated.POWER),
        temperature=sum(jbt_conditions.HOT) / 2,
    ),
)


@dataclass(frozen=True)
class Line:
    subject: Message
    status: Status
    found: Value = None
    required: Value = None
    columns: Sequence[str] = ()
    """The channels that it is about, the largest share of the uncertainty first."""
    clause: str = OWN_CLAUSE


@dataclass(frozen=True)
class Capability:
    level: Level
    lines: Sequence[Line]
    """The worst first."""
    readings: Mapping[Column, float]
    """What was taken to be read, in fixed units. A reading whose rating is missing is left out."""

    @property
    def status(self) -> Status:
        return self.lines[0].status if self.lines else "not_checked"


def assess(sections: Mapping[str, Any]) -> list[Capability]:
    """For each level that suits the pump's kind, by the bench's best way of measuring. Raises `InputError`."""
    return [min(ways, key=_demerit) for ways in _ways(sections, LEVELS)]


def failures(sections: Mapping[str, Any], level_id: str) -> list[Line]:
    """The lines of one level that `assess` would fail. Quicker, as it stops at the first way that has none."""
    tried = []
    for ways in _ways(sections, [level for level in LEVELS if level.id == level_id]):
        for way in ways:
            if way.status != "fail":
                return []
            tried.append(way)
    return [line for line in min(tried, key=_demerit).lines if line.status == "fail"] if tried else []


def _ways(sections: Mapping[str, Any], levels: Sequence[Level]) -> Iterator[Iterator[Capability]]:
    problems = Problems()
    given = problems.mapping(sections, "")
    read = read_sections(None, {name: given.get(name) for name in _SECTIONS}, problems)
    problems.raise_any()
    kind = read.settings.get(s.KIND.path)
    for level in levels:
        if kind is None or kind in level.procedure.pump_kinds:
            own = replace(read, settings={**read.settings, **level.options})
            record = Record(level.procedure, own, Readings(np.array([1])), level.procedure.default_rule)
            needs = [_DRIVE if need is rated.POWER and kind == "direct_acting" else need for need in level.needs]
            needs += [_DRIVE] * (kind == "direct_acting" and _DRIVE not in needs)
            yield map(partial(_try, level, record), rated.choices_of(needs, record))


def _demerit(capability: Capability) -> list[int]:
    return [sum(line.status == status for line in capability.lines) for status in _WORST_FIRST[:2]]


def _try(level: Level, record: Record, channels: Sequence[Column]) -> Capability:
    follows = {column.name: rated.FOLLOWS.get(column.name, ()) for column in channels}
    if c.TIME in channels:
        follows[c.TIME.name] = (s.RATED_FLOW, s.RATED_SPEED)
    absent = [
        each for each in dict.fromkeys((s.KIND, *(e for v in follows.values() for e in v))) if not record.text(each)
    ]
    unknown = {name for name, settings in follows.items() if any(each in absent for each in settings)}
    lines = list(_of_the_bench(record, channels))
    lacking = {name for line in lines for name in line.columns}
    lines += [Line(each.words, "not_checked", message("capability.not_given")) for each in absent]
    if _DIRECT_CURRENT[0] in channels:
        names = [column.name for column in _DIRECT_CURRENT]
        lines.append(Line(c.DRIVER_POWER.words, "not_checked", message("capability.direct_current"), None, names))
    record = _with_stand_ins(record, absent)
    row = rated.rated_row(record, channels, level.temperature)
    known = {column: value for column, value in row.items() if column in channels and column.name not in unknown}
    lines += _of_the_ranges(record, known)
    try:
        checks = _run(record, row)
    except InputError as error:
        checks = []
        lines += [Line(Message("capability.rated_point"), "not_checked", each.message) for each in error.problems]
    for check in checks:
        status = next((each for each in _WORST_FIRST if each == check.status), None)
        if status is None or not check.clause.startswith(level.clauses):
            continue
        columns = _channels_of(check, channels)
        guessed = unknown.intersection(columns) and not _holds_at_any_reading(check)
        if not guessed and (status == "fail" or not lacking.intersection(columns)):
            lines.append(Line(check.subject, status, _placeless(check.found), check.required, columns, check.clause))
    return Capability(level, sorted(lines, key=lambda line: _WORST_FIRST.index(line.status)), known)


def _with_stand_ins(record: Record, absent: Sequence[Setting]) -> Record:
    """Any number for what is missing lets the procedure run. The checks that rest on one are then dropped."""
    stand_ins: dict[str, float | str | bool] = {
        each.path: 1.0 for each in (*rated.RATINGS, *absent) if each is not s.KIND
    }
    stand_ins[s.RATED_OUTLET_PRESSURE.path] = 1.0 + (record.number(s.RATED_INLET_PRESSURE) or 0.0)
    stand_ins[s.LIQUID_NAME.path] = "water"
    return replace(record, sections=replace(record.sections, settings={**stand_ins, **record.sections.settings}))


def _run(record: Record, row: Mapping[Column, float]) -> list[Check]:
    numeric = {column.name: np.array([value]) for column, value in row.items()}
    out = Outcome(replace(record, readings=replace(record.readings, numeric=numeric)))
    with np.errstate(all="ignore"):
        record.procedure.evaluate(out.record, out)
    return out.checks


def _of_the_bench(record: Record, channels: Sequence[Column]) -> Iterator[Line]:
    for column in channels:
        if column.name not in record.sections.instruments:
            yield Line(column.words, "fail", message("capability.no_instrument"), None, [column.name])
        elif column.name not in record.sections.uncertainties:
            yield Line(column.words, "fail", message("capability.no_certificate"), None, [column.name])


def _of_the_ranges(record: Record, row: Mapping[Column, float]) -> Iterator[Line]:
    """A reading must be on its instrument's scale. Beyond its certificate's points, nothing can be promised."""
    for column, value in row.items():
        if column in (c.INLET_PRESSURE, c.INLET_VACUUM) and record.number(s.RATED_INLET_PRESSURE) is None:
            continue
        stated = record.uncertainty(column)
        parts = stated.parts if isinstance(stated, LargestUncertainty) else ()
        tables = [part.readings for part in parts if isinstance(part, UncertaintyTable) and len(part.readings) > 1]
        spans: list[tuple[str, Status, tuple[float, float] | None]] = [
            ("range", "fail", record.instrument(column).range)
        ]
        spans += [("calibrated", "not_checked", (float(each[0]), float(each[-1]))) for each in tables]
        for code, status, span in spans:
            if span and beyond(np.array([value]), span)[0]:
                subject = message(f"capability.{code}", quantity=column.words)
                yield Line(
                    subject, status, column.measure(value), requirement(*map(column.measure, span)), [column.name]
                )
                break


def _channels_of(check: Check, channels: Sequence[Column]) -> list[str]:
    if check.sources:
        return list(check.sources)
    if check.subject.code in _OF_FILLING:
        return [column.name for column in channels if column in (c.VOLUME, c.MASS)]
    named = _CHANNELS.get(check.subject.code)
    return [each.name for each in channels if each is named or each.words == check.subject.values.get("quantity")]


def _holds_at_any_reading(check: Check) -> bool:
    """A stated class does, unlike an uncertainty that stands in for one."""
    return check.subject.code == "check.instrument.accuracy_class" and not check.sources


def _placeless(found: Value) -> Value:
    """There is only the rated point."""
    return found.values["value"] if isinstance(found, Message) and found.code == "check.at" else found
