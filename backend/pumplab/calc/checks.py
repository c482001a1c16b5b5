"""Checks: what was found, what a clause requires, and whether the one meets the other."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from pumplab.calc.declaration import CheckKind, Rule
from pumplab.calc.fields import Array, Field, Indices, Mask
from pumplab.calc.messages import Measure, Message, Value, dump, message
from pumplab.calc.record.values import ROUNDING

Status = Literal["pass", "fail", "warning", "waived", "not_checked"]
Zone = Literal["clear_pass", "marginal_pass", "marginal_fail", "clear_fail"]
ZONES: tuple[Zone, ...] = ("clear_pass", "marginal_pass", "marginal_fail", "clear_fail")
PASSING: Mapping[Rule, tuple[Zone, ...]] = {"guarded": ZONES[:1], "simple": ZONES[:2], "widened": ZONES[:3]}
OWN_CLAUSE = "Pumplab"
"""Cited by warnings that no standard asks for."""

_AT_ZERO = 1e-13  # 32 °F is not quite 0 °C in floating point

Found = float | Array | None
Bound = float | Array | None
Place = Callable[[int], Value]
"""Names the place of one of an array's values, such as `Points.place`."""


@dataclass(frozen=True)
class Check:
    clause: str
    kind: CheckKind
    status: Status
    subject: Message
    found: Value = None
    required: Value = None
    advice: Message | None = None
    zone: Zone | None = None
    checklist: str | None = None
    """The id of the checklist item that it answers."""
    sources: tuple[str, ...] = ()
    """The columns behind an uncertainty that it judges, the largest share first."""

    def to_json(self) -> dict[str, Any]:
        texts = {"subject": self.subject, "found": self.found, "required": self.required, "advice": self.advice}
        to_confirm = self.checklist is not None or (self.kind == "condition" and self.status == "not_checked")
        return {
            "clause": self.clause,
            "kind": self.kind,
            "status": self.status,
            **{name: dump(text) for name, text in texts.items()},
            "zone": self.zone,
            "needs_confirmation": to_confirm,
        }


def not_above(value: Any, limit: Any) -> Mask:
    """`value <= limit`, forgiving the last bits that a unit conversion disturbs. False for NaN."""
    return np.asarray(value <= limit + ROUNDING * np.minimum(np.abs(value), np.abs(limit)) + _AT_ZERO)


def zone_indices(value: Any, uncertainty: Any, low: Any, high: Any) -> Indices:
    """Places in `ZONES` of values between two limits. An open side is infinite."""
    inside = not_above(low, value) & not_above(value, high)
    wholly = not_above(low, value - uncertainty) & not_above(value + uncertainty, high)
    touching = not_above(low, value + uncertainty) & not_above(value - uncertainty, high)
    return np.where(inside, np.where(wholly, 0, 1), np.where(touching, 2, 3))


def requirement(low: Value, high: Value, *, strict: bool = False) -> Message:
    if low is None:
        return message("check.below" if strict else "check.at_most", limit=high)
    if high is None:
        return message("check.above" if strict else "check.at_least", limit=low)
    return message("check.within", low=low, high=high)


