"""How one result follows from the readings."""

from pumplab.presentation.views import Fact, View


class FormulaStep(View):
    label: str
    formula: str
    """Plain text, such as `η = 100 · P_u / P`, where `_x` marks a subscript."""
    clause: str
    """Empty where no standard prescribes it."""
    value: str
    """With its unit, if the evaluation holds it."""


class ResultTrace(View):
    label: str
    point: str | None
    text: str
    steps: list[FormulaStep]
    """The result's own formula, then those of what it is made from, down to the readings."""
    settings: list[Fact]
    """The ratings, dimensions of the rig and properties of the liquid that enter it."""
    rows: list[int]
    """The record's rows that it rests on, counted from 1."""
    columns: list[str]
