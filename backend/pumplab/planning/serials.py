"""Ranges of serial numbers."""

import re
import unicodedata

from pumplab.planning.schemas import MOST_PUMPS
from pumplab.platform.errors import bad_field

_DIGITS = re.compile(r"([0-9]+)")


def expand(first: str, last: str) -> list[str]:
    """The two ends must differ in one number only. Its leading zeros are kept.

    >>> expand("A-0098", "A-0101")
    ['A-0098', 'A-0099', 'A-0100', 'A-0101']
    """
    if not last or last == first:
        return [first]
    start, end = (_DIGITS.split(_plain_digits(text)) for text in (first, last))
    differing = [at for at, (one, other) in enumerate(zip(start, end, strict=False)) if one != other]
    if len(start) != len(end) or len(differing) != 1 or differing[0] % 2 == 0:
        raise bad_field("last", "plan.range_unlike")
    at = differing[0]
    low, high, width = int(start[at]), int(end[at]), len(start[at])
    if high < low:
        raise bad_field("last", "plan.range_backwards")
    if f"{high:0{width}}" != end[at]:
        raise bad_field("last", "plan.range_zeros")
    if high - low >= MOST_PUMPS:
        raise bad_field("last", "plan.range_too_long", count=high - low + 1, limit=MOST_PUMPS)
    return ["".join([*start[:at], f"{number:0{width}}", *start[at + 1 :]]) for number in range(low, high + 1)]


def natural(serial: str) -> tuple[list[str | int], str]:
    """A sort key by which `A-9` comes before `A-10`."""
    return [int(part) if at % 2 else part for at, part in enumerate(_DIGITS.split(serial))], serial


def _plain_digits(text: str) -> str:
    """A Chinese keyboard may give full-width digits."""
    return "".join(str(unicodedata.decimal(one)) if one.isdecimal() else one for one in text)
