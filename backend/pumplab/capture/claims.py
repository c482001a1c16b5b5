"""Repeated readings must be independent, and one moment on a bench belongs to one pump."""

from datetime import datetime, timedelta

import numpy as np
from sqlalchemy import select

from pumplab.accounts.service import laboratory
from pumplab.agent.wire import instant
from pumplab.calc.forms.log import AT, read_log
from pumplab.calc.live.window import Window
from pumplab.calc.messages import message
from pumplab.capture.models import AutoCapture, LogCursor
from pumplab.capture.plan import plan_of
from pumplab.capture.schemas import LONGEST_SECONDS
from pumplab.platform.errors import ConflictError
from pumplab.platform.work import Work
from pumplab.testing.captured import Capture
from pumplab.testing.models import Reading, State, Test
from pumplab.testing.record import standing_readings


def require_unclaimed(work: Work, test: Test, window: Window, *, past: bool = False) -> None:
    since, until = (instant(round(edge * 1e6)) for edge in (window.start, window.end))
    received = test.pump.received_on
    if received and laboratory(work).day_of(until) < received:
        raise ConflictError(message("capture.before_receipt", pump=test.pump.serial, day=received.isoformat()))
    _require_no_row(work, test, since, until)
    _require_no_run(work, test, since, until, past)


def _require_no_row(work: Work, test: Test, since: datetime, until: datetime) -> None:
    near = select(Test).join(Reading, Reading.test_id == Test.id).where(Test.bench_id == test.bench_id)
    near = near.where(Reading.capture.is_not(None), Reading.taken_at > since)
    near = near.where(Reading.taken_at < until + timedelta(seconds=LONGEST_SECONDS))
    for other in work.db.scalars(near.distinct().with_only_columns(Test.id)).all():
        owner = work.get(Test, other)
        if owner.id != test.id and (owner.pump_id == test.pump_id or owner.state == State.ABORTED):
            continue
        for reading in standing_readings(work, owner.id):
            held = Capture.model_validate(reading.capture) if reading.capture else None
            if held and held.samples and held.since < until and since < held.until:
                code = "capture.taken" if owner.id == test.id else "capture.taken_for_another"
                raise ConflictError(message(code, row=reading.row, test=owner.number, pump=owner.pump.serial))


def _require_no_run(work: Work, test: Test, since: datetime, until: datetime, past: bool) -> None:
    """Another pump's auto-capture must not be about to use these samples, nor have counted them as running hours."""
    on = AutoCapture.ended_at.is_(None)
    runs = select(Test, on, LogCursor.until).join(AutoCapture, AutoCapture.test_id == Test.id).outerjoin(LogCursor)
    runs = runs.where(AutoCapture.bench_id == test.bench_id, on | (LogCursor.until > since))
    for owner, is_on, read_until in work.db.execute(
        runs.where(Test.pump_id != test.pump_id, Test.state != State.ABORTED)
    ).all():
        if is_on and (not past or (read_until and read_until < until)):
            raise ConflictError(message("capture.bench_taken", test=owner.number, pump=owner.pump.serial))
        if read_until:
            log = read_log(plan_of(work, owner).record)
            starts = log.rows[AT]
            ends = np.append(starts, read_until.timestamp())[1:]
            if (log.running & (starts < until.timestamp()) & (ends > since.timestamp())).any():
                raise ConflictError(message("capture.counted_for_another", test=owner.number, pump=owner.pump.serial))
