from typing import Annotated

from fastapi import APIRouter, Form, Response, UploadFile

from pumplab.accounts.models import Laboratory
from pumplab.accounts.policy import Admin, ManagerOrEngineer, Staff
from pumplab.accounts.service import laboratory
from pumplab.attachments.http import download, received
from pumplab.attachments.models import Attachment
from pumplab.attachments.service import content_of
from pumplab.platform.work import Work
from pumplab.reports.pictures import service
from pumplab.reports.pictures.models import Photograph
from pumplab.reports.pictures.scaling import stored
from pumplab.reports.pictures.schemas import LogoOut, PhotographEdit, PhotographOut
from pumplab.testing.models import Test

router = APIRouter(tags=["reports"])

_LARGEST_BODY = service.LARGEST_PICTURE_MB * 2**20


@router.get("/tests/{id}/photographs")
def list_photographs(work: Staff, id: int) -> list[PhotographOut]:
    """In the order in which they were added, and print. A test has at most 24."""
    return [PhotographOut.model_validate(one) for one in service.photographs_of(work, work.get(Test, id).id)]


@router.post("/tests/{id}/photographs", status_code=201, max_body_size=_LARGEST_BODY)
def add_photograph(work: ManagerOrEngineer, id: int, file: UploadFile) -> PhotographOut:
    """A JPEG, PNG or WebP, which is turned upright and scaled down."""
    return PhotographOut.model_validate(service.add_photograph(work, id, received(file)))


@router.put("/photographs/{id}")
def edit_photograph(work: ManagerOrEngineer, id: int, form: PhotographEdit) -> PhotographOut:
    return PhotographOut.model_validate(service.edit_photograph(work, id, form))


@router.delete("/photographs/{id}", status_code=204)
def remove_photograph(work: ManagerOrEngineer, id: int, version: int) -> None:
    service.remove_photograph(work, id, version)


@router.get("/photographs/{id}/picture", response_class=Response)
def get_photograph_picture(work: Staff, id: int) -> Response:
    return _picture(work, work.get(Photograph, id).file)


@router.get("/laboratory/logo")
def get_logo(work: Staff) -> LogoOut:
    return _logo(work, laboratory(work))


@router.put("/laboratory/logo", max_body_size=_LARGEST_BODY)
def set_logo(work: Admin, version: Annotated[int, Form()], file: UploadFile) -> LogoOut:
    """A JPEG, PNG or WebP, for the first page of later reports."""
    return _logo(work, service.set_logo(work, version, received(file)))


@router.delete("/laboratory/logo")
def remove_logo(work: Admin, version: int) -> LogoOut:
    return _logo(work, service.set_logo(work, version, None))


@router.get("/laboratory/logo/picture", response_class=Response)
def get_logo_picture(work: Staff) -> Response:
    return _picture(work, work.get(Attachment, laboratory(work).logo_id or 0))


def _logo(work: Work, lab: Laboratory) -> LogoOut:
    return LogoOut.model_validate({"version": lab.version, "logo": work.find(Attachment, lab.logo_id or 0)})


def _picture(work: Work, file: Attachment) -> Response:
    picture = stored(content_of(work, file))
    return download(picture.data, file.name, picture.media_type)
