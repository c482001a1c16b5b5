"""What the API's requests and replies share."""

import math
from datetime import date
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field, StringConstraints, field_validator
from pydantic_core import PydanticCustomError

from pumplab.platform.work import LARGEST_ID

DEEPEST_NESTING = 8

Id = Annotated[int, Field(ge=1, le=LARGEST_ID)]
Name = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=200)]
Line = Annotated[str, StringConstraints(strip_whitespace=True, max_length=200)]
Paragraph = Annotated[str, StringConstraints(strip_whitespace=True, max_length=4000)]
Reason = Annotated[Paragraph, Field(min_length=1)]
Day = Annotated[date, Field(ge=date(1970, 1, 2), le=date(9000, 1, 1))]


class Form(BaseModel):
    """A request. It admits nothing that PostgreSQL could not store."""

    model_config = ConfigDict(extra="forbid", use_attribute_docstrings=True)

    @field_validator("*", mode="before")
    @classmethod
    def _storable(cls, value: Any) -> Any:
        _check_storable(value, DEEPEST_NESTING)
        return value


class Edit(Form):
    version: Id
    """The version that the writer saw. A newer one in the database refuses the write with 409."""


class Out(BaseModel):
    model_config = ConfigDict(
        from_attributes=True, use_attribute_docstrings=True, json_schema_serialization_defaults_required=True
    )


class Ref(Out):
    id: int
    label: str


def _check_storable(value: Any, depth_left: int) -> None:
    if isinstance(value, str):
        if "\0" in value or value.encode(errors="replace").decode() != value:
            raise PydanticCustomError("bad_character", "holds a character that cannot be stored")
    elif isinstance(value, float):
        if not math.isfinite(value):
            raise PydanticCustomError("finite_number", "is not a finite number")
    elif isinstance(value, dict | list):
        if depth_left == 0:
            raise PydanticCustomError("too_deep", "is nested too deeply", {"limit": DEEPEST_NESTING})
        for item in [*value, *value.values()] if isinstance(value, dict) else value:
            _check_storable(item, depth_left - 1)
