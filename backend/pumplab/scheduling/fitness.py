"""Whether a bench is capable of a test, and how long the calibrations that the test needs there will last."""

import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from functools import cache, lru_cache

from pumplab.benches.capability import passport_limits, sections_of
from pumplab.benches.models import Bench
from pumplab.benches.service import PASSPORT_LIMITS, instruments_by_id
from pumplab.calc.capability import Line, failures
from pumplab.calc.catalogue import procedure
from pumplab.calc.checks import OWN_CLAUSE
from pumplab.calc.declaration import Procedure
from pumplab.calc.fields import Column
from pumplab.calc.messages import InputError, Measure, Message, Value, message
from pumplab.calc.settings import GRADE, TEST_KIND
from pumplab.calc.units import parse_unit, split_quantity
from pumplab.calibration.models import IN_SERVICE, Instrument
from pumplab.platform.database import Json
from pumplab.platform.work import Work
from pumplab.scheduling.hours import DAY, Hours
from pumplab.scheduling.planner import Limit
from pumplab.testing.models import Test


@dataclass(frozen=True)
class Fitness:
    faults: Callable[[], list[Message]]
    """Why the bench is not capable. It takes a trial evaluation, so it is worked out only when asked for."""
    limits: list[Limit]
    """When each needed instrument stops being usable, the earliest first."""
    served: frozenset[str]
    """The procedure's own columns, beside its methods, that the bench can measure."""


def _usual_level(test: Test) -> tuple[str, bool]:
    """The level of `calc.capability` that suits a test, and whether its procedure is held to that level's limits.

    If it is not, its readings must still be on their instruments' scales.
    """
    family, declared = test.procedure.partition(".")[0], procedure(test.procedure).settings
    options = test.settings.get("options", {}) | test.terms.get("options", {})
    if family in ("gbt7782", "gbt7784"):
        return f"gbt7784.grade_{options.get('grade') or GRADE.default}", GRADE in declared
    if family == "gost17335":
        kind = options.get("test_kind")
        return f"gost17335.{kind if kind in ('delivery', 'reliability') else 'acceptance'}", TEST_KIND in declared
    return "jbt8126.performance", test.procedure in ("jbt8126.performance", "jbt8126.cavitation")


@lru_cache(maxsize=4096)
def _failed_limits(sections: str, level: str) -> tuple[Line, ...]:
    """Kept by content, so an answer cannot outlive what it rests on."""
    return tuple(failures(json.loads(sections), level))


def vouches_for(bench: Bench, ratings: Json) -> bool:
    """Whether the bench's passport says anything about such a pump."""
    return any(key in bench.passport and rating in ratings for key, (rating, _) in PASSPORT_LIMITS.items())


def _outside_passport(bench: Bench, ratings: Json) -> Iterator[Message]:
    for key, holds in passport_limits(bench, ratings):
        if not holds:
            rating, dimension = PASSPORT_LIMITS[key]
            given = [split_quantity(text, dimension) for text in (ratings[rating], bench.passport[key])]
            found, limit = (Measure(number, parse_unit(unit, dimension).symbol) for number, unit in given)
            code = "scheduling.below_passport" if key.startswith("least") else "scheduling.above_passport"
            yield message(code, what=Message(f"passport.{rating}"), found=found, limit=limit)


