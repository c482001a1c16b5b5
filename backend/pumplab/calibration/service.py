from datetime import date, timedelta

from pumplab.accounts.service import laboratory
from pumplab.attachments.service import Upload, keep
from pumplab.calc.units import DIMENSIONS, parse_quantity, parse_uncertainty
from pumplab.calibration.models import Certificate, Instrument
from pumplab.calibration.schemas import CertificateIn, InstrumentEdit, InstrumentIn, InstrumentOut
from pumplab.platform.errors import bad_field
from pumplab.platform.sections import reported_at
from pumplab.platform.work import Work

DUE_SOON = timedelta(days=30)


def create_instrument(work: Work, form: InstrumentIn) -> Instrument:
    work.act("instrument.create")
    if form.dimension not in DIMENSIONS:
        raise bad_field("dimension", "input.unknown_item")
    _check_scale(form, form.dimension)
    return work.apply(Instrument(), form)


def update_instrument(work: Work, instrument_id: int, form: InstrumentEdit) -> Instrument:
    work.act("instrument.update")
    instrument = work.edit(Instrument, instrument_id, form.version)
    _check_scale(form, instrument.dimension)
    return work.apply(instrument, form)


def add_certificate(work: Work, instrument_id: int, form: CertificateIn, scan: Upload | None) -> Instrument:
    work.act("certificate.correct" if form.replaces_id else "certificate.add", form.reason)
    instrument = work.get(Instrument, instrument_id, lock=True)
    standing = {certificate.id: certificate for certificate in instrument.standing_certificates}
    if form.replaces_id is not None:
        if form.replaces_id not in standing:
            raise bad_field("replaces_id", "register.certificate_already_corrected")
        if not form.reason:
            raise bad_field("reason", "input.reason_needed")
    if any(one.number == form.number and one.id != form.replaces_id for one in standing.values()):
        raise bad_field("number", "input.taken")
    if form.calibrated_on > laboratory(work).today():
        raise bad_field("calibrated_on", "input.in_the_future")
    if form.valid_until < form.calibrated_on:
        raise bad_field("valid_until", "register.ends_before_it_begins")
    with reported_at("uncertainty"):
        if parse_uncertainty(form.uncertainty, instrument.dimension).at(1.0) <= 0:
            raise bad_field("uncertainty", "input.greater_than", gt=0)
    if scan is not None:
        if b"%PDF-" not in scan.content[:1024]:
            raise bad_field("file", "register.scan_is_not_a_pdf", name=scan.name)
        file_id = keep(work, scan).id
    elif form.replaces_id is not None:
        file_id = standing[form.replaces_id].file_id
    else:
        raise bad_field("file", "register.scan_needed")
    work.apply(Certificate(instrument_id=instrument.id, file_id=file_id, entered_by_id=work.actor.user_id), form)
    work.db.refresh(instrument)
    return instrument


def describe_instrument(instrument: Instrument, today: date) -> InstrumentOut:
    view = InstrumentOut.model_validate(instrument)
    standing = {certificate.id for certificate in instrument.standing_certificates}
    for certificate in view.certificates:
        certificate.replaced = certificate.id not in standing
    view.certificate = next((one for one in view.certificates if not one.replaced), None)
    if current := instrument.certificate_on(today):
        view.calibration = "due_soon" if current.valid_until - today <= DUE_SOON else "valid"
    elif standing:
        view.calibration = "expired"
    return view


def _check_scale(form: InstrumentIn | InstrumentEdit, dimension: str) -> None:
    ends = {}
    for field, text in (("range_low", form.range_low), ("range_high", form.range_high)):
        with reported_at(field):
            if text:
                ends[field] = parse_quantity(text, dimension)
    if len(ends) == 1:
        raise bad_field("range_high" if "range_low" in ends else "range_low", "register.range_needs_both_ends")
    if ends and ends["range_low"] >= ends["range_high"]:
        raise bad_field("range_high", "register.ends_before_it_begins")
    with reported_at("resolution"):
        if form.resolution:
            parse_quantity(form.resolution, dimension)
