"""Reads a record file as editors save it, and no larger than is sensible."""

import json
from collections import Counter
from pathlib import Path
from typing import Any

from pumplab.calc.record.values import refusal, shown

MOST_MEGABYTES = 100


def read_bytes(path: Path) -> bytes:
    most = MOST_MEGABYTES * 1_000_000
    try:
        with path.open("rb") as file:
            data = file.read(most + 1)
    except OSError as error:
        raise refusal("record.file.unreadable", cause=error.strerror) from None
    if len(data) > most:
        raise refusal("record.file.too_large", most=MOST_MEGABYTES)
    return data


def parse_record(data: bytes) -> Any:
    """JSON in UTF-8, UTF-16 or UTF-32, with or without a byte order mark. A repeated key is refused."""
    try:
        return json.loads(data, object_pairs_hook=_without_duplicates, parse_int=_whole_number)
    except UnicodeDecodeError:
        raise refusal("record.file.encoding") from None
    except json.JSONDecodeError as error:
        raise refusal("record.file.not_json", line=error.lineno, column=error.colno, cause=error.msg) from None
    except RecursionError:
        raise refusal("record.file.too_deep") from None


def _whole_number(digits: str) -> int:
    if len(digits) > 400:
        raise refusal("record.file.long_number")
    return int(digits)


def _without_duplicates(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    entries = dict(pairs)
    if len(entries) < len(pairs):
        name = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise refusal("record.file.duplicate_key", name=shown(name))
    return entries
