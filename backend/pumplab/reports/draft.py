"""What a pump's next report would hold. It is always all of the approved tests, so no failure can be left out."""

from collections.abc import Iterator
from dataclasses import dataclass

from sqlalchemy import select

from pumplab.calc.messages import Message, message
from pumplab.planning.standing import PumpStanding, standing_of_pump
from pumplab.planning.witness_points import is_unmet
from pumplab.platform.work import Work
from pumplab.pumps.models import Pump
from pumplab.reports.models import Report
from pumplab.testing.channels import recalibrated
from pumplab.testing.models import Evaluation, State, Test
from pumplab.testing.record import gather
from pumplab.testing.terms import terms_changed
from pumplab.testing.workflow import UNFINISHED


@dataclass(frozen=True)
class Draft:
    pump: Pump
    approved: list[tuple[Test, Evaluation]]
    unfinished: list[Test]
    previous: Report | None
    doubts: list[Message]
    """What has come to light about the instruments since the tests were approved."""
    standing: PumpStanding
    unwitnessed: list[Test]
    """Approved at a witness point that is neither countersigned nor waived. A repeated attempt needs neither."""

    @property
    def evaluation_ids(self) -> list[int]:
        return [evaluation.id for _, evaluation in self.approved]

    @property
    def conclusion(self) -> str | None:
        """None while a programme lacks a result, and then nothing can be signed."""
        if self.standing.bound:
            return None if self.standing.conclusion == "incomplete" else self.standing.conclusion
        verdicts = {evaluation.verdict for _, evaluation in self.approved}
        return next((verdict for verdict in ("invalid", "fail", "pass", "no_limits") if verdict in verdicts), None)

    def obstacles(self, signer_id: int) -> Iterator[Message]:
        if not self.approved:
            yield Message("signing.nothing_approved")
        if self.unfinished:
            yield message("signing.unfinished", tests=[test.number for test in self.unfinished])
        if self.standing.owed and self.standing.conclusion == "incomplete":
            yield message("plan.not_applied", programme=self.standing.owed.label)
        if own := [test.number for test, _ in self.approved if signer_id in test.contributors]:
            yield message("signing.own_work", tests=own)
        yield from (message("plan.witness_point_open", test=test.number) for test in self.unwitnessed)
        yield from self.doubts
        if self.standing.plans and self.standing.conclusion == "incomplete" and self.standing.missing:
            yield message("plan.incomplete", items=self.standing.missing)
        for test, evaluation in self.approved:
            tested = evaluation.record["pump"]
            if (tested["model"], tested["serial"]) != (self.pump.model.name, self.pump.serial):
                yield message("signing.pump_changed", test=test.number, model=tested["model"], serial=tested["serial"])


def draft_of(work: Work, pump: Pump, *, lock: bool = False) -> Draft:
    query = select(Test).where(Test.pump_id == pump.id).order_by(Test.id)
    tests = work.db.scalars(query.with_for_update(key_share=True) if lock else query).all()
    approved = [(test, work.get(Evaluation, test.evaluation_id or 0)) for test in tests if test.state == State.APPROVED]
    standing = standing_of_pump(work, pump.id)
    return Draft(
        pump,
        approved,
        [test for test in tests if test.state in UNFINISHED],
        work.db.scalar(select(Report).where(Report.pump_id == pump.id).order_by(Report.id.desc()).limit(1)),
        [doubt for test, evaluation in approved for doubt in _doubts(work, test, evaluation)],
        standing,
        [test for test, _ in approved if test.id not in standing.superseded and is_unmet(work, test)],
    )


def _doubts(work: Work, test: Test, evaluation: Evaluation) -> Iterator[Message]:
    now = gather(work, test)
    for gap in (*now.gaps, *now.suspicion.turning(evaluation)):
        yield message("signing.doubt", test=test.number, reason=gap)
    if changed := recalibrated(work, test, evaluation, now.channels):
        yield message("signing.calibration_changed", test=test.number, channels=[one.words for one in changed])
    if terms_changed(test, now.record, evaluation.record):
        yield message("plan.terms_changed", test=test.number)
    if now.suspicion.amendments and now.record.get("corrections") != evaluation.record.get("corrections"):
        yield message("signing.to_amend", test=test.number, number=now.suspicion.amendments[-1].nonconformity.number)
