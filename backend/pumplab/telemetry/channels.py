"""A bench's live channels: those with an instrument, named after procedure columns, and those that people declare."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cache
from math import isnan

from sqlalchemy import func, select

from pumplab.benches.models import Assignment, Bench
from pumplab.calc.catalogue import procedures
from pumplab.calc.fields import NUMERIC_KINDS, Column
from pumplab.calc.messages import Message, message
from pumplab.calc.units import DIMENSIONS, Numbers, convert, find_unit, parse_unit
from pumplab.platform.errors import ConflictError, NotFoundError, bad_field
from pumplab.platform.languages import Language, say, unit_label
from pumplab.platform.sections import reported_at
from pumplab.platform.work import Work
from pumplab.telemetry import layouts
from pumplab.telemetry.models import Layout, LiveChannel, Newest
from pumplab.telemetry.schemas import ChannelEdit, ChannelIn

MOST_DECLARED = 128


@dataclass(frozen=True)
class Sample:
    time: int
    value: float | None
    """`None` if it is bad."""
    unit: str
    arrival: float
    """When the server got it, in seconds since 1970."""
    imported: bool = False
    """From a logger's file, so it says nothing of the present."""


@dataclass(frozen=True)
class Channel:
    name: str
    unit: str
    """The declared one, or else that of the newest sample."""
    dimension: str | None
    column: Column | None
    settings: LiveChannel | None
    has_instrument: bool
    newest: Sample | None
    """In the unit in which it was sent."""

    @property
    def shown(self) -> bool:
        return self.settings.shown_live if self.settings else self.has_instrument

    @property
    def limits(self) -> tuple[float | None, float | None]:
        return (self.settings.alarm_low, self.settings.alarm_high) if self.settings else (None, None)

    @property
    def value(self) -> float | None:
        """The newest, in the channel's unit."""
        sample = self.newest
        return None if sample is None or sample.value is None else self.converted(sample.value, sample.unit)

    @property
    def words(self) -> Message | str:
        if self.settings and self.settings.caption:
            return self.settings.caption
        return self.column.words if self.column else self.name

    def label(self, language: Language) -> str:
        return say(self.words, language) if isinstance(self.words, Message) else self.words

    def unit_label(self, language: Language) -> str:
        """A free unit stays as it was written."""
        return unit_label(self.unit, language) if self.dimension else self.unit

    def fits(self, unit: str) -> bool:
        return find_unit(unit, self.dimension) is not None if self.dimension else unit == self.unit

    def converted(self, values: Numbers, unit: str) -> Numbers:
        return convert(values, unit, self.unit, self.dimension) if self.dimension else values

    def beyond_limits(self, value: float) -> bool:
        low, high = self.limits
        return (low is not None and value < low) or (high is not None and value > high)


@cache
def numeric_columns() -> dict[str, Column]:
    found: dict[str, Column] = {}
    for procedure in procedures().values():
        for column in procedure.columns:
            # Where procedures word a column differently, the plain term is the one for a bench.
            if column.kind in NUMERIC_KINDS and (column.name not in found or column.label == f"term.{column.name}"):
                found[column.name] = column
    return found


def channels_of(work: Work, bench_id: int) -> dict[str, Channel]:
    """A channel whose instrument was taken off is still here, unshown: it has a history, and may have a backlog."""
    return channels_by_bench(work, [bench_id])[bench_id]


def channels_by_bench(work: Work, bench_ids: Collection[int]) -> dict[int, dict[str, Channel]]:
    served: dict[int, dict[str, bool]] = defaultdict(dict)
    assigned = select(Assignment.bench_id, Assignment.channel, func.bool_or(Assignment.until.is_(None)))
    assigned = assigned.where(Assignment.bench_id.in_(bench_ids)).group_by(Assignment.bench_id, Assignment.channel)
    for bench_id, name, present in work.db.execute(assigned):
        served[bench_id][name] = present
    declared: dict[int, dict[str, LiveChannel]] = defaultdict(dict)
    for row in work.db.scalars(select(LiveChannel).where(LiveChannel.bench_id.in_(bench_ids)).order_by(LiveChannel.id)):
        declared[row.bench_id][row.name] = row
    newest = _newest(work, bench_ids)
    found = {}
    for one in bench_ids:
        names = [name for name in numeric_columns() if name in served[one] or name in declared[one]]
        found[one] = {
            name: _channel(name, declared[one].get(name), served[one].get(name, False), newest.get((one, name)))
            for name in dict.fromkeys([*names, *declared[one]])
        }
    return found


