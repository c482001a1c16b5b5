"""The files of the laboratory's export. Each is a name and a stream of bytes, which is read before the next is made."""

import csv
import io
import json
import re
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import groupby
from typing import Any

import numpy as np
from sqlalchemy import text

from pumplab.exports.inventory import inventory
from pumplab.files.spreadsheet import heading, inert
from pumplab.platform.work import Work
from pumplab.telemetry import packing

Member = tuple[str, Iterable[bytes]]

_UNSAFE_IN_NAMES = re.compile(r"[^\w.,()+ -]")
_NUMBERS = ("bigint", "integer", "smallint", "double precision", "numeric", "real")
_COLUMNS = """
SELECT relname, attname, format_type(atttypid, atttypmod), NOT attnotnull,
    (SELECT min(confrelid::regclass::text) FROM pg_constraint
     WHERE conrelid = attrelid AND contype = 'f' AND conkey = ARRAY[attnum]),
    (SELECT array_position(conkey, attnum) FROM pg_constraint WHERE conrelid = attrelid AND contype = 'p')
FROM pg_attribute JOIN pg_class ON pg_class.oid = attrelid
WHERE relnamespace = current_schema()::regnamespace AND relkind IN ('r', 'p') AND NOT relispartition
    AND attnum > 0 AND NOT attisdropped
ORDER BY relname, attnum
"""
_SAMPLES = """
SELECT layout_id, to_char(to_timestamp(first_time / 1000000), 'YYYY-MM-DD'), is_packed, content FROM (
    SELECT layout_id, first_time, true AS is_packed, packed AS content FROM sample_blocks WHERE bench_id = :bench
    UNION ALL SELECT layout_id, first_time, false, frames FROM sample_batches WHERE bench_id = :bench
) AS stored ORDER BY layout_id, first_time
"""
_RECORDS = """
SELECT number, evaluations.id, record::text FROM evaluations JOIN tests ON tests.id = test_id
WHERE evaluations.id IN (SELECT evaluation_id FROM tests UNION SELECT evaluation_id FROM inclusions)
ORDER BY evaluations.id
"""


@dataclass(frozen=True)
class Column:
    name: str
    type: str
    nullable: bool
    refers_to: str | None
    key_position: int | None
    kind: str | None
    """As in the inventory. `None` if that does not name it."""


def schema(work: Work) -> dict[str, list[Column]]:
    """The tables as the database has them, so that one without a model is seen too."""
    tables: dict[str, list[Column]] = {}
    for table, name, type_, nullable, refers_to, position in work.db.execute(text(_COLUMNS)):
        kind = inventory()[table].kind_of(name) if table in inventory() else None
        tables.setdefault(table, []).append(Column(name, type_, nullable, refers_to, position, kind))
    return tables


def table_files(work: Work, table: str, columns: list[Column], counts: dict[str, int]) -> Iterator[Member]:
    """Counts the table's rows into `counts`."""
    if not (plain := [column for column in columns if column.kind == "open"]):
        return
    whole = [column for column in columns if column.kind in ("open", "bulky")]
    keys = sorted((column.key_position, column.name) for column in columns if column.key_position is not None)
    order = ", ".join(f'"{table}"."{name}"' for _, name in keys) or "1"
    source = f'FROM "{table}" ORDER BY {order}'

    def lines() -> Iterator[bytes]:
        counts[table] = 0
        values = ", ".join(f'{_value(column)} AS "{column.name}"' for column in whole)
        statement = f"SELECT (SELECT row_to_json(line)::text FROM (SELECT {values}) AS line) {source}"
        for (line,) in _stream(work, statement, 10 if whole != plain else 500):
            counts[table] += 1
            yield line.replace("\n", " ").encode() + b"\n"  # A `json` column may be stored with its indentation.

    def cells() -> Iterator[bytes]:
        yield _csv_line([column.name for column in plain]).encode("utf-8-sig")
        values = ", ".join(f"to_json({_value(column)}) #>> '{{}}'" for column in plain)
        numeric = [column.type in _NUMBERS for column in plain]
        for row in _stream(work, f"SELECT {values} {source}", 500):
            pairs = zip(row, numeric, strict=True)
            yield _csv_line([cell if number or cell is None else inert(cell) for cell, number in pairs]).encode()

    yield f"tables/{table}.jsonl", lines()
    yield f"csv/{table}.csv", cells()


