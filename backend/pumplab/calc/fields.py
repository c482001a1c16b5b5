"""The named things of a procedure: columns of readings, settings and results."""

from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from pumplab.calc.messages import Measure, Message
from pumplab.calc.units import DIMENSIONS, fixed_unit

Array: TypeAlias = NDArray[np.float64]
"""Numbers in a fixed unit. NaN stands for "not known" and becomes `null` in an evaluation."""
Mask: TypeAlias = NDArray[np.bool_]
Indices: TypeAlias = NDArray[np.intp]
Kind = Literal["quantity", "number", "integer", "text", "choice", "boolean", "datetime"]
NUMERIC_KINDS = ("quantity", "number", "integer")


@dataclass(frozen=True, eq=False)
class Field:
    """A result, and the base of columns and settings. Change a shared one with `dataclasses.replace`.

    `label` is a message code, `term.NAME` by default. A choice's words are at `LABEL.CHOICE`, and a hint, if there
    is one, at `LABEL.help`. Bounds are in the fixed unit and mark what is physically impossible.
    """

    name: str
    dimension: str | None = None
    symbol: str = ""
    _: KW_ONLY
    kind: Kind = "quantity"
    label: str = ""
    unit: str = ""
    """The unit to show it in, if not the fixed one."""
    choices: tuple[str, ...] = ()
    required: bool = False
    positive: bool = False
    minimum: float | None = None
    maximum: float | None = None
    digits: int | Literal["aligned", "exact", "uncertainty"] = "aligned"
    """In a table: so many decimals, the same decimals down the column, as it is, or to two figures."""

    def __post_init__(self) -> None:
        if self.kind == "quantity" and self.dimension is None:
            object.__setattr__(self, "kind", "choice" if self.choices else "number")
        object.__setattr__(self, "label", self.label or f"term.{self.name}")
        object.__setattr__(self, "unit", self.unit or fixed_unit(self.dimension))
        if self.dimension and self.unit not in DIMENSIONS[self.dimension].units:
            raise ValueError(f"{self.name}: {self.unit} is not a unit of {self.dimension}")

    @property
    def words(self) -> Message:
        return Message(self.label)

    def choice(self, value: str) -> Message:
        return Message(f"{self.label}.{value}")

    def measure(self, value: float) -> Measure:
        """A value in the fixed unit, for a message."""
        shown = DIMENSIONS[self.dimension].units[self.unit].from_fixed(value) if self.dimension else value
        return Measure(float(shown), self.unit)

    def difference(self, size: float) -> Measure:
        """A difference or an uncertainty, for a message. One of temperature is in kelvins, which have no offset."""
        return Measure(float(size), "K") if self.dimension == "temperature" else self.measure(size)

    def to_json(self) -> dict[str, Any]:
        """What a stored evaluation must remember in order to be drawn without the declaration."""
        keys = ("name", "label", "symbol", "kind", "dimension", "unit", "digits")
        return {key: getattr(self, key) for key in keys}


@dataclass(frozen=True, eq=False, kw_only=True)
class Column(Field):
    """A `required` column must be filled in every row. A `measured` one is read from a calibrated instrument."""

    measured: bool = False


@dataclass(frozen=True, eq=False, kw_only=True)
class Setting(Field):
    """Its name is its path in the record, such as `pump.rated_speed` or `acceptance.limits.leakage`."""

    default: float | str | bool | None = None

    @property
    def path(self) -> str:
        return self.name


def agreed_limit(name: str, like: Field, *, label: str = "", required: bool = False) -> Setting:
    """The setting `acceptance.limits.NAME`, in the unit of `like`."""
    return Setting(
        f"acceptance.limits.{name}",
        like.dimension,
        kind=like.kind,
        unit=like.unit,
        label=label or like.label,
        required=required,
    )
