"""The laboratory's side of witnessing: who may watch a test, and when."""

from sqlalchemy import exists, func, select

from pumplab.accounts.models import User
from pumplab.calc.messages import Message, message
from pumplab.notices.service import notify
from pumplab.planning.models import Countersignature
from pumplab.planning.standing import standing_of_pump
from pumplab.planning.witness_points import is_unmet
from pumplab.platform.errors import ConflictError, NotFoundError, bad_field
from pumplab.platform.languages import say
from pumplab.platform.work import Work
from pumplab.portal.models import LiveSwitch, Witness
from pumplab.portal.occupancy import held_since
from pumplab.portal.schemas import CountersignatureOut, TestWitnesses, WitnessOut
from pumplab.reports.models import Inclusion
from pumplab.testing.models import State, Test
from pumplab.testing.workflow import require_state


def invite(work: Work, test_id: int, user_id: int) -> Test:
    work.act("witness.invite")
    test, user = work.get(Test, test_id, lock=True), work.chosen(User, user_id, "user_id")
    if not user.active or user.customer_id != test.pump.customer_id:
        raise bad_field("user_id", "portal.witness.not_the_customers", customer=test.pump.customer.name)
    if not _invitable(test):
        raise ConflictError("portal.witness.over")
    for earlier in _unrevoked(work, test):
        if earlier.user_id == user.id:
            if not is_over(work, earlier) and earlier.customer_id == user.customer_id:
                raise bad_field("user_id", "portal.witness.already", name=user.name)
            earlier.revoked_at = func.now()
            work.db.flush()
    witness = Witness(test_id=test.id, user_id=user.id, customer_id=user.customer_id, by_id=work.actor.user_id)
    work.save(witness)
    notice = message("portal.notice.invited", test=Message(f"{test.procedure}.title"), pump=test.pump.label)
    notify(work, [user.id], notice, f"/witnessing/{witness.id}")
    return test


def revoke(work: Work, test_id: int, witness_id: int) -> Test:
    """What they have countersigned stays."""
    work.act("witness.revoke")
    test, witness = work.get(Test, test_id, lock=True), work.get(Witness, witness_id, lock=True)
    if witness.test_id != test.id:
        raise NotFoundError
    witness.revoked_at = witness.revoked_at or func.now()
    return test


def switch_live(work: Work, test_id: int, *, shown: bool) -> Test:
    work.act("witness.show" if shown else "witness.pause")
    test = work.get(Test, test_id, lock=True)
    require_state(test, (State.RUNNING,))
    work.save(LiveSwitch(test_id=test.id, bench_id=test.bench_id, shown_live=shown, by_id=work.actor.user_id))
    if shown and isinstance(held_since(work, test), Message):
        raise ConflictError("portal.live.captured")
    return test


def is_over(work: Work, witness: Witness) -> bool:
    """An invitation ends with the report, so that it opens no later rework of the test."""
    reported = exists().where(Inclusion.test_id == witness.test_id, Inclusion.created_at > witness.created_at)
    return bool(work.db.scalar(select(reported)))


def countersignatures(work: Work, test: Test, user_id: int | None = None) -> list[CountersignatureOut]:
    query = select(Countersignature).where(Countersignature.test_id == test.id).order_by(Countersignature.id.desc())
    return [
        CountersignatureOut(
            id=one.id, signer=one.signer, remark=one.remark, created_at=one.created_at, stands=one.stands_for(test)
        )
        for one in work.db.scalars(query.where(Countersignature.user_id == user_id) if user_id else query)
    ]


def describe(work: Work, test: Test) -> TestWitnesses:
    held = held_since(work, test)
    counts = test.state != State.ABORTED and is_unmet(work, test)
    return TestWitnesses(
        witnesses=[WitnessOut.model_validate(one) for one in _unrevoked(work, test) if not is_over(work, one)],
        countersignatures=countersignatures(work, test),
        invitable=_invitable(test),
        holds_signing=counts and test.id not in standing_of_pump(work, test.pump_id).superseded,
        live=not isinstance(held, Message),
        not_live=say(held, work.language) if isinstance(held, Message) else "",
    )


def _invitable(test: Test) -> bool:
    return test.state != State.ABORTED and not test.released


def _unrevoked(work: Work, test: Test) -> list[Witness]:
    query = select(Witness).where(Witness.test_id == test.id, Witness.revoked_at.is_(None))
    return list(work.db.scalars(query.order_by(Witness.id)))
