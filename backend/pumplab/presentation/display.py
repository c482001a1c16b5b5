"""Units and rounding for display. Stored numbers are never rounded; every shown one is rounded here."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, tzinfo
from typing import Any

from pumplab.calc.messages import Measure, Message, Value, load
from pumplab.calc.record.values import ROUNDING
from pumplab.calc.units import DIMENSIONS, convert, fixed_unit
from pumplab.platform.languages import Language, format_number, has_words, say, unit_label
from pumplab.presentation.views import UnitSystem

FIGURES = 4
UNCERTAINTY_FIGURES = 2
_MOST_FIGURES = 12
_MOST_DECIMALS = 12

_SYSTEMS: Mapping[UnitSystem, Mapping[str, str]] = {
    "mkgss": {"L/s": "m3/h", "MPa": "kgf/cm2", "kPa": "kgf/cm2", "N": "kgf", "N*m": "kgf*m", "mm2/s": "cm2/s"},
    "us": {
        **dict.fromkeys(("m3/h", "L/s", "L/min"), "gpm"),
        **dict.fromkeys(("MPa", "kPa"), "psi"),
        **dict.fromkeys(("L", "m3"), "gal"),
        **{"L/h": "gph", "mL": "in3", "kg": "lb", "kW": "hp", "N": "lbf", "N*m": "lbf*ft", "degC": "degF"},
        **{"m": "ft", "mm": "in", "m2": "ft2", "mm2": "in2", "kg/m3": "lb/ft3", "mm/s": "in/s", "m/s": "ft/s"},
        **{"kg/h": "lb/h", "kg/(kW*h)": "lb/(hp*h)"},
    },
}


def decimals_for(value: float, figures: int) -> int:
    """The decimal place of a value's last significant figure; negative for tens and hundreds."""
    if not value:
        return 0
    return min(figures - 1 - int(f"{value:.{figures - 1}e}".partition("e")[2]), _MOST_DECIMALS)


def rounded(value: float, uncertainty: float | None, language: Language, *, decimals: int | None = None) -> str:
    """The uncertainty to two figures and the value to match. Without one: `decimals` places, or four figures.

    >>> rounded(28.29663, 0.4527, "en"), rounded(1416.65, 123.0, "en"), rounded(0.1031019, None, "ru")
    ('28.30 ± 0.45', '1420 ± 120', '0,1031')
    """
    if not uncertainty:
        places = max(decimals_for(value, FIGURES), 0) if decimals is None else decimals
        return format_number(value, language, decimals=places)
    places = decimals_for(uncertainty, UNCERTAINTY_FIGURES)
    return " ± ".join(format_number(number, language, decimals=places) for number in (value, uncertainty))


def aligned_decimals(values: Iterable[float]) -> int:
    """One number of decimals for a column: four figures of its largest value."""
    return max(decimals_for(max(map(abs, values), default=0.0), FIGURES), 0)


def exact(value: float, language: Language) -> str:
    """A reading as it was taken."""
    return _to_figures(value, _MOST_FIGURES, language)


