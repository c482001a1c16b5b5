"""From what a driver read to a value in the channel's unit, or to the reason why there is none."""

import math

from pumplab.agent.config import Channel, Source
from pumplab.agent.drivers.base import Bad, Readings

# NAMUR NE 43: a transmitter signals a failure at or beyond these currents, in mA.
LOOP_LOW, LOOP_HIGH = 3.6, 21.0


def condition(channel: Channel, raw: object) -> float | Bad:
    if isinstance(raw, Bad):
        return raw
    if not isinstance(raw, int | float):
        return Bad(f"The reading {str(raw)[:40]!r} is not a number.")
    value = raw * channel.scale + channel.offset
    if channel.loop:
        # Rounded, since 3600 counts of 0.001 mA are 3.6 mA and not a hair more.
        if round(value, 9) <= LOOP_LOW:
            return Bad(f"The loop carries {value:.2f} mA: it is broken, or the transmitter has failed.")
        if round(value, 9) >= LOOP_HIGH:
            return Bad(f"The loop carries {value:.2f} mA: it is shorted, or the transmitter has failed.")
        value = channel.loop[0] + (value - 4) / 16 * (channel.loop[1] - channel.loop[0])
    if not math.isfinite(value):
        return Bad("The reading is NaN or infinite.")
    if channel.valid and not channel.valid[0] <= value <= channel.valid[1]:
        return Bad(f"{value:g} is outside the valid range, {channel.valid[0]:g} to {channel.valid[1]:g}.")
    return value


def condition_all(source: Source, readings: Readings) -> Readings:
    return {each.name: condition(each, readings[each.name]) for each in source.channels if each.name in readings}


def all_bad(source: Source, reason: str) -> Readings:
    return dict.fromkeys((channel.name for channel in source.channels), Bad(reason))


def explain(error: BaseException) -> str:
    return str(error) or type(error).__name__
