from typing import Annotated

from fastapi import APIRouter, Query
from sqlalchemy import func, select

from pumplab.accounts.policy import Manager, Staff
from pumplab.customers.models import Order
from pumplab.planning import describe, lots, schemas, views
from pumplab.planning.models import Lot, LotDecision
from pumplab.platform.paging import Page, page
from pumplab.pumps.models import PumpModel

router = APIRouter()


@router.get("/lots")
def list_lots(work: Staff, asked: Annotated[schemas.LotQuery, Query()]) -> Page[views.LotSummary]:
    found: list[Lot] = []
    cursor = page(
        work,
        select(Lot).join(Lot.order).join(Lot.model).outerjoin(LotDecision),
        asked,
        found.append,
        sort=asked.sort,
        sorts={"number": Lot.id},
        search=[Lot.number, Order.number, PumpModel.name],
        filters=[
            (Lot.order_id, asked.order_id),
            (Lot.model_id, asked.model_id),
            (func.coalesce(LotDecision.decision, "open"), asked.decision),
        ],
    ).next
    query = select(LotDecision).where(LotDecision.lot_id.in_([lot.id for lot in found]))
    decisions = {one.lot_id: one for one in work.db.scalars(query)}
    return Page(items=[describe.lot_summary(lot, decisions.get(lot.id), work.language) for lot in found], next=cursor)


@router.post("/lots/preview")
def preview_lot(work: Manager, form: schemas.LotIn) -> views.ProposalOut:
    """The lot and the size of its sample. Nothing is drawn or stored."""
    found = lots.propose(work, form)
    return views.ProposalOut(
        lot_size=len(found.pumps),
        first=found.pumps[0].serial,
        last=found.pumps[-1].serial,
        left_over=found.left_over,
        sample_size=found.size,
        accept_at=found.accept_at,
        method=found.method,
    )


@router.post("/lots", status_code=201)
def form_lot(work: Manager, form: schemas.LotIn) -> views.LotOut:
    """Forms the lot, draws its sample and opens the sample's tests. The draw cannot be repeated."""
    return describe.lot_out(work, lots.form_lot(work, form))


@router.get("/lots/{id}")
def get_lot(work: Staff, id: int) -> views.LotOut:
    return describe.lot_out(work, work.get(Lot, id))


@router.post("/lots/{id}/draws", status_code=201)
def extend_lot(work: Manager, id: int) -> views.LotOut:
    return describe.lot_out(work, lots.extend(work, id))


@router.post("/lots/{id}/decision", status_code=201)
def decide_lot(work: Manager, id: int, form: schemas.LotDecisionIn) -> views.LotOut:
    return describe.lot_out(work, lots.decide(work, id, form))


@router.post("/lots/{id}/cancellation", status_code=201)
def cancel_lot(work: Manager, id: int, form: schemas.LotCancellation) -> views.LotOut:
    """For a lot that was formed by mistake, before any testing. Its pumps keep their seed for their next lot."""
    return describe.lot_out(work, lots.cancel(work, id, form))
