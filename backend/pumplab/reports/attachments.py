"""The JSON files that a report carries. Their names are a public contract."""

import json
import re
from collections.abc import Mapping
from typing import Any, Literal

Kind = Literal["record", "evaluation"]

_NAME = re.compile(r"test-(\d+)-(record|evaluation)\.json")


def file_name(position: int, kind: Kind) -> str:
    """`position` is the test's place in the report, from 1. A test's own number may hold any character."""
    return f"test-{position:03}-{kind}.json"


def position_of(name: str) -> int | None:
    found = _NAME.fullmatch(name)
    return int(found[1]) if found else None


def encode(document: Mapping[str, Any]) -> bytes:
    return json.dumps(document, ensure_ascii=False, allow_nan=False, indent=1).encode()
