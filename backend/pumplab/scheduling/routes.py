from datetime import UTC, date, datetime
from typing import Annotated

from fastapi import APIRouter, Query, Response
from sqlalchemy import func, select

from pumplab.accounts.policy import Manager, ManagerOrEngineer, Public, Staff
from pumplab.customers.models import Order
from pumplab.platform.paging import ListQuery, Page, page
from pumplab.platform.work import Work
from pumplab.pumps.models import Pump
from pumplab.scheduling import downtime, feeds, plans, proposal, service, views, working_time
from pumplab.scheduling import schemas as s
from pumplab.scheduling.demands import needs_booking
from pumplab.scheduling.models import Booking, Downtime, Holiday, WorkingWeek
from pumplab.scheduling.watch import flag_unsound
from pumplab.testing.models import Test

router = APIRouter(tags=["scheduling"])


def _view(work: Work, booking: Booking) -> s.BookingOut:
    return views.describe_bookings(work, [booking])[0]


@router.get("/bookings")
def list_bookings(work: Staff, asked: Annotated[s.BookingQuery, Query()]) -> Page[s.BookingOut]:
    query = select(Booking).outerjoin(Booking.test).outerjoin(Test.pump)
    if asked.since:
        query = query.where(Booking.ends_at > asked.since)
    if asked.until:
        query = query.where(Booking.starts_at < asked.until)
    found = page(
        work,
        query,
        asked,
        lambda booking: booking,
        sort=asked.sort,
        sorts={"starts_at": Booking.starts_at},
        search=[Test.number, Pump.serial, Booking.notes],
        filters=[
            (Booking.bench_id, asked.bench_id),
            (Booking.engineer_id, asked.engineer_id),
            (Booking.test_id, asked.test_id),
            (Pump.order_id, asked.order_id),
            (Booking.unsound, asked.unsound),
        ],
    )
    return Page(items=views.describe_bookings(work, found.items), next=found.next)


@router.post("/bookings", status_code=201)
def create_booking(work: Manager, form: s.BookingIn) -> s.BookingOut:
    """A refusal (409) names all that stands in the way. The test follows its booking to its bench and engineer."""
    booking = service.book(work, form)
    flag_unsound(work, booking.test)
    return _view(work, booking)


@router.post("/bookings/trial")
def try_booking(work: Manager, form: s.BookingTrial) -> s.TrialOut:
    """When a booking would end and what would stand against it. Stores nothing."""
    slot, findings = service.try_out(work, form)
    described = views.describe_findings(findings, work.language)
    return s.TrialOut(ends_at=slot.ends_at, unattended=slot.unattended, findings=described)


@router.get("/bookings/{id}")
def get_booking(work: Staff, id: int) -> s.BookingOut:
    return _view(work, work.get(Booking, id))


@router.put("/bookings/{id}")
def update_booking(work: Manager, id: int, form: s.BookingEdit) -> s.BookingOut:
    booking = service.change(work, id, form)
    flag_unsound(work, booking.test)
    return _view(work, booking)


@router.delete("/bookings/{id}", status_code=204)
def cancel_booking(work: Manager, id: int, version: int) -> None:
    flag_unsound(work, service.cancel(work, id, version))


@router.get("/calendar")
def get_calendar(work: Staff, asked: Annotated[s.CalendarQuery, Query()]) -> s.CalendarOut:
    """Some days of the laboratory's calendar, with their working hours, bookings and downtimes."""
    return views.describe_calendar(work, asked)


@router.get("/calendar/unbooked")
def list_unbooked(work: Staff, asked: Annotated[s.UnbookedQuery, Query()]) -> Page[s.UnbookedOut]:
    """Tests that need a slot, the earliest due first."""
    found = page(
        work,
        select(Test).join(Test.pump).join(Pump.order).where(needs_booking(datetime.now(UTC))),
        asked,
        lambda test: test,
        sort="due",
        sorts={"due": func.coalesce(Order.due_on, date.max)},
        search=[Test.number, Pump.serial, Order.number, Order.reference],
        filters=[(Pump.order_id, asked.order_id), (Test.id, asked.test_id)],
    )
    return Page(items=views.describe_unbooked(work, found.items), next=found.next)


