"""The buffer on disk: a folder with an SQLite database, and a lock that the system frees when its holder dies."""

import os
import sqlite3
from pathlib import Path
from uuid import uuid4

FORMAT = 1
DATABASE = "buffer.sqlite3"

# `loose` holds samples that have no number yet, as JSON. A batch's `body` is in version 1 of the protocol, and its
# `code` is empty while it waits, or says why it was set aside. `tally` saves counting a million rows each heartbeat.
_SCHEMA = """
CREATE TABLE state (stream TEXT NOT NULL, last_sequence INTEGER NOT NULL, lost_samples INTEGER NOT NULL);
CREATE TABLE positions (source TEXT PRIMARY KEY, position TEXT NOT NULL);
CREATE TABLE loose (id INTEGER PRIMARY KEY, first_time INTEGER NOT NULL, samples INTEGER NOT NULL, body TEXT NOT NULL);
CREATE TABLE batches (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    stream TEXT NOT NULL,
    sequence INTEGER NOT NULL,
    first_time INTEGER NOT NULL,
    samples INTEGER NOT NULL,
    code TEXT NOT NULL DEFAULT '',
    message TEXT NOT NULL DEFAULT '',
    body BLOB NOT NULL
);
CREATE INDEX batches_by_code ON batches (code, id);
CREATE TABLE tally (code TEXT PRIMARY KEY, message TEXT NOT NULL, batches INTEGER NOT NULL, samples INTEGER NOT NULL);
CREATE TRIGGER added AFTER INSERT ON batches BEGIN {add} END;
CREATE TRIGGER removed AFTER DELETE ON batches BEGIN {remove} END;
CREATE TRIGGER moved AFTER UPDATE ON batches BEGIN {remove} {add} END;
""".format(
    add="""INSERT INTO tally VALUES (new.code, new.message, 1, new.samples) ON CONFLICT (code)
        DO UPDATE SET message = new.message, batches = batches + 1, samples = samples + new.samples;""",
    remove="UPDATE tally SET batches = batches - 1, samples = samples - old.samples WHERE code = old.code;",
)


class UnusableBufferError(Exception):
    """The buffer cannot be opened, and why."""


def take_lock(folder: Path) -> sqlite3.Connection:
    """SQLite's own lock, because it works alike on Linux and Windows. Closing the connection frees it."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        lock = sqlite3.connect(folder / "lock", timeout=1, isolation_level=None, check_same_thread=False)
    except (OSError, sqlite3.Error) as error:
        raise UnusableBufferError(f"The buffer {folder} cannot be made: {error}") from None
    try:
        lock.execute("BEGIN EXCLUSIVE")
    except sqlite3.Error as error:
        lock.close()
        busy = error.sqlite_errorcode == sqlite3.SQLITE_BUSY
        cause = "another agent is using it. Stop that one, or give this one its own [buffer] path." if busy else error
        raise UnusableBufferError(f"The buffer {folder} cannot be opened: {cause}") from None
    return lock


def connect(folder: Path) -> sqlite3.Connection:
    db = None
    try:
        db = sqlite3.connect(folder / DATABASE, timeout=10, isolation_level=None, check_same_thread=False)
        (found,) = db.execute("PRAGMA user_version").fetchone()
        if found > FORMAT:
            raise sqlite3.DatabaseError(f"a newer agent wrote it, in format {found}. Upgrade this agent")
        for pragma in ("journal_mode = WAL", "synchronous = FULL", "fullfsync = ON", "journal_size_limit = 8000000"):
            db.execute(f"PRAGMA {pragma}")
        if not found:
            first = f"INSERT INTO state VALUES ('{uuid4()}', 0, 0); PRAGMA user_version = {FORMAT};"
            db.executescript(f"BEGIN IMMEDIATE; {_SCHEMA} {first} COMMIT;")
            _sync_folder(folder.parent)
    except (OSError, sqlite3.Error) as error:
        if db:
            db.close()
        raise UnusableBufferError(f"The buffer {folder} cannot be opened: {error}. It was left as it is.") from None
    return db


def _sync_folder(folder: Path) -> None:
    """SQLite makes its files durable, but not the new folder that holds them."""
    if os.name == "posix":
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
