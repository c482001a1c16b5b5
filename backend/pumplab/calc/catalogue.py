"""Finds every `Procedure` declared at the top level of a module under `calc.standards`."""

import pkgutil
import re
from collections.abc import Mapping
from difflib import get_close_matches
from functools import cache
from importlib import import_module
from types import MappingProxyType

from pumplab.calc import settings, standards
from pumplab.calc.declaration import Procedure, distinct
from pumplab.calc.fields import Column, Setting
from pumplab.calc.messages import InputError, Problem, message
from pumplab.calc.record.values import shown

COMMON_SECTIONS = ("pump.", "rig.", "liquid.")
"""A record may carry any procedure's settings in these sections."""


@cache
def procedures() -> Mapping[str, Procedure]:
    """By standard, and within one in the order of the clauses."""
    found: dict[str, Procedure] = {}
    for module in pkgutil.walk_packages(standards.__path__, f"{standards.__name__}."):
        for value in vars(import_module(module.name)).values():
            if isinstance(value, Procedure) and found.setdefault(value.id, value) is not value:
                raise ValueError(f"Two procedures have the id {value.id}")
    return MappingProxyType({item.id: item for item in sorted(found.values(), key=_place)})


def procedure(procedure_id: object) -> Procedure:
    if isinstance(procedure_id, str) and procedure_id in procedures():
        return procedures()[procedure_id]
    name = shown(procedure_id)
    nearest = get_close_matches(name, procedures(), n=1, cutoff=0)[0]
    raise InputError(Problem(message("record.unknown_procedure", name=name, nearest=nearest), "procedure"))


@cache
def all_settings() -> tuple[Setting, ...]:
    return distinct([*settings.SHARED, *(setting for item in procedures().values() for setting in item.settings)])


@cache
def all_columns() -> tuple[Column, ...]:
    """Each name once, by its shared declaration where a procedure uses that."""
    columns = [column for item in procedures().values() for column in item.columns]
    return distinct(sorted(columns, key=lambda column: not column.label.startswith("term.")))


def _place(item: Procedure) -> tuple[str, list[int], str]:
    first_clause = re.findall(r"\d+", item.clauses.partition(",")[0])
    return item.id.partition(".")[0], [int(number) for number in first_clause], item.id
