"""The trace of samples that someone relabelled or retimed at the bench, with `pumplab agent retry`."""

from collections.abc import Sequence
from datetime import datetime

from sqlalchemy import exists, select

from pumplab.agent import wire
from pumplab.benches.models import Bench
from pumplab.calc.messages import message
from pumplab.notices.service import notify, users_with
from pumplab.platform.work import Role, Work
from pumplab.telemetry.models import Amendment
from pumplab.telemetry.tokens import Sender

MOST_LISTED = 10


def keep(work: Work, sender: Sender, told: Sequence[wire.Amendment]) -> None:
    """An agent tells of each until it has had a reply, so a repeat is dropped."""
    work.act("sample_amendment.report")
    work.take_turn(f"amendments.{sender.bench_id}")
    own = select(Amendment.report_key).where(Amendment.bench_id == sender.bench_id)
    known = set(work.db.scalars(own.where(Amendment.report_key.in_([one.key for one in told]))))
    new = {one.key: one for one in told if one.key not in known}
    work.db.add_all(
        Amendment(
            bench_id=sender.bench_id,
            report_key=key,
            since=wire.instant(one.first_time),
            until=wire.instant(one.last_time),
            batch_count=one.batches,
            amendment=one.change,
        )
        for key, one in new.items()
    )
    if new:
        words = message("telemetry.notice.amended", bench=work.get(Bench, sender.bench_id).name)
        notify(work, users_with(work, Role.ENGINEER), words, f"/benches/{sender.bench_id}/live")


def latest(work: Work, bench_id: int) -> Sequence[Amendment]:
    own = select(Amendment).where(Amendment.bench_id == bench_id)
    return work.db.scalars(own.order_by(Amendment.id.desc()).limit(MOST_LISTED)).all()


def any_within(work: Work, bench_id: int, since: datetime, until: datetime) -> bool:
    found = exists().where(Amendment.bench_id == bench_id, Amendment.since <= until, Amendment.until > since)
    return bool(work.db.scalar(select(found)))
