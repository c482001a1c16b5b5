from datetime import date
from typing import Annotated

from fastapi import APIRouter, Query
from sqlalchemy import select

from pumplab.accounts.policy import SignedIn, Staff
from pumplab.benches.models import Bench
from pumplab.overview import selections
from pumplab.overview.performance import HOUR, Period, performance, turnaround
from pumplab.overview.production import production
from pumplab.overview.schemas import (
    Approval,
    ApprovalQuery,
    HitGroup,
    Performance,
    Production,
    ProductionQuery,
    SearchQuery,
    Slot,
    SlotQuery,
    Today,
)
from pumplab.overview.search import search
from pumplab.overview.today import today
from pumplab.platform.paging import Page, page
from pumplab.pumps.models import Pump, PumpModel
from pumplab.scheduling.models import Booking
from pumplab.scheduling.working_time import working_hours
from pumplab.testing.models import Step, Test
from pumplab.testing.workspace import summary

router = APIRouter(tags=["overview"])


@router.get("/search")
def search_everything(work: SignedIn, asked: Annotated[SearchQuery, Query()]) -> list[HitGroup]:
    return search(work, asked)


@router.get("/overview/today")
def get_today(work: Staff) -> Today:
    return today(work)


@router.get("/overview/performance")
def get_performance(work: Staff, by: Period = "week") -> Performance:
    """The last twelve weeks or months."""
    return performance(work, by)


@router.get("/overview/bookings")
def list_booked_time(work: Staff, asked: Annotated[SlotQuery, Query()]) -> Page[Slot]:
    """The bookings behind bench use and today's work."""
    hours = working_hours(work)
    start, end = selections.span_of(hours, asked.since, asked.until)

    def view(booking: Booking) -> Slot:
        derived = {
            "test": booking.test and summary(booking.test, work.language),
            "hours": hours.worked(max(start, booking.starts_at), min(end, booking.ends_at)) / HOUR,
        }
        own = {name: getattr(booking, name) for name in Slot.model_fields if name not in derived}
        return Slot.model_validate(own | derived)

    return page(
        work,
        selections.bookings(hours, asked).join(Booking.bench).outerjoin(Booking.test).outerjoin(Test.pump),
        asked,
        view,
        sort="starts_at",
        sorts={"starts_at": Booking.starts_at},
        search=[Test.number, Pump.serial, Bench.name, Booking.notes],
    )


@router.get("/overview/approvals")
def list_approvals(work: Staff, asked: Annotated[ApprovalQuery, Query()]) -> Page[Approval]:
    """The tests behind turnaround and first-pass yield, latest first."""
    hours = working_hours(work)
    query = selections.approvals(selections.span_of(hours, asked.since, asked.until))
    steps: Page[tuple[int, date]] = page(
        work,
        query.where(selections.is_first_attempt()) if asked.first_attempts else query,
        asked,
        lambda step: (step.test_id, hours.day_of(step.created_at)),
        sort="-approved",
        sorts={"approved": Step.created_at},
        search=[Test.number, Pump.serial],
        filters=[(Test.verdict, asked.verdict)],
    )
    days = dict(steps.items)
    tests = {test.id: test for test in work.db.scalars(select(Test).where(Test.id.in_(days)))}
    items = [
        Approval(
            id=test_id,
            test=summary(tests[test_id], work.language),
            received_on=tests[test_id].pump.received_on,
            approved_on=day,
            days=turnaround(tests[test_id].pump.received_on, day),
        )
        for test_id, day in days.items()
    ]
    return Page(items=items, next=steps.next)


@router.get("/pump-models/{id}/production")
def get_production(work: Staff, id: int, asked: Annotated[ProductionQuery, Query()]) -> Production:
    return production(work, work.get(PumpModel, id), asked)
