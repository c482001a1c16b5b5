"""Checks the parts of a record that forms hold, and names faults by the form's own fields."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from pumplab.calc.messages import InputError


@contextmanager
def reported_at(field: str, instead_of: str = "") -> Iterator[None]:
    """Moves the problems raised inside to `field`. Those under the path `instead_of` keep the rest of their path."""

    def moved(path: str | None) -> str:
        return field + path.removeprefix(instead_of) if instead_of and path and path.startswith(instead_of) else field

    try:
        yield
    except InputError as error:
        raise InputError(*(replace(problem, field=moved(problem.field)) for problem in error.problems)) from None


def filled(section: Mapping[str, Any]) -> dict[str, Any]:
    """A section without the fields that a form left blank."""
    inner = {key: filled(value) if isinstance(value, dict) else value for key, value in section.items()}
    return {key: value for key, value in inner.items() if value is not None and value not in ("", {}, [])}
