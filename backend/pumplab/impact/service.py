"""The manager's decisions on a nonconformity, and its closing."""

from sqlalchemy import ColumnElement, exists, func, select

from pumplab.calc.messages import message
from pumplab.calibration.models import Nonconformity
from pumplab.calibration.nonconformities import ANALYSE, start_analysis
from pumplab.impact.analysis import outgrown, suspect_reliances, unanalysed
from pumplab.impact.schemas import Closing, DecisionIn, NonconformityOut, NonconformitySummary
from pumplab.impact.sequels import reports_to_change
from pumplab.platform.errors import ConflictError, bad_field
from pumplab.platform.languages import say
from pumplab.platform.outbox import Job
from pumplab.platform.work import Work
from pumplab.reports.models import Inclusion, Report
from pumplab.testing.models import Impact
from pumplab.traceability.usage import customers_of

TURNS: ColumnElement[bool] = func.coalesce(Impact.verdict_before != Impact.verdict_after, False)
_UNDECIDED_UNCHANGED = Impact.decision.is_(None) & (Impact.verdict_before == Impact.verdict_after)


def describe(work: Work, found: Nonconformity) -> NonconformityOut:
    own = Impact.nonconformity_id == found.id
    count = func.count()
    counted = (
        count,
        count.filter(TURNS),
        count.filter(Impact.verdict_after.is_(None)),
        count.filter(Impact.decision.is_(None)),
        count.filter(_UNDECIDED_UNCHANGED),
    )
    # In this order, a job that ends meanwhile can only make the figures look less finished than they are.
    analysing = work.db.scalar(
        select(exists().where(Job.task == ANALYSE, Job.arguments["nonconformity_id"].as_integer() == found.id))
    )
    suspect = suspect_reliances(work, found)
    waiting = work.count(unanalysed(found, suspect))
    grown = len({impact for impact, _, _ in outgrown(work, found, suspect)})
    analysed, turned, unknown, undecided, unchanged = work.db.execute(select(*counted).where(own)).one()
    reported = select(Inclusion.report_id).where(Inclusion.evaluation_id.in_(select(Impact.evaluation_id).where(own)))
    outstanding = reports_to_change().where(own).with_only_columns(Report.id)
    error = found.as_found
    return NonconformityOut(
        **dict(NonconformitySummary.model_validate(found)),
        error=error.get("error") or say(message("impact.as_found", number=error["certificate"]), work.language),
        analysing=bool(analysing),
        analysed=analysed - grown,
        total=analysed + waiting,
        turned=turned,
        unknown=unknown,
        undecided=undecided,
        undecided_unchanged=unchanged,
        reports=work.count(reported.distinct()),
        outstanding=work.count(outstanding.distinct()),
        customers=customers_of(work, select(Impact.test_id).where(own)),
    )


def analyse_again(work: Work, nonconformity_id: int, version: int) -> Nonconformity:
    """For tests whose readings from the time in doubt were entered later. A closed nonconformity opens again."""
    work.act("nonconformity.resume")
    found = work.edit(Nonconformity, nonconformity_id, version)
    found.state, found.closed_by_id, found.closed_at, found.conclusion = "open", None, None, ""
    start_analysis(work, found)
    return work.save(found)


def decide(work: Work, nonconformity_id: int, form: DecisionIn) -> Nonconformity:
    work.act(f"nonconformity.{form.decision}", form.comment)
    found = _open(work, nonconformity_id, form.version)
    chosen: ColumnElement[bool] = Impact.id.in_(form.impact_ids)
    if form.all_unchanged:
        chosen |= _UNDECIDED_UNCHANGED
    impacts = work.db.scalars(select(Impact).where(Impact.nonconformity_id == found.id, chosen)).all()
    if not impacts or not {impact.id for impact in impacts}.issuperset(form.impact_ids):
        raise bad_field("impact_ids", "input.unknown_item")
    for impact in impacts:
        if form.decision == "no_effect" and not impact.verdict_stays and not form.comment:
            raise bad_field("comment", "impact.explain", test=impact.test.number)
        if form.decision == "amend" and impact.verdict_after is None:
            raise bad_field("decision", "impact.cannot_amend", test=impact.test.number)
        impact.decision, impact.comment, impact.decided_by_id = form.decision, form.comment, work.actor.id
    return work.save(found)


def close(work: Work, nonconformity_id: int, form: Closing) -> Nonconformity:
    work.act("nonconformity.close", form.conclusion)
    found = _open(work, nonconformity_id, form.version)
    now = describe(work, found)
    if now.analysing or now.analysed < now.total:
        raise ConflictError("impact.unfinished")
    if now.undecided:
        raise ConflictError(message("impact.undecided", count=now.undecided))
    found.state, found.conclusion = "closed", form.conclusion
    found.closed_by_id, found.closed_at = work.actor.id, func.now()
    return work.save(found)


def _open(work: Work, nonconformity_id: int, version: int) -> Nonconformity:
    found = work.edit(Nonconformity, nonconformity_id, version)
    if found.state != "open":
        raise ConflictError("impact.closed")
    return found
