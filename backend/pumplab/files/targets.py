"""The columns that a table may fill, with every name they go by."""

from collections.abc import Callable, Mapping, Set
from dataclasses import dataclass, field
from functools import partial

from pumplab.calc.declaration import Procedure
from pumplab.calc.fields import NUMERIC_KINDS, Column, Kind
from pumplab.calc.forms.log import EVENT
from pumplab.calc.messages import Message
from pumplab.platform.languages import LANGUAGES, has_words, say

EXCLUDED = "excluded"


@dataclass(frozen=True, slots=True)
class Target:
    name: str
    kind: Kind
    label: Message | str
    labels: tuple[str, ...] = ()
    """The label in each of our languages."""
    dimension: str | None = None
    choices: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """Each value, and its labels."""
    needed: Callable[[Set[str]], bool] = lambda filled: False
    """Whether a row that fills these other columns cannot do without this one."""
    plus_minus: bool = False
    """Its numbers may be written with `±`."""

    @property
    def numeric(self) -> bool:
        return self.kind in NUMERIC_KINDS


def targets_of(procedure: Procedure) -> list[Target]:
    targets = [
        Target(
            column.name,
            column.kind,
            column.words if has_words(column.label) else column.name,
            _labels(column.words),
            column.dimension,
            {value: _labels(column.choice(value)) for value in column.choices},
            partial(_needed, procedure, column),
        )
        for column in procedure.columns
    ]
    if procedure.may_exclude_rows:
        label = Message("file.excluded")
        targets.append(Target(EXCLUDED, "text", label, _labels(label)))
    return targets


def _labels(words: Message) -> tuple[str, ...]:
    return tuple(say(words, language) for language in LANGUAGES) if has_words(words.code) else ()


def _needed(procedure: Procedure, column: Column, filled: Set[str]) -> bool:
    # A row without its point would silently become a point of its own.
    if column.required or column.name == "point":
        return True
    # A log's starts, stops and part changes have no measured values, and its readings need not have all of them.
    if any(other.name == EVENT.name for other in procedure.columns):
        return False
    for group in procedure.methods:
        methods = [{member.name for member in method.columns} for method in group.methods]
        if not group.optional and any(column.name in names for names in methods):
            return not any(names <= filled for names in methods)
    return False
