"""A column of dates and times, as ISO 8601 with an offset."""

from datetime import UTC, datetime, time, tzinfo
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from pumplab.calc.messages import message
from pumplab.files.dates import Moment, from_serial, in_zone, parse_clock, parse_moment, proven_order
from pumplab.files.findings import Finding, column_name
from pumplab.files.grid import Cell, quoted
from pumplab.files.numbers import parse_number
from pumplab.files.quantities import Reading


def read_moments(reading: Reading, index: int, cells: dict[int, Cell], clock_index: int | None) -> dict[int, str]:
    """`clock_index` is the column with the time of day, if the file keeps that apart from the date."""
    table, findings = reading.table, reading.findings
    moments = {row: parse_moment(cell) or _serial(cell) for row, cell in cells.items()}
    order = reading.choices.date_order or proven_order(moments.values())
    zone, previous, values, zoneless = _zone(reading), None, {}, False
    for row, moment in moments.items():
        line, text = reading.lines[row], quoted(cells[row])
        day = moment.day(order) if moment else None
        if moment is None or day is None:
            if moment and order is None:
                findings.about_cell(table, line, index, message("file.ambiguous_date", text=text), "date_order")
                break
            findings.about_cell(table, line, index, message("file.not_a_date", text=text))
            continue
        clock = moment.clock or time()
        if clock_index is not None:
            if (apart := parse_clock(line.at(clock_index))) is None:
                findings.about_cell(
                    table, line, clock_index, message("file.not_a_time", text=quoted(line.at(clock_index)))
                )
                continue
            clock = apart
        instant: datetime | None = datetime.combine(day, clock)
        if clock.tzinfo is None:
            instant, zoneless = in_zone(datetime.combine(day, clock), zone, previous), True
        if instant is None:
            findings.about_cell(table, line, index, message("file.skipped_hour", text=text, zone=str(zone)))
            continue
        values[row], previous = instant.isoformat(), instant
    if zoneless:
        findings.note("time_zone", column=column_name(table, index), zone=str(zone))
    return values


def _serial(cell: Cell) -> Moment | None:
    number = parse_number(cell)
    value = number.value(None) if number else None
    return None if value is None else from_serial(value)


def _zone(reading: Reading) -> tzinfo:
    name = reading.choices.time_zone
    try:
        return ZoneInfo(name) if name else UTC
    except (ZoneInfoNotFoundError, ValueError, OSError):
        reading.findings.add(Finding(message("file.unknown_zone", zone=quoted(name or ""))))
        return UTC