@router.post("/orders/{id}/schedule/proposal")
def propose_schedule(work: Manager, id: int, form: s.PlanRequest) -> s.PlanOut:
    """The earliest feasible slots for an order's tests. Stores nothing."""
    return proposal.propose(work, id, form)


@router.post("/orders/{id}/schedule")
def accept_schedule(work: Manager, id: int, form: s.PlanIn) -> list[s.BookingOut]:
    """Books all the slots, or none."""
    return views.describe_bookings(work, plans.accept(work, id, form))


def _effect(work: Work, down: Downtime) -> s.DowntimeEffect:
    view = s.DowntimeEffect.model_validate(down)
    view.displaced = views.describe_bookings(work, downtime.displaced_by(work, down))
    return view


@router.get("/downtimes")
def list_downtimes(work: Staff, asked: Annotated[s.DowntimeQuery, Query()]) -> Page[s.DowntimeOut]:
    return page(
        work,
        select(Downtime),
        asked,
        s.DowntimeOut.model_validate,
        sort="-starts_at",
        sorts={"starts_at": Downtime.starts_at},
        search=[Downtime.reason],
        filters=[(Downtime.bench_id, asked.bench_id), (Downtime.engineer_id, asked.engineer_id)],
    )


@router.post("/downtimes", status_code=201)
def create_downtime(work: ManagerOrEngineer, form: s.DowntimeIn) -> s.DowntimeEffect:
    return _effect(work, downtime.take_down(work, form))


@router.get("/downtimes/{id}")
def get_downtime(work: Staff, id: int) -> s.DowntimeEffect:
    return _effect(work, work.get(Downtime, id))


@router.put("/downtimes/{id}")
def update_downtime(work: ManagerOrEngineer, id: int, form: s.DowntimeEdit) -> s.DowntimeEffect:
    return _effect(work, downtime.change_downtime(work, id, form))


@router.delete("/downtimes/{id}", status_code=204)
def remove_downtime(work: ManagerOrEngineer, id: int, version: int) -> None:
    downtime.remove_downtime(work, id, version)


@router.get("/calendar/week")
def get_working_week(work: Staff) -> s.WeekOut:
    return s.WeekOut.model_validate(work.get(WorkingWeek, 1))


@router.put("/calendar/week")
def set_working_week(work: Manager, form: s.WeekEdit) -> s.WeekOut:
    week = working_time.set_week(work, form)
    flag_unsound(work)
    return s.WeekOut.model_validate(week)


@router.get("/calendar/holidays")
def list_holidays(work: Staff, asked: Annotated[ListQuery, Query()]) -> Page[s.HolidayOut]:
    view, sorts = s.HolidayOut.model_validate, {"day": Holiday.first_day}
    return page(work, select(Holiday), asked, view, sort="-day", sorts=sorts, search=[Holiday.name])


@router.post("/calendar/holidays", status_code=201)
def add_holiday(work: Manager, form: s.HolidayIn) -> s.HolidayOut:
    holiday = working_time.add_holiday(work, form)
    flag_unsound(work)
    return s.HolidayOut.model_validate(holiday)


@router.delete("/calendar/holidays/{id}", status_code=204)
def remove_holiday(work: Manager, id: int) -> None:
    working_time.remove_holiday(work, id)
    flag_unsound(work)


@router.get("/calendar/feeds")
def list_feeds(work: ManagerOrEngineer) -> list[s.FeedOut]:
    return [s.FeedOut.model_validate(one) for one in feeds.feeds_of(work)]


@router.post("/calendar/feeds", status_code=201)
def create_feed(work: ManagerOrEngineer, form: s.FeedIn) -> s.NewFeed:
    feed, token = feeds.create_feed(work, form)
    return s.NewFeed.model_validate(feed).model_copy(update={"path": f"/api/v1/calendar/feeds/{token}.ics"})


@router.delete("/calendar/feeds/{id}", status_code=204)
def revoke_feed(work: ManagerOrEngineer, id: int) -> None:
    feeds.revoke_feed(work, id)


@router.get("/calendar/feeds/{token}.ics", response_class=Response)
def read_feed(work: Public, token: str) -> Response:
    """The secret in the address is all that it takes."""
    return Response(feeds.feed_content(work, token), media_type="text/calendar; charset=utf-8")
