"""The file itself, which comes and is kept in parts, so that no request or query ever holds all of it."""

import hashlib
import zlib
from collections.abc import Iterator
from datetime import timedelta

from sqlalchemy import delete, func, select
from sqlalchemy.dialects.postgresql import insert

from pumplab.attachments.service import plain_name
from pumplab.benches.models import Bench
from pumplab.calc.messages import message
from pumplab.files.limits import MAX_LOG_BYTES, MEGABYTE
from pumplab.platform.errors import ConflictError, bad_field
from pumplab.platform.work import Work, transaction
from pumplab.telemetry.logs.models import LogFile, LogPart, LogState
from pumplab.telemetry.logs.schemas import LogIn

PART_BYTES = 4 * MEGABYTE
DRAFTS_KEPT = timedelta(days=7)


def begin(work: Work, bench_id: int, form: LogIn) -> LogFile:
    work.act("log.upload")
    bench = work.get(Bench, bench_id)
    if form.size == 0:
        raise bad_field("size", "input.empty_file")
    if form.size > MAX_LOG_BYTES:
        raise bad_field("size", "file.too_large", limit=MAX_LOG_BYTES // MEGABYTE)
    log = LogFile(bench_id=bench.id, by_id=work.actor.user_id, name=plain_name(form.name), size=form.size)
    log.state = LogState.UPLOADING
    return work.save(log)


def add_part(work: Work, log_id: int, number: int, content: bytes) -> LogFile:
    """Parts may come in any order, and again. With the last one the file gets its hash and becomes a draft."""
    work.act("log.upload")
    log = work.get(LogFile, log_id, lock=True)
    if not 0 <= number < part_count(log) or len(content) != min(PART_BYTES, log.size - number * PART_BYTES):
        raise bad_field("file", "log.wrong_part", number=number, size=PART_BYTES)
    if (stored := _part(work, log.id, number)) is not None:
        if stored != content:
            raise ConflictError(message("log.part_differs", number=number))
        return log
    work.db.execute(insert(LogPart).values(file_id=log.id, number=number, packed=zlib.compress(content, 1)))
    if work.count(select(LogPart.number).where(LogPart.file_id == log.id)) == part_count(log):
        digest = hashlib.sha256()
        for part in parts(work, log):
            digest.update(part)
        log.sha256, log.state = digest.hexdigest(), LogState.DRAFT
    return work.save(log)


def part_count(log: LogFile) -> int:
    return -(-log.size // PART_BYTES)


def parts(work: Work, log: LogFile) -> Iterator[bytes]:
    return (_part(work, log.id, number) or b"" for number in range(part_count(log)))


def streamed(log_id: int, count: int) -> Iterator[bytes]:
    """For a download, which outlasts its request's transaction."""
    for number in range(count):
        with transaction() as work:
            part = _part(work, log_id, number)
        if part is None:
            raise RuntimeError("the log was discarded during its download")
        yield part


def _part(work: Work, log_id: int, number: int) -> bytes | None:
    packed = work.db.scalar(select(LogPart.packed).where(LogPart.file_id == log_id, LogPart.number == number))
    return None if packed is None else zlib.decompress(packed)


def require_state(log: LogFile, *states: LogState) -> None:
    if log.state not in states:
        raise ConflictError(f"log.is.{log.state}")


def discard(work: Work, log_id: int, version: int) -> None:
    work.act("log.discard")
    log = work.edit(LogFile, log_id, version)
    require_state(log, LogState.UPLOADING, LogState.DRAFT)
    work.db.delete(log)


def discard_forgotten(work: Work) -> None:
    work.act("log.discard")
    unfinished = LogFile.state.in_([LogState.UPLOADING, LogState.DRAFT])
    work.db.execute(delete(LogFile).where(unfinished, LogFile.created_at < func.now() - DRAFTS_KEPT))
