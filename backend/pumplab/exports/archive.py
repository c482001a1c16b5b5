"""The whole laboratory as one ZIP, from one snapshot, made as it is read."""

import hashlib
import io
import json
import tempfile
import zipfile
from collections.abc import Generator, Iterator
from datetime import UTC, datetime
from functools import partial
from importlib.resources import files
from typing import IO, Any

from sqlalchemy import Engine, select, text

from pumplab import __version__
from pumplab.accounts.service import laboratory
from pumplab.attachments.service import Upload, keep
from pumplab.audit.models import AuditEntry
from pumplab.exports import contents
from pumplab.exports.contents import Column, Member
from pumplab.exports.inventory import inventory
from pumplab.platform.work import Work, transaction

FORMAT = "pumplab-export/1"
_CHUNK_BYTES = 2**18


def note_export(work: Work, means: str) -> str:
    """Enters the export in the audit trail, and names its file. The trail records rows, so a note is stored."""
    work.act("laboratory.export")
    now = datetime.now(laboratory(work).zone)
    name = f"pumplab-export-{now:%Y-%m-%d-%H%M%S}"
    keep(work, Upload(f"{name}.txt", f"Export begun at {now.isoformat()} by {work.actor.name} ({means}).\n".encode()))
    return f"{name}.zip"


class _Outlet(io.RawIOBase):
    """Cannot seek, so `zipfile` writes each member's sizes after it."""

    def __init__(self) -> None:
        self.waiting = bytearray()

    def write(self, data: Any) -> int:
        self.waiting += data
        return len(data)

    def take(self) -> bytes:
        taken, self.waiting = bytes(self.waiting), bytearray()
        return taken


def chunks(bind: Engine) -> Generator[bytes, None, None]:
    """A ZIP that is cut short has no directory, so it cannot be taken for a whole one."""
    outlet = _Outlet()
    snapshot = bind.execution_options(isolation_level="REPEATABLE READ", postgresql_readonly=True)
    with transaction(bind=snapshot) as work, tempfile.TemporaryFile() as sums:
        work.db.execute(text("SET LOCAL statement_timeout = 0"))
        with zipfile.ZipFile(outlet, "w") as archive:
            for name, parts in _members(work, sums):
                digest = hashlib.sha256()
                with archive.open(_header(name), "w", force_zip64=True) as member:
                    for part in parts:
                        member.write(part)
                        digest.update(part)
                        if len(outlet.waiting) >= _CHUNK_BYTES:
                            yield outlet.take()
                sums.write(f"{digest.hexdigest()}  {name}\n".encode())
    yield outlet.take()


def _header(name: str) -> zipfile.ZipInfo:
    header = zipfile.ZipInfo(name, datetime.now(UTC).timetuple()[:6])
    header.compress_type = zipfile.ZIP_STORED if name.endswith((".pdf", ".jpg", ".png")) else zipfile.ZIP_DEFLATED
    return header


def _members(work: Work, sums: IO[bytes]) -> Iterator[Member]:
    tables, counts = contents.schema(work), dict[str, int]()
    yield "README.txt", [(files("pumplab.exports") / "README.txt").read_bytes()]
    for table, columns in tables.items():
        yield from contents.table_files(work, table, columns, counts)
    yield from contents.documents(work)
    yield from contents.samples(work)
    yield "manifest.json", [json.dumps(_manifest(work, tables, counts), ensure_ascii=False, indent=1).encode()]
    sums.seek(0)
    yield "SHA256SUMS", iter(partial(sums.read, _CHUNK_BYTES), b"")


def _manifest(work: Work, tables: dict[str, list[Column]], counts: dict[str, int]) -> dict[str, Any]:
    lab = laboratory(work)
    last = work.db.execute(select(AuditEntry.seq, AuditEntry.hash).order_by(AuditEntry.seq.desc()).limit(1)).one()
    return {
        "format": FORMAT,
        "software_version": __version__,
        "laboratory": lab.name,
        "time_zone": lab.time_zone,
        "snapshot_at": work.db.execute(text("SELECT now()")).scalar_one().isoformat(),
        "audit": {"entries": last.seq, "head": last.hash.hex()},
        "tables": {
            table: {
                "about": inventory()[table].about if table in inventory() else None,
                "rows": counts.get(table),
                "columns": {column.name: _described(column) for column in columns},
            }
            for table, columns in tables.items()
        },
    }


def _described(column: Column) -> dict[str, Any]:
    described = {"type": column.type, "nullable": column.nullable, "export": column.kind or "unclassified"}
    return described | ({"refers_to": column.refers_to} if column.refers_to else {})
