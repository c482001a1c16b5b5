"""Whether a bench, with its instruments of today, can test a pump model."""

from collections.abc import Iterator, Mapping
from datetime import date

from pumplab.accounts.service import laboratory
from pumplab.benches.models import Bench
from pumplab.benches.service import PASSPORT_LIMITS, instruments_by_id
from pumplab.calc.checks import not_above
from pumplab.calc.messages import message
from pumplab.calc.units import parse_quantity, parse_unit, split_quantity
from pumplab.calibration.errors_of_indication import uncertainty_by
from pumplab.calibration.models import IN_SERVICE, Instrument
from pumplab.platform.database import Json
from pumplab.platform.languages import Language, format_number, say, unit_label
from pumplab.platform.sections import filled
from pumplab.platform.work import Work
from pumplab.presentation.capability import CapabilityLine, CapabilityView, assess


def instrument_section(instrument: Instrument) -> Json:
    """An entry of a record's `instruments`."""
    return {
        "id": instrument.tag,
        "accuracy_class": instrument.accuracy_class,
        "range": [instrument.range_low, instrument.range_high] if instrument.range_high else None,
        "resolution": instrument.resolution,
    }


def assess_bench(work: Work, bench: Bench, ratings: Json) -> list[CapabilityView]:
    today, by_id = laboratory(work).today(), instruments_by_id(work, bench.channels.values())
    instruments = {name: by_id[instrument_id] for name, instrument_id in bench.channels.items()}
    sections = sections_of(bench, instruments, ratings, today)
    return [*_within_passport(bench, ratings, work.language), *assess(sections, work.language)]


def sections_of(bench: Bench, instruments: Mapping[str, Instrument], ratings: Json, day: date) -> Json:
    """What `calc.capability` judges."""
    sections = {
        "pump": ratings,
        "rig": bench.rig,
        "liquid": bench.liquid,
        "instruments": {name: instrument_section(instrument) for name, instrument in instruments.items()},
        "uncertainty": {
            name: uncertainty_by(certificate)
            for name, instrument in instruments.items()
            if instrument.state == IN_SERVICE and (certificate := instrument.certificate_on(day))
        },
    }
    return filled(sections)


def passport_limits(bench: Bench, ratings: Json) -> Iterator[tuple[str, bool]]:
    """Each key of the passport that these ratings can be held against, and whether they keep to it."""
    for key, (rating, dimension) in PASSPORT_LIMITS.items():
        if key in bench.passport and rating in ratings:
            limit, rated = (parse_quantity(text, dimension) for text in (bench.passport[key], ratings[rating]))
            yield key, bool(not_above(limit, rated) if key.startswith("least") else not_above(rated, limit))


def _within_passport(bench: Bench, ratings: Json, language: Language) -> list[CapabilityView]:
    lines = []
    for key, holds in passport_limits(bench, ratings):
        rating, dimension = PASSPORT_LIMITS[key]
        stated, found = (_printed(text, dimension, language) for text in (bench.passport[key], ratings[rating]))
        line = CapabilityLine(
            subject=say(f"passport.{rating}", language),
            clause="",
            found=found,
            required=say(message(f"passport.{key.partition('_')[0]}", value=stated), language),
            status="pass" if holds else "fail",
            columns=[],
        )
        lines.append(line)
    fits = all(line.status == "pass" for line in lines)
    title = say("passport.title", language)
    return [CapabilityView(id="passport", title=title, status="pass" if fits else "fail", lines=lines)] if lines else []


def _printed(quantity: str, dimension: str, language: Language) -> str:
    number, unit = split_quantity(quantity, dimension)
    return f"{format_number(number, language)} {unit_label(parse_unit(unit, dimension).symbol, language)}"
