"""From one result to the national standards behind it."""

from sqlalchemy import select

from pumplab.accounts.service import laboratory
from pumplab.calibration.models import IN_SERVICE, Certificate
from pumplab.calibration.service import describe_certificate
from pumplab.platform.errors import NotFoundError
from pumplab.platform.languages import Language, say
from pumplab.platform.schemas import Ref
from pumplab.platform.work import Work
from pumplab.presentation.display import Display
from pumplab.presentation.trace import trace_result
from pumplab.presentation.views import RowNote, UnitSystem
from pumplab.reports.models import Inclusion
from pumplab.testing.channels import frozen_channels
from pumplab.testing.models import Evaluation, Impact, Reading, Test
from pumplab.testing.views import ReadingOut
from pumplab.testing.workspace import summary
from pumplab.traceability.schemas import ChainLink, TracedChannel, TraceOut
from pumplab.traceability.usage import refs, reports_by_test

MOST_READINGS_LISTED = 200
SERVED_BY = {"wattmeter_b": "wattmeter_a", "wattmeter_c": "wattmeter_a"}
"""Scales of one instrument."""


def chain_of(certificate: Certificate, language: Language) -> ChainLink:
    standards = [chain_of(standard, language) for standard in certificate.standards]
    return ChainLink(
        instrument=Ref.model_validate(certificate.instrument),
        certificate=describe_certificate(certificate, language),
        standards=standards,
        traceable=certificate.issuer != "in_house" or (bool(standards) and all(one.traceable for one in standards)),
    )


def trace(work: Work, evaluation: Evaluation, key: str, units: UnitSystem) -> TraceOut:
    if evaluation.result is None:
        raise NotFoundError("testing.refused")
    test, language = work.get(Test, evaluation.test_id), work.language
    result = trace_result(evaluation.record, evaluation.result, key, language, units, laboratory(work).zone)
    rows = {evaluation.rows[place - 1] for place in result.rows}
    listed = [evaluation.reading_ids[place - 1] for place in result.rows[:MOST_READINGS_LISTED]]
    columns = {SERVED_BY.get(name, name) for name in result.columns}
    impacts = work.db.scalars(select(Impact).where(Impact.test_id == test.id)).all()
    taken = select(Reading.row, Reading.taken_at).where(Reading.id.in_(evaluation.reading_ids))
    times = {row: at for row, at in work.db.execute(taken) if row in rows}
    channels = [
        TracedChannel(
            column=channel.column.name,
            label=say(channel.column.label, language),
            instrument=Ref.model_validate(use.instrument),
            rows=[row for row in use.rows if row in rows],
            chain=chain_of(use.certificate, language) if use.certificate else None,
            in_service=all(use.instrument.state_at(times[row]) == IN_SERVICE for row in use.rows if row in rows),
            nonconformities=refs(
                impact.nonconformity
                for impact in impacts
                if channel.column.name in impact.corrections and rows.intersection(impact.rows, use.rows)
            ),
        )
        for channel in frozen_channels(work, test, evaluation)
        for use in channel.uses
        if channel.column.name in columns and rows.intersection(use.rows)
    ]
    readings = work.db.scalars(select(Reading).where(Reading.id.in_(listed)).order_by(Reading.row))
    display, places = Display(language, units, evaluation.result["units"]), set(result.rows)
    remarks = [
        RowNote(**{**note, "text": display.words(note["text"])})
        for note in evaluation.result["row_notes"]
        if note["kind"] == "suspect" and note["row"] in places and note["column"] in result.columns
    ]
    return TraceOut(
        test=summary(test, language),
        evaluated_at=evaluation.created_at,
        latest=test.evaluation_id == evaluation.id,
        reports=reports_by_test(work, Inclusion.evaluation_id == evaluation.id)[test.id],
        result=result,
        readings=[ReadingOut.model_validate(reading) for reading in readings],
        reading_count=len(rows),
        channels=channels,
        remarks=remarks,
    )
