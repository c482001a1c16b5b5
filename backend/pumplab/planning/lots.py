"""Forming a lot, drawing from it and deciding on it. A lot is formed and drawn in one step, and only once."""

import secrets
from collections.abc import Sequence
from dataclasses import dataclass

from sqlalchemy import exists, select

from pumplab.calc.inspection import sampling
from pumplab.calc.inspection.sampling import Method
from pumplab.calc.messages import message
from pumplab.customers.models import Order
from pumplab.planning.lot_standing import MONTHLY, PERIODIC, SCHEMES, TABLE_10, standing_of_lot
from pumplab.planning.models import Attempt, Draw, Lot, LotDecision, LotMember, Plan, PlanItem, Programme
from pumplab.planning.plans import check_kind, having, locked_pumps, open_plans, take_back
from pumplab.planning.programmes import usable
from pumplab.planning.schemas import LotCancellation, LotDecisionIn, LotIn
from pumplab.planning.serials import natural
from pumplab.platform.database import Json
from pumplab.platform.errors import ConflictError, bad_field
from pumplab.platform.work import Work
from pumplab.pumps.models import Pump, PumpModel
from pumplab.testing.models import Reading, Test


@dataclass(frozen=True)
class Proposal:
    """A lot as it would be formed. It holds no draw, so looking at it gives nothing away."""

    programme: Programme
    pumps: list[Pump]
    left_over: int
    """Pumps that the table leaves for another lot."""
    size: int
    accept_at: int
    method: Method
    grounds: Json


def propose(work: Work, form: LotIn) -> Proposal:
    work.chosen(Order, form.order_id, "order_id")
    model, programme = work.chosen(PumpModel, form.model_id, "model_id"), usable(work, form.programme_id)
    if programme.template not in SCHEMES:
        raise bad_field("programme_id", "lot.not_for_lots")
    check_kind(programme, model)
    if not (pumps := _free_pumps(work, form.order_id, model.id, programme.template)):
        raise bad_field("model_id", "lot.no_pumps")
    if programme.template == TABLE_10:
        found = _by_table_10(programme, model, pumps)
    elif programme.template == MONTHLY:
        found = _of_a_month(work, programme, pumps, form)
    else:
        if form.annual_output is None:
            raise bad_field("annual_output", "lot.needs_output")
        count = sampling.periodic_count if programme.template == PERIODIC else sampling.type_count
        size = count(form.annual_output)
        method: Method = "even" if size == 3 else "random"
        found = Proposal(programme, pumps, 0, size, 0, method, {"annual_output": form.annual_output})
    if len(found.pumps) < found.size:
        raise bad_field("model_id", "lot.too_few", count=len(found.pumps), size=found.size)
    if found.method != "all" and (known := _measured(work, programme, found.pumps)):
        raise bad_field("model_id", "lot.already_tested", serials=known[:10])
    return found


def _free_pumps(work: Work, order_id: int, model_id: int, scheme: str) -> list[Pump]:
    in_a_lot = exists().where(
        LotMember.scheme == scheme,
        LotMember.stands(),
        (LotMember.pump_id == Pump.id) | ((LotMember.model_id == model_id) & (LotMember.serial == Pump.serial)),
    )
    pumps = work.db.scalars(select(Pump).where(Pump.order_id == order_id, Pump.model_id == model_id, ~in_a_lot))
    return sorted(pumps, key=lambda pump: natural(pump.serial))


def _measured(work: Work, programme: Programme, pumps: Sequence[Pump]) -> list[str]:
    """The pumps whose results under this programme are already known: choosing among them would not be chance."""
    query = having(programme).join(PlanItem).join(Attempt).where(PlanItem.pump_id.in_([pump.id for pump in pumps]))
    known = set(work.db.scalars(query.where(exists().where(Reading.test_id == Attempt.test_id))))
    return [pump.serial for pump in pumps if pump.id in known]


def _by_table_10(programme: Programme, model: PumpModel, pumps: list[Pump]) -> Proposal:
    if (frame := str(model.ratings.get("frame"))) not in sampling.TABLE_10:
        raise bad_field("model_id", "lot.needs_frame", model=model.name)
    count = sampling.first_part(frame, len(pumps))
    plan = sampling.table_10(frame, count)
    if plan is None:
        raise RuntimeError("the first part of a lot is always within table 10")
    return Proposal(programme, pumps[:count], len(pumps) - count, *plan, "random", {"frame": frame})


