"""Vibration by position and direction, as RMS velocity or as its level."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from pumplab.calc.charts import MOST_SHAPES, Axis, Chart, Panel, Trace, level
from pumplab.calc.columns import REMARK
from pumplab.calc.declaration import Method, MethodGroup, Step
from pumplab.calc.fields import Array, Column, Field
from pumplab.calc.forms.noise import POSITION
from pumplab.calc.messages import Message, message
from pumplab.calc.outcome import Outcome
from pumplab.calc.points import Points, group
from pumplab.calc.record.model import Record

REFERENCE_VELOCITY = 5e-5  # mm/s, which is 5·10⁻⁸ m/s

DIRECTION = Column("direction", choices=("vertical", "horizontal", "axial"), label="form.direction")
VELOCITY = Column(
    "vibration_velocity",
    "vibration_velocity",
    "v",
    measured=True,
    positive=True,
    label="form.vibration_velocity",
    digits=2,
)
VELOCITY_LEVEL = Column(
    "vibration_level", "sound_level", measured=True, minimum=-20, maximum=250, label="form.vibration_level", digits=1
)
BACKGROUND_VELOCITY = Column(
    "background_velocity", "vibration_velocity", positive=True, label="form.background_velocity", digits=2
)
BACKGROUND_LEVEL = Column(
    "background_level", "sound_level", minimum=-20, maximum=250, label="form.background_level", digits=1
)
VIBRATION_METHODS = MethodGroup(
    "vibration",
    "form.method.vibration",
    (Method("velocity", (VELOCITY, BACKGROUND_VELOCITY)), Method("level", (VELOCITY_LEVEL, BACKGROUND_LEVEL))),
)
VIBRATION_READINGS = (POSITION, DIRECTION, VIBRATION_METHODS, REMARK)

HIGHEST_VELOCITY = Field("highest_velocity", "vibration_velocity", label="form.highest_velocity", digits=2)
HIGHEST_LEVEL = Field("highest_level", "sound_level", label="form.highest_level", digits=1)


@dataclass(frozen=True)
class Vibration:
    """The arrays have one value a row."""

    velocity: Array
    level: Array
    above_background: Array
    """In dB."""


def level_of(velocity: Array) -> Array:
    """20·lg(v/v₀) in dB, from mm/s.

    >>> level_of(np.array([5.0])).tolist()
    [100.0]
    """
    return 20 * np.log10(velocity / REFERENCE_VELOCITY)


def vibration(record: Record, out: Outcome, *, as_level: bool = False, limit: float | None = None) -> Vibration:
    """Gives each row a point, the highest value as a result, and a chart. `limit` is only drawn: the caller judges."""
    readings = record.readings
    read = readings[VELOCITY]
    velocity = np.where(np.isnan(read), REFERENCE_VELOCITY * 10 ** (readings[VELOCITY_LEVEL] / 20), read)
    levels = np.where(np.isnan(read), readings[VELOCITY_LEVEL], level_of(read))
    background = np.where(
        readings.filled(BACKGROUND_VELOCITY), level_of(readings[BACKGROUND_VELOCITY]), readings[BACKGROUND_LEVEL]
    )
    points = Points(readings.rows.tolist(), np.arange(len(readings)), readings.rows)
    out.set_points(
        points, {POSITION: readings.cells(POSITION), DIRECTION: readings.cells(DIRECTION), VELOCITY: velocity}
    )
    if as_level:
        out.set_points(points, {VELOCITY_LEVEL: levels, BACKGROUND_LEVEL: background})
        out.result(HIGHEST_LEVEL, np.max(levels))
    out.result(HIGHEST_VELOCITY, np.max(velocity))
    out.point_table("vibration", "form.vibration", list(out.fields.values()))
    _chart(out, VELOCITY_LEVEL if as_level else VELOCITY, limit)
    return Vibration(velocity, levels, levels - background)


def vibration_steps(record: Record, directions: Sequence[str] = DIRECTION.choices) -> Iterator[Step]:
    """Every direction at each position named so far."""
    readings = record.readings
    rows = readings.where(readings.filled(VELOCITY) | readings.filled(VELOCITY_LEVEL))
    done = set(zip(rows.texts(POSITION), rows.texts(DIRECTION), strict=True))
    for position in list(dict.fromkeys(filter(None, readings.texts(POSITION))))[:MOST_SHAPES] or ["1"]:
        for direction in directions:
            text = message("form.step.direction", position=position, direction=DIRECTION.choice(direction))
            yield Step(text, (position, direction) in done, {POSITION.name: position, DIRECTION.name: direction})


def _chart(out: Outcome, shown: Field, limit: float | None) -> None:
    readings = out.record.readings
    pairs = zip(readings.texts(POSITION), readings.rows.tolist(), strict=True)
    names, places = group([text or f"#{row}" for text, row in pairs])
    positions, names = Points(names, places, readings.rows), names[:MOST_SHAPES]
    traces = []
    for series, direction in enumerate((*DIRECTION.choices, None)):
        which = readings.equal(DIRECTION, direction) if direction else ~readings.filled(DIRECTION)
        highest = positions.highest(np.where(which, out[shown], np.nan))[:MOST_SHAPES]
        name, known = (
            DIRECTION.choice(direction) if direction else Message("sheet.trace.measured"),
            np.isfinite(highest),
        )
        traces.append(Trace(name, "bars", "measured", np.flatnonzero(known), highest[known], series=series))
    traces.append(level(Message("sheet.trace.limit"), limit, [-0.5, len(names) - 0.5]))
    out.chart(
        Chart(
            "vibration",
            Message("form.vibration"),
            Axis(POSITION, categories=names),
            [Panel(Axis(shown, from_zero=True), traces)],
        )
    )