def _value(column: Column) -> str:
    if column.type == "bytea":
        return f"encode(\"{column.name}\", 'hex')"
    if column.type == "timestamp with time zone":  # As the audit trail hashes it.
        return f"""to_char("{column.name}" AT TIME ZONE 'UTC', 'YYYY-MM-DD"T"HH24\\:MI\\:SS.US"Z"')"""
    return f'"{column.name}"'


def documents(work: Work) -> Iterator[Member]:
    for item, name, sha256 in _stream(work, "SELECT id, name, sha256 FROM attachments ORDER BY id", 500):
        yield f"attachments/{item}-{_safe(name)}", [_one(work, "SELECT content FROM blobs WHERE sha256 = :key", sha256)]
    for table, folder in (("reports", "reports"), ("conformities", "certificates-of-conformity")):
        for item, number in _stream(work, f"SELECT id, number FROM {table} ORDER BY id", 500):
            yield f"{folder}/{item}-{_safe(number)}.pdf", [_one(work, f"SELECT pdf FROM {table} WHERE id = :key", item)]
    for item, pem in _stream(work, "SELECT id, ca_pem FROM signing_keys ORDER BY id", 500):
        yield f"authorities/{item}.pem", [pem.encode()]
    for number, item, record in _stream(work, _RECORDS, 10):
        yield f"records/{number}.{item}.json", [json.dumps(json.loads(record), ensure_ascii=False, indent=1).encode()]
    whole = "SELECT id, name FROM log_files WHERE sha256 <> '' AND id IN (SELECT file_id FROM log_parts) ORDER BY id"
    for item, name in _stream(work, whole, 500):
        parts = _stream(work, "SELECT packed FROM log_parts WHERE file_id = :log ORDER BY number", 1, log=item)
        yield f"logs/{item}-{_safe(name)}", (zlib.decompress(part) for (part,) in parts)


def samples(work: Work) -> Iterator[Member]:
    """As they were sent: a file for each set of channels and units, and each day on which a run of frames began."""
    layouts = {row.id: row for row in work.db.execute(text("SELECT id, bench_id, names, units FROM sample_layouts"))}
    for bench in sorted({layout.bench_id for layout in layouts.values()}):
        for (item, day), runs in groupby(_stream(work, _SAMPLES, 8, bench=bench), lambda run: (run[0], run[1])):
            yield f"samples/bench-{bench}/{day}.layout-{item}.csv", _sample_lines(layouts[item], runs)


def _sample_lines(layout: Any, runs: Iterable[Any]) -> Iterator[bytes]:
    yield _csv_line(["time", *map(inert, map(heading, layout.names, layout.units))]).encode("utf-8-sig")
    for _, _, is_packed, content in runs:
        frames = (packing.unpack if is_packed else packing.read_frames)(content, len(layout.names))
        times = np.datetime_as_string(frames["time"].astype("datetime64[us]"), timezone="UTC").tolist()
        rows = zip(times, frames["values"].tolist(), strict=True)
        lines = "".join(f"{time},{','.join(map(repr, values))}\r\n" for time, values in rows)
        yield lines.replace("nan", "bad").replace("inf", "").encode()


def _stream(work: Work, statement: str, at_once: int, **values: object) -> Iterator[Any]:
    with work.db.execute(text(statement), values, execution_options={"yield_per": at_once}) as rows:
        yield from rows


def _one(work: Work, statement: str, key: object) -> bytes:
    return bytes(work.db.execute(text(statement), {"key": key}).scalar_one())


def _csv_line(cells: list[str | None] | list[str]) -> str:
    line = io.StringIO()
    csv.writer(line).writerow(cells)
    return line.getvalue()


def _safe(name: str) -> str:
    """A name that every system can unpack. Its end is kept, for the extension."""
    return _UNSAFE_IN_NAMES.sub("_", name).encode()[-180:].decode(errors="ignore").rstrip(". ") or "file"