class Fitter:
    """Judges each kind of test on each bench once, with the instruments of `now`."""

    def __init__(self, work: Work, hours: Hours, now: datetime, benches: Sequence[Bench]) -> None:
        self._work, self._hours, self._today = work, hours, hours.day_of(now)
        self._instruments = instruments_by_id(work, {one for bench in benches for one in bench.channels.values()})
        self._known: dict[tuple[object, ...], Fitness] = {}

    def fitness(self, bench: Bench, test: Test, level: str | None) -> Fitness:
        own = test.channels if test.bench_id == bench.id else {}
        level = level or _usual_level(test)[0]
        key = (bench.id, test.pump.model_id, test.procedure, level, *own.items())
        if key not in self._known:
            channels = bench.channels | own
            if missing := set(channels.values()) - self._instruments.keys():
                self._instruments |= instruments_by_id(self._work, missing)
            instruments = {name: self._instruments[one] for name, one in channels.items()}
            self._known[key] = self._judge(bench, test, level, instruments)
        return self._known[key]

    def _judge(self, bench: Bench, test: Test, level: str, instruments: Mapping[str, Instrument]) -> Fitness:
        declared, ratings = procedure(test.procedure), test.pump.model.ratings
        needed, lacking = self._needs(declared, instruments)
        lapses = {column: self._limit(column, instruments[column.name]) for column in needed}

        @cache
        def faults() -> list[Message]:
            plain = [
                *_outside_passport(bench, ratings),
                *(message("scheduling.no_instrument", what=w) for w in lacking),
            ]
            # An instrument that has lapsed already is told of as that, and not again as a lack of accuracy.
            usable = {one.name for one, limit in lapses.items() if limit.until > self._hours.at(self._today)}
            return plain or list(self._inaccuracies(bench, test, level, instruments, usable))

        served = {one.name for one in declared.readings if isinstance(one, Column) and one.name in instruments}
        by_instrument = {instruments[column.name].id: limit for column, limit in reversed(lapses.items())}
        return Fitness(faults, sorted(by_instrument.values(), key=lambda one: one.until), frozenset(served))

    def _inaccuracies(
        self, bench: Bench, test: Test, level: str, instruments: Mapping[str, Instrument], columns: set[str]
    ) -> Iterator[Message]:
        if not columns:
            return
        sections = sections_of(bench, instruments, test.pump.model.ratings, self._today)
        try:
            lines = _failed_limits(json.dumps(sections), level)
        except InputError as error:
            yield from (message("scheduling.not_judged", why=one.message) for one in error.problems)
            return
        for line in lines:
            applies = line.clause == OWN_CLAUSE or _usual_level(test)[1]
            if applies and line.columns and line.columns[0] in columns:
                yield message("scheduling.beyond_limit", what=line.subject, found=line.found, needed=line.required)

    def _needs(self, declared: Procedure, instruments: Mapping[str, Instrument]) -> tuple[list[Column], list[Message]]:
        """The columns that the test would read here, and what it must measure but cannot.

        Whatever the procedure can record and the bench has an instrument for counts, since one reading from a lapsed
        instrument holds up approval. Of alternative methods, the one whose calibrations last longest counts.
        """
        own = [one for one in declared.readings if isinstance(one, Column) and one.measured]
        needed = [one for one in own if one.name in instruments]
        lacking = [one.words for one in own if one.required and one.name not in instruments]
        for group in declared.methods:
            ways = [[one for one in method.columns if one.measured] for method in group.methods]
            whole = [way for way in ways if all(one.name in instruments for one in way)]
            # A stopwatch alone counts strokes, which not every pump has.
            whole = [way for way in whole if [one.name for one in way] != ["time"]] or whole
            if whole and all(whole):
                needed += max(whole, key=lambda way: min(self._last_day(instruments[one.name]) for one in way))
            elif not whole and not group.optional:
                lacking.append(Message(group.label))
        return needed, lacking

    def _last_day(self, instrument: Instrument) -> date:
        certificate = instrument.certificate_on(self._today) if instrument.state == IN_SERVICE else None
        return certificate.valid_until if certificate else self._today - DAY

    def _limit(self, column: Column, instrument: Instrument) -> Limit:
        last_day = min(self._last_day(instrument), date.max - 3 * DAY)
        about: dict[str, Value] = {"tag": instrument.tag, "channel": column.words}
        if instrument.state != IN_SERVICE:
            why = Message("scheduling.not_in_service", {**about, "state": Message(f"audit.value.{instrument.state}")})
        elif last_day < self._today:
            why = Message("scheduling.not_calibrated", about)
        else:
            why = Message("scheduling.calibration_ends", {**about, "day": last_day.isoformat()})
        return Limit(self._hours.at(last_day + DAY), why)
