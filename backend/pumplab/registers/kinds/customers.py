from sqlalchemy import select

from pumplab.customers.models import Customer
from pumplab.customers.schemas import CustomerIn
from pumplab.customers.service import create_customer
from pumplab.platform.work import Work
from pumplab.registers.batch import Batch, Item, Names, fold
from pumplab.registers.columns import CUSTOMER, NOTES, column, required

COLUMNS = (
    required(CUSTOMER, "name|company name|名称|наименование|название"),
    column("address", "postal address|通讯地址|单位地址|юридический адрес|почтовый адрес"),
    column("contact", "contact person|contacts|联系人|联系方式|контакт|контакты|контактное лицо"),
    column("phone", "tel|telephone|phone number|联系电话|手机|тел."),
    column("email", "e-mail|mail|email address|邮箱|эл. почта|почта"),
    NOTES,
)


def customer_names(work: Work) -> Names[int]:
    return Names("customers", work.db.execute(select(Customer.name, Customer.id)).all())


def run(batch: Batch) -> None:
    known = customer_names(batch.work)

    def make(item: Item) -> None:
        name = " ".join(item.required("customer").split())
        if batch.is_new(item, "customer", (fold(name),), known=bool(known.all(name))):
            contact = ", ".join(filter(None, map(item.text, ("contact", "phone", "email"))))
            form = CustomerIn(name=name, address=item.text("address"), contact=contact, notes=item.text("notes"))
            create_customer(batch.work, form)
            batch.new += 1

    batch.each(batch.items(), make, {"name": "customer"})
