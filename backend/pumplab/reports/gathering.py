"""Gathers what a report prints from the database."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from functools import lru_cache
from itertools import pairwise
from typing import cast

from sqlalchemy import exists, select

from pumplab.accounts.models import Laboratory, User
from pumplab.accounts.service import laboratory
from pumplab.attachments import service as attachments
from pumplab.attachments.models import Attachment
from pumplab.benches.diagrams import diagrams_of
from pumplab.benches.models import Bench
from pumplab.calc.inspection.conclusion import SETTLED
from pumplab.calc.messages import InputError, Message, message
from pumplab.calibration.errors_of_indication import uncertainty_text
from pumplab.planning.standing import PumpStanding
from pumplab.planning.witness_points import standing_countersignatures, waiver_of
from pumplab.platform.errors import ConflictError
from pumplab.platform.languages import Language, say
from pumplab.platform.work import Work
from pumplab.presentation.sheet import build_sheet
from pumplab.pumps.models import Pump
from pumplab.reports.content import (
    AbortedTest,
    Act,
    AgreedDeviation,
    BenchUsed,
    ChosenPhotograph,
    CitedReport,
    InstrumentUsed,
    MissingItem,
    Party,
    Picture,
    ProgrammeFollowed,
    ReportContent,
    Retest,
    Shows,
    TestSection,
    Witnessed,
)
from pumplab.reports.draft import Draft
from pumplab.reports.pictures.scaling import for_print, stored
from pumplab.reports.pictures.service import photographs_of
from pumplab.reports.sampling import samplings_of
from pumplab.testing.channels import frozen_channels
from pumplab.testing.models import Deviation, Evaluation, Reading, Step, Test
from pumplab.testing.record import standing_readings

_DIAGRAM_PIXELS = 2000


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
    tests = _sections(work, lab, draft, language)
    content = ReportContent(
        certifies=certifies,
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
        tests=tests,
        witnesses=_witnesses(tests),
        aborted=_aborted(work, pump, language),
        programme=_programme(draft.standing),
        samplings=samplings_of(work, pump),
        year_made=pump.year_made,
        benches=list(_benches(work, [test for test, _ in draft.approved])),
        logo=_picture(work, work.get(Attachment, lab.logo_id)) if lab.logo_id else None,
    )
    if not bilingual or language == "en":
        return content
    english = replace(
        content, language="en", tests=_sections(work, lab, draft, "en"), aborted=_aborted(work, pump, "en")
    )
    return replace(content, english=replace(english, number=None, signed=None))


def _picture(work: Work, file: Attachment) -> Picture:
    return stored(attachments.content_of(work, file))


@lru_cache(maxsize=4)
def _diagram(upload: attachments.Upload) -> Picture:
    """The reports of a lot share their benches, and scaling is slow."""
    return for_print(upload, _DIAGRAM_PIXELS, drawing=True)


def _benches(work: Work, tests: list[Test]) -> Iterator[BenchUsed]:
    """Each with the diagram that stood when a test's last reading was taken."""
    for bench in dict.fromkeys(test.bench for test in tests):
        diagrams, shown = diagrams_of(work, bench), defaultdict(list)
        for test in tests:
            if test.bench is bench:
                ended = max(reading.taken_at for reading in standing_readings(work, test.id))
                shown[diagrams.at(ended)].append(test.number)
        for file_id, numbers in shown.items():
            yield replace(_bench(work, bench, file_id), tests=numbers if len(shown) > 1 else [])


def _bench(work: Work, bench: Bench, file_id: int | None) -> BenchUsed:
    used = BenchUsed(bench.name, bench.location, bench.description)
    if file_id is None:
        return used
    file = work.get(Attachment, file_id)
    upload = attachments.Upload(file.name, attachments.content_of(work, file))
    try:
        return replace(used, diagram=_diagram(upload))
    except InputError as error:
        raise ConflictError(message("picture.bad_diagram", bench=bench.name, cause=error.problems[0].message)) from None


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
        deviations=_deviations(work, lab, test, evaluation),
        witnessed=_witnessed(work, lab, test),
        record=evaluation.record,
        evaluation=result,
        photographs=[
            ChosenPhotograph(_picture(work, one.file), one.caption, cast(Shows, one.shows))
            for one in photographs_of(work, test.id)
            if one.in_report
        ],
    )


def _witnessed(work: Work, lab: Laboratory, test: Test) -> list[Witnessed]:
    if signed := standing_countersignatures(work, test):
        return [Witnessed(Act(one.signer, one.created_at.astimezone(lab.zone)), one.remark) for one in signed]
    if waiver := waiver_of(work, test):
        return [Witnessed(Act(waiver.by.name, waiver.created_at.astimezone(lab.zone)), waiver.reason, waived=True)]
    return []


def _witnesses(tests: list[TestSection]) -> list[Act]:
    """Each once, with their latest countersignature."""
    acts = sorted((one.act for test in tests for one in test.witnessed if not one.waived), key=lambda act: act.at)
    return list({act.name: act for act in acts}.values())


def _deviations(work: Work, lab: Laboratory, test: Test, evaluation: Evaluation) -> list[AgreedDeviation]:
    """Those of the order, as the record froze them, and then the test's own."""
    agreed = select(Deviation).where(Deviation.test_id == test.id, Deviation.status == "agreed").order_by(Deviation.id)
    return [
        AgreedDeviation(one["clause"], one["reason"], one["agreed_by"], date.fromisoformat(one["agreed_on"]))
        for one in evaluation.record.get("deviations", [])
        if "agreed_by" in one
    ] + [
        AgreedDeviation(one.clause, one.reason, one.decided_by.name, lab.day_of(one.decided_at))
        for one in work.db.scalars(agreed)
        if one.decided_by and one.decided_at
    ]


def _programme(standing: PumpStanding) -> ProgrammeFollowed | None:
    if not standing.plans:
        return None
    return ProgrammeFollowed(
        names=[
            message(
                "report.programme", inspection=one.inspection, name=one.programme.name, edition=one.programme.edition
            )
            for one in standing.plans
        ],
        conclusion=standing.conclusion,
        missing=[
            MissingItem(one.title, one.test.number, Message(f"plan.status.{one.status}"))
            for one in standing.items
            if one.status not in SETTLED
        ],
        left_out=[title for plan in standing.plans for title in plan.departures],
    )


def _sections(work: Work, lab: Laboratory, draft: Draft, language: Language) -> list[TestSection]:
    retests = {
        earlier.test.id: Retest(later.test.number, later.reason)
        for item in draft.standing.items
        for earlier, later in pairwise(item.attempts)
    }
    return [
        replace(_section(work, lab, test, evaluation, language), repeated_as=retests.get(test.id))
        for test, evaluation in draft.approved
    ]
