"""A log's dates and times, on one clock."""

from collections.abc import Mapping
from contextlib import suppress
from datetime import UTC, datetime, tzinfo
from typing import Any

from pumplab.calc.declaration import Procedure
from pumplab.platform.languages import Language

_DATES = {"en": "%Y-%m-%d", "zh": "%Y-%m-%d", "ru": "%d.%m.%Y"}


def written_zone(record: Mapping[str, Any], procedure: Procedure) -> tzinfo:
    """The offset with which the record writes its first time."""
    names = [column.name for column in procedure.columns if column.kind == "datetime"]
    rows = (record.get("readings") or {}).get("rows") or []
    for text in (row.get(name) for name in names for row in rows):
        with suppress(TypeError, ValueError):
            return datetime.fromisoformat(text).tzinfo or UTC
    return UTC


def moment_text(value: str | float, zone: tzinfo, language: Language) -> str:
    """From ISO 8601 or from seconds since 1970. Seconds show only if there are any."""
    try:
        moment = datetime.fromisoformat(value) if isinstance(value, str) else datetime.fromtimestamp(value, UTC)
        local = moment.astimezone(zone)
    except (ValueError, OverflowError):
        return str(value)
    return local.strftime(f"{_DATES[language]} {'%H:%M:%S' if local.second else '%H:%M'}")
