"""Which channels a row of samples holds."""

import hashlib
from collections.abc import Sequence

from sqlalchemy import select
from sqlalchemy.dialects.postgresql import insert

from pumplab.platform.work import Work
from pumplab.telemetry.models import Layout


def key_of(names: Sequence[str], units: Sequence[str]) -> bytes:
    return hashlib.sha256("\0".join([*names, *units]).encode()).digest()


def keep(work: Work, bench_id: int, names: Sequence[str], units: Sequence[str], *, imported: bool = False) -> int:
    key = key_of(names, units) + (b"imported" if imported else b"")
    find = select(Layout.id).where(Layout.bench_id == bench_id, Layout.key == key)
    if (found := work.db.scalar(find)) is not None:
        return found
    work.db.execute(
        insert(Layout)
        .values(bench_id=bench_id, key=key, names=names, units=units, imported=imported)
        .on_conflict_do_nothing()
    )
    return work.db.scalars(find).one()


def of_bench(work: Work, bench_id: int) -> list[Layout]:
    return list(work.db.scalars(select(Layout).where(Layout.bench_id == bench_id).order_by(Layout.id)))
