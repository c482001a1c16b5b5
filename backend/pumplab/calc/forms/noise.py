"""Sound levels by position, corrected for the background, with their energy means and spectra."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from pumplab.calc.charts import MOST_SHAPES, Axis, Chart, Panel, Trace, level
from pumplab.calc.columns import REMARK
from pumplab.calc.declaration import Step
from pumplab.calc.fields import Array, Column, Field, Indices, Mask
from pumplab.calc.messages import Message, message
from pumplab.calc.outcome import ByField, Outcome
from pumplab.calc.points import Points, group
from pumplab.calc.record.model import Readings, Record

OCTAVES = (31.5, 63, 125, 250, 500, 1000, 2000, 4000, 8000, 16000)
THIRD_OCTAVES = (
    *(25, 31.5, 40, 50, 63, 80, 100, 125, 160, 200, 250, 315, 400, 500, 630, 800, 1000, 1250, 1600, 2000),
    *(2500, 3150, 4000, 5000, 6300, 8000, 10000, 12500, 16000, 20000),
)

SOURCE = Column("source", choices=("pump", "motor"), label="form.source")
POSITION = Column("position", kind="text", label="form.position")
FREQUENCY = Column("frequency", "frequency", "f", positive=True, label="form.frequency", digits="exact")
BANDWIDTH = Column("bandwidth", choices=("octave", "third_octave"), label="form.bandwidth")
LEVEL = Column(
    "level", "sound_level", "L", measured=True, required=True, minimum=-20, maximum=194, label="form.level", digits=1
)
BACKGROUND = Column("background", "sound_level", minimum=-20, maximum=194, label="form.background", digits=1)
NOISE_COLUMNS = (SOURCE, POSITION, LEVEL, BACKGROUND, FREQUENCY, BANDWIDTH, REMARK)

DIFFERENCE = Field("above_background", "sound_level", label="form.above_background", digits=1)
CORRECTED_LEVEL = Field("corrected_level", "sound_level", label="form.corrected_level", digits=1)
PUMP_LEVEL = Field("pump_level", "sound_level", label="form.pump_level", digits=1)
MOTOR_LEVEL = Field("motor_level", "sound_level", label="form.motor_level", digits=1)

Correction = Callable[[Array, Mask], Array]
"""The decibels to subtract, from each row's excess over the background and whether it is a band. NaN: no result."""


@dataclass(frozen=True)
class Levels:
    """The arrays have one value a row."""

    is_band: Mask
    difference: Array
    corrected: Array
    pump: float | None
    motor: float | None


def energy_mean(levels: Array) -> float | None:
    """10·lg(Σ 10^(L/10) / N); `None` if there is no level, or one is unknown.

    >>> round(energy_mean(np.array([80.0, 90.0])), 2)
    87.4
    """
    if not levels.size or np.isnan(levels).any():
        return None
    return float(10 * np.log10(np.mean(10 ** (levels / 10))))


def energy_correction(difference: Array, is_band: Mask) -> Array:
    """Subtracts the background's energy, for a standard that prints no table."""
    return -10 * np.log10(1 - 10 ** (-np.where(difference > 0, difference, np.nan) / 10))


def sound_levels(record: Record, out: Outcome, correction: Correction) -> Levels:
    """A row without a `frequency` is an A-weighted level, and one without a `source` is the pump's.

    Gives each row a point, and the results `pump_level` and `motor_level`. A position that was read several times
    counts once. The caller judges `difference` and the levels.
    """
    readings = record.readings
    is_band, of_motor = readings.filled(FREQUENCY), readings.equal(SOURCE, "motor")
    difference = np.round(readings[LEVEL] - readings[BACKGROUND], 9)
    corrected = readings[LEVEL] - correction(difference, is_band)
    points = Points(readings.rows.tolist(), np.arange(len(readings)), readings.rows)
    given: ByField = {column: readings.cells(column) for column in (SOURCE, POSITION, FREQUENCY, LEVEL, BACKGROUND)}
    out.set_points(points, {**given, DIFFERENCE: difference, CORRECTED_LEVEL: corrected})
    out.point_table("levels", "form.levels", list(out.fields.values()))
    pump, motor = (
        energy_mean(by_position(readings, corrected, which & ~is_band)[1]) for which in (~of_motor, of_motor)
    )
    out.result(PUMP_LEVEL, pump)
    if (of_motor & ~is_band).any():
        out.result(MOTOR_LEVEL, motor)
    out.results.setdefault(MOTOR_LEVEL.name, None)
    _spectra(out, readings, corrected)
    return Levels(is_band, difference, corrected, pump, motor)


