"""A record after reading: every number is in its fixed unit."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from pumplab.calc.corrections import Correction, StatedUncertainty
from pumplab.calc.declaration import Procedure, Rule
from pumplab.calc.fields import Array, Column, Field, Indices, Mask, Setting
from pumplab.calc.messages import InputError, Message, Problem
from pumplab.calc.record.values import MOST_PROBLEMS, refusal
from pumplab.calc.units import Uncertainty


@dataclass(frozen=True)
class Readings:
    """The rows that count, column by column. Excluded and blank rows are left out."""

    rows: Indices
    """Each one's number in the record, from 1."""
    numeric: Mapping[str, Array] = field(default_factory=dict)
    textual: Mapping[str, Sequence[str | None]] = field(default_factory=dict)
    excluded: Mapping[int, str] = field(default_factory=dict)
    """The reason, by row number."""
    notes: Sequence[str] = ()
    """What the import of a file had to say."""
    with_excluded: "Readings | None" = None
    """If rows are excluded, the record's readings with those among them, so that an exclusion can be judged."""

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, column: Field) -> Array:
        """NaN where a cell is empty. A boolean is 1 or 0, and a time is in seconds since 1970."""
        return self.numeric[column.name] if column.name in self.numeric else np.full(len(self), np.nan)

    def texts(self, column: Field) -> Sequence[str | None]:
        return self.textual.get(column.name) or [None] * len(self)

    def cells(self, column: Field) -> Array | Sequence[str | None]:
        """Numbers or texts, for a table."""
        return self.texts(column) if column.kind in ("text", "choice") else self[column]

    def filled(self, column: Field) -> Mask:
        if column.name in self.textual:
            return np.array([text is not None for text in self.textual[column.name]], dtype=bool)
        return ~np.isnan(self[column])

    def has(self, *columns: Field) -> bool:
        """Whether any row fills any of these columns."""
        return any(self.filled(column).any() for column in columns)

    def equal(self, column: Field, *texts: str) -> Mask:
        return np.array([text in texts for text in self.texts(column)], dtype=bool)

    def where(self, which: Mask | Indices) -> "Readings":
        """Some of the rows, or the rows in another order."""
        kept = np.arange(len(self))[which].tolist()
        numeric = {name: values[which] for name, values in self.numeric.items()}
        textual = {name: [texts[index] for index in kept] for name, texts in self.textual.items()}
        return Readings(self.rows[which], numeric, textual, self.excluded, self.notes)

    def refuse(self, which: Mask, column: Field, why: Message) -> None:
        """Refuses the record by row and field, if `which` marks any row."""
        if which.any():
            raise InputError(*(Problem(why, column.name, row) for row in self.rows[which][:MOST_PROBLEMS].tolist()))


@dataclass(frozen=True)
class Instrument:
    accuracy_class: float | None = None
    range: tuple[float, float] | None = None
    resolution: float | None = None


@dataclass(frozen=True)
class Band:
    """A nominal curve with tolerances in %. A side without one is open. One point makes a guarantee point."""

    y: Field
    x: Field
    xs: Array
    ys: Array
    minus: float | None
    plus: float | None

    @property
    def low(self) -> Array | None:
        return None if self.minus is None else self.ys - np.abs(self.ys) * self.minus / 100

    @property
    def high(self) -> Array | None:
        return None if self.plus is None else self.ys + np.abs(self.ys) * self.plus / 100


@dataclass(frozen=True)
class Sections:
    """Everything in a record but its readings."""

    settings: Mapping[str, float | str | bool]
    uncertainties: Mapping[str, StatedUncertainty]
    instruments: Mapping[str, Instrument]
    bands: Sequence[Band]
    deviations: Mapping[str, str]
    checklist: Mapping[str, bool]
    corrections: Mapping[str, Sequence[Correction]] = field(default_factory=dict)


@dataclass(frozen=True)
class Record:
    procedure: Procedure
    sections: Sections
    readings: Readings
    rule: Rule
    raw: Readings | None = None
    """If the record has corrections, the readings before them."""

    def number(self, setting: Setting) -> float | None:
        """A numeric setting, else its default, else `None`."""
        value = self.sections.settings.get(setting.path, setting.default)
        return None if value is None else float(value)

    def need(self, setting: Setting) -> float:
        """A numeric setting without which the record is refused."""
        if (value := self.number(setting)) is None:
            raise refusal("record.missing_setting", setting.path, name=setting.words)
        return value

    def text(self, setting: Setting) -> str | None:
        value = self.sections.settings.get(setting.path, setting.default)
        return None if value is None else str(value)

    def flag(self, setting: Setting) -> bool | None:
        value = self.sections.settings.get(setting.path, setting.default)
        return None if value is None else bool(value)

    def instrument(self, column: Column) -> Instrument:
        return self.sections.instruments.get(column.name, Instrument())

    def uncertainty(self, column: Column) -> StatedUncertainty | None:
        """As stated; failing that, the instrument's accuracy class as a share of its span."""
        if column.name in self.sections.uncertainties:
            return self.sections.uncertainties[column.name]
        instrument = self.instrument(column)
        if instrument.accuracy_class is None or instrument.range is None:
            return None
        return Uncertainty(absolute=instrument.accuracy_class / 100 * (instrument.range[1] - instrument.range[0]))
