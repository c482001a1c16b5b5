from typing import Annotated

from fastapi import APIRouter, Query
from sqlalchemy import select

from pumplab.accounts.policy import Manager, Staff
from pumplab.customers import service
from pumplab.customers.models import Customer
from pumplab.customers.schemas import (
    CustomerEdit,
    CustomerIn,
    CustomerOut,
    CustomerQuery,
    OrderEdit,
    OrderIn,
    OrderOut,
)
from pumplab.platform.paging import Page, page

router = APIRouter(tags=["customers"])


@router.get("/customers")
def list_customers(work: Staff, asked: Annotated[CustomerQuery, Query()]) -> Page[CustomerOut]:
    return page(
        work,
        select(Customer),
        asked,
        CustomerOut.model_validate,
        sort=asked.sort,
        sorts={"name": Customer.name, "created_at": Customer.id},
        search=[Customer.name, Customer.contact, Customer.address],
    )


@router.post("/customers", status_code=201)
def create_customer(work: Manager, form: CustomerIn) -> CustomerOut:
    return CustomerOut.model_validate(service.create_customer(work, form))


@router.get("/customers/{id}")
def get_customer(work: Staff, id: int) -> CustomerOut:
    return CustomerOut.model_validate(work.get(Customer, id))


@router.put("/customers/{id}")
def update_customer(work: Manager, id: int, form: CustomerEdit) -> CustomerOut:
    return CustomerOut.model_validate(service.update_customer(work, id, form))


@router.post("/orders", status_code=201)
def create_order(work: Manager, form: OrderIn) -> OrderOut:
    return OrderOut.model_validate(service.create_order(work, form))


@router.put("/orders/{id}")
def update_order(work: Manager, id: int, form: OrderEdit) -> OrderOut:
    return OrderOut.model_validate(service.update_order(work, id, form))
