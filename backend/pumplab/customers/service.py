from pumplab.customers.models import Customer, Order
from pumplab.customers.schemas import CustomerEdit, CustomerIn, OrderEdit, OrderIn
from pumplab.platform.work import Work


def create_customer(work: Work, form: CustomerIn) -> Customer:
    work.act("customer.create")
    return work.apply(Customer(), form)


def update_customer(work: Work, customer_id: int, form: CustomerEdit) -> Customer:
    work.act("customer.update")
    return work.apply(work.edit(Customer, customer_id, form.version), form)


def create_order(work: Work, form: OrderIn) -> Order:
    work.act("order.create")
    return work.apply(Order(), form)


def update_order(work: Work, order_id: int, form: OrderEdit) -> Order:
    work.act("order.update")
    return work.apply(work.edit(Order, order_id, form.version), form)
