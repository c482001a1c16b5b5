from functools import partial
from typing import Annotated

from fastapi import APIRouter, Query
from sqlalchemy import select

from pumplab.accounts.policy import Manager, ManagerOrEngineer, Staff, Token
from pumplab.platform.errors import ConflictError, NotFoundError
from pumplab.platform.paging import ListQuery, Page, page
from pumplab.portal import live, schemas, witnesses, witnessing
from pumplab.portal.access import CustomerUser
from pumplab.portal.models import Witness
from pumplab.presentation.views import UnitSystem
from pumplab.telemetry.stream import EventStream
from pumplab.testing.models import Test
from pumplab.testing.views import SheetOut

router = APIRouter()


@router.get("/tests/{id}/witnesses")
def get_witnesses(work: Staff, id: int) -> schemas.TestWitnesses:
    return witnesses.describe(work, work.get(Test, id))


@router.post("/tests/{id}/witnesses", status_code=201)
def invite_witness(work: Manager, id: int, form: schemas.WitnessIn) -> schemas.TestWitnesses:
    return witnesses.describe(work, witnesses.invite(work, id, form.user_id))


@router.post("/tests/{id}/witnesses/{witness_id}/revoke")
def revoke_witness(work: ManagerOrEngineer, id: int, witness_id: int) -> schemas.TestWitnesses:
    return witnesses.describe(work, witnesses.revoke(work, id, witness_id))


@router.post("/tests/{id}/live-view")
def switch_live_view(work: ManagerOrEngineer, id: int, form: schemas.LiveSwitchIn) -> schemas.TestWitnesses:
    """Says that the test's pump is on the bench from now on, or stops showing the bench to its witnesses."""
    return witnesses.describe(work, witnesses.switch_live(work, id, shown=form.shown))


@router.get("/witnessing")
def list_witnessed_tests(work: CustomerUser, asked: Annotated[ListQuery, Query()]) -> Page[schemas.WitnessedTest]:
    """The caller's own invitations, newest first."""

    def described(witness: Witness) -> schemas.WitnessedTest | None:
        try:
            return witnessing.summary(work, witness)
        except NotFoundError:  # The pump has since gone to another customer.
            return None

    unsearched = asked.model_copy(update={"q": ""})
    found = page(work, select(Witness), unsearched, described, sort="-id", sorts={"id": Witness.id})
    return Page(items=[one for one in found.items if one], next=found.next)


@router.get("/witnessing/{id}")
def get_witnessed_test(work: CustomerUser, id: int) -> schemas.WitnessView:
    return witnessing.view(work, work.get(Witness, id))


@router.get("/witnessing/{id}/evaluations/{evaluation_id}")
def get_witnessed_sheet(work: CustomerUser, id: int, evaluation_id: int, units: UnitSystem = "standard") -> SheetOut:
    """Only the test's latest evaluation."""
    return witnessing.sheet(work, work.get(Witness, id), evaluation_id, units)


@router.get("/witnessing/{id}/stream", response_class=EventStream)
def watch_witnessed_test(work: CustomerUser, id: int, token: Token) -> EventStream:
    """As a bench's stream, once a second. `denied` ends it when the invitation or the test's time on the bench does."""
    if (window := witnessing.window(work, work.get(Witness, id))) is None:
        raise ConflictError("portal.live.off")
    return live.watch(window.bench_id, partial(witnessing.window_now, token, id))


@router.post("/witnessing/{id}/countersignature", status_code=201)
def countersign(work: CustomerUser, id: int, form: schemas.CountersignatureIn) -> schemas.WitnessView:
    witness = work.get(Witness, id)
    witnessing.countersign(work, witness, form)
    return witnessing.view(work, witness)
