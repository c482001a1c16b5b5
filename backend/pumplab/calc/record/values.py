"""Reads single values, and gathers the problems of one record."""

import math
import re
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from difflib import get_close_matches
from typing import Any

import numpy as np

from pumplab.calc.fields import NUMERIC_KINDS, Field
from pumplab.calc.messages import InputError, Problem, Value, message
from pumplab.calc.units import LARGEST, SMALLEST, parse_quantity

MOST_PROBLEMS = 50
LONGEST_TEXT = 4000
ROUNDING = 1e-9
"""Numbers closer than this share are equal: they differ only by the rounding of unit conversions."""

_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff]")
_INSTANT = re.compile(
    r"(?P<local>(?:19|2[01])\d\d-\d\d-\d\d[T ]\d\d:\d\d(?::\d\d)?)(?P<fraction>\.\d{1,9})?"
    r"(?:Z|(?P<sign>[+-])(?P<hours>[01]\d)(?::?(?P<minutes>[0-5]\d))?)",
    re.ASCII,
)


def refusal(code: str, field: str | None = None, row: int | None = None, /, **values: Value) -> InputError:
    """The error to raise for one problem."""
    return InputError(Problem(message(code, **values), field, row))


class Problems:
    """Collects what is wrong, so that a person sees it all at once."""

    def __init__(self) -> None:
        self.found: list[Problem] = []

    @property
    def full(self) -> bool:
        return len(self.found) >= MOST_PROBLEMS

    def add(self, code: str, field: str | None, row: int | None = None, /, **values: Value) -> None:
        if not self.full:
            self.found.append(Problem(message(f"record.{code}", **values), field, row))

    @contextmanager
    def at(self, field: str, row: int | None = None) -> Iterator[None]:
        """Takes in an `InputError` raised inside, and places it."""
        try:
            yield
        except InputError as error:
            if not self.full:
                self.found += [replace(problem, field=field, row=row) for problem in error.problems]

    def unknown(self, key: object, known: Collection[str], path: str, row: int | None = None) -> None:
        if self.full:
            return
        name = shown(key)
        field = f"{path}.{name}" if path else name
        if nearest := get_close_matches(name, known, n=1, cutoff=0.5):
            self.add("unknown_key", field, row, name=name, nearest=nearest[0])
        else:
            self.add("unknown_key_among", field, row, name=name, known=sorted(known) or None)

    def mapping(self, value: object, path: str, known: Collection[str] | None = None) -> Mapping[str, Any]:
        """An object's entries that are known and not null. Anything else gives none."""
        if not isinstance(value, Mapping):
            if value is not None:
                self.add("not_an_object", path or None, value=shown(value))
            return {}
        for key in value:
            if known is not None and key not in known:
                self.unknown(key, known, path)
        return {key: item for key, item in value.items() if item is not None and (known is None or key in known)}

    def sequence(self, value: object, path: str, most: int) -> list[Any]:
        if not isinstance(value, list | tuple):
            if value is not None:
                self.add("not_a_list", path, value=shown(value))
            return []
        if len(value) > most:
            self.add("too_many", path, count=len(value), most=most)
            return []
        return list(value)

    def raise_any(self) -> None:
        if self.found:
            more = [Problem(message("record.more_problems"))] if self.full else []
            raise InputError(*sorted(self.found, key=lambda problem: problem.row or 0), *more)


def shown(value: object) -> str:
    """A refused value, short and safe to print."""
    if isinstance(value, Mapping):
        return "{…}"
    if isinstance(value, list | tuple):
        return "[…]"
    if value is None or isinstance(value, bool):
        return {None: "null", True: "true", False: "false"}[value]
    text = "…" if isinstance(value, int) and value.bit_length() > 200 else str(value)
    return _UNPRINTABLE.sub("\N{REPLACEMENT CHARACTER}", text if len(text) <= 80 else f"{text[:80]}…")


def read_number(value: object) -> float:
    if (
        isinstance(value, bool)
        or not isinstance(value, int | float)
        or (isinstance(value, float) and math.isnan(value))
    ):
        raise refusal("record.not_a_number", value=shown(value))
    if value and not SMALLEST <= abs(value) <= LARGEST:
        raise refusal("unit.error.out_of_range", text=shown(value))
    return float(value)


def read_text(value: object) -> str:
    """Text, or a number that serves as a label."""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return repr(read_number(value)).removesuffix(".0")
    if not isinstance(value, str) or _UNPRINTABLE.search(value):
        raise refusal("record.not_text", value=shown(value))
    if len(value) > LONGEST_TEXT:
        raise refusal("record.text_too_long", most=LONGEST_TEXT)
    return value.strip()


def read_quantity(value: object, dimension: str) -> float:
    return parse_quantity(read_text(value), dimension)


def read_instant(value: object) -> float:
    """Seconds since 1970, from ISO 8601 with an offset."""
    if isinstance(value, str) and (found := _INSTANT.fullmatch(value)):
        offset = 3600 * int(found["hours"] or 0) + 60 * int(found["minutes"] or 0)
        with suppress(ValueError):
            local = int(np.datetime64(found["local"], "s").astype(np.int64)) + float(found["fraction"] or 0)
            return local + offset if found["sign"] == "-" else local - offset
    raise refusal("record.not_an_instant", value=shown(value))


def read_value(field: Field, value: object) -> float | str | bool:
    """A setting, or a cell of a column that has no unit."""
    if field.kind in NUMERIC_KINDS:
        return possible(field, read_quantity(value, field.dimension) if field.dimension else read_number(value))
    if field.kind == "datetime":
        return read_instant(value)
    if field.kind == "boolean":
        if not isinstance(value, bool):
            raise refusal("record.not_a_boolean", value=shown(value))
        return value
    text = read_text(value)
    if field.kind == "choice" and text not in field.choices:
        raise refusal("record.not_a_choice", value=shown(value), known=list(field.choices))
    return text


def possible(field: Field, value: float) -> float:
    """The value, in the fixed unit, unless the field cannot have it."""
    found = field.measure(value)
    if field.kind == "integer" and not value.is_integer():
        raise refusal("record.not_whole", value=found)
    if field.positive and value <= 0:
        raise refusal("record.not_positive", value=found)
    if field.minimum is not None and value < field.minimum - ROUNDING * abs(field.minimum):
        if field.dimension == "pressure" and field.minimum < 0:
            raise refusal("record.below_vacuum", value=found)
        raise refusal("record.below_possible", value=found, bound=field.measure(field.minimum))
    if field.maximum is not None and value > field.maximum + ROUNDING * abs(field.maximum):
        raise refusal("record.above_possible", value=found, bound=field.measure(field.maximum))
    return value
