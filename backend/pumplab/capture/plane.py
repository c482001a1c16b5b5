"""The operating point among the points taken, over the acceptance band."""

from contextlib import suppress

import numpy as np

from pumplab.calc import results as r
from pumplab.calc import settings as s
from pumplab.calc.fields import Array, Field
from pumplab.calc.messages import InputError
from pumplab.calc.outcome import Outcome
from pumplab.calc.record.model import Band, Record
from pumplab.calc.standards.gbt7784.rules import rated_differential
from pumplab.capture.plan import Plan
from pumplab.capture.schemas import BandOut, Gauge, PlaneOut, PlanePoint
from pumplab.platform.languages import unit_label
from pumplab.presentation.display import Display


def shown(display: Display, field: Field, value: float | None) -> float | None:
    return display.numbers([float(value)], field.to_json())[0] if value is not None and np.isfinite(value) else None


def gauge(display: Display, field: Field, value: float | None) -> Gauge:
    unit = unit_label(display.unit_of(field.to_json()), display.language)
    return Gauge(label=display.label(field.label), unit=unit, now=shown(display, field, value))


def plane_of(plan: Plan, now: Record | None, display: Display) -> PlaneOut | None:
    """Of the first band, or else of the procedure's main result. `now` has the present readings as its one row."""
    record = plan.record
    bands = list(record.sections.bands) or _rated_flow(record)
    if not (planes := [(band.y, band.x) for band in bands] + list(record.procedure.bands.items())):
        return None
    out = Outcome(now or record)
    if now:
        with suppress(InputError), np.errstate(all="ignore"):
            record.procedure.evaluate(now, out)
    y, x = planes[0] if bands else next((pair for pair in planes if pair[0].name in out.values), planes[0])

    def line(field: Field, values: Array) -> list[float]:
        return [shown(display, field, value) or 0.0 for value in values]

    marks = [
        (shown(display, x, point.get(x.name)), shown(display, y, point.get(y.name)), point.get("zones", {}).get(y.name))
        for point in (plan.result or {}).get("points", [])
    ]
    return PlaneOut(
        x=gauge(display, x, out[x][0] if x.name in out.values else None),
        y=gauge(display, y, out[y][0] if y.name in out.values else None),
        bands=[
            BandOut(
                xs=line(x, band.xs),
                nominal=line(y, band.ys),
                low=None if band.low is None else line(y, band.low),
                high=None if band.high is None else line(y, band.high),
            )
            for band in bands
            if band.y.name == y.name
        ],
        taken=[
            PlanePoint(x=along, y=up, zone=zone) for along, up, zone in marks if along is not None and up is not None
        ],
    )


def _rated_flow(record: Record) -> list[Band]:
    """GB/T 7784 4.6.10 as a guarantee point: at least the rated flow, at the rated differential pressure."""
    along = next((x for y, x in record.procedure.bands.items() if y is r.FLOW_AT_RATED_SPEED), None)
    if record.procedure.id.startswith("gbt") and along and (flow := record.number(s.RATED_FLOW)):
        with suppress(InputError):
            return [
                Band(r.FLOW_AT_RATED_SPEED, along, np.array([rated_differential(record)]), np.array([flow]), 0, None)
            ]
    return []
