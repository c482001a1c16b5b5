"""The counts on the start page."""

from typing import Any

from sqlalchemy import Select, func, select

from pumplab.accounts.service import laboratory
from pumplab.calibration.due import needs_calibration
from pumplab.calibration.models import Instrument, Nonconformity
from pumplab.customers.models import Order
from pumplab.overview.schemas import SlotQuery, Today
from pumplab.overview.selections import bookings
from pumplab.planning.standing import WAITING
from pumplab.platform.work import Work
from pumplab.reports.service import waiting_pumps
from pumplab.scheduling.working_time import working_hours
from pumplab.testing.models import State, Test
from pumplab.testing.queues import queues


def today(work: Work) -> Today:
    day, hours = laboratory(work).today(), working_hours(work)
    lists: dict[str, Select[Any]] = {
        **{name: select(Test.id).where(condition) for name, condition in queues(work).items()},
        "overdue_orders": select(Order.id).where(WAITING, Order.due_on < day),
        "submitted": select(Test.id).where(Test.state == State.SUBMITTED),
        "to_sign": waiting_pumps(),
        "calibrations": select(Instrument.id).where(needs_calibration(day)),
        "nonconformities": select(Nonconformity.id).where(Nonconformity.state == "open"),
        "bookings": bookings(hours, SlotQuery(since=day, until=day)),
        "my_bookings": bookings(hours, SlotQuery(since=day, until=day, engineer_id=work.actor.user_id)),
        "unsound_bookings": bookings(hours, SlotQuery(since=day, unsound=True)),
    }
    counts = [select(func.count()).select_from(rows.subquery()).label(name) for name, rows in lists.items()]
    return Today(day=day, **work.db.execute(select(*counts)).one()._asdict())
