"""Fills an empty laboratory, all or nothing."""

import importlib
import pkgutil

from sqlalchemy import select

from pumplab.accounts.models import Laboratory, User
from pumplab.accounts.schemas import LaboratoryIn, Setup, UserIn
from pumplab.accounts.service import create_user, laboratory, set_password
from pumplab.accounts.setup import setup_code
from pumplab.customers.schemas import CustomerIn
from pumplab.customers.service import create_customer
from pumplab.demo import metrology, scenarios
from pumplab.demo.accounts import ACCOUNTS, CUSTOMERS, Account
from pumplab.demo.cast import Cast, Person
from pumplab.demo.plan import Scenario
from pumplab.demo.play import play
from pumplab.platform.work import Role, Work
from pumplab.server.routes import found_laboratory

LABORATORY = LaboratoryIn(
    name="Example Pump Test Laboratory",
    address="12 Demonstration Way\nSampletown 100002",
    accreditation="Fictional laboratory; not accredited",
    time_zone="Asia/Shanghai",
    report_prefix="DEMO",
)


class RealLaboratoryError(Exception):
    """The database holds a laboratory that is not a demonstration."""


def all_scenarios() -> list[Scenario]:
    names = sorted(module.name for module in pkgutil.iter_modules(scenarios.__path__))
    return [importlib.import_module(f"{scenarios.__name__}.{name}").scenario() for name in names]


def fill(work: Work, password: str) -> None:
    """On a demonstration that exists already, only sets the accounts' password."""
    work.take_turn("administrators")
    if (existing := work.find(Laboratory, 1)) is None:
        cast = hire(work, password)
        today = laboratory(work).today()
        metrology.establish_chains(cast, today)
        for scenario in all_scenarios():
            play(cast, scenario, today)
        metrology.find_drift(cast, today)
    elif existing.is_demo:
        work.act("user.password")
        for user in work.db.scalars(select(User).where(User.email.in_([one.email for one in ACCOUNTS]))).all():
            set_password(work, user, password)
    else:
        raise RealLaboratoryError


def hire(work: Work, password: str) -> Cast:
    """Sets the laboratory up with its people and customers. `--password` may be shorter than a form allows."""
    first = next(account for account in ACCOUNTS if account.role == Role.ADMIN)
    setup = Setup.model_construct(
        code=setup_code(), laboratory=LABORATORY, name=first.name, email=first.email, password=password
    )
    admin = Person(work, found_laboratory(work, setup).actor)
    laboratory(work).is_demo = True
    work.seal()

    def add(account: Account, customer_id: int | None = None) -> Person:
        form = UserIn.model_construct(
            email=account.email,
            name=account.name,
            roles=[Role(account.role)],
            customer_id=customer_id,
            password=password,
        )
        return Person(work, admin.does(create_user, form).actor)

    staff = {account.login: add(account) for account in ACCOUNTS if account is not first and not account.customer}
    manager = staff["manager"]
    customers = {
        name: manager.does(create_customer, CustomerIn(name=name, address=address)).id
        for name, address in CUSTOMERS.items()
    }
    for account in ACCOUNTS:
        if account.customer:
            add(account, customers[account.customer])
    return Cast(manager, staff["engineer"], staff["reviewer"], customers, password)
