from datetime import date

from sqlalchemy import ColumnElement, ForeignKey
from sqlalchemy.orm import Mapped, mapped_column, relationship

from pumplab.platform.database import Versioned, running_number


class Customer(Versioned):
    __tablename__ = "customers"

    name: Mapped[str] = mapped_column(unique=True)
    address: Mapped[str]
    contact: Mapped[str]
    notes: Mapped[str]

    @property
    def label(self) -> str:
        return self.name

    @classmethod
    def visible_to_customer(cls, customer_id: int) -> ColumnElement[bool]:
        return cls.id == customer_id


class Order(Versioned):
    __tablename__ = "orders"

    number: Mapped[str] = mapped_column(running_number("O"), unique=True)
    customer_id: Mapped[int] = mapped_column(ForeignKey("customers.id"), index=True)
    reference: Mapped[str]
    due_on: Mapped[date | None]

    customer: Mapped[Customer] = relationship(lazy="selectin")

    @property
    def label(self) -> str:
        return self.number

    @classmethod
    def visible_to_customer(cls, customer_id: int) -> ColumnElement[bool]:
        return cls.customer_id == customer_id
