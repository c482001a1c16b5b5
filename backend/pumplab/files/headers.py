"""Says which column a heading names, and in which unit."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from pumplab.files import vocabulary
from pumplab.files.targets import Target
from pumplab.files.unit_text import Split, read_unit, says_no_unit, splits
from pumplab.files.views import PressureKind

_LONGEST = 150
_KINDS: tuple[PressureKind, ...] = ("absolute", "vacuum", "gauge")
_MOMENT = ({"date"}, {"time"}, {"date", "time"})


class Heading(NamedTuple):
    """What stands over one column: its own text, a heading over several columns, and a cell of a row of units."""

    text: str
    group: str = ""
    unit: str = ""

    @property
    def name(self) -> str:
        return " ".join(f"{self.group} {self.text}".split())

    def __str__(self) -> str:
        return f"{self.name} {self.unit}".strip()


@dataclass(frozen=True, slots=True)
class Match:
    target: Target
    unit: str | None = None
    pressure_kind: PressureKind | None = None
    bad_unit: str = ""
    """What stands where the unit should, if it is no unit of this column or contradicts another."""
    conventional: bool = False
    """Known only by a symbol or a habit, as `N, kW` is."""
    chosen: bool = False
    """A person named the column."""
    unit_chosen: bool = False
    kind_chosen: bool = False


def key(text: str) -> str:
    return "".join(vocabulary.tokens(text))


class Recogniser:
    """Knows one set of columns, and the headers that a person has mapped to them (or to `None`)."""

    def __init__(self, targets: Sequence[Target], mapped: Mapping[str, str | None] | None = None) -> None:
        self.targets = {target.name: target for target in targets}
        self.mapped = dict(mapped or {})
        self._by_name: dict[str, Target] = {key(target.name): target for target in targets}
        self._by_ideas: dict[frozenset[str], Target] = {}
        for target in targets:
            for name in (target.name, *target.labels):
                self._by_name.setdefault(key(name), target)
                if len(found := vocabulary.ideas(vocabulary.tokens(name)) or frozenset()) > 1:
                    self._by_ideas.setdefault(found, target)
        self._has_numeric_labels = any(name[:1].isdigit() for name in (*self._by_name, *self.mapped))
        self._known: dict[Heading, Match | None] = {}

    def match(self, heading: Heading) -> Match | None:
        if heading not in self._known:
            self._known[heading] = self._match(heading) if len(str(heading)) <= _LONGEST else None
        return self._known[heading]

    def mapped_as(self, heading: Heading) -> str | None:
        """The entry of the person's mapping that names this heading, with its unit or without."""
        if not self.mapped or len(str(heading)) > _LONGEST:
            return None
        names = [str(heading), heading.name, heading.text]
        names += [split.name for split in splits(heading.text) if split.marked and key(split.name)]
        for name in names:
            # `n` and `N` are two columns, so only words are forgiven their case.
            loose = (header for header in self.mapped if len(key(name)) > 2 and key(header) == key(name))
            if found := name.strip() if name.strip() in self.mapped else next(loose, None):
                return found
        return None

    def is_label(self, text: str) -> bool:
        """Whether text that starts as a number does is a column's label, as `125 Hz` is for an octave band."""
        return self._has_numeric_labels and self.match(Heading(text)) is not None

    def position(self, index: int) -> str | None:
        """The entry `#3` names the third column, whatever its heading."""
        return f"#{index + 1}" if f"#{index + 1}" in self.mapped else None

    def mapped_match(self, header: str, heading: Heading) -> Match | None:
        target = self.targets.get(self.mapped[header] or "")
        return forced(heading, target) if target else None

    def moment_target(self) -> Target | None:
        """The column that a plain `Date` or `Time` fills."""
        return next((target for target in self.targets.values() if target.kind == "datetime"), None)

    def _match(self, heading: Heading) -> Match | None:
        if (header := self.mapped_as(heading)) is not None:
            return self.mapped_match(header, heading)
        if vocabulary.names_results(heading.group):
            return None
        ways = [_with_group(heading)] if heading.group else []
        for way in (*ways, list(splits(heading.text))):
            if found := self._first(way, heading.unit):
                return found
        return None

    def _first(self, ways: list[Split], unit_cell: str) -> Match | None:
        """The best reading: with a unit that fits, else with none, else with one that does not fit."""
        unit_cell = "" if says_no_unit(unit_cell) else unit_cell
        readings = [
            (rank, found)
            for split in ways
            for rank, found in self._named(split.name, bool(split.unit or unit_cell))
            for found in _with_unit(found, split, unit_cell)
        ]
        best = min(readings, key=lambda r: (bool(r[1].bad_unit), r[1].unit is None, r[0]), default=None)
        return best[1] if best else None

    def _named(self, name: str, has_unit: bool) -> Iterator[tuple[int, Match]]:
        """Every column that a name may mean, the surest ranked lowest."""
        words = vocabulary.tokens(name)
        kind = pressure_kind(words)
        for spelling in (words, words[:-1]) if words and vocabulary.is_symbol(words[-1]) else (words,):
            if spelling and (target := self._by_name.get("".join(spelling))):
                yield 0, Match(target, pressure_kind=kind)
        found = vocabulary.ideas(words)
        # `N` alone may be a power or a count; only the small letter is a speed by habit.
        if found is None or (name.strip() == "N" and not has_unit):
            return
        for column, conventional in vocabulary.meanings(words, has_unit):
            if target := self.targets.get(column):
                yield 1 + conventional, Match(target, pressure_kind=kind, conventional=conventional)
        if target := self._by_ideas.get(found):
            yield 1, Match(target, pressure_kind=kind)
        if found in _MOMENT and (target := self.moment_target()):
            yield 3, Match(target)


