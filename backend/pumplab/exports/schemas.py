from datetime import date
from typing import Annotated, Self

from pydantic import BaseModel, ConfigDict, Field, FiniteFloat, NaiveDatetime, model_validator
from pydantic_core import PydanticCustomError

from pumplab.files.spreadsheet import Datum, Format, Table
from pumplab.platform.schemas import Day, Form, Line, Name
from pumplab.presentation.views import UnitSystem

MOST_ROWS = 200_000
MOST_COLUMNS = 100


class Export(Form):
    format: Format = "xlsx"


class ResultsExport(Export):
    units: UnitSystem = "standard"
    table: Line | None = None
    """A table's id in the sheet, or `results`, `checks` or `budgets`. Without it, all."""


class JournalExport(Export):
    since: Day | None = None
    until: Day | None = None


class _Closed(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True)


class _Day(_Closed):
    day: date


class _Time(_Closed):
    time: NaiveDatetime


_Row = Annotated[list[str | FiniteFloat | _Day | _Time | None], Field(max_length=MOST_COLUMNS, fail_fast=True)]


class ShownTable(_Closed):
    """A list as a screen has read it. It is stored nowhere, so it need not be a `Form`."""

    name: Name
    headers: Annotated[list[str], Field(min_length=1, max_length=MOST_COLUMNS, fail_fast=True)]
    rows: Annotated[list[_Row], Field(max_length=MOST_ROWS, fail_fast=True)]

    @model_validator(mode="after")
    def _rectangular(self) -> Self:
        if any(len(row) != len(self.headers) for row in self.rows):
            raise PydanticCustomError("ragged", "has a row that is not as long as the headers")
        return self

    def table(self) -> Table:
        return Table(self.name, self.headers, ([_datum(cell) for cell in row] for row in self.rows))


def _datum(cell: str | float | _Day | _Time | None) -> Datum:
    return cell.day if isinstance(cell, _Day) else cell.time if isinstance(cell, _Time) else cell
