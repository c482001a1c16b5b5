"""Whether an order's witness points are met: by a countersignature that stands, or by a manager's waiver."""

from sqlalchemy import select

from pumplab.planning.models import Countersignature, Witnessing
from pumplab.platform.work import Work
from pumplab.testing.models import Test


def standing_countersignatures(work: Work, test: Test) -> list[Countersignature]:
    query = select(Countersignature).where(Countersignature.test_id == test.id).order_by(Countersignature.id)
    return [one for one in work.db.scalars(query) if one.stands_for(test)]


def waiver_of(work: Work, test: Test) -> Witnessing | None:
    """A later record of attendance takes a waiver back."""
    if test.procedure not in test.pump.order.witness_points:
        return None
    latest = work.db.scalar(select(Witnessing).where(Witnessing.test_id == test.id).order_by(Witnessing.id.desc()))
    return latest if latest and not latest.attended and latest.reason else None


def is_unmet(work: Work, test: Test) -> bool:
    needed = test.procedure in test.pump.order.witness_points
    return needed and not standing_countersignatures(work, test) and not waiver_of(work, test)
