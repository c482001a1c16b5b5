"""What a bench's instruments would read at a pump's rated point, by each way of measuring that the bench has."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product

from pumplab.calc import columns as c
from pumplab.calc import liquids
from pumplab.calc import settings as s
from pumplab.calc.fields import Column, Field, Setting
from pumplab.calc.record.model import Record

Way = tuple[Column, ...]
"""The channels that one way of measuring needs."""
RATINGS = (s.RATED_FLOW, s.RATED_OUTLET_PRESSURE, s.RATED_SPEED, s.RATED_POWER)
_USUAL_TIME = 60.0  # s
_STROKES_COUNTED = 100


@dataclass(frozen=True)
class Need:
    """A quantity that a test measures, and its ways, the usual one first."""

    quantity: Field
    ways: Sequence[Way]


FLOW = Need(c.FLOW, ((c.FLOW,), (c.VOLUME, c.TIME), (c.MASS, c.TIME)))
SPEED = Need(c.SPEED, ((c.SPEED,), (c.MOTOR_SPEED,), (c.TIME,)))
PRESSURE = Need(c.DIFFERENTIAL_PRESSURE, ((c.INLET_PRESSURE, c.OUTLET_PRESSURE), (c.INLET_VACUUM, c.OUTLET_PRESSURE)))
PRESSURE_OR_CELL = Need(c.DIFFERENTIAL_PRESSURE, (*PRESSURE.ways, (c.DIFFERENTIAL_PRESSURE,)))
POWER = Need(c.INPUT_POWER, ((c.TORQUE,), (c.INPUT_POWER,), (c.FORCE,), (c.DRIVER_POWER,), (c.WATTMETER_A,)))
TEMPERATURE = Need(c.TEMPERATURE, ((c.TEMPERATURE,),))

_OF_POWER = (s.RATED_POWER,)
# The settings that each channel's reading at the rated point follows from.
FOLLOWS: Mapping[str, Sequence[Setting]] = {
    **{column.name: (s.RATED_FLOW,) for column in (c.FLOW, c.VOLUME, c.MASS)},
    **{column.name: (s.RATED_SPEED,) for column in (c.SPEED, c.MOTOR_SPEED)},
    **{column.name: (s.RATED_OUTLET_PRESSURE,) for column in (c.OUTLET_PRESSURE, c.DIFFERENTIAL_PRESSURE)},
    c.INPUT_POWER.name: _OF_POWER,
    c.TORQUE.name: (*_OF_POWER, s.RATED_SPEED),
    c.FORCE.name: (*_OF_POWER, s.RATED_SPEED, s.LEVER_ARM),
    c.DRIVER_POWER.name: (*_OF_POWER, s.MOTOR_EFFICIENCY),
    c.WATTMETER_A.name: (*_OF_POWER, s.MOTOR_EFFICIENCY, s.WATTMETER_CONSTANT),
}


def choices_of(needs: Sequence[Need], record: Record) -> Iterator[list[Column]]:
    """Each set of channels that covers the needs. Where the bench has no way, the one that lacks least stands in."""
    present = record.sections.instruments
    options = []
    for need in needs:
        ways = [way for way in need.ways if way != (c.TIME,) or _counts_strokes(record)]
        whole = [way for way in ways if all(column.name in present for column in way)]
        options.append(whole or [max(ways, key=lambda way: sum(e.name in present for e in way if e is not c.TIME))])
    for chosen in product(*options):
        yield list(dict.fromkeys(column for way in chosen for column in way))


def _counts_strokes(record: Record) -> bool:
    return record.text(s.KIND) in (*s.RECIPROCATING_KINDS, "direct_acting", "metering")


def rated_row(record: Record, channels: Sequence[Column], temperature: float) -> dict[Column, float]:
    """In fixed units. The record must have every setting that these channels follow from."""
    flow, speed, inlet = record.need(s.RATED_FLOW), record.need(s.RATED_SPEED), record.number(s.RATED_INLET_PRESSURE)
    outlet, power = record.need(s.RATED_OUTLET_PRESSURE), record.need(s.RATED_POWER)
    motor_speed = speed * record.need(s.DRIVE_RATIO)
    torque = 30000 / math.pi * power / motor_speed
    per_second = {c.VOLUME: flow / 3600}
    per_second[c.MASS] = flow / 3600 * (record.number(s.DENSITY) or liquids.water_density(temperature))
    time = _measuring_time(record, {column: rate for column, rate in per_second.items() if column in channels})
    values = {
        c.FLOW: flow,
        **{column: rate * time for column, rate in per_second.items()},
        c.TIME: time,
        c.SPEED: speed,
        c.MOTOR_SPEED: motor_speed,
        c.INLET_PRESSURE: inlet or 0.0,
        c.INLET_VACUUM: 0.0 - (inlet or 0.0),
        c.OUTLET_PRESSURE: outlet,
        c.DIFFERENTIAL_PRESSURE: outlet - (inlet or 0.0),
        c.INPUT_POWER: power,
        c.TORQUE: torque,
        c.TEMPERATURE: temperature,
    }
    if c.FORCE in channels:
        values[c.FORCE] = torque / record.need(s.LEVER_ARM) + (record.number(s.TARE_FORCE) or 0.0)
    if c.DRIVER_POWER in channels or c.WATTMETER_A in channels:
        values[c.DRIVER_POWER] = 100 * power / record.need(s.MOTOR_EFFICIENCY)
    row = {column: values[column] for column in channels if column in values}
    if c.WATTMETER_A in channels:
        divisions = values[c.DRIVER_POWER] / record.need(s.WATTMETER_CONSTANT) / 3
        row |= dict.fromkeys((c.WATTMETER_A, c.WATTMETER_B, c.WATTMETER_C), divisions)
    if c.SPEED not in channels and c.MOTOR_SPEED not in channels:
        row[c.STROKES] = speed * time / 60
    return row


def _measuring_time(record: Record, per_second: Mapping[Column, float]) -> float:
    """Until the tank or the scale is full, or a hundred strokes are counted, as far as the timer reaches."""
    if per_second:
        spans = [(record.instrument(column).range, rate) for column, rate in per_second.items()]
        time = min((span[1] / rate for span, rate in spans if span and span[1] > 0), default=_USUAL_TIME)
    else:
        time = 60 * _STROKES_COUNTED / record.need(s.RATED_SPEED)
    timer = record.instrument(c.TIME).range
    return min(time, timer[1]) if timer and timer[1] > 0 else time
