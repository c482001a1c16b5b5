"""The working week and the holidays, as they are stored."""

from collections import defaultdict
from itertools import pairwise

from sqlalchemy import select

from pumplab.accounts.service import laboratory
from pumplab.platform.errors import bad_field
from pumplab.platform.work import Work
from pumplab.scheduling.hours import DAY, Hours
from pumplab.scheduling.models import Holiday, WorkingWeek
from pumplab.scheduling.schemas import HolidayIn, WeekEdit

TURN = "calendar"
"""The turn that every change to the calendar takes. The triggers on bookings and downtimes take it too."""
LONGEST_HOLIDAY = 92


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


def set_week(work: Work, form: WeekEdit) -> WorkingWeek:
    work.act("working_week.update")
    work.take_turn(TURN)
    week = work.edit(WorkingWeek, 1, form.version)
    periods = sorted(enumerate(form.periods), key=lambda one: (one[1].weekday, one[1].opens))
    for index, period in periods:
        if period.closes <= period.opens:
            raise bad_field(f"periods.{index}.closes", "scheduling.ends_before_start")
    for (_, earlier), (index, later) in pairwise(periods):
        if earlier.weekday == later.weekday and later.opens < earlier.closes:
            raise bad_field(f"periods.{index}.opens", "scheduling.periods_overlap")
    week.periods = [period.model_dump() for _, period in periods]
    return work.save(week)


def add_holiday(work: Work, form: HolidayIn) -> Holiday:
    work.act("holiday.create")
    work.take_turn(TURN)
    if form.last_day < form.first_day:
        raise bad_field("last_day", "scheduling.ends_before_start")
    if (form.last_day - form.first_day).days >= LONGEST_HOLIDAY:
        raise bad_field("last_day", "scheduling.holiday_too_long", days=LONGEST_HOLIDAY)
    worked = {period["weekday"] for period in work.get(WorkingWeek, 1).periods}
    if form.works_as is not None and form.works_as not in worked:
        raise bad_field("works_as", "scheduling.not_a_working_day")
    meeting = select(Holiday).where(Holiday.first_day <= form.last_day, Holiday.last_day >= form.first_day)
    if other := work.db.scalar(meeting):
        raise bad_field("first_day", "scheduling.holidays_overlap", name=other.name)
    return work.apply(Holiday(), form)


def remove_holiday(work: Work, holiday_id: int) -> None:
    work.act("holiday.remove")
    work.take_turn(TURN)
    work.db.delete(work.get(Holiday, holiday_id))
    work.db.flush()