def _newest(work: Work, bench_ids: Collection[int]) -> dict[tuple[int, str], Sample]:
    query = select(
        Layout.bench_id, Layout.names, Layout.units, Newest.times, Newest.readings, Newest.received_at, Layout.imported
    )
    query = query.join(Newest).where(Layout.bench_id.in_(bench_ids))
    found: dict[tuple[int, str], Sample] = {}
    for bench_id, *columns, received_at, imported in work.db.execute(query):
        for name, unit, time, value in zip(*columns, strict=True):
            if time > (found[bench_id, name].time if (bench_id, name) in found else 0):
                good = None if isnan(value) else value
                found[bench_id, name] = Sample(time, good, unit, received_at.timestamp(), imported)
    return found


def _channel(name: str, settings: LiveChannel | None, has_instrument: bool, newest: Sample | None) -> Channel:
    column = numeric_columns().get(name)
    unit = settings.unit if settings else newest.unit if newest else column.unit if column else ""
    dimension = column.dimension if column else _dimension_of(unit)
    unit = parse_unit(unit, dimension).symbol if dimension else unit
    return Channel(name, unit, dimension, column, settings, has_instrument, newest)


def _dimension_of(unit: str) -> str | None:
    """Only a unit's own symbol counts, so that a free unit cannot be taken for another's spelling."""
    if unit == "g":  # On a bench, more often an acceleration than a gram.
        return None
    return next((name for name, dimension in DIMENSIONS.items() if unit in dimension.units), None)


def problem_with(channels: Mapping[str, Channel], name: str, unit: str) -> Message | None:
    """Why samples under this name and unit are refused."""
    if (channel := channels.get(name)) is None:
        return message("telemetry.unknown_channel", name=name, known=list(channels) or None)
    if not channel.fits(unit):
        known = list(DIMENSIONS[channel.dimension].units) if channel.dimension else [f'"{channel.unit}"']
        return message("telemetry.wrong_unit", name=name, unit=unit, known=known)
    return None


def declare_channel(work: Work, bench_id: int, form: ChannelIn) -> LiveChannel:
    work.act("live_channel.declare")
    work.get(Bench, bench_id, lock=True)
    names = work.db.scalars(select(LiveChannel.name).where(LiveChannel.bench_id == bench_id)).all()
    if form.name in names:
        raise bad_field("name", "input.taken")
    if len(names) >= MOST_DECLARED:
        raise ConflictError(message("telemetry.too_many_channels", limit=MOST_DECLARED))
    return _fill(work, LiveChannel(bench_id=bench_id, name=form.name), form)


def update_channel(work: Work, channel_id: int, form: ChannelEdit) -> LiveChannel:
    work.act("live_channel.update")
    row = work.edit(LiveChannel, channel_id, form.version)
    if form.name != row.name and _units_sent(work, row):
        raise bad_field("name", "telemetry.name_in_use")
    row.name = form.name
    return _fill(work, row, form)


def remove_channel(work: Work, channel_id: int, version: int) -> None:
    work.act("live_channel.remove")
    row = work.edit(LiveChannel, channel_id, version)
    if _units_sent(work, row):
        raise ConflictError("telemetry.has_samples")
    work.db.delete(row)


def _fill(work: Work, row: LiveChannel, form: ChannelIn) -> LiveChannel:
    if form.alarm_low is not None and form.alarm_high is not None and form.alarm_low >= form.alarm_high:
        raise bad_field("alarm_high", "telemetry.limits_reversed")
    unit = form.unit
    if (column := numeric_columns().get(form.name)) and column.dimension:
        with reported_at("unit"):
            unit = parse_unit(unit, column.dimension).symbol
    row.unit, row.caption, row.shown_live = unit, form.caption, form.shown_live
    row.alarm_low, row.alarm_high = form.alarm_low, form.alarm_high
    channel = _channel(row.name, row, False, None)
    if unfit := [sent for sent in _units_sent(work, row) if not channel.fits(sent)]:
        raise bad_field("unit", "telemetry.unit_in_use", unit=unfit[0])
    return work.save(row)


def _units_sent(work: Work, row: LiveChannel) -> list[str]:
    """Under the bench's lock, which ingest also takes before it admits new channels."""
    with work.db.no_autoflush:
        work.take_turn(f"channels.{row.bench_id}")
        return units_sent(layouts.of_bench(work, row.bench_id), row.name)


def units_sent(of_bench: list[Layout], name: str) -> list[str]:
    return list(dict.fromkeys(one.units[one.names.index(name)] for one in of_bench if name in one.names))


def chosen(channels: Mapping[str, Channel], names: Collection[str]) -> list[Channel]:
    """Those that a query names, or all."""
    if set(names) - set(channels):
        raise NotFoundError("telemetry.no_such_channel")
    return [channels[name] for name in dict.fromkeys(names or channels)]
