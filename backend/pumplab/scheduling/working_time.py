"""The working week and the holidays, as they are stored."""

from collections import defaultdict

from sqlalchemy import select

from pumplab.accounts.service import laboratory
from pumplab.platform.work import Work
from pumplab.scheduling.hours import DAY, Hours
from pumplab.scheduling.models import Holiday, WorkingWeek


def working_hours(work: Work) -> Hours:
    week = defaultdict(list)
    for period in work.get(WorkingWeek, 1).periods:
        week[period["weekday"]].append((period["opens"], period["closes"]))
    special = {
        one.first_day + DAY * passed: one.works_as
        for one in work.db.scalars(select(Holiday))
        for passed in range((one.last_day - one.first_day).days + 1)
    }
    return Hours(laboratory(work).zone, week, special)