def by_position(readings: Readings, levels: Array, which: Mask) -> tuple[list[str], Array]:
    """The positions among some rows, and the energy mean at each."""
    rows = readings.where(which)
    names, places = group(
        [text or f"#{row}" for text, row in zip(rows.texts(POSITION), rows.rows.tolist(), strict=True)]
    )
    return names, _means(places, levels[which])


def position_chart(out: Outcome, levels: Levels, limit: float | None = None) -> None:
    """The A-weighted level at each position, with the limit on the pump's mean."""
    readings = out.record.readings
    of_motor = readings.equal(SOURCE, "motor")
    categories: list[str] = []
    traces = []
    for series, (source, which) in enumerate((("pump", ~of_motor), ("motor", of_motor))):
        names, means = by_position(readings, levels.corrected, which & ~levels.is_band)
        places = np.arange(len(names[:MOST_SHAPES])) + len(categories)
        categories += names[:MOST_SHAPES]
        traces.append(Trace(SOURCE.choice(source), "bars", "measured", places, means[:MOST_SHAPES], series=series))
    traces.append(level(Message("sheet.trace.limit"), limit, [-0.5, len(categories) - 0.5]))
    panels = [Panel(Axis(CORRECTED_LEVEL), traces)] if categories else []
    out.chart(Chart("levels", Message("form.levels"), Axis(POSITION, categories=categories), panels))


def noise_steps(record: Record, positions: Sequence[tuple[str, str]]) -> Iterator[Step]:
    """One step for each (source, position) that the standard shows."""
    rows = record.readings.where(~record.readings.filled(FREQUENCY) & record.readings.filled(BACKGROUND))
    done = {
        (source or "pump", position) for source, position in zip(rows.texts(SOURCE), rows.texts(POSITION), strict=True)
    }
    for source, position in positions:
        text = message("form.step.position", source=SOURCE.choice(source), position=position)
        yield Step(text, (source, position) in done, {SOURCE.name: source, POSITION.name: position})


def _means(places: Indices, levels: Array) -> Array:
    return 10 * np.log10(np.bincount(places, weights=10 ** (levels / 10)) / np.bincount(places))


def _spectra(out: Outcome, readings: Readings, corrected: Array) -> None:
    """Each band's energy mean over the positions. Without a `bandwidth`, the frequencies tell which it is."""
    frequency = np.round(readings[FREQUENCY], 6)
    is_band = ~np.isnan(frequency)
    readings.refuse(
        is_band & ~np.isin(frequency, THIRD_OCTAVES), FREQUENCY, message("form.not_a_band", known=list(THIRD_OCTAVES))
    )
    is_octave, unmarked = np.isin(frequency, OCTAVES), is_band & ~readings.filled(BANDWIDTH)
    thirds = readings.equal(BANDWIDTH, "third_octave") | (unmarked & bool((unmarked & ~is_octave).any()))
    readings.refuse(is_band & ~thirds & ~is_octave, FREQUENCY, message("form.not_a_band", known=list(OCTAVES)))
    of_motor = readings.equal(SOURCE, "motor")
    for width, of_width in (("octave", is_band & ~thirds), ("third_octave", is_band & thirds)):
        centres = np.unique(frequency[of_width])
        traces = []
        for series, (source, which) in enumerate((("pump", of_width & ~of_motor), ("motor", of_width & of_motor))):
            if which.any():
                own, places = np.unique(frequency[which], return_inverse=True)
                means = _means(places, corrected[which])
                spectrum = {"source": source, "bandwidth": width, "frequencies": own, "levels": means}
                out.results.setdefault("spectra", []).append(spectrum)
                traces.append(
                    Trace(
                        SOURCE.choice(source), "bars", "measured", np.searchsorted(centres, own), means, series=series
                    )
                )
        title = message("form.spectrum", bandwidth=BANDWIDTH.choice(width))
        out.chart(
            Chart(width, title, Axis(FREQUENCY, categories=centres.tolist()), [Panel(Axis(CORRECTED_LEVEL), traces)])
        )