@dataclass(frozen=True)
class Judge:
    """Makes one check. Get it from `Outcome.condition`, `.limit` or `.recommendation`.

    `found` may be an array: the check then reports the worst value, and `at` names its place. A value or a limit
    that is `None` or NaN makes the check `not_checked`. With `optional`, a limit of `None` makes no check at all.
    `uncertainty` is absolute; given that, or for any limit, the record's decision rule judges the zone.
    """

    add: Callable[[Check], None]
    clause: str
    kind: CheckKind
    subject: Message
    unit: Field | str
    """A field whose fixed unit the numbers are in, or the symbol of their unit."""
    advice: Message | None
    rule: Rule
    failure: Status = "fail"
    sources: tuple[str, ...] = ()

    def at_most(self, found: Found, limit: Bound, **options: Any) -> Check | None:
        return self.within(found, None, limit, **options)

    def at_least(self, found: Found, limit: Bound, **options: Any) -> Check | None:
        return self.within(found, limit, None, **options)

    def near(self, found: Found, target: float | None, percent: float, **options: Any) -> Check | None:
        """Within ± `percent` of `target`."""
        if target is None:
            return self.within(found, None, None, **options)
        return self.within(found, target - abs(target) * percent / 100, target + abs(target) * percent / 100, **options)

    def count(self, found: int, least: int) -> Check:
        return self.holds(found >= least, int(found), message("check.at_least", limit=least))

    def within(
        self,
        found: Found,
        low: Bound,
        high: Bound,
        *,
        uncertainty: Found = None,
        at: Place | None = None,
        optional: bool = False,
        strict: bool = False,
    ) -> Check | None:
        """Limits are inclusive, unless `strict`."""
        if low is None and high is None and optional:
            return None
        values, lows, highs, spreads = _aligned(found, low, high, uncertainty)
        with np.errstate(invalid="ignore"):
            known = np.isfinite(values) & ~np.isnan(lows) & ~np.isnan(highs) & (np.isfinite(lows) | np.isfinite(highs))
            zones = zone_indices(values, spreads, lows, highs)
            if strict:
                outside = not_above(values, lows) | not_above(highs, values)
                zones = np.where(outside, np.maximum(zones, 2 + (spreads == 0)), zones)
            excess = np.maximum(lows - values, values - highs)
        worst_zone = int(zones[known].max(initial=0))
        rule = self.rule if self.kind == "limit" or uncertainty is not None else "simple"
        failed = ZONES[worst_zone] not in PASSING[rule]
        judged = failed or bool(known.all())
        index = int(
            np.argmax(np.where(known & (zones == worst_zone), excess, -math.inf)) if judged else np.argmin(known)
        )
        shown: Value = self._measure(values[index]) or message("check.not_known")
        if spreads[index] > 0 and math.isfinite(values[index] + spreads[index]):
            shown = message("check.plus_minus", value=shown, uncertainty=self._spread(spreads[index]))
        if at and isinstance(found, np.ndarray) and found.size > 1:
            shown = message("check.at", value=shown, place=at(index))
        ends = self._measure(lows[index]), self._measure(highs[index])
        required = requirement(*ends, strict=strict) if any(ends) else message("check.no_limit")
        zone = ZONES[worst_zone] if judged and (self.kind == "limit" or uncertainty is not None) else None
        return self.holds(not failed if judged else None, shown, required, zone=zone)

    def holds(
        self, met: bool | None, found: Value = None, required: Value = None, *, zone: Zone | None = None
    ) -> Check:
        """A check that is decided elsewhere. `None` means that the data cannot tell."""
        status: Status = "not_checked" if met is None else "pass" if met else self.failure
        advice = None if met else self.advice or message(f"check.advice.{self.kind}_{status}")
        if met is None and (self.kind == "condition" or not self.advice):
            advice = message(f"check.advice.{self.kind}_not_checked")
        check = Check(self.clause, self.kind, status, self.subject, found, required, advice, zone, sources=self.sources)
        if met is not None or self.failure == "fail":
            self.add(check)
        return check

    def _measure(self, value: float) -> Measure | None:
        if not math.isfinite(value):
            return None
        return self.unit.measure(value) if isinstance(self.unit, Field) else Measure(float(value), self.unit)

    def _spread(self, size: float) -> Measure:
        return self.unit.difference(size) if isinstance(self.unit, Field) else Measure(float(size), self.unit)


def _aligned(found: Found, low: Bound, high: Bound, uncertainty: Found) -> tuple[Array, ...]:
    """Four arrays of one length, never empty."""
    defaults = (math.nan, -math.inf, math.inf, 0.0)
    arrays = [
        np.atleast_1d(default if given is None else given if np.size(given) else math.nan).astype(float)
        for given, default in zip((found, low, high, uncertainty), defaults, strict=True)
    ]
    return tuple(np.broadcast_arrays(*arrays[:3], np.nan_to_num(arrays[3])))


def some(values: Sequence[Value], most: int = 8) -> Value:
    """A list for a message, cut short if it is long."""
    if len(values) <= most:
        return list(values)
    return message("check.and_more", first=list(values[:most]), count=len(values) - most)
