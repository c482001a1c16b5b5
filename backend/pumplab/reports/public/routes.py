import asyncio

from fastapi import APIRouter, Request
from fastapi.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect

from pumplab.accounts.policy import Public
from pumplab.attachments.service import LARGEST_FILE_MB
from pumplab.platform.errors import bad_field
from pumplab.reports.public import service
from pumplab.reports.public.files import Hashes
from pumplab.reports.public.schemas import FileCheck, Standing

_PATIENCE_S = 300
_BODY = {"requestBody": {"content": {"application/pdf": {"schema": {"type": "string", "format": "binary"}}}}}

router = APIRouter()


@router.get("/verification/{token}")
def get_standing(work: Public, token: str) -> Standing:
    """What a report's QR code leads to."""
    return service.standing_at(work, token)


@router.post("/verification", max_body_size=LARGEST_FILE_MB * 2**20, openapi_extra=_BODY)
async def check_report_file(work: Public, request: Request) -> FileCheck:
    """The body is the PDF. Says whether the laboratory issued exactly this file, and whether it stands."""
    await run_in_threadpool(service.count_file, request.client.host if request.client else "")
    # While the file arrives, a slow sender holds no thread and no connection to the database.
    file = Hashes()
    try:
        async with asyncio.timeout(_PATIENCE_S):
            async for part in request.stream():
                file.add(part)
    except (TimeoutError, ClientDisconnect):
        raise bad_field("file", "signing.file_incomplete") from None
    return await run_in_threadpool(service.check_file, work, file)
