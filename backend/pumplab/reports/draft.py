"""What a pump's next report would hold. It is always all of the approved tests, so no failure can be left out."""

from collections.abc import Iterator
from dataclasses import dataclass

from sqlalchemy import exists, select

from pumplab.accounts.models import Laboratory, User
from pumplab.accounts.service import laboratory
from pumplab.calc.messages import Message, message
from pumplab.calibration.errors_of_indication import uncertainty_text
from pumplab.platform.languages import Language, say
from pumplab.platform.work import Work
from pumplab.presentation.sheet import build_sheet
from pumplab.pumps.models import Pump
from pumplab.reports.content import AbortedTest, Act, AgreedDeviation, InstrumentUsed, Party, ReportContent, TestSection
from pumplab.reports.models import Report
from pumplab.testing.channels import frozen_channels, recalibrated
from pumplab.testing.models import Deviation, Evaluation, Reading, State, Step, Test
from pumplab.testing.record import gather, standing_readings
from pumplab.testing.workflow import UNFINISHED


@dataclass(frozen=True)
class Draft:
    pump: Pump
    approved: list[tuple[Test, Evaluation]]
    unfinished: list[Test]
    previous: Report | None
    doubts: list[Message]
    """What has come to light about the instruments since the tests were approved."""

    @property
    def evaluation_ids(self) -> list[int]:
        return [evaluation.id for _, evaluation in self.approved]

    @property
    def conclusion(self) -> str | None:
        verdicts = {evaluation.verdict for _, evaluation in self.approved}
        return next((verdict for verdict in ("invalid", "fail", "pass", "no_limits") if verdict in verdicts), None)

    def obstacles(self, signer_id: int) -> Iterator[Message]:
        if not self.approved:
            yield Message("signing.nothing_approved")
        if self.unfinished:
            yield message("signing.unfinished", tests=[test.number for test in self.unfinished])
        if own := [test.number for test, _ in self.approved if signer_id in test.contributors]:
            yield message("signing.own_work", tests=own)
        yield from self.doubts
        for test, evaluation in self.approved:
            tested = evaluation.record["pump"]
            if (tested["model"], tested["serial"]) != (self.pump.model.name, self.pump.serial):
                yield message("signing.pump_changed", test=test.number, model=tested["model"], serial=tested["serial"])


def draft_of(work: Work, pump: Pump, *, lock: bool = False) -> Draft:
    query = select(Test).where(Test.pump_id == pump.id).order_by(Test.id)
    tests = work.db.scalars(query.with_for_update(key_share=True) if lock else query).all()
    approved = [(test, work.get(Evaluation, test.evaluation_id or 0)) for test in tests if test.state == State.APPROVED]
    return Draft(
        pump,
        approved,
        [test for test in tests if test.state in UNFINISHED],
        work.db.scalar(select(Report).where(Report.pump_id == pump.id).order_by(Report.id.desc()).limit(1)),
        [doubt for test, evaluation in approved for doubt in _doubts(work, test, evaluation)],
    )


def _doubts(work: Work, test: Test, evaluation: Evaluation) -> Iterator[Message]:
    now = gather(work, test)
    for gap in (*now.gaps, *now.suspicion.turning(evaluation)):
        yield message("signing.doubt", test=test.number, reason=gap)
    if changed := recalibrated(work, test, evaluation, now.channels):
        yield message("signing.calibration_changed", test=test.number, channels=[one.words for one in changed])
    if now.suspicion.amendments and now.record.get("corrections") != evaluation.record.get("corrections"):
        yield message("signing.to_amend", test=test.number, number=now.suspicion.amendments[-1].nonconformity.number)


def content_of(
    work: Work, draft: Draft, language: Language, *, number: str | None, signed: Act | None, reason: str
) -> ReportContent:
    lab, pump = laboratory(work), draft.pump
    return ReportContent(
        number=number,
        signed=signed,
        language=language,
        laboratory=Party(lab.name, lab.address),
        accreditation=lab.accreditation,
        customer=Party(pump.customer.name, pump.customer.address),
        order=pump.order.number,
        customer_reference=pump.order.reference,
        pump_model=pump.model.name,
        pump_maker=pump.model.maker,
        pump_serial=pump.serial,
        received_on=pump.received_on,
        condition=pump.condition,
        supersedes=draft.previous.number if draft.previous else None,
        supersede_reason=reason,
        tests=[_section(work, lab, test, evaluation, language) for test, evaluation in draft.approved],
        aborted=_aborted(work, pump, language),
    )


def _aborted(work: Work, pump: Pump, language: Language) -> list[AbortedTest]:
    measured = exists().where(Reading.test_id == Test.id)
    query = select(Test, Step.comment).join(Step, Step.test_id == Test.id).order_by(Test.id)
    return [
        AbortedTest(test.number, say(f"{test.procedure}.title", language), reason)
        for test, reason in work.db.execute(query.where(Test.pump_id == pump.id, Step.verb == "abort", measured))
    ]


def _section(work: Work, lab: Laboratory, test: Test, evaluation: Evaluation, language: Language) -> TestSection:
    result = evaluation.result or {}
    days = [lab.day_of(reading.taken_at) for reading in standing_readings(work, test.id)]
    approvals = select(Step).where(Step.test_id == test.id, Step.verb == "approve")
    approval = work.db.scalars(approvals.order_by(Step.id.desc()).limit(1)).one()
    testers = select(User.name).where(User.id.in_(select(Reading.entered_by_id).where(Reading.test_id == test.id)))
    agreed = select(Deviation).where(Deviation.test_id == test.id, Deviation.status == "agreed").order_by(Deviation.id)
    return TestSection(
        number=test.number,
        bench=test.bench.name,
        first_reading_on=min(days),
        last_reading_on=max(days),
        tested_by=list(work.db.scalars(testers.order_by(User.name))),
        approved=Act(approval.by.name, approval.created_at.astimezone(lab.zone)),
        sheet=build_sheet(evaluation.record, result, language, zone=lab.zone),
        instruments=[
            InstrumentUsed(
                channel=say(channel.column.label, language),
                tag=certificate.instrument.tag,
                name=certificate.instrument.name,
                serial=certificate.instrument.serial,
                certificate=certificate.number,
                laboratory=certificate.laboratory,
                calibrated_on=certificate.calibrated_on,
                valid_until=certificate.valid_until,
                uncertainty=uncertainty_text(certificate, language),
            )
            for channel in frozen_channels(work, test, evaluation)
            for certificate in channel.certificates
        ],
        deviations=[
            AgreedDeviation(one.clause, one.reason, Act(one.decided_by.name, one.decided_at.astimezone(lab.zone)))
            for one in work.db.scalars(agreed)
            if one.decided_by and one.decided_at
        ],
        record=evaluation.record,
        evaluation=result,
    )
