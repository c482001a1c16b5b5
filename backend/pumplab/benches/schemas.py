from typing import Any, Literal

from pumplab.calibration.schemas import InstrumentOut
from pumplab.platform.paging import ListQuery
from pumplab.platform.schemas import Edit, Form, Id, Line, Name, Out, Paragraph


class BenchIn(Form):
    name: Name
    location: Line = ""
    description: Paragraph = ""
    rig: dict[str, Any] = {}
    """A record's `rig` section. A test may override it key by key."""
    liquid: dict[str, Any] = {}
    channels: dict[str, Id] = {}
    """The instrument that serves each measured column, by the column's name."""


class BenchEdit(BenchIn, Edit):
    pass


class BenchOut(Out):
    id: int
    version: int
    name: str
    location: str
    description: str
    rig: dict[str, Any]
    liquid: dict[str, Any]
    channels: dict[str, int]
    instruments: list[InstrumentOut] = []
    """Those that `channels` names."""


class BenchQuery(ListQuery):
    sort: Literal["name", "-name", "location", "-location"] = "name"
