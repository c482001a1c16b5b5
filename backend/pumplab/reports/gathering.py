"""Gathers what a report prints from the database."""

from sqlalchemy import exists, select

from pumplab.accounts.models import Laboratory, User
from pumplab.accounts.service import laboratory
from pumplab.calibration.errors_of_indication import uncertainty_text
from pumplab.platform.languages import Language, say
from pumplab.platform.work import Work
from pumplab.presentation.sheet import build_sheet
from pumplab.pumps.models import Pump
from pumplab.reports.content import (
    AbortedTest,
    Act,
    AgreedDeviation,
    CitedReport,
    InstrumentUsed,
    Party,
    ReportContent,
    TestSection,
)
from pumplab.reports.draft import Draft
from pumplab.testing.channels import frozen_channels
from pumplab.testing.models import Deviation, Evaluation, Reading, Step, Test
from pumplab.testing.record import standing_readings


def content_of(
    work: Work,
    draft: Draft,
    language: Language,
    *,
    number: str | None,
    signed: Act | None,
    reason: str,
    bilingual: bool = False,
    certifies: CitedReport | None = None,
) -> ReportContent:
    """The same database always gives the same content. With `certifies`, it is a certificate that cites that report."""
    lab, pump = laboratory(work), draft.pump
    in_english = bilingual and language != "en"
    return ReportContent(
        certifies=certifies,
        english=content_of(work, draft, "en", number=None, signed=None, reason="") if in_english else None,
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
