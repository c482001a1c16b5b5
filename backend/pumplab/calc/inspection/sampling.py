"""Sample sizes, acceptance numbers and the draw: GB/T 7782 6.7.6 and GOST 17335 1.4 to 1.8."""

import hashlib
import math
from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple

Method = Literal["random", "even", "all"]

# GB/T 7782 table 10: by frame, the largest lot for a sample of 2 and the largest for a sample of 5.
TABLE_10: Mapping[str, tuple[int, int]] = {
    "0.4": (20, 100),
    "25": (20, 100),
    "12.5": (40, 250),
    "1.6": (50, 500),
    "5": (50, 500),
    "50": (10, 50),
}
EVERY_PUMP_UP_TO = 50
"""GOST 17335 1.4.1: pumps a month."""
MOST_RETURNS = 2
"""GOST 17335 1.4.1 and 1.4.3: per cent."""


class SamplingPlan(NamedTuple):
    size: int
    accept_at: int
    """Ac. Re is one more."""


def table_10(frame: str, lot_size: int) -> SamplingPlan | None:
    """None for a lot that is too large for the table, and must be split.

    >>> table_10("12.5", 40), table_10("12.5", 41)
    (SamplingPlan(size=2, accept_at=0), SamplingPlan(size=5, accept_at=1))
    """
    small, largest = TABLE_10[frame]
    return SamplingPlan(2, 0) if lot_size <= small else SamplingPlan(5, 1) if lot_size <= largest else None


def first_part(frame: str, pumps: int) -> int:
    """The size of the first of the fewest, and evenest, lots that table 10 covers.

    >>> first_part("50", 50), first_part("50", 51)
    (50, 26)
    """
    return math.ceil(pumps / math.ceil(pumps / TABLE_10[frame][1]))


def periodic_count(annual_output: int) -> int:
    """GOST 17335 1.5.1."""
    return 1 if annual_output <= 500 else 2 if annual_output <= 5000 else 3


def type_count(annual_output: int) -> int:
    """GOST 17335 1.6.2."""
    return 1 if annual_output <= 100 else 2


def few_returns(returned: int, inspected: int) -> bool:
    return 100 * returned <= MOST_RETURNS * inspected


def ticket(seed: str, serial: str) -> str:
    return hashlib.sha256(f"{seed}:{serial}".encode()).hexdigest()


def draw(serials: Sequence[str], size: int, seed: str, method: Method) -> list[str]:
    """The pumps with the lowest tickets. `even` takes one from each of `size` equal runs (GOST 17335 1.4.3).

    Anybody can repeat it with `printf '%s' SEED:SERIAL | sha256sum`.
    """
    if method == "all":
        return list(serials)
    if method == "even":
        runs = (serials[len(serials) * at // size : len(serials) * (at + 1) // size] for at in range(size))
        return [min(run, key=lambda serial: ticket(seed, serial)) for run in runs]
    lowest = set(sorted(serials, key=lambda serial: ticket(seed, serial))[:size])
    return [serial for serial in serials if serial in lowest]
