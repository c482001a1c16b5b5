"""Reads everything in a record but its readings."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

from pumplab.calc import catalogue
from pumplab.calc.declaration import Procedure, distinct
from pumplab.calc.fields import NUMERIC_KINDS, Column, Field, Setting
from pumplab.calc.record.bands import MOST_BANDS, read_band
from pumplab.calc.record.corrections import read_corrections
from pumplab.calc.record.instruments import read_instruments, read_uncertainties
from pumplab.calc.record.model import Band, Sections
from pumplab.calc.record.values import Problems, read_text, read_value, shown
from pumplab.calc.settings import SHARED

MOST_DEVIATIONS = 200
DEVIATION_KEYS = ("clause", "reason", "agreed_by", "agreed_on")
_BANDS = "acceptance.bands"
_BY_COLUMN = ("uncertainty", "instruments", "corrections")
_OWN_READERS = ("format", "procedure", "readings", *_BY_COLUMN, "deviations", "checklist", _BANDS)


@dataclass(frozen=True)
class Vocabulary:
    """The keys that one procedure's records may have, or those of any."""

    settings: Mapping[str, Setting]
    children: Mapping[str, frozenset[str]]
    """The keys of the object at each path."""
    columns: Mapping[str, Column]
    checklist: frozenset[str]
    procedures: tuple[Procedure, ...]


@cache
def vocabulary(procedure: Procedure | None) -> Vocabulary:
    chosen = (procedure,) if procedure else tuple(catalogue.procedures().values())
    others = [s for s in catalogue.all_settings() if not procedure or s.path.startswith(catalogue.COMMON_SECTIONS)]
    settings = {s.path: s for s in distinct([*(procedure.settings if procedure else ()), *SHARED, *others])}
    children: dict[str, set[str]] = {"acceptance": {"limits"}, "acceptance.limits": set()}
    for path in (*settings, *_OWN_READERS):
        while path:
            path, _, key = path.rpartition(".")
            children.setdefault(path, set()).add(key)
    columns = distinct([*(procedure.columns if procedure else ()), *catalogue.all_columns()])
    return Vocabulary(
        settings,
        {path: frozenset(keys) for path, keys in children.items()},
        {column.name: column for column in columns if column.kind in NUMERIC_KINDS},
        frozenset(item.id for each in chosen for item in each.checklist),
        chosen,
    )


def read_sections(procedure: Procedure | None, record: Mapping[str, Any], problems: Problems) -> Sections:
    known = vocabulary(procedure)
    acceptance = record.get("acceptance")
    return Sections(
        _settings(record, "", known, problems),
        read_uncertainties(record.get("uncertainty"), known.columns, problems),
        read_instruments(record.get("instruments"), known.columns, problems),
        _bands(acceptance.get("bands") if isinstance(acceptance, Mapping) else None, known, problems),
        _deviations(record.get("deviations"), problems),
        _checklist(record.get("checklist"), known, problems),
        read_corrections(record.get("corrections"), known.columns, problems),
    )


def _settings(section: object, path: str, known: Vocabulary, problems: Problems) -> dict[str, float | str | bool]:
    values = {}
    for key, value in problems.mapping(section, path, known.children[path]).items():
        child = f"{path}.{key}" if path else key
        if child in known.settings and value != "":
            with problems.at(child):
                values[child] = read_value(known.settings[child], value)
        elif child in known.children:
            values |= _settings(value, child, known, problems)
    return values


def _bands(section: object, known: Vocabulary, problems: Problems) -> list[Band]:
    bands = []
    for index, value in enumerate(problems.sequence(section, _BANDS, MOST_BANDS)):
        # Procedures run one quantity's band along different axes: the first that can read it decides.
        attempts = []
        for axes in _axes_for(value, known):
            attempts.append(Problems())
            if band := read_band(value, axes, f"{_BANDS}.{index}", attempts[-1]):
                bands.append(band)
                break
        else:
            problems.found += min(attempts, key=lambda attempt: len(attempt.found)).found
    return bands


def _axes_for(band: object, known: Vocabulary) -> list[Mapping[Field, Field]]:
    quantity = band.get("quantity") if isinstance(band, Mapping) else None
    fitting = [each.bands for each in known.procedures if any(y.name == quantity for y in each.bands)]
    every = {y.name: (y, x) for each in known.procedures for y, x in each.bands.items()}
    return fitting or [dict(every.values())]


def _deviations(section: object, problems: Problems) -> dict[str, str]:
    reasons = {}
    for index, value in enumerate(problems.sequence(section, "deviations", MOST_DEVIATIONS)):
        path = f"deviations.{index}"
        texts = {}
        for key, item in problems.mapping(value, path, DEVIATION_KEYS).items():
            with problems.at(f"{path}.{key}"):
                texts[key] = read_text(item)
        if texts.get("clause") and texts.get("reason"):
            reasons[texts["clause"]] = texts["reason"]
        else:
            problems.add("deviation", f"{path}.{'reason' if texts.get('clause') else 'clause'}")
    return reasons


def _checklist(section: object, known: Vocabulary, problems: Problems) -> dict[str, bool]:
    answers = {}
    for key, value in problems.mapping(section, "checklist", known.checklist).items():
        if isinstance(value, bool):
            answers[key] = value
        else:
            problems.add("not_a_boolean", f"checklist.{key}", value=shown(value))
    return answers
