from typing import Annotated

from fastapi import APIRouter, Query
from sqlalchemy import case, exists, select
from sqlalchemy.orm import contains_eager

from pumplab.accounts.policy import Manager, ManagerOrEngineer, Staff
from pumplab.calibration.models import Instrument, Nonconformity
from pumplab.calibration.nonconformities import record_nonconformity
from pumplab.calibration.schemas import NonconformityIn
from pumplab.impact import service
from pumplab.impact.moves import check_moves, moves
from pumplab.impact.schemas import (
    Closing,
    DecisionIn,
    ImpactDetail,
    ImpactOut,
    ImpactQuery,
    NonconformityOut,
    NonconformityQuery,
    NonconformitySummary,
)
from pumplab.platform.paging import Page, page
from pumplab.platform.schemas import Edit
from pumplab.platform.work import Work
from pumplab.pumps.models import Pump
from pumplab.reports.models import Inclusion
from pumplab.testing.models import Evaluation, Impact, Test
from pumplab.testing.workspace import summary
from pumplab.traceability.usage import reports_by_test

router = APIRouter(tags=["impact"])


@router.get("/nonconformities")
def list_nonconformities(work: Staff, asked: Annotated[NonconformityQuery, Query()]) -> Page[NonconformitySummary]:
    return page(
        work,
        select(Nonconformity).join(Nonconformity.instrument),
        asked,
        NonconformitySummary.model_validate,
        sort=asked.sort,
        sorts={"number": Nonconformity.id},
        search=[Nonconformity.number, Nonconformity.description, Instrument.tag, Instrument.name],
        filters=[(Nonconformity.state, asked.state), (Nonconformity.instrument_id, asked.instrument_id)],
    )


@router.post("/nonconformities", status_code=201)
def open_nonconformity(work: ManagerOrEngineer, form: NonconformityIn) -> NonconformityOut:
    """Quarantines the instrument and starts the analysis."""
    return service.describe(work, record_nonconformity(work, form))


@router.get("/nonconformities/{id}")
def get_nonconformity(work: Staff, id: int) -> NonconformityOut:
    return service.describe(work, work.get(Nonconformity, id))


@router.get("/nonconformities/{id}/impacts")
def list_impacts(work: Staff, id: int, asked: Annotated[ImpactQuery, Query()]) -> Page[ImpactOut]:
    """Verdicts that would turn come first, then those that could not be worked out."""
    query = select(Impact).join(Impact.test).join(Test.pump).options(contains_eager(Impact.test))
    only = {
        "turned": service.TURNS,
        "undecided": Impact.decision.is_(None),
        "reported": exists().where(Inclusion.evaluation_id == Impact.evaluation_id),
    }
    found = page(
        work,
        query.where(only[asked.only]) if asked.only else query,
        asked,
        lambda impact: _impact(work, impact),
        sort="gravity",
        sorts={"gravity": case((service.TURNS, 1), (Impact.verdict_after.is_(None), 2), else_=3)},
        search=[Test.number, Pump.serial],
        filters=[(Impact.nonconformity_id, work.get(Nonconformity, id).id), (Pump.customer_id, asked.customer_id)],
    )
    shown = select(Impact.evaluation_id).where(Impact.id.in_([item.id for item in found.items]))
    reports = reports_by_test(work, Inclusion.evaluation_id.in_(shown))
    for item in found.items:
        item.reports = reports[item.test.id]
    return found


@router.get("/impacts/{id}")
def get_impact(work: Staff, id: int) -> ImpactDetail:
    impact = work.get(Impact, id)
    before, after = work.get(Evaluation, impact.evaluation_id).result, impact.result
    if before is None or after is None:
        return ImpactDetail(checks=[], moves=[])
    return ImpactDetail(
        checks=check_moves(before, after, work.language), moves=moves(before, after, work.language)[:1000]
    )


@router.post("/nonconformities/{id}/analysis")
def analyse_again(work: ManagerOrEngineer, id: int, form: Edit) -> NonconformityOut:
    return service.describe(work, service.analyse_again(work, id, form.version))


@router.post("/nonconformities/{id}/decisions")
def decide(work: Manager, id: int, form: DecisionIn) -> NonconformityOut:
    return service.describe(work, service.decide(work, id, form))


@router.post("/nonconformities/{id}/closing")
def close_nonconformity(work: Manager, id: int, form: Closing) -> NonconformityOut:
    return service.describe(work, service.close(work, id, form))


def _impact(work: Work, impact: Impact) -> ImpactOut:
    verdicts = {impact.verdict_before, impact.verdict_after}
    derived = {"test": summary(impact.test, work.language), "reports": [], "turns": len(verdicts - {None}) == 2}
    own = {name: getattr(impact, name) for name in ImpactOut.model_fields if name not in derived}
    return ImpactOut.model_validate(own | derived)