def _of_a_month(work: Work, programme: Programme, pumps: list[Pump], form: LotIn) -> Proposal:
    if form.made_in_month is None:
        raise bad_field("made_in_month", "lot.needs_month")
    if form.sample_size is None:
        return Proposal(programme, pumps, 0, len(pumps), 0, "all", {})
    if len(pumps) <= sampling.EVERY_PUMP_UP_TO:
        raise bad_field("sample_size", "lot.every_pump", count=len(pumps), limit=sampling.EVERY_PUMP_UP_TO)
    if not form.stable_process:
        raise bad_field("stable_process", "lot.needs_stability")
    if form.returns is None or form.returns > sampling.MOST_RETURNS:
        raise bad_field("returns", "lot.needs_returns", limit=sampling.MOST_RETURNS)
    _check_resumption(work, form.model_id)
    grounds = {"stable_process": True, "returns": form.returns}
    return Proposal(programme, pumps, 0, form.sample_size, 0, "even", grounds)


def _check_resumption(work: Work, model_id: int) -> None:
    """After a failure, sampling resumes only on a month with few enough returns (GOST 17335 1.4.3)."""
    lots = select(Lot).where(Lot.model_id == model_id, Lot.scheme == MONTHLY).order_by(Lot.id.desc())
    for lot in work.db.scalars(lots).all():
        if (earlier := standing_of_lot(work, lot)).outcome == "cancelled":
            continue
        returned, inspected = len(earlier.nonconforming), len(earlier.sample)
        finished = earlier.outcome in ("accepted", "sorted", "rejected")
        if returned and not finished:
            raise bad_field("sample_size", "lot.under_full_inspection", lot=lot.number)
        if not sampling.few_returns(returned, inspected):
            raise bad_field("sample_size", "lot.too_many_returns", lot=lot.number, returned=returned, of=inspected)
        if finished:
            return


def form_lot(work: Work, form: LotIn) -> Lot:
    work.act("lot.draw")
    work.take_turn("lots")
    found = propose(work, form)
    if form.lot_size not in (None, len(found.pumps)):
        raise ConflictError("lot.changed")
    cancelled, seed = _cancelled_draw(work, form.model_id, found.pumps) or (None, "")
    lot = Lot(
        order_id=form.order_id,
        model_id=form.model_id,
        programme_id=found.programme.id,
        scheme=found.programme.template,
        made_in_month=form.made_in_month and form.made_in_month.replace(day=1),
        lot_size=len(found.pumps),
        sample_size=found.size,
        accept_at=found.accept_at,
        grounds=found.grounds | ({"after": cancelled} if cancelled else {}),
    )
    members = _enrol(work, work.save(lot), found.pumps, 0)
    _draw(work, lot, 1, members, found.size, found.method, form.bench_id, seed)
    return lot


def _cancelled_draw(work: Work, model_id: int, pumps: Sequence[Pump]) -> tuple[str, str] | None:
    """The number and seed of a cancelled lot of these pumps. The seed is used again: cancelling buys no new draw."""
    same = LotMember.pump_id.in_([one.id for one in pumps]) | (
        (LotMember.model_id == model_id) & LotMember.serial.in_([one.serial for one in pumps])
    )
    cancelled = select(LotMember.lot_id).where(same, ~LotMember.stands())
    query = select(Lot.number, Draw.seed).join(Draw).where(Lot.id.in_(cancelled), Draw.seed != "")
    found = work.db.execute(query.order_by(Draw.id).limit(1)).first()
    return (found.number, found.seed) if found else None


