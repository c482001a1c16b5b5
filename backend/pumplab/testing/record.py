"""Assembles a test's record from its pump model, bench, certificates and readings, as they are now."""

import hashlib
import json
from dataclasses import dataclass
from typing import Any

from sqlalchemy import select
from sqlalchemy.dialects.postgresql import distinct_on

from pumplab.benches.capability import instrument_section
from pumplab.calc.messages import Message
from pumplab.calibration.errors_of_indication import correction_by, uncertainty_by
from pumplab.platform.database import Json
from pumplab.platform.sections import filled
from pumplab.platform.work import Work
from pumplab.testing.captured import windows_of
from pumplab.testing.channels import Channel, channels_of
from pumplab.testing.models import Deviation, Reading, Test
from pumplab.testing.suspicion import Suspicion, overlaid, suspicion_of
from pumplab.testing.terms import agreed_deviations, agreed_rule


@dataclass(frozen=True)
class Inputs:
    record: Json
    readings: list[Reading]
    channels: list[Channel]
    deviations: list[Deviation]
    suspicion: Suspicion

    @property
    def gaps(self) -> list[Message]:
        """Why the calibrations behind the readings do not allow approval."""
        return [channel.gap for channel in self.channels if channel.used and channel.gap] + self.suspicion.holds

    @property
    def sha256(self) -> str:
        relied_on = [
            [[use.instrument.id, use.certificate and use.certificate.id, use.rows] for use in channel.uses]
            for channel in self.channels
            if channel.used
        ]
        return digest([self.record, relied_on, [reading.id for reading in self.readings]])


def digest(document: Any) -> str:
    return hashlib.sha256(json.dumps(document, sort_keys=True, separators=(",", ":")).encode()).hexdigest()


def standing_readings(work: Work, test_id: int) -> list[Reading]:
    latest = select(Reading).where(Reading.test_id == test_id).order_by(Reading.row, Reading.revision.desc())
    return [reading for reading in work.db.scalars(latest.ext(distinct_on(Reading.row))) if not reading.withdrawn]


def units_of(readings: list[Reading]) -> dict[str, str]:
    """A column's standing readings all have one unit."""
    return {column: unit for reading in readings for column, unit in reading.units.items()}


def inherited_sections(test: Test) -> Json:
    model, rule = test.pump.model, agreed_rule(test)
    return {
        "pump": {"model": model.name, "serial": test.pump.serial, **model.ratings},
        "rig": test.bench.rig,
        "liquid": test.bench.liquid,
        "acceptance": model.acceptance.get(test.procedure, {}) | ({"rule": rule} if rule else {}),
    }


def gather(work: Work, test: Test) -> Inputs:
    readings = standing_readings(work, test.id)
    channels = channels_of(work, test, readings)
    suspicion = suspicion_of(work, test.id, channels)
    deviations = list(work.db.scalars(select(Deviation).where(Deviation.test_id == test.id).order_by(Deviation.id)))
    sections = inherited_sections(test)
    if test.settings.get("liquid", {}).get("name") not in (None, sections["liquid"].get("name")):
        sections["liquid"] = {}  # The bench's density must not be taken for another liquid's.
    for name, section in test.settings.items():
        sections[name] = {**sections.get(name, {}), **section}
    sections["options"] = sections.get("options", {}) | test.terms.get("options", {})
    used = {channel.column.name: channel for channel in channels if channel.used and channel.uses}
    stated = {name: _uncertainty(channel) for name, channel in used.items()}
    sections["uncertainty"] = sections.get("uncertainty", {}) | stated
    sections["instruments"] = {name: _instrument(channel) for name, channel in used.items()}
    sections["corrections"] = _corrections(used, suspicion, [reading.row for reading in readings])
    sections["checklist"] = test.checklist
    own = [{"clause": d.clause, "reason": d.reason} for d in deviations if d.status == "agreed"]
    sections["deviations"] = [*agreed_deviations(test), *own]
    rows = [{**one.values, "excluded": one.excluded} if one.excluded else one.values for one in readings]
    record = {
        "format": "pumplab-record/1",
        "procedure": test.procedure,
        **filled(sections),
        "readings": {"units": units_of(readings), "rows": rows, **windows_of(readings)},
    }
    return Inputs(record, readings, channels, deviations, suspicion)


def _uncertainty(channel: Channel) -> str | Json | list[str | Json]:
    """Of several certificates, the largest at each reading counts."""
    stated = [uncertainty_by(certificate) for certificate in channel.certificates]
    return stated[0] if len(stated) == 1 else stated


def _instrument(channel: Channel) -> Json:
    """Where several instruments took turns, the coarsest is judged."""
    instruments = list(dict.fromkeys(use.instrument for use in channel.uses))
    return instrument_section(max(instruments, key=lambda instrument: instrument.accuracy_class or 0)) | {
        "id": ", ".join(instrument.tag for instrument in instruments),
        "certificate": ", ".join(certificate.number for certificate in channel.certificates),
    }


def _corrections(used: dict[str, Channel], suspicion: Suspicion, rows: list[int]) -> Json:
    certified = {
        name: [
            correction_by(certificate, certificate.points, certificate.correction) | {"rows": use.rows}
            for use in channel.uses
            if (certificate := use.certificate) and certificate.points
        ]
        for name, channel in used.items()
    }
    corrections = overlaid({}, certified, rows)
    for impact in suspicion.amendments:
        corrections = overlaid(corrections, suspicion.errors[impact], rows)
    return corrections
