"""Taking a bench down, or entering an engineer's absence."""

from datetime import UTC, datetime

from sqlalchemy import select

from pumplab.accounts.models import User
from pumplab.benches.models import Bench
from pumplab.platform.errors import bad_field
from pumplab.platform.work import Role, Work
from pumplab.scheduling.models import Booking, Downtime
from pumplab.scheduling.planner import attendance
from pumplab.scheduling.schemas import DowntimeEdit, DowntimeIn, DowntimeSpan
from pumplab.scheduling.watch import flag_unsound
from pumplab.scheduling.working_time import TURN
from pumplab.testing.workflow import EDITABLE


def take_down(work: Work, form: DowntimeIn) -> Downtime:
    work.act("downtime.create", form.reason)
    work.take_turn(TURN)
    check_subject(work, form.bench_id, form.engineer_id)
    return _save(work, Downtime(), form)


def change_downtime(work: Work, downtime_id: int, form: DowntimeEdit) -> Downtime:
    work.act("downtime.update", form.reason)
    work.take_turn(TURN)
    return _save(work, work.edit(Downtime, downtime_id, form.version), form)


def remove_downtime(work: Work, downtime_id: int, version: int) -> None:
    work.act("downtime.remove")
    work.take_turn(TURN)
    work.db.delete(work.edit(Downtime, downtime_id, version))
    flag_unsound(work)


def displaced_by(work: Work, downtime: Downtime) -> list[Booking]:
    """The bookings in its way whose work is still to be done."""
    own = Booking.bench_id == downtime.bench_id if downtime.bench_id else Booking.engineer_id == downtime.engineer_id
    coming = select(Booking).where(own, Booking.ends_at > datetime.now(UTC)).order_by(Booking.starts_at)
    return [
        one
        for one in work.db.scalars(coming.where(Booking.overlaps(downtime.starts_at, downtime.ends_at)))
        if (one.test is None or one.test.state in EDITABLE)
        and (downtime.bench_id or attendance(one.starts_at, one.ends_at, one.unattended)[1] > downtime.starts_at)
    ]


def check_subject(work: Work, bench_id: int | None, engineer_id: int | None) -> None:
    if bench_id and not engineer_id:
        work.chosen(Bench, bench_id, "bench_id")
    elif engineer_id and not bench_id:
        if Role.ENGINEER not in (user := work.chosen(User, engineer_id, "engineer_id")).roles:
            raise bad_field("engineer_id", "testing.not_an_engineer", name=user.name)
    else:
        raise bad_field("bench_id", "scheduling.one_subject")


def _save(work: Work, downtime: Downtime, form: DowntimeSpan) -> Downtime:
    if form.ends_at and form.ends_at <= form.starts_at:
        raise bad_field("ends_at", "scheduling.ends_before_start")
    work.apply(downtime, form)
    flag_unsound(work)
    return downtime