def forced(heading: Heading, target: Target) -> Match:
    """A heading that a person has given to a column: only its unit and its kind of pressure are read."""
    heading = Heading(*(part[:_LONGEST] for part in heading))
    base = Match(target, pressure_kind=pressure_kind(vocabulary.tokens(heading.name)), chosen=True)
    unit_cell = "" if says_no_unit(heading.unit) else heading.unit
    ways = [split for split in _with_group(heading) if split.marked or key(split.name) or len(split.unit) != 1]
    readings = [found for split in ways for found in _with_unit(base, split, unit_cell)]
    return min(readings, key=lambda found: (found.unit is None, not found.bad_unit), default=base)


def pressure_kind(words: list[str]) -> PressureKind | None:
    found = {idea for word in words for idea in vocabulary.ideas([word], strict=False) or ()}
    if "pвак" in map(vocabulary.symbol_key, words):
        return "vacuum"
    return next((kind for kind in _KINDS if kind in found), None)


def _with_group(heading: Heading) -> list[Split]:
    """The unit may be in either row."""
    own, group = list(splits(heading.text)), list(splits(heading.group))
    if not heading.group:
        return own
    return [
        *(Split(f"{above.name} {split.name}", split.unit, split.marked) for split in own for above in group[-1:]),
        *(Split(f"{above.name} {own[-1].name}", above.unit, above.marked) for above in group[:-1]),
    ]


def _with_unit(found: Match, split: Split, unit_cell: str) -> Iterator[Match]:
    """The match with its unit; nothing if this way to part the header does not suit the column."""
    dimension = found.target.dimension
    written = "" if says_no_unit(split.unit) else split.unit
    if dimension is None:
        if not written or (split.marked and not found.conventional and found.target.kind != "number"):
            yield replace(found, bad_unit=written if found.target.kind == "integer" else "")
        return
    own, below = (read_unit(text, dimension) if text else None for text in (written, unit_cell))
    if own and below and own.symbol != below.symbol:
        yield replace(found, bad_unit=f"{written} / {unit_cell}")
    elif unit := own or (None if written else below):
        kind = unit.pressure_kind or (below.pressure_kind if below else None)
        kind = found.pressure_kind if kind in (None, "gauge") and found.pressure_kind else kind
        yield replace(found, unit=unit.symbol, pressure_kind=kind)
    elif not written and not unit_cell:
        if not split.unit or not found.conventional:
            yield found
    elif (split.marked or not written) and not found.conventional:
        yield replace(found, bad_unit=written or unit_cell)
