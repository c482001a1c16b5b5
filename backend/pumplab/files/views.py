"""A readings file as it was understood, and the choices by which a person corrects that."""

from typing import Literal

from pydantic import BaseModel, ConfigDict, Field, NaiveDatetime

from pumplab.presentation.views import CellValue, View

PressureKind = Literal["gauge", "absolute", "vacuum"]
Settlement = Literal[
    "columns", "sheet", "encoding", "decimal", "date_order", "barometric_pressure", "time", "time_zone", "overlap"
]
TimeFormat = Literal["written", "time_of_day", "serial", "unix_s", "unix_ms", "ms", "s", "min", "h"]
"""The last four count from the log's start."""


class ColumnChoice(BaseModel):
    model_config = ConfigDict(extra="forbid")

    index: int
    name: str | None
    """The procedure's column that this one fills; `None` leaves it unused."""
    unit: str | None = None
    pressure_kind: PressureKind | None = None


class ImportChoices(BaseModel):
    model_config = ConfigDict(extra="forbid")

    columns: list[ColumnChoice] = []
    sheet: str | None = None
    encoding: str | None = None
    decimal: Literal[".", ","] | None = None
    date_order: Literal["dmy", "mdy"] | None = None
    barometric_pressure: str | None = None
    """Turns absolute pressures into gauge ones."""
    time_zone: str | None = None
    """For times written without an offset."""


class LogChoices(ImportChoices):
    """A column's `name` may be any channel's. One that the bench does not have is made."""

    time_column: int | None = None
    time_format: TimeFormat | None = None
    start: NaiveDatetime | None = None
    """For times without a date, by the clock of `time_zone`."""
    pass_faults: bool = False
    """Keeps unreadable cells as bad samples and leaves out broken lines. The notes count both."""
    skip_overlap: bool = False
    """Leaves out the rows for whose times the bench already has samples."""


class ColumnView(View):
    index: int
    header: str
    name: str | None
    unit: str | None
    pressure_kind: PressureKind | None = None
    samples: list[str]
    """The first cells, as the file has them."""


class ImportProblem(View):
    text: str
    line: int | None = None
    column: int | None = None
    """The `index` of a `ColumnView`."""
    settled_by: Settlement | None = None


class ImportPreview(View):
    """It can be imported when `problems` is empty."""

    format: str
    encoding: str | None
    sheets: list[str]
    sheet: str | None
    columns: list[ColumnView]
    units: dict[str, str]
    rows: list[dict[str, CellValue]]
    problems: list[ImportProblem]
    notes: list[str]
    lines: list[int] = Field(default_factory=list)
    """Each row's line in the file. Empty if the points run across its columns."""
    originals: dict[str, list[CellValue]] = Field(default_factory=dict)
    """For each column of pressures that was converted, the file's own numbers, row by row."""
