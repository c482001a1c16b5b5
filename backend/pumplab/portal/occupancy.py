"""Whether a bench's samples are those of one test.

A sample does not say which pump it is of, and several tests of one bench can be "running" at once, such as one that was
returned. So a test has the bench only from a claim, until the first sign of anything else there. In doubt it has not.
"""

from datetime import datetime

from sqlalchemy import ColumnElement, exists, func, or_, select

from pumplab.calc.messages import Message
from pumplab.capture.models import AutoCapture
from pumplab.platform.work import Work
from pumplab.portal.models import LiveSwitch
from pumplab.scheduling.models import Booking
from pumplab.testing.models import Reading, State, Step, Test


def held_since(work: Work, test: Test) -> datetime | Message:
    """Since when the bench has served this test alone, or else why it cannot be said to."""
    step = work.db.scalar(select(Step).where(Step.test_id == test.id).order_by(Step.id.desc()).limit(1))
    if test.state != State.RUNNING or step is None:
        return Message("portal.live.not_running")
    switches = select(LiveSwitch).where(LiveSwitch.test_id == test.id, LiveSwitch.created_at > step.created_at)
    switch = work.db.scalar(switches.order_by(LiveSwitch.id.desc()).limit(1))
    if switch and not switch.shown_live:
        return Message("portal.live.paused")
    if not (switch.bench_id == test.bench_id if switch else step.verb == "start"):
        return Message("portal.live.unconfirmed")
    since = (switch or step).created_at
    if work.db.scalar(select(_other_use(test, since, confirmed=switch is not None))):
        return Message("portal.live.shared")
    return since


def _other_use(test: Test, since: datetime, *, confirmed: bool) -> ColumnElement[bool]:
    """Each sign lasts once it has appeared. A person's word outweighs a booking or an open test that came before it."""
    others = select(Test.id).where(Test.bench_id == test.bench_id, Test.id != test.id)

    def stepped(*verbs: str) -> ColumnElement[bool]:
        return Test.id.in_(select(Step.test_id).where(Step.verb.in_(verbs), Step.created_at > since))

    open_since = others.where(Test.state == State.RUNNING).union(others.where(stepped("submit", "abort")))
    return or_(
        others.where(stepped("start")).exists(),
        exists().where(Reading.test_id.in_(open_since), Reading.created_at > since)
        if confirmed
        else open_since.exists(),
        exists().where(
            LiveSwitch.bench_id == test.bench_id,
            LiveSwitch.test_id != test.id,
            LiveSwitch.shown_live,
            LiveSwitch.created_at > since,
        ),
        exists().where(
            AutoCapture.bench_id == test.bench_id,
            AutoCapture.test_id != test.id,
            AutoCapture.ended_at.is_(None) | (AutoCapture.ended_at > since),
        ),
        exists().where(
            Booking.bench_id == test.bench_id,
            Booking.test_id.is_distinct_from(test.id),
            Booking.starts_at <= func.clock_timestamp(),
            Booking.ends_at > since,
            *([func.greatest(Booking.starts_at, Booking.created_at) > since] if confirmed else []),
        ),
    )
