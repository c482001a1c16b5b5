from typing import Annotated
from urllib.parse import quote

from fastapi import APIRouter, Query, UploadFile
from fastapi.responses import StreamingResponse
from sqlalchemy import select

from pumplab.accounts.policy import Engineer, Staff
from pumplab.benches.models import Bench
from pumplab.platform.paging import Page, page
from pumplab.telemetry.logs import originals, tasks, views
from pumplab.telemetry.logs.models import LogFile, LogState
from pumplab.telemetry.logs.schemas import LogIn, LogOut, LogPreview, LogPreviewIn, LogQuery, LogStart

router = APIRouter()


@router.get("/benches/{id}/logs")
def list_logs(work: Staff, id: int, asked: Annotated[LogQuery, Query()]) -> Page[LogOut]:
    query = select(LogFile).where(LogFile.bench_id == work.get(Bench, id).id)
    if asked.since:
        query = query.where(LogFile.last_sample_at >= asked.since)
    if asked.until:
        query = query.where(LogFile.first_sample_at < asked.until)
    return page(
        work,
        query,
        asked,
        lambda file: views.describe(work, file),
        sort=asked.sort,
        sorts={"uploaded": LogFile.id},
        search=[LogFile.name],
    )


@router.post("/benches/{id}/logs", status_code=201)
def begin_log(work: Engineer, id: int, form: LogIn) -> LogOut:
    """Announces a logger's file. Send its parts, preview it, then import it."""
    return views.describe(work, originals.begin(work, id, form))


@router.put("/logs/{id}/parts/{number}", max_body_size=originals.PART_BYTES + 2**16)
def add_log_part(work: Engineer, id: int, number: int, file: UploadFile) -> LogOut:
    """Safe to repeat."""
    return views.describe(work, originals.add_part(work, id, number, file.file.read()))


@router.get("/logs/{id}")
def get_log(work: Staff, id: int) -> LogOut:
    return views.describe(work, work.get(LogFile, id))


@router.post("/logs/{id}/preview")
def preview_log(work: Engineer, id: int, form: LogPreviewIn) -> LogPreview:
    return views.preview(work, work.get(LogFile, id), form.choices)


@router.post("/logs/{id}/import", status_code=202)
def import_log(work: Engineer, id: int, form: LogStart) -> LogOut:
    """A worker takes it from here. It ends `imported`, or as a `draft` again with its `problems`."""
    return views.describe(work, tasks.start_import(work, id, form))


@router.get("/logs/{id}/file", response_class=StreamingResponse)
def download_log(work: Staff, id: int) -> StreamingResponse:
    file = work.get(LogFile, id)
    originals.require_state(file, LogState.DRAFT, LogState.RUNNING, LogState.IMPORTED)
    disposition = f"attachment; filename*=UTF-8''{quote(file.name, safe='')}"
    return StreamingResponse(
        originals.streamed(file.id, originals.part_count(file)),
        media_type="application/octet-stream",
        headers={"Content-Disposition": disposition, "Content-Length": str(file.size)},
    )


@router.delete("/logs/{id}", status_code=204)
def discard_log(work: Engineer, id: int, version: int) -> None:
    """Only one that is not imported."""
    originals.discard(work, id, version)
