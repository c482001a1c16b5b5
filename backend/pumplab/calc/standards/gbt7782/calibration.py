"""The calibration line (6.4.8), the three metering accuracies and the adjustable range (6.4.9), and their chart."""

from dataclasses import dataclass

import numpy as np

from pumplab.calc import charts
from pumplab.calc import columns as c
from pumplab.calc.charts import Axis, Chart, Panel, Trace
from pumplab.calc.checks import not_above
from pumplab.calc.fields import Array, Field, Mask
from pumplab.calc.messages import Measure, Message, message
from pumplab.calc.points import Points

ACCURACY_LIMIT = 1.0  # %, 5.3.4 and 6.4.9.4
FULL_STROKE = 100.0

CALIBRATED_FLOW = Field("calibrated_flow", "flow", "Qc", label="gbt7782.calibrated_flow")
STABILITY = Field("stability", "percent", "Es", label="gbt7782.stability", digits=2)
REPEATABILITY = Field("repeatability", "percent", "En", label="gbt7782.repeatability", digits=2)
LINEARITY = Field("linearity", "percent", "EL", label="gbt7782.linearity", digits=2)
METERING_ACCURACY = Field("metering_accuracy", "percent", "E", label="gbt7782.metering_accuracy", digits=2)

# The chart's series whose markers are those of 6.5.2: a star, an inverted triangle and a circle.
_SERIES = {STABILITY: 7, REPEATABILITY: 4, LINEARITY: 8}


@dataclass(frozen=True)
class Calibration:
    """The arrays have one value a stroke, from the longest down. NaN is what the readings cannot give."""

    strokes: Array
    max_flow: float
    slope: float
    """Per unit of relative stroke, so that 100 % is 1."""
    intercept: float
    accuracies: dict[Field, Array]

    def flow_at(self, stroke: Array) -> Array:
        return self.slope * stroke / 100 + self.intercept

    @property
    def worst(self) -> Array:
        """The largest of the three accuracies at each stroke, without its sign."""
        return np.asarray(np.max(np.abs(list(self.accuracies.values())), axis=0))

    @property
    def exceeded(self) -> Mask:
        """The strokes at which any accuracy is known to lie beyond ±1 %."""
        values = np.abs(list(self.accuracies.values()))
        return np.asarray((np.isfinite(values) & ~not_above(values, ACCURACY_LIMIT)).any(axis=0))

    @property
    def strokes_in_range(self) -> int:
        """How many strokes hold ±1 %, going down from the full one until the first that does not."""
        return int(np.logical_and.accumulate(not_above(self.worst, ACCURACY_LIMIT)).sum())

    @property
    def turndown_from(self) -> float | None:
        return float(self.strokes[self.strokes_in_range - 1]) if self.strokes_in_range else None


def calibrate(points: Points, flow: Array, steady: Mask) -> Calibration:
    """`points` groups the rows by stroke, from the longest down. `steady` marks the rows read in succession."""
    strokes = np.array(points.labels, dtype=float)
    slope, intercept = _least_squares(strokes[points.of_row] / 100, flow)
    max_flow = float(points.mean(flow)[0]) if strokes[0] == FULL_STROKE else np.nan
    percent = 100 / max_flow if max_flow > 0 else np.nan

    def half_range(values: Array) -> Array:
        return np.where(points.count(values) > 1, (points.highest(values) - points.lowest(values)) / 2, np.nan)

    line = slope * strokes / 100 + intercept
    above, below = points.highest(flow) - line, points.lowest(flow) - line
    accuracies = {
        STABILITY: percent * half_range(np.where(steady, flow, np.nan)),  # formula 7
        REPEATABILITY: percent * half_range(flow),  # formula 9
        LINEARITY: percent * np.where(not_above(np.abs(below), np.abs(above)), above, below),  # formula 10
    }
    return Calibration(strokes, max_flow, slope, intercept, accuracies)


def _least_squares(x: Array, y: Array) -> tuple[float, float]:
    """Formulas 5 and 6, over every single reading."""
    known = np.isfinite(y)
    x, y = x[known], y[known]
    if len(np.unique(x)) < 2:
        return np.nan, np.nan
    slope = float((x - x.mean()) @ (y - y.mean()) / np.sum((x - x.mean()) ** 2))
    return slope, float(y.mean() - slope * x.mean())


def calibration_chart(calibration: Calibration, stroke: Array, flow: Array, rated_from: float | None) -> Chart:
    """Figure 2: the line through the single readings, over the three accuracies and the adjustable range."""
    strokes = calibration.strokes
    ends = np.array([strokes.min(), strokes.max()])
    flows = [
        Trace(Message("gbt7782.calibration_line"), "line", "fit", ends, calibration.flow_at(ends)),
        charts.measured(stroke, flow, name=Message("gbt7782.single_readings"), shape="points", series=2),
    ]
    limit = ACCURACY_LIMIT
    errors = [
        Trace(
            message("gbt7782.accuracy_limit", limit=Measure(limit, "%")),
            "line",
            "limit",
            [0, FULL_STROKE, np.nan, 0, FULL_STROKE],
            [limit, limit, np.nan, -limit, -limit],
        ),
        *(
            charts.measured(strokes, values, name=field.words, series=_SERIES[field])
            for field, values in calibration.accuracies.items()
        ),
    ]
    if (start := calibration.turndown_from) is not None:
        name = message("gbt7782.range_named", span=span_from(start))
        across = [start, FULL_STROKE, FULL_STROKE, start]
        errors.append(Trace(name, "area", "band", across, [-limit, -limit, limit, limit]))
        flows.append(_dimension_line(name, start, calibration.max_flow))
    if rated_from is not None:
        errors.append(Trace(Message("gbt7782.rated_range_start"), "line", "nominal", [rated_from] * 2, [-limit, limit]))
    panels = [Panel(Axis(CALIBRATED_FLOW, from_zero=True), flows), Panel(Axis(METERING_ACCURACY), errors)]
    return Chart("calibration", Message("gbt7782.calibration_chart"), Axis(c.STROKE, from_zero=True), panels)


def span_from(start: float) -> Message:
    return message("check.within", low=c.STROKE.measure(start), high=c.STROKE.measure(FULL_STROKE))


def _dimension_line(name: Message, start: float, max_flow: float) -> Trace:
    """Uprights at both ends of the range, joined above the curve by a line that carries its span."""
    top, middle = 1.12 * max_flow, (start + FULL_STROKE) / 2
    x, y = [start, start, middle, FULL_STROKE, FULL_STROKE], [0, top, top, top, 0]
    return Trace(name, "line", "critical", x, y, labels=[None, None, span_from(start), None, None])
