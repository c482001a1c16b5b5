from datetime import UTC, date, datetime
from typing import Annotated, Literal

from pydantic import AfterValidator, AwareDatetime, Field

from pumplab.platform.languages import Language
from pumplab.platform.paging import ListQuery
from pumplab.platform.schemas import Day, Edit, Form, Id, Line, Name, Out, Ref
from pumplab.testing.models import State

MOST_TESTS_PLANNED = 2000

Instant = Annotated[
    AwareDatetime,
    Field(ge=datetime(1970, 1, 2, tzinfo=UTC), le=datetime(9000, 1, 1, tzinfo=UTC)),
    AfterValidator(lambda instant: instant.astimezone(UTC)),
]
Weekday = Annotated[int, Field(ge=0, le=6)]
Clock = Annotated[str, Field(pattern=r"^(([01][0-9]|2[0-3]):[0-5][0-9]|24:00)$")]
Minutes = Annotated[int, Field(ge=1, le=3 * 365 * 24 * 60)]


class SlotIn(Form):
    bench_id: Id
    engineer_id: Id | None = None
    starts_at: Instant
    ends_at: Instant | None = None
    """If left out: as soon as the work allows, which lasts as long as before, or as the test needs."""
    unattended: bool | None = None
    """If left out: as before, or as the test's programme says."""
    overtime: bool = False
    """Allows work outside working hours."""
    waiver: Line = ""
    """A reason to use the bench although its capability check fails."""
    notes: Line = ""
    """Without a test, what the bench is held for."""


class BookingIn(SlotIn):
    test_id: Id | None = None


class BookingEdit(SlotIn, Edit):
    pass


class BookingTrial(BookingIn):
    booking_id: Id | None = None
    """The booking that would be changed."""


class FindingOut(Out):
    code: str
    text: str
    blocks: bool
    booking_id: int | None


class TrialOut(Out):
    ends_at: datetime
    unattended: bool
    findings: list[FindingOut]


class BookedTest(Out):
    id: int
    number: str
    title: str
    state: State
    pump: Ref
    serial: str
    order: Ref
    customer: Ref
    due_on: date | None
    witnessed: bool
    """The customer is to attend."""


class BookingOut(Out):
    id: int
    version: int
    bench_id: int
    test_id: int | None
    engineer_id: int | None
    starts_at: datetime
    ends_at: datetime
    unattended: bool
    overtime: bool
    waiver: str
    notes: str
    bench: Ref
    engineer: Ref | None
    test: BookedTest | None
    findings: list[FindingOut]
    """As of now. One that `blocks` means that the booking must be planned again."""


class BookingQuery(ListQuery):
    sort: Literal["starts_at", "-starts_at"] = "starts_at"
    since: Instant | None = None
    """Those that end after this."""
    until: Instant | None = None
    """Those that start before this."""
    bench_id: Id | None = None
    engineer_id: Id | None = None
    test_id: Id | None = None
    order_id: Id | None = None
    unsound: bool | None = None


class UnbookedOut(Out):
    id: int
    test: BookedTest
    bench: Ref
    engineer: Ref | None
    minutes: int
    unattended: bool
    missed: bool
    """Its booking passed without its being started."""


class UnbookedQuery(ListQuery):
    order_id: Id | None = None
    test_id: Id | None = None


class DowntimeSpan(Form):
    starts_at: Instant
    ends_at: Instant | None = None
    """If left out, until further notice."""
    reason: Name


class DowntimeIn(DowntimeSpan):
    """For a bench or for an engineer."""

    bench_id: Id | None = None
    engineer_id: Id | None = None


class DowntimeEdit(DowntimeSpan, Edit):
    pass


class DowntimeOut(Out):
    id: int
    version: int
    bench: Ref | None
    engineer: Ref | None
    starts_at: datetime
    ends_at: datetime | None
    reason: str


class DowntimeEffect(DowntimeOut):
    displaced: list[BookingOut] = []
    """They keep their places, flagged, until they are planned again."""


class DowntimeQuery(ListQuery):
    bench_id: Id | None = None
    engineer_id: Id | None = None


class Period(Form):
    weekday: Weekday
    """0 is Monday."""
    opens: Clock
    closes: Clock


class WeekEdit(Edit):
    periods: Annotated[list[Period], Field(min_length=1, max_length=28)]


class WeekOut(Out):
    version: int
    periods: list[Period]


class HolidayIn(Form):
    name: Name
    first_day: Day
    last_day: Day
    works_as: Weekday | None = None
    """For days that are worked: the weekday whose hours they keep."""


class HolidayOut(Out):
    id: int
    version: int
    name: str
    first_day: date
    last_day: date
    works_as: int | None


class CalendarQuery(Form):
    first_day: Day
    days: Annotated[int, Field(ge=1, le=62)] = 7


class SpanOut(Out):
    starts_at: datetime
    ends_at: datetime


class DayOut(Out):
    day: date
    starts_at: datetime
    ends_at: datetime
    working: list[SpanOut]
    name: str
    """Of its holiday or moved working day."""


class CalendarOut(Out):
    days: list[DayOut]
    benches: list[Ref]
    engineers: list[Ref]
    bookings: list[BookingOut]
    downtimes: list[DowntimeOut]


class Wish(Form):
    """What the manager has changed about one test. The planner keeps to it, and fits the others around."""

    test_id: Id
    bench_id: Id | None = None
    engineer_id: Id | None = None
    not_before: Instant | None = None
    minutes: Minutes | None = None
    left_out: bool = False


class PlanRequest(Form):
    not_before: Instant | None = None
    afresh: bool = False
    """Also moves the sound bookings that have not begun."""
    wishes: Annotated[list[Wish], Field(max_length=MOST_TESTS_PLANNED)] = []


class PlannedSlot(Form):
    test_id: Id
    bench_id: Id
    engineer_id: Id | None
    starts_at: Instant
    ends_at: Instant
    unattended: bool
    booking_id: Id | None = None
    """The booking that it replaces, with the `version` that was seen."""
    version: Id | None = None


class PlanLine(Out):
    test: BookedTest
    status: Literal["new", "moved", "kept", "unplaced"]
    minutes: int
    slot: PlannedSlot | None
    bench: Ref | None
    engineer: Ref | None
    late: bool
    reasons: list[str]
    """Why it could not be placed."""


class PlanOut(Out):
    lines: list[PlanLine]
    ends_at: datetime | None
    due_on: date | None
    due_holds: bool | None
    """False if any test is late or has no place. Null if the order has no due date."""


class PlanIn(Form):
    slots: Annotated[list[PlannedSlot], Field(min_length=1, max_length=MOST_TESTS_PLANNED)]


class FeedIn(Form):
    """For a bench or for an engineer."""

    bench_id: Id | None = None
    engineer_id: Id | None = None


class FeedOut(Out):
    id: int
    label: str
    user: Ref
    language: Language
    created_at: datetime


class NewFeed(FeedOut):
    path: str = ""
    """Told only once: the database keeps a hash of it."""
