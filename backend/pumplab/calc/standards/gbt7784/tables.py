"""The record form of annex A, and the tables of uncertainty."""

from collections.abc import Sequence

import numpy as np

from pumplab.calc import columns as c
from pumplab.calc import results as r
from pumplab.calc import settings as s
from pumplab.calc.base import Base
from pumplab.calc.fields import Field, Setting
from pumplab.calc.messages import Message, Value, message
from pumplab.calc.outcome import Outcome
from pumplab.calc.points import mean_of
from pumplab.calc.record.model import Record
from pumplab.calc.standards.gbt7784.measurement import (
    DISCHARGE,
    PRESSURE,
    RATED_OUTPUT,
    SUCTION,
    VOLUMETRIC,
    scattering,
)
from pumplab.calc.uncertainty import total

PARTICULAR = Field("particular", kind="text", label="gbt7784.table.particular")
VALUE = Field("value", kind="text", label="gbt7784.table.value")

FORM_A_SETTINGS = (
    Setting("pump.service_liquid", kind="text", label="gbt7784.service_liquid"),
    Setting("pump.cylinder_bore", "length", unit="mm", positive=True, label="gbt7784.cylinder_bore"),
    Setting("pump.drive_kind", kind="text", label="gbt7784.drive_kind"),
    Setting("options.ambient_temperature", "temperature", minimum=c.ABSOLUTE_ZERO, label="gbt7784.ambient"),
)
_BASIC = (s.RATED_FLOW, s.RATED_OUTLET_PRESSURE, s.RATED_SPEED, *s.GEOMETRY, s.DRIVE_RATIO, s.LIQUID_NAME, s.GRADE)
_AS_MEASURED = (c.FLOW, r.THEORETICAL_FLOW, SUCTION, DISCHARGE, PRESSURE, c.MOTOR_SPEED, c.SPEED, c.TORQUE)
_CONVERTED = (PRESSURE, r.FLOW_AT_RATED_SPEED, r.POWER_AT_RATED_SPEED, RATED_OUTPUT, r.EFFICIENCY, VOLUMETRIC)


def particulars(record: Record, settings: Sequence[Setting]) -> list[tuple[Message, Value]]:
    """Those of these settings that the record gives."""
    rows: list[tuple[Message, Value]] = []
    for setting in settings:
        value = record.sections.settings.get(setting.path)
        if isinstance(value, str):
            rows.append((setting.words, setting.choice(value) if setting.choices else value))
        elif value is not None:
            rows.append((setting.words, setting.measure(value)))
    return rows


def show_particulars(out: Outcome, table_id: str, title: str, rows: Sequence[tuple[Message, Value]]) -> None:
    out.table(table_id, title, {PARTICULAR: [name for name, _ in rows], VALUE: [value for _, value in rows]})


def show_record_form(base: Base, out: Outcome) -> None:
    """Table A.1: the converted values, the measured ones, and its head and foot."""
    out.point_table("points", "gbt7784.table.converted", (*_CONVERTED, r.UNIT_EFFICIENCY))
    out.point_table("measured", "gbt7784.table.measured", (*_AS_MEASURED, c.DRIVER_POWER, c.INPUT_POWER))
    rows = particulars(base.record, (*_BASIC, *FORM_A_SETTINGS))
    for field, value in ((r.DENSITY, mean_of(base.density)), (c.TEMPERATURE, mean_of(base.readings[c.TEMPERATURE]))):
        if value is not None:
            rows.append((field.words, field.measure(round(value, 1))))
    for column in (c.OIL_TEMPERATURE, c.BEARING_TEMPERATURE, c.LEAKAGE):
        if base.readings.has(column):
            highest = column.measure(np.nanmax(base.readings[column]))
            rows.append((message("gbt7784.highest", quantity=column.words), highest))
    show_particulars(out, "basic_data", "gbt7784.table.basic", rows)


def show_uncertainty(base: Base, out: Outcome) -> None:
    """Each result's total at each point, and at the decisive point s beside t·s/√n."""
    assert out.points is not None
    totals = {
        Field(name, "percent", label=out.fields[name].label, digits="uncertainty"): estimate.percent
        for name, estimate in out.estimates.items()
    }
    if any((percent > 0).any() for percent in totals.values()):
        out.table("uncertainty", "gbt7784.table.uncertainty", {c.POINT: out.points.labels, **totals})
    if (at := out.decisive) is None:
        return
    repeated = [each for each in scattering(base) if base.points.count(each.rows)[at] > 1]
    sizes = {
        "deviation": [base.points.deviation(each.rows) for each in repeated],
        "random": [total(each.random(), each.mean) for each in repeated],
        "systematic": [total(each.systematic(), each.mean) for each in repeated],
    }
    columns: dict[Field, Sequence[Value]] = {
        PARTICULAR: [each.field.words for each in repeated],
        Field("count", kind="integer", label="gbt7784.table.count"): [
            int(base.points.count(each.rows)[at]) for each in repeated
        ],
        Field("mean", kind="text", label="gbt7784.table.mean"): [
            each.field.measure(each.mean[at]) for each in repeated
        ],
    }
    for name, arrays in sizes.items():
        columns[Field(name, kind="text", label=f"gbt7784.table.{name}")] = [
            each.field.difference(float(f"{size[at]:.2g}")) for each, size in zip(repeated, arrays, strict=True)
        ]
    if repeated:
        out.table("scatter", message("gbt7784.table.scatter", point=out.points.labels[at]), columns)
