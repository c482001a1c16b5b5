from typing import Annotated

from fastapi import APIRouter, Form, Query, Response, UploadFile
from sqlalchemy import select

from pumplab.accounts.policy import Admin, Public, Staff
from pumplab.attachments.http import download, form_part, received
from pumplab.platform.errors import NotFoundError
from pumplab.platform.paging import ListQuery, Page, page
from pumplab.reports.authority import service
from pumplab.reports.authority.schemas import (
    KeyOut,
    KeyUpload,
    NewKey,
    NextNumber,
    NumberingEdit,
    NumberingIn,
    SettingsOut,
    StampCheck,
    StampsEdit,
)
from pumplab.reports.keys import trusted_roots
from pumplab.reports.models import SigningKey

router = APIRouter()


@router.get("/signing/ca.pem", response_class=Response)
def download_authority(work: Public) -> Response:
    """What `pumplab verify --trust` takes. It serves for every report that the laboratory has issued."""
    if not (roots := trusted_roots(work)):
        raise NotFoundError
    return download(roots.encode(), "ca.pem", "application/x-pem-file")


@router.get("/signing/settings")
def get_signing_settings(work: Staff) -> SettingsOut:
    return service.describe_settings(work)


@router.get("/signing/numbering/next")
def try_numbering(work: Staff, asked: Annotated[NumberingIn, Query()]) -> NextNumber:
    """The next report's number under these rules. Nothing is stored."""
    return NextNumber(next_number=service.try_numbering(work, asked))


@router.put("/signing/numbering")
def set_numbering(work: Admin, form: NumberingEdit) -> SettingsOut:
    service.set_numbering(work, form)
    return service.describe_settings(work)


@router.put("/signing/stamps")
def set_stamp_service(work: Admin, form: StampsEdit) -> SettingsOut:
    service.set_stamps(work, form)
    return service.describe_settings(work)


@router.post("/signing/stamps/check")
def check_stamp_service(work: Admin) -> StampCheck:
    return service.check_stamps(work)


@router.get("/signing/keys")
def list_signing_keys(work: Staff, asked: Annotated[ListQuery, Query()]) -> Page[KeyOut]:
    """Newest first."""
    return page(
        work,
        select(SigningKey),
        asked.model_copy(update={"q": ""}),
        lambda key: service.describe_key(work, key),
        sort="-id",
        sorts={"id": SigningKey.id},
    )


@router.post("/signing/keys", status_code=201)
def generate_signing_key(work: Admin, form: NewKey) -> KeyOut:
    """A new self-issued authority signs from now on."""
    return service.describe_key(work, service.generate_key(work, form))


@router.post("/signing/keys/pkcs12", status_code=201)
def upload_signing_key(work: Admin, details: Annotated[str, Form()], file: UploadFile) -> KeyOut:
    """This certificate signs from now on. `details` is JSON: `password`, and the file's `passphrase`."""
    return service.describe_key(work, service.upload_key(work, form_part(KeyUpload, details), received(file).content))
