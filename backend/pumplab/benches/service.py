from collections.abc import Iterable, Mapping

from sqlalchemy import select

from pumplab.benches.models import Bench
from pumplab.benches.schemas import BenchEdit, BenchIn
from pumplab.calc.catalogue import procedures
from pumplab.calc.evaluate import check_sections
from pumplab.calc.fields import Column
from pumplab.calc.messages import Message
from pumplab.calibration.models import Instrument
from pumplab.platform.errors import bad_field
from pumplab.platform.sections import filled
from pumplab.platform.work import Work


def create_bench(work: Work, form: BenchIn) -> Bench:
    work.act("bench.create")
    return work.apply(Bench(), _checked(work, form))


def update_bench(work: Work, bench_id: int, form: BenchEdit) -> Bench:
    work.act("bench.update")
    return work.apply(work.edit(Bench, bench_id, form.version), _checked(work, form))


def instruments_by_id(work: Work, ids: Iterable[int]) -> dict[int, Instrument]:
    return {one.id: one for one in work.db.scalars(select(Instrument).where(Instrument.id.in_(list(ids))))}


def measured_columns() -> dict[str, Column]:
    return {column.name: column for one in procedures().values() for column in one.columns if column.measured}


def check_channels(work: Work, channels: Mapping[str, int]) -> None:
    """Each channel must be a measured column, served by an instrument that measures its kind of quantity."""
    columns = measured_columns()
    instruments = instruments_by_id(work, channels.values())
    for name, instrument_id in channels.items():
        if name not in columns or instrument_id not in instruments:
            raise bad_field(f"channels.{name}", "input.unknown_item")
        if (instrument := instruments[instrument_id]).dimension != columns[name].dimension:
            channel = Message(columns[name].label)
            raise bad_field(f"channels.{name}", "register.wrong_instrument", tag=instrument.tag, channel=channel)


def _checked(work: Work, form: BenchIn) -> BenchIn:
    sections = {"rig": filled(form.rig), "liquid": filled(form.liquid)}
    check_sections(None, sections)
    check_channels(work, form.channels)
    return form.model_copy(update=sections)
