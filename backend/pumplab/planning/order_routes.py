from datetime import date
from typing import Annotated

from fastapi import APIRouter, Query, Response, UploadFile
from sqlalchemy import func, select

from pumplab.accounts.policy import Manager, SignedIn, Staff
from pumplab.accounts.service import laboratory
from pumplab.attachments.http import LARGEST_UPLOAD, download, received
from pumplab.attachments.service import content_of
from pumplab.customers.models import Customer, Order
from pumplab.customers.schemas import OrderOut
from pumplab.planning import describe, orders, schemas, views
from pumplab.planning.models import OrderFile
from pumplab.planning.standing import WAITING
from pumplab.platform.paging import Page, page
from pumplab.platform.schemas import Ref

router = APIRouter()


@router.get("/orders")
def list_orders(work: SignedIn, asked: Annotated[schemas.OrdersQuery, Query()]) -> Page[views.OrderWithProgress]:
    query = select(Order).join(Customer)
    if asked.state:
        query = query.where(WAITING)
    if asked.state == "overdue":
        query = query.where(Order.due_on < laboratory(work).today())
    found = page(
        work,
        query,
        asked,
        OrderOut.model_validate,
        sort=asked.sort,
        sorts={"number": Order.id, "customer": Customer.name, "due_on": func.coalesce(Order.due_on, date.max)},
        search=[Order.number, Order.reference, Customer.name],
        filters=[(Order.customer_id, asked.customer_id), (Order.programme_id, asked.programme_id)],
    )
    return Page(items=describe.orders_out(work, found.items), next=found.next)


@router.get("/orders/{id}")
def get_order(work: SignedIn, id: int) -> views.OrderWithProgress:
    return describe.orders_out(work, [OrderOut.model_validate(work.get(Order, id))])[0]


@router.get("/orders/{id}/terms")
def get_order_terms(work: SignedIn, id: int) -> views.TermsOut:
    return describe.terms_out(work, work.get(Order, id))


@router.put("/orders/{id}/terms")
def set_order_terms(work: Manager, id: int, form: schemas.TermsEdit) -> views.TermsOut:
    return describe.terms_out(work, orders.set_terms(work, id, form))


@router.get("/orders/{id}/pumps")
def list_order_pumps(work: Staff, id: int) -> list[views.OrderPumpOut]:
    return describe.order_pumps(work, work.get(Order, id))


@router.get("/orders/{id}/serials")
def preview_serials(work: Manager, id: int, asked: Annotated[schemas.SerialRange, Query()]) -> views.SerialsOut:
    serials, taken = orders.preview_serials(work, work.get(Order, id).id, asked)
    return views.SerialsOut(serials=serials, taken=taken)


@router.post("/orders/{id}/pumps", status_code=201)
def add_order_pumps(work: Manager, id: int, form: schemas.PumpsIn) -> list[Ref]:
    return [Ref.model_validate(pump) for pump in orders.add_pumps(work, id, form)]


@router.post("/orders/{id}/receipts")
def receive_pumps(work: Manager, id: int, form: schemas.Receipt) -> list[Ref]:
    return [Ref.model_validate(pump) for pump in orders.receive(work, id, form)]


@router.get("/orders/{id}/files")
def list_order_files(work: Staff, id: int) -> list[views.OrderFileOut]:
    query = select(OrderFile).where(OrderFile.order_id == work.get(Order, id).id, ~OrderFile.withdrawn)
    return [views.OrderFileOut.model_validate(one) for one in work.db.scalars(query.order_by(OrderFile.id))]


@router.post("/orders/{id}/files", status_code=201, max_body_size=LARGEST_UPLOAD)
def attach_order_file(work: Manager, id: int, file: UploadFile) -> views.OrderFileOut:
    return views.OrderFileOut.model_validate(orders.attach(work, id, received(file)))


@router.get("/orders/{id}/files/{file_id}", response_class=Response)
def download_order_file(work: Staff, id: int, file_id: int) -> Response:
    attachment = orders.file_of(work, id, file_id).file
    return download(content_of(work, attachment), attachment.name)


@router.delete("/orders/{id}/files/{file_id}", status_code=204)
def withdraw_order_file(work: Manager, id: int, file_id: int) -> None:
    """The file leaves the list. The audit trail keeps its name and hash."""
    orders.detach(work, id, file_id)
