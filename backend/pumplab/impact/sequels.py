"""Whether a decision has been carried through to the reports that the customer holds."""

from sqlalchemy import ColumnElement, Select, exists, func, intersect, select

from pumplab.reports.models import Inclusion, Report
from pumplab.testing.models import Evaluation, Impact


def reports_to_change() -> Select[int, int, str]:
    """Each impact's id, with the id and number of a report that still stands on results that were decided against.

    An amendment is done by any later evaluation. Otherwise the report must hold none of the readings in doubt.
    """
    doubted = select(func.jsonb_array_elements(Impact.rows)).correlate(Impact)
    held = select(func.jsonb_array_elements(Evaluation.rows)).correlate(Evaluation)
    affected = (Evaluation.id <= Impact.evaluation_id) | (
        (Impact.decision != "amend") & exists(intersect(doubted, held))
    )
    return (
        select(Impact.id, Report.id, Report.number)
        .join(Inclusion, Inclusion.test_id == Impact.test_id)
        .join(Evaluation, Evaluation.id == Inclusion.evaluation_id)
        .join(Report, Report.id == Inclusion.report_id)
        .where(Impact.decision.in_(("amend", "withdraw", "retest")), Report.stands(), affected)
    )


def is_outstanding(nonconformity_id: int) -> ColumnElement[bool]:
    own = reports_to_change().where(Impact.nonconformity_id == nonconformity_id)
    return Impact.id.in_(own.with_only_columns(Impact.id).correlate(None))
