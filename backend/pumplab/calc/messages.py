"""Messages as codes with values. `platform.languages` puts them into words."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias, Union


@dataclass(frozen=True, slots=True)
class Measure:
    """A number with its unit's ASCII symbol, such as `Measure(1.6, "MPa")`. The edge rounds it."""

    value: float
    unit: str


Value: TypeAlias = Union[str, int, float, Measure, "Message", Sequence["Value"], None]


@dataclass(frozen=True, slots=True)
class Message:
    """`code` names an entry of the catalogue in `locales/`; `values` fill its placeholders."""

    code: str
    values: Mapping[str, Value] = field(default_factory=dict)

    def to_json(self) -> dict[str, Any]:
        return {"code": self.code, "values": {name: dump(value) for name, value in self.values.items()}}

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "Message":
        return cls(data["code"], {name: load(value) for name, value in data.get("values", {}).items()})


def message(code: str, /, **values: Value) -> Message:
    return Message(code, values)


@dataclass(frozen=True, slots=True)
class Problem:
    """One reason to refuse an input.

    `field` is a dotted path (`pump.rated_speed`), or a column's name when `row` (counted from 1) is given.
    """

    message: Message
    field: str | None = None
    row: int | None = None

    def to_json(self) -> dict[str, Any]:
        return {**self.message.to_json(), "field": self.field, "row": self.row}

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "Problem":
        return cls(Message.from_json(data), data.get("field"), data.get("row"))


class InputError(ValueError):
    """An input was refused: a record, a file or a form."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems


def dump(value: Value) -> Any:
    """A value as JSON. What is not finite becomes null."""
    if isinstance(value, Message):
        return value.to_json()
    if isinstance(value, Measure):
        return {"value": float(value.value), "unit": value.unit} if math.isfinite(value.value) else None
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if value is None or isinstance(value, str | int):
        return value
    return [dump(item) for item in value]


def load(data: Any) -> Value:
    if isinstance(data, dict):
        return Message.from_json(data) if "code" in data else Measure(data["value"], data["unit"])
    if isinstance(data, list):
        return [load(item) for item in data]
    value: Value = data
    return value
