"""Programmes and the plans of pumps, with the routes of orders and lots."""

from typing import Annotated

from fastapi import APIRouter, Query
from sqlalchemy import case, select

from pumplab.accounts.policy import Manager, ManagerOrEngineer, Staff
from pumplab.benches.models import Bench
from pumplab.calc.inspection.templates import TEMPLATES
from pumplab.planning import describe, lot_routes, order_routes, plans, programmes, schemas, views
from pumplab.planning.journal import journal
from pumplab.planning.lot_standing import SCHEMES
from pumplab.planning.models import Programme
from pumplab.platform.paging import Page, page
from pumplab.platform.schemas import Ref
from pumplab.pumps.models import Pump
from pumplab.testing.models import Test

router = APIRouter(tags=["planning"])


@router.get("/programme-templates")
def list_templates(work: Staff) -> list[views.TemplateOut]:
    return [describe.template_out(template, work.language) for template in TEMPLATES.values()]


@router.get("/programmes")
def list_programmes(work: Staff, asked: Annotated[schemas.ProgrammeQuery, Query()]) -> Page[views.ProgrammeOut]:
    status = case((Programme.retired, "retired"), (Programme.approved_at.is_(None), "draft"), else_="approved")
    return page(
        work,
        select(Programme),
        asked,
        lambda programme: describe.programme_out(programme, work.language),
        sort=asked.sort,
        sorts={"name": Programme.name, "created_at": Programme.id},
        search=[Programme.name, Programme.aim, Programme.basis],
        filters=[
            (status, asked.status),
            (Programme.template, asked.template),
            (Programme.template.in_(SCHEMES), asked.for_lots),
        ],
    )


@router.post("/programmes", status_code=201)
def create_programme(work: Manager, form: schemas.ProgrammeIn) -> views.ProgrammeOut:
    return describe.programme_out(programmes.create_programme(work, form), work.language)


@router.get("/programmes/{id}")
def get_programme(work: Staff, id: int) -> views.ProgrammeOut:
    return describe.programme_out(work.get(Programme, id), work.language)


@router.put("/programmes/{id}")
def update_programme(work: Manager, id: int, form: schemas.ProgrammeEdit) -> views.ProgrammeOut:
    return describe.programme_out(programmes.update_programme(work, id, form), work.language)


@router.post("/programmes/{id}/steps")
def take_programme_step(work: Manager, id: int, form: schemas.ProgrammeStep) -> views.ProgrammeOut:
    return describe.programme_out(programmes.take_step(work, id, form), work.language)


@router.post("/plans", status_code=201)
def apply_programme(work: Manager, form: schemas.PlansIn) -> list[Ref]:
    """Opens the tests of a programme for some pumps."""
    return [Ref.model_validate(plan) for plan in plans.apply_programme(work, form)]


@router.post("/plans/{id}/items", status_code=201)
def add_plan_item(work: Manager, id: int, form: schemas.ItemIn) -> Ref:
    return Ref.model_validate(plans.add_item(work, id, form))


@router.post("/plans/{id}/withdrawal")
def withdraw_plan(work: Manager, id: int, form: schemas.PlanWithdrawal) -> Ref:
    return Ref.model_validate(plans.withdraw(work, id, form))


@router.get("/pumps/{id}/plan")
def get_pump_plan(work: Staff, id: int) -> views.PumpPlanOut:
    return describe.pump_plan(work, work.get(Pump, id))


@router.get("/tests/{id}/plan")
def get_test_plan(work: Staff, id: int) -> views.TestPlanOut:
    return describe.plan_of_test(work, work.get(Test, id))


@router.post("/tests/{id}/retest", status_code=201)
def repeat_test(work: Manager, id: int, form: schemas.RetestIn) -> Ref:
    """Answers with the new test."""
    return Ref.model_validate(plans.retest(work, id, form))


@router.post("/tests/{id}/witnessing", status_code=201)
def record_witnessing(work: ManagerOrEngineer, id: int, form: schemas.WitnessingIn) -> Ref:
    return Ref.model_validate(plans.record_witnessing(work, id, form))


@router.get("/benches/{id}/journal")
def get_bench_journal(
    work: Staff, id: int, asked: Annotated[schemas.JournalQuery, Query()]
) -> Page[views.JournalEntry]:
    return journal(work, work.get(Bench, id), asked)


router.include_router(order_routes.router)
router.include_router(lot_routes.router)