@dataclass(frozen=True)
class Display:
    """One language, system of units and clock. `standard` holds the procedure's own, such as `{"m3/h": "L/s"}`."""

    language: Language = "en"
    system: UnitSystem = "standard"
    standard: Mapping[str, str] = field(default_factory=dict)
    zone: tzinfo = UTC

    def unit(self, symbol: str) -> str:
        """The unit to show in place of a stored one."""
        if self.system == "si":
            return symbol
        own = self.standard.get(symbol, symbol)
        return _SYSTEMS.get(self.system, {}).get(own, own)

    def unit_of(self, stored: Mapping[str, Any]) -> str:
        """The unit for a stored field."""
        unit = self.unit(stored["unit"])
        return unit if stored["dimension"] and unit in DIMENSIONS[stored["dimension"]].units else str(stored["unit"])

    def numbers(self, values: Iterable[float | None], stored: Mapping[str, Any]) -> list[float | None]:
        """A stored field's values, from its fixed unit."""
        if not stored["dimension"] or self.unit_of(stored) == fixed_unit(stored["dimension"]):
            return list(values)
        unit = DIMENSIONS[stored["dimension"]].units[self.unit_of(stored)]
        return [None if value is None else unit.from_fixed(value) for value in values]

    def measure(self, measure: Measure) -> Measure:
        target = self.unit(measure.unit)
        for dimension in DIMENSIONS.values() if target != measure.unit else ():
            if measure.unit in dimension.units and target in dimension.units:
                return Measure(convert(measure.value, measure.unit, target, dimension.id), target)
        return measure

    def label(self, code: str) -> str:
        """A code that has lost its words still shows, so that an old evaluation can always be drawn."""
        return say(code, self.language) if has_words(code) else code

    def with_unit(self, text: str, unit: str) -> str:
        return f"{text}\N{NO-BREAK SPACE}{unit_label(unit, self.language)}" if unit else text

    def quantity(self, value: Measure, uncertainty: Measure | None = None, decimals: int | None = None) -> str:
        shown = self.measure(value)
        spread = self.spread(uncertainty, shown) if uncertainty else None
        return self.with_unit(rounded(shown.value, spread, self.language, decimals=decimals), shown.unit)

    def words(self, stored: Any) -> str:
        """A stored message, measure, text or list of them."""
        return self.compared(stored)[0]

    def compared(self, *stored: Any) -> list[str]:
        """Texts whose numbers are read against each other. Numbers that differ never come out alike."""
        values = [load(each) for each in stored]
        measures = [self.measure(measure) for measure in _measures(values)]
        figures = next((n for n in range(FIGURES, _MOST_FIGURES) if _told_apart(measures, n)), _MOST_FIGURES)
        return [
            say(Message("sheet.text", {"text": self._worded(value, measures, figures)}), self.language)
            if value is not None
            else ""
            for value in values
        ]

    def _worded(self, value: Value, others: Sequence[Measure], figures: int) -> Value:
        if isinstance(value, Measure):
            shown = self.measure(value)
            return self.with_unit(_to_figures(shown.value, figures, self.language), shown.unit)
        if isinstance(value, Message):
            if value.code == "check.plus_minus" and (text := self._plus_minus(value, others, figures)):
                return text
            inner = {name: self._worded(item, others, figures) for name, item in value.values.items()}
            return Message(value.code, inner) if has_words(value.code) else value.code
        if isinstance(value, list | tuple):
            return [self._worded(item, others, figures) for item in value]
        return value

    def _plus_minus(self, pair: Message, others: Sequence[Measure], figures: int) -> str | None:
        """The value keeps more places than its uncertainty only if rounding would carry it onto or over a limit."""
        value, uncertainty = pair.values["value"], pair.values["uncertainty"]
        if not isinstance(value, Measure) or not isinstance(uncertainty, Measure):
            return None
        shown = self.measure(value)
        spread = self.spread(uncertainty, shown)
        own = places = decimals_for(spread, UNCERTAINTY_FIGURES)
        limits = [each.value for each in others if each.unit == shown.unit and _differ(each.value, shown.value)]
        while places < _MOST_DECIMALS and any(
            (round(shown.value, places) - _round(limit, figures)) * (shown.value - limit) <= 0 for limit in limits
        ):
            places += 1
        numbers = (
            format_number(shown.value, self.language, decimals=places),
            format_number(spread, self.language, decimals=own),
        )
        return self.with_unit(" ± ".join(numbers), shown.unit)

    def spread(self, uncertainty: Measure, shown: Measure) -> float:
        if uncertainty.unit == "K" and shown.unit in DIMENSIONS["temperature"].units:
            return convert(uncertainty.value, "K", shown.unit, "temperature_difference")
        return self.measure(uncertainty).value


def _measures(value: Value) -> Iterator[Measure]:
    if isinstance(value, Measure):
        yield value
    elif isinstance(value, Message):
        yield from _measures([item for name, item in value.values.items() if name != "uncertainty"])
    elif isinstance(value, list | tuple):
        for item in value:
            yield from _measures(item)


def _told_apart(measures: Sequence[Measure], figures: int) -> bool:
    first_of: dict[tuple[str, float], float] = {}
    return not any(_differ(first_of.setdefault((m.unit, _round(m.value, figures)), m.value), m.value) for m in measures)


def _differ(one: float, other: float) -> bool:
    return not math.isclose(one, other, rel_tol=ROUNDING)


def _round(value: float, figures: int) -> float:
    return round(value, max(decimals_for(value, figures), 0))


def _to_figures(value: float, figures: int, language: Language) -> str:
    places = max(decimals_for(value, figures), 0)
    text = format_number(value, language, decimals=places)
    return text.rstrip("0").rstrip(".,") if places else text
