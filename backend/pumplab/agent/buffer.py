"""Keeps samples on disk until the server has committed them.

Samples are written at once, but are numbered (sealed into a batch) only when they can be sent or when enough have
gathered. So live batches are small, and a backlog is made of few large ones. A sealed batch never changes.
"""

import json
import sqlite3
import threading
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple, Self
from uuid import UUID, uuid4

from pumplab.agent import buffer_file, wire
from pumplab.agent.packing import Row, pack

_LOOSE_WRITES = 100
_LOOSE_SAMPLES = 1600
# Set aside without being sent, because the heartbeat's reply said that the channel would be refused. Such a batch has
# no number yet, so that it leaves no gap among those that are sent.
CHANNEL_PROBLEM = "channel_problem"
# Refusals of the number and not the content: the buffer is a copy of another or of its earlier self, or too many of
# its batches are missing. The stream's next numbers would fare no better.
_SPOILT_STREAM = ("conflict", "too_many_gaps")
# An amendment waits among the positions until the server has heard of it, under a name that begins with this.
_AMENDMENT = "\x01"
_COLUMNS = "id, stream, sequence, first_time, samples, code, message, body"


class Held(NamedTuple):
    """A batch in the buffer."""

    id: int
    stream: str
    sequence: int
    first_time: int
    samples: int
    code: str
    message: str
    body: bytes


@dataclass(frozen=True, slots=True)
class Status:
    stream: UUID
    last_sequence: int
    lost_samples: int
    backlog_batches: int
    backlog_samples: int
    backlog_since: int | None
    used_bytes: int
    set_aside: list[wire.SetAside]


