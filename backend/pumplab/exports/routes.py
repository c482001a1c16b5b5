from collections.abc import Generator, Sequence
from typing import Annotated

from fastapi import APIRouter, Query, Response, UploadFile
from fastapi.responses import StreamingResponse
from starlette.types import Receive, Scope, Send

from pumplab.accounts.policy import Admin, SignedIn, Staff
from pumplab.attachments.http import LARGEST_UPLOAD, download, form_part, received
from pumplab.benches.models import Bench
from pumplab.exports import archive, service
from pumplab.exports.schemas import Export, JournalExport, ResultsExport, ShownTable
from pumplab.files.spreadsheet import MEDIA_TYPES, Table, write
from pumplab.platform.database import engine
from pumplab.platform.work import Work
from pumplab.testing.models import Evaluation, Test

router = APIRouter(prefix="/exports", tags=["exports"])


def _file(work: Work, tables: Sequence[Table], asked: Export, *name: str) -> Response:
    stem = " ".join(name).replace("/", "-").replace("\\", "-")[:120]
    return download(write(tables, asked.format, work.language), f"{stem}.{asked.format}", MEDIA_TYPES[asked.format])


@router.post("/table", response_class=Response, max_body_size=LARGEST_UPLOAD)
def export_table(work: SignedIn, file: UploadFile, asked: Annotated[Export, Query()]) -> Response:
    """Turns the caller's own table into a spreadsheet, and neither reads nor stores anything.

    `file` is JSON with `name`, `headers` and `rows`. A cell is text, a number, null, `{"day": "2026-01-31"}` or
    `{"time": "2026-01-31T08:00:00"}`.
    """
    shown = form_part(ShownTable, received(file).content.decode(errors="replace"))
    return _file(work, [shown.table()], asked, shown.name)


@router.get("/tests/{id}/readings", response_class=Response)
def export_readings(work: Staff, id: int, asked: Annotated[Export, Query()]) -> Response:
    """The readings as they stand, in a table that imports again."""
    test = work.get(Test, id)
    table = service.readings_of(work, test)
    return _file(work, [table], asked, test.number, table.name)


@router.get("/evaluations/{id}", response_class=Response)
def export_results(work: Staff, id: int, asked: Annotated[ResultsExport, Query()]) -> Response:
    evaluation = work.get(Evaluation, id)
    test = work.get(Test, evaluation.test_id)
    tables = service.results_of(work, test, evaluation, asked.units, asked.table)
    return _file(work, tables, asked, test.number, *([tables[0].name] if asked.table else []))


@router.get("/benches/{id}/journal", response_class=Response)
def export_journal(work: Staff, id: int, asked: Annotated[JournalExport, Query()]) -> Response:
    bench = work.get(Bench, id)
    tables = service.journal_of(work, bench, asked)
    return _file(work, tables, asked, tables[0].name, bench.name)


class _ArchiveResponse(StreamingResponse):
    """Lets go of the snapshot as soon as the reply ends, also if the browser has gone."""

    def __init__(self, chunks: Generator[bytes, None, None], name: str) -> None:
        headers = {"Content-Disposition": f'attachment; filename="{name}"'}
        super().__init__(chunks, media_type="application/zip", headers=headers)
        self._chunks = chunks

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        try:
            await super().__call__(scope, receive, send)
        finally:
            self._chunks.close()


@router.post("/laboratory", response_class=StreamingResponse)
def export_laboratory(work: Admin) -> StreamingResponse:
    """Everything but secrets, as one ZIP. The audit entry is committed before the first byte is sent."""
    name = archive.note_export(work, "browser or API")
    return _ArchiveResponse(archive.chunks(engine()), name)