def cancel(work: Work, lot_id: int, form: LotCancellation) -> Lot:
    """Frees the pumps of a lot that was formed by mistake, and takes back the tests that it opened."""
    work.act("lot.cancel", form.reason)
    work.take_turn("lots")
    now = standing_of_lot(work, lot := work.get(Lot, lot_id))
    if now.decision:
        raise ConflictError("lot.decided")
    of_sample = select(Test.id).where(Test.pump_id.in_([one.member.pump_id for one in now.sample]))
    locked = work.db.scalars(of_sample.order_by(Test.id).with_for_update(key_share=True)).all()
    since = exists().where(Reading.test_id.in_(locked), Reading.created_at > lot.created_at)
    if now.nonconforming or work.db.scalar(select(since)):
        raise ConflictError("lot.testing_has_begun")
    for one in now.sample:
        if one.plan and one.plan.plan.created_at > lot.created_at:
            take_back(work, one.plan, form.reason)
    by_id = work.actor.user_id
    work.save(LotDecision(lot_id=lot.id, decision="cancelled", nonconforming=[], comment=form.reason, by_id=by_id))
    return lot


def extend(work: Work, lot_id: int) -> Lot:
    """Takes the doubled sample of GOST 17335 1.7, or the pumps that 1.4.3 returns to full inspection."""
    work.act("lot.extend")
    work.take_turn("lots")
    now = standing_of_lot(work, lot := work.get(Lot, lot_id))
    stage = len(now.draws) + 1
    if now.decision or now.outcome not in ("double", "inspect_rest"):
        raise ConflictError("lot.nothing_to_take")
    if now.outcome == "inspect_rest":
        _draw(work, lot, stage, now.following, len(now.following), "all")
        return lot
    size, members = 2 * lot.sample_size, now.undrawn
    if len(members) < size:
        more = _free_pumps(work, lot.order_id, lot.model_id, lot.scheme)
        if len(members) + len(more) < size:
            raise ConflictError(message("lot.needs_more", size=size, count=size - len(members) - len(more)))
        members = [*members, *_enrol(work, lot, more, len(now.members))]
    if known := _measured(work, lot.programme, [member.pump for member in members]):
        raise ConflictError(message("lot.already_tested", serials=known[:10]))
    _draw(work, lot, stage, members, size, "random")
    return lot


def decide(work: Work, lot_id: int, form: LotDecisionIn) -> Lot:
    work.act("lot.decide", form.comment)
    work.take_turn("lots")
    now = standing_of_lot(work, lot := work.get(Lot, lot_id))
    if now.decision:
        raise ConflictError("lot.decided")
    if form.decision != now.outcome:
        raise ConflictError(message("lot.not_so", outcome=message(f"lot.outcome.{now.outcome}")))
    for member in now.members:
        if (member.pump.serial, member.pump.model_id) != (member.serial, member.model_id):
            raise ConflictError(message("lot.pump_changed", serial=member.serial, pump=member.pump.label))
    if form.decision != "rejected" and now.aborted_failures and not form.comment:
        raise bad_field("comment", "lot.explain_aborted", tests=now.aborted_failures)
    serials = [one.member.serial for one in now.nonconforming]
    work.apply(LotDecision(lot_id=lot.id, nonconforming=serials, by_id=work.actor.user_id), form)
    return lot


def _enrol(work: Work, lot: Lot, pumps: Sequence[Pump], start: int) -> list[LotMember]:
    members = [
        LotMember(lot_id=lot.id, pump=pump, model_id=lot.model_id, serial=pump.serial, scheme=lot.scheme, position=at)
        for at, pump in enumerate(pumps, start)
    ]
    work.db.add_all(members)
    work.db.flush()
    return members


def _draw(
    work: Work,
    lot: Lot,
    stage: int,
    among: Sequence[LotMember],
    size: int,
    method: Method,
    bench_id: int | None = None,
    seed: str = "",
) -> None:
    seed = "" if method == "all" else seed or secrets.token_hex(16)
    serials = sampling.draw([member.serial for member in among], size, seed, method)
    work.save(Draw(lot_id=lot.id, stage=stage, method=method, seed=seed, serials=serials, by_id=work.actor.user_id))
    drawn = set(serials)
    ids = [member.pump_id for member in among if member.serial in drawn]
    pumps = locked_pumps(work, ids)
    planned = set(work.db.scalars(having(lot.programme).where(Plan.pump_id.in_(ids))))
    open_plans(work, lot.programme, [pump for pump in pumps if pump.id not in planned], bench_id)
