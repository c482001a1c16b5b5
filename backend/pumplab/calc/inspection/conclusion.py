"""What a pump's tests allow to be said of it. What is missing is never a pass."""

from collections.abc import Iterable
from typing import Literal

Conclusion = Literal["pass", "fail", "no_limits", "incomplete"]
ItemStatus = Literal[
    "passed",
    "recorded",
    "failed",
    "planned",
    "running",
    "submitted",
    "aborted",
    "invalid",
    "unjudged",
    "out_of_order",
    "in_doubt",
    "other_terms",
]
SETTLED: tuple[ItemStatus, ...] = ("passed", "recorded", "failed")
_UNAPPROVED: dict[str, ItemStatus] = {"planned": "planned", "running": "running", "submitted": "submitted"}


def item_status(state: str, verdict: str | None, *, needs_limits: bool, in_order: bool = True) -> ItemStatus:
    """Of an item's latest attempt. `in_order`: its prerequisites stand as passed."""
    if state != "approved":
        return _UNAPPROVED.get(state, "aborted")
    if verdict == "fail":
        return "failed"
    if verdict not in ("pass", "no_limits"):
        return "invalid"
    if not in_order:
        return "out_of_order"
    if verdict == "pass":
        return "passed"
    return "unjudged" if needs_limits else "recorded"


def conclude(statuses: Iterable[ItemStatus]) -> Conclusion:
    """One failure decides at once.

    >>> conclude(["passed", "aborted"]), conclude(["failed", "planned"]), conclude(["passed", "recorded"])
    ('incomplete', 'fail', 'pass')
    """
    found = set(statuses)
    if "failed" in found:
        return "fail"
    if not found or not found.issubset(SETTLED):
        return "incomplete"
    return "pass" if "passed" in found else "no_limits"
