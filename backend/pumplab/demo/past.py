"""Dates the demonstration's work in the weeks before it was made. The audit trail keeps the true times."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, date, datetime, time, timedelta
from itertools import count

from sqlalchemy import event
from sqlalchemy.orm import Session

from pumplab.accounts.service import laboratory
from pumplab.customers.models import Order
from pumplab.platform.work import Work
from pumplab.testing.models import Step, Test


def weekday_before(today: date, days_ago: int) -> date:
    """So many days ago, or the Friday before if that was a weekend."""
    day = today - timedelta(days=days_ago)
    return day - timedelta(days=max(0, day.weekday() - 4))


@contextmanager
def as_of(work: Work, day: date, not_before: datetime | None = None) -> Iterator[None]:
    """Orders, tests and steps that are made inside date from that day's afternoon, if it is over."""
    afternoon = datetime.combine(day, time(15), laboratory(work).zone)
    start, minutes = max(afternoon, not_before or afternoon), count(1, 12)

    def backdate(db: Session, *_: object) -> None:
        for item in db.new:
            if isinstance(item, Order | Test | Step):
                item.created_at = min(start + timedelta(minutes=next(minutes)), datetime.now(UTC))

    event.listen(work.db, "before_flush", backdate)
    try:
        yield
    finally:
        event.remove(work.db, "before_flush", backdate)
