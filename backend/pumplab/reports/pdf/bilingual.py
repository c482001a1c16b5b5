"""Text in two languages at once.

A string may hold pairs, each a text and its English. Such strings can be joined like any others, and are taken apart
only as they are printed or measured.
"""

import re
from dataclasses import fields, is_dataclass, replace
from typing import Any, TypeVar

from pydantic import BaseModel

from pumplab.presentation import lettering
from pumplab.presentation.views import ChartView

T = TypeVar("T")

# Lone surrogates, which no form or database accepts, so that nothing typed can pass for a pair.
_OPEN, _BETWEEN, _CLOSE = "\ud800", "\ud801", "\ud802"
_PAIR = re.compile(f"{_OPEN}(.*?){_BETWEEN}(.*?){_CLOSE}", re.DOTALL)


def pair(own: str, english: str) -> str:
    """A number is not repeated for the sake of its decimal sign."""
    return own if own.replace(",", ".") == english.replace(",", ".") else f"{_OPEN}{own}{_BETWEEN}{english}{_CLOSE}"


def sides(text: str) -> list[str]:
    """The text in the report's language, and then in English if that differs."""
    return [_PAIR.sub(r"\1", text), _PAIR.sub(r"\2", text)] if _OPEN in text else [text]


def width(text: str) -> float:
    return max(map(lettering.width, sides(text)))


def merged(own: T, english: T) -> T:
    """Two wordings of one structure as one. Dictionaries and charts stay in the first."""
    both: Any = own
    if isinstance(own, str):
        both = pair(own, str(english))
    elif isinstance(own, list) and isinstance(english, list):
        both = [merged(*items) for items in zip(own, english, strict=True)]
    elif isinstance(own, BaseModel) and not isinstance(own, ChartView):
        both = own.model_copy(update={name: merged(value, getattr(english, name)) for name, value in own})
    elif is_dataclass(own) and not isinstance(own, type):
        both = replace(both, **{f.name: merged(getattr(own, f.name), getattr(english, f.name)) for f in fields(own)})
    return both  # type: ignore[no-any-return]
