"""Assembles a test's record from its pump model, bench, certificates and readings, as they are now."""

import hashlib
import json
from dataclasses import dataclass
from datetime import date
from statistics import fmean
from typing import Any

from sqlalchemy import select
from sqlalchemy.dialects.postgresql import distinct_on

from pumplab.accounts.service import laboratory
from pumplab.benches.service import instruments_by_id
from pumplab.calc import units
from pumplab.calc.catalogue import procedure
from pumplab.calc.fields import Column
from pumplab.calc.messages import Message, message
from pumplab.calibration.models import Certificate, Instrument
from pumplab.platform.database import Json
from pumplab.platform.sections import filled
from pumplab.platform.work import Work
from pumplab.testing.models import Deviation, Evaluation, Reading, Test


@dataclass(frozen=True)
class Channel:
    """A measured column and the calibration behind it. `gap` says why some of its readings have none."""

    column: Column
    used: bool
    instrument: Instrument | None
    certificates: list[Certificate]
    gap: Message | None


@dataclass(frozen=True)
class Inputs:
    record: Json
    readings: list[Reading]
    channels: list[Channel]
    deviations: list[Deviation]

    @property
    def certificates(self) -> dict[str, list[int]]:
        return {one.column.name: [c.id for c in one.certificates] for one in self.channels if one.used}

    @property
    def gaps(self) -> list[Message]:
        return [channel.gap for channel in self.channels if channel.used and channel.gap]

    @property
    def sha256(self) -> str:
        return digest([self.record, self.certificates])


def digest(document: Any) -> str:
    return hashlib.sha256(json.dumps(document, sort_keys=True, separators=(",", ":")).encode()).hexdigest()


def standing_readings(work: Work, test_id: int) -> list[Reading]:
    latest = select(Reading).where(Reading.test_id == test_id).order_by(Reading.row, Reading.revision.desc())
    return [reading for reading in work.db.scalars(latest.ext(distinct_on(Reading.row))) if not reading.withdrawn]


def units_of(readings: list[Reading]) -> dict[str, str]:
    """A column's standing readings all have one unit."""
    return {column: unit for reading in readings for column, unit in reading.units.items()}


def inherited_sections(test: Test) -> Json:
    model = test.pump.model
    return {
        "pump": {"model": model.name, "serial": test.pump.serial, **model.ratings},
        "rig": test.bench.rig,
        "liquid": test.bench.liquid,
        "acceptance": model.acceptance.get(test.procedure, {}),
    }


def gather(work: Work, test: Test) -> Inputs:
    readings = standing_readings(work, test.id)
    channels = _channels(work, test, readings)
    deviations = list(work.db.scalars(select(Deviation).where(Deviation.test_id == test.id).order_by(Deviation.id)))
    sections = inherited_sections(test)
    if test.settings.get("liquid", {}).get("name") not in (None, sections["liquid"].get("name")):
        sections["liquid"] = {}  # The bench's density must not be taken for another liquid's.
    for name, section in test.settings.items():
        sections[name] = {**sections.get(name, {}), **section}
    calibrated = [channel for channel in channels if channel.used and channel.certificates]
    sections["uncertainty"] = sections.get("uncertainty", {}) | {
        one.column.name: _worst(one, readings) for one in calibrated
    }
    sections["instruments"] = {
        one.column.name: _described(one.instrument, one.certificates) for one in channels if one.used and one.instrument
    }
    sections["checklist"] = test.checklist
    sections["deviations"] = [{"clause": d.clause, "reason": d.reason} for d in deviations if d.status == "agreed"]
    rows = [{**one.values, "excluded": one.excluded} if one.excluded else one.values for one in readings]
    record = {
        "format": "pumplab-record/1",
        "procedure": test.procedure,
        **filled(sections),
        "readings": {"units": units_of(readings), "rows": rows},
    }
    return Inputs(record, readings, channels, deviations)


def frozen_channels(work: Work, test: Test, evaluation: Evaluation) -> list[Channel]:
    """The instruments and certificates that an evaluation relied on, whatever has happened to them since."""
    channels = []
    for column in procedure(test.procedure).columns:
        if certificates := [work.get(Certificate, id) for id in evaluation.certificates.get(column.name, [])]:
            instrument = work.get(Instrument, certificates[0].instrument_id)
            channels.append(Channel(column, True, instrument, certificates, None))
    return channels


def _channels(work: Work, test: Test, readings: list[Reading]) -> list[Channel]:
    lab = laboratory(work)
    assigned = test.bench.channels | test.channels
    instruments = instruments_by_id(work, assigned.values())
    channels = []
    for column in procedure(test.procedure).columns:
        if column.measured:
            days = sorted({lab.day_of(one.taken_at) for one in readings if column.name in one.values})
            instrument = instruments.get(assigned.get(column.name, 0))
            channels.append(_channel(column, bool(days), instrument, days or [lab.today()]))
    return channels


def _channel(column: Column, used: bool, instrument: Instrument | None, days: list[date]) -> Channel:
    label = Message(column.label)
    if instrument is None:
        return Channel(column, used, None, [], message("testing.no_instrument", channel=label))
    in_force = {day: instrument.certificate_on(day) for day in days}
    certificates = [certificate for certificate in dict.fromkeys(in_force.values()) if certificate]
    gap = None
    if uncovered := [day for day, certificate in in_force.items() if certificate is None]:
        gap = message("testing.not_calibrated", channel=label, tag=instrument.tag, day=uncovered[0].isoformat())
    return Channel(column, used, instrument, certificates, gap)


def _worst(channel: Channel, readings: list[Reading]) -> str:
    """Where a long test spans several certificates, the one with the largest uncertainty at the mean reading."""
    name, dimension = channel.column.name, channel.column.dimension
    if len(channel.certificates) == 1 or dimension is None:
        return channel.certificates[0].uncertainty
    mean = fmean(abs(reading.values[name]) for reading in readings if name in reading.values)
    typical = units.parse_quantity(f"{mean} {units_of(readings)[name]}", dimension)
    stated = [certificate.uncertainty for certificate in channel.certificates]
    return max(stated, key=lambda text: units.parse_uncertainty(text, dimension).at(typical))


def _described(instrument: Instrument, certificates: list[Certificate]) -> Json:
    return {
        "id": instrument.tag,
        "certificate": ", ".join(certificate.number for certificate in certificates),
        "accuracy_class": instrument.accuracy_class,
        "range": [instrument.range_low, instrument.range_high] if instrument.range_high else None,
        "resolution": instrument.resolution,
    }