class Buffer:
    """Safe to share among threads. Only the `owner` adds and sends; others may look, and retry what was set aside."""

    def __init__(self, folder: Path, *, owner: bool = True) -> None:
        self.channel_problems: Mapping[str, str] = {}
        self._mutex = threading.Lock()
        self._lock = buffer_file.take_lock(folder) if owner else None
        try:
            self._db = buffer_file.connect(folder)
        except BaseException:
            if self._lock:
                self._lock.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        with self._mutex:
            self._db.close()
            if self._lock:
                self._lock.close()

    @contextmanager
    def _transaction(self, *, durable: bool = True) -> Iterator[None]:
        with self._mutex:
            self._db.execute(f"PRAGMA synchronous = {'FULL' if durable else 'NORMAL'}")
            self._db.execute("BEGIN IMMEDIATE")
            try:
                yield
                self._db.execute("COMMIT")
            finally:
                self._db.rollback()

    def append(
        self,
        rows: Sequence[Row],
        units: Mapping[str, str],
        positions: Mapping[str, Any] | None = None,
        *,
        seal: bool = False,
        lost: int = 0,
    ) -> None:
        """On return the rows, and how far each log has been read, have reached the disk together."""
        samples = sum(len(values) for _, values in rows)
        with self._transaction():
            writes, held = self._db.execute("SELECT count(*) + 1, total(samples) FROM loose").fetchone()
            if seal or writes >= _LOOSE_WRITES or held + samples >= _LOOSE_SAMPLES:
                self._seal([(units, rows)])
            elif samples:
                entry = (min(time for time, _ in rows), samples, json.dumps([units, rows]))
                self._db.execute("INSERT INTO loose (first_time, samples, body) VALUES (?, ?, ?)", entry)
            for source, position in (positions or {}).items():
                self._db.execute("REPLACE INTO positions VALUES (?, ?)", (source, json.dumps(position)))
            if lost:
                self._db.execute("UPDATE state SET lost_samples = lost_samples + ?", (lost,))

    def seal(self) -> None:
        with self._transaction():
            self._seal([])

    def _seal(self, fresh: list[Any]) -> None:
        parts, problems = [], self.channel_problems
        for first_time, samples, body in self._db.execute("SELECT first_time, samples, body FROM loose ORDER BY id"):
            try:
                parts.append(json.loads(body))
            except ValueError:
                entry = (first_time, samples, "Samples were damaged on the agent's disk.", str(body).encode())
                self._db.execute("INSERT INTO batches VALUES (NULL, '', 0, ?, ?, 'checksum', ?, ?)", entry)
        if self._db.execute("SELECT 1 FROM loose").fetchone():
            self._db.execute("DELETE FROM loose")
        # Each write has its own units, since the configuration may have changed over a restart.
        for units, group in groupby(parts + fresh, key=lambda part: part[0]):
            for times, channels in pack([row for _, rows in group for row in rows], units, problems):
                if (name := channels[0].name) in problems:
                    self._insert(wire.Batch(UUID(int=0), 1, times, channels), None, CHANNEL_PROBLEM, problems[name])
                else:
                    self._insert(wire.Batch(*self._next_number(), times, channels))

    def _next_number(self) -> tuple[UUID, int]:
        self._db.execute("UPDATE state SET last_sequence = last_sequence + 1")
        stream, sequence = self._db.execute("SELECT stream, last_sequence FROM state").fetchone()
        return UUID(stream), sequence

    def _insert(self, batch: wire.Batch, row_id: int | None = None, code: str = "", message: str = "") -> None:
        samples = sum(len(series.states) - series.states.count(wire.ABSENT) for series in batch.channels)
        entry = (row_id, str(batch.stream), batch.sequence, batch.times[0], samples, code, wire.words(message))
        self._db.execute("INSERT INTO batches VALUES (?, ?, ?, ?, ?, ?, ?, ?)", (*entry, wire.encode_batch(batch)))

    def position(self, source: str) -> Any:
        with self._mutex:
            found = self._db.execute("SELECT position FROM positions WHERE source = ?", (source,)).fetchone()
        return json.loads(found[0]) if found else None

    def newest(self, most_bytes: int, skip: Collection[int] = ()) -> list[Held]:
        """Waiting batches, newest first: at least one if there is any, and no more than fit a request."""
        taken: list[Held] = []
        query = f"SELECT {_COLUMNS} FROM batches WHERE code = '' ORDER BY id DESC"
        with self._mutex, closing(self._db.execute(query)) as rows:
            for held in (Held(*row) for row in rows if row[0] not in skip):
                most_bytes -= len(held.body)
                if taken and (most_bytes < 0 or len(taken) == wire.MAX_BATCHES):
                    break
                taken.append(held)
        return taken

    def settle(self, answers: Sequence[tuple[Held, wire.BatchResult]]) -> None:
        """Forgets what the server has, and sets aside what it refused. If a power cut undoes this, they are repeats."""
        with self._transaction(durable=False):
            for held, result in answers:
                if result.status != "refused":
                    self._db.execute("DELETE FROM batches WHERE id = ?", (held.id,))
                    continue
                why = (wire.words(result.code or "refused", 60), wire.words(result.message or ""), held.id)
                self._db.execute("UPDATE batches SET code = ?, message = ? WHERE id = ?", why)
                if result.code in _SPOILT_STREAM:
                    change = "UPDATE state SET stream = ?, last_sequence = 0 WHERE stream = ?"
                    self._db.execute(change, (str(uuid4()), held.stream))

    def set_aside(self, code: str | None = None) -> Iterator[list[Held]]:
        """What is set aside now, oldest first, in pages."""
        with self._mutex:
            after, (last,) = 0, self._db.execute("SELECT max(id) FROM batches").fetchone()
        which = "NOT INDEXED WHERE code != ?" if not code else "WHERE code = ?"
        query = f"SELECT {_COLUMNS} FROM batches {which} AND id > ? AND id <= ? ORDER BY id LIMIT 100"
        while True:
            with self._mutex:
                page = [Held(*row) for row in self._db.execute(query, (code or "", after, last))]
            if not page:
                return
            yield page
            after = page[-1].id

    def retry(self, code: str | None = None, amend: Callable[[wire.Batch], wire.Batch | None] | None = None) -> int:
        """Puts set-aside batches back in the queue, and counts them. One damaged or amended to `None` stays."""
        count = 0
        for page in self.set_aside(code):
            ready = []
            for held in page:
                try:
                    batch = wire.unpack_batch(held.body)
                except wire.WireError:
                    continue
                if amended := amend(batch) if amend else batch:
                    ready.append((held, amended if amended is batch else wire.validate(amended)))
            if ready:
                with self._transaction():
                    count += sum(self._requeue(held, batch) for held, batch in ready)
        return count

    def _requeue(self, held: Held, batch: wire.Batch) -> bool:
        # Another process may have been quicker.
        if not self._db.execute("DELETE FROM batches WHERE id = ? AND code = ?", (held.id, held.code)).rowcount:
            return False
        if held.code in (CHANNEL_PROBLEM, *_SPOILT_STREAM):
            stream, sequence = self._next_number()
            batch = replace(batch, stream=stream, sequence=sequence)
        self._insert(batch, held.id)
        return True

    def note(self, amendment: wire.Amendment) -> None:
        with self._transaction():
            entry = (f"{_AMENDMENT}{amendment.key}", amendment.model_dump_json())
            self._db.execute("INSERT INTO positions VALUES (?, ?)", entry)

    def amendments(self) -> list[wire.Amendment]:
        with self._mutex:
            found = self._db.execute("SELECT position FROM positions WHERE substr(source, 1, 1) = ?", (_AMENDMENT,))
            return [wire.Amendment.model_validate_json(text) for (text,) in found]

    def forget(self, amendment: wire.Amendment) -> None:
        with self._transaction(durable=False):
            self._db.execute("DELETE FROM positions WHERE source = ?", (f"{_AMENDMENT}{amendment.key}",))

    def remove_set_aside(self, batches: Sequence[Held]) -> None:
        with self._transaction():
            self._db.executemany("DELETE FROM batches WHERE id = ? AND code != ''", [(held.id,) for held in batches])

    def used_bytes(self) -> int:
        with self._mutex:
            pages, free, size = (
                self._db.execute(f"PRAGMA {name}").fetchone()[0]
                for name in ("page_count", "freelist_count", "page_size")
            )
        return int((pages - free) * size)

    def status(self) -> Status:
        used = self.used_bytes()
        with self._mutex:
            stream, sequence, lost = self._db.execute("SELECT * FROM state").fetchone()
            tally = self._db.execute("SELECT * FROM tally WHERE batches > 0 ORDER BY code").fetchall()
            loose, loose_since = self._db.execute("SELECT total(samples), min(first_time) FROM loose").fetchone()
            oldest = self._db.execute("SELECT first_time FROM batches WHERE code = '' ORDER BY id LIMIT 1").fetchone()
        batches, samples = next(((batches, samples) for code, _, batches, samples in tally if not code), (0, 0))
        aside = [wire.SetAside(code=code, message=words, batches=count) for code, words, count, _ in tally if code]
        since = oldest[0] if oldest else loose_since
        return Status(UUID(stream), sequence, lost, batches, samples + int(loose), since, used, aside)


# What writing to a full, failing or damaged disk raises.
DISK_ERRORS = (sqlite3.Error, OSError)
