"""How the laboratory came to test this pump out of a lot: ISO/IEC 17025 7.8.2.1 and 7.8.5."""

from sqlalchemy import select

from pumplab.accounts.service import laboratory
from pumplab.planning.lot_standing import MONTHLY, PERIODIC, TABLE_10, TYPE
from pumplab.planning.models import Draw, Lot, LotMember
from pumplab.platform.work import Work
from pumplab.pumps.models import Pump
from pumplab.reports.content import Sampling

_PLANS = {TABLE_10: "GB/T 7782 6.7.6", MONTHLY: "GOST 17335 1.4", PERIODIC: "GOST 17335 1.5", TYPE: "GOST 17335 1.6"}
_DOUBLED = "GOST 17335 1.7"


def samplings_of(work: Work, pump: Pump) -> list[Sampling]:
    """The draws that took this pump. A member of a lot that none took was not sampled."""
    query = select(Lot, Draw).join(Draw, Draw.lot_id == Lot.id).join(LotMember, LotMember.lot_id == Lot.id)
    query = query.where(LotMember.pump_id == pump.id, Draw.serials.has_key(LotMember.serial))
    return [
        Sampling(
            lot=lot.number,
            lot_size=lot.lot_size,
            plan=_DOUBLED if draw.stage > 1 and draw.method == "random" else _PLANS[lot.scheme],
            stage=draw.stage,
            method=draw.method,
            size=len(draw.serials),
            accept_at=lot.accept_at if lot.scheme == TABLE_10 else None,
            seed=draw.seed,
            drawn_on=laboratory(work).day_of(draw.created_at),
            drawn_by=draw.by.name,
        )
        for lot, draw in work.db.execute(query.order_by(Draw.id))
    ]
