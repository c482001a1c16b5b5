from datetime import date
from typing import Annotated

from fastapi import APIRouter, Form, Query, Response, UploadFile
from sqlalchemy import exists, func, select
from sqlalchemy.orm import aliased

from pumplab.accounts.policy import ManagerOrEngineer, Staff
from pumplab.accounts.service import laboratory
from pumplab.attachments.http import LARGEST_UPLOAD, download, form_part, received
from pumplab.attachments.service import content_of
from pumplab.calibration import service
from pumplab.calibration.models import Certificate, Instrument
from pumplab.calibration.schemas import CertificateIn, InstrumentEdit, InstrumentIn, InstrumentOut, InstrumentQuery
from pumplab.platform.paging import Page, page
from pumplab.platform.work import Work

router = APIRouter(tags=["calibration"])


def _view(work: Work, instrument: Instrument) -> InstrumentOut:
    return service.describe_instrument(instrument, laboratory(work).today())


@router.get("/instruments")
def list_instruments(work: Staff, asked: Annotated[InstrumentQuery, Query()]) -> Page[InstrumentOut]:
    today = laboratory(work).today()
    correction = aliased(Certificate)
    latest = (
        select(Certificate.valid_until)
        .where(Certificate.instrument_id == Instrument.id, ~exists().where(correction.replaces_id == Certificate.id))
        .order_by(Certificate.calibrated_on.desc(), Certificate.id.desc())
        .limit(1)
    )
    valid_until = func.coalesce(latest.scalar_subquery(), date.min)
    query = select(Instrument)
    return page(
        work,
        query.where(valid_until <= today + service.DUE_SOON) if asked.needs_calibration else query,
        asked,
        lambda instrument: service.describe_instrument(instrument, today),
        sort=asked.sort,
        sorts={"tag": Instrument.tag, "name": Instrument.name, "valid_until": valid_until},
        search=[Instrument.tag, Instrument.name, Instrument.maker, Instrument.serial],
        filters=[(Instrument.dimension, asked.dimension)],
    )


@router.post("/instruments", status_code=201)
def create_instrument(work: ManagerOrEngineer, form: InstrumentIn) -> InstrumentOut:
    return _view(work, service.create_instrument(work, form))


@router.get("/instruments/{id}")
def get_instrument(work: Staff, id: int) -> InstrumentOut:
    return _view(work, work.get(Instrument, id))


@router.put("/instruments/{id}")
def update_instrument(work: ManagerOrEngineer, id: int, form: InstrumentEdit) -> InstrumentOut:
    return _view(work, service.update_instrument(work, id, form))


@router.post("/instruments/{id}/certificates", status_code=201, max_body_size=LARGEST_UPLOAD)
def add_certificate(
    work: ManagerOrEngineer, id: int, details: Annotated[str, Form()], file: UploadFile | None = None
) -> InstrumentOut:
    """`details` is JSON with `number`, `laboratory`, `calibrated_on`, `valid_until` and `uncertainty`, and for a
    correction `replaces_id` and `reason`. `file` is the scanned PDF."""
    form = form_part(CertificateIn, details)
    return _view(work, service.add_certificate(work, id, form, received(file) if file else None))


@router.get("/certificates/{id}/file", response_class=Response)
def download_certificate(work: Staff, id: int) -> Response:
    file = work.get(Certificate, id).file
    return download(content_of(work, file), file.name, "application/pdf")
