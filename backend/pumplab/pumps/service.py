from pumplab.calc.catalogue import procedure
from pumplab.calc.evaluate import check_sections
from pumplab.calc.units import parse_quantity
from pumplab.customers.models import Order
from pumplab.customers.schemas import OrderIn
from pumplab.customers.service import create_order
from pumplab.platform.errors import bad_field
from pumplab.platform.sections import filled, reported_at
from pumplab.platform.work import Work
from pumplab.pumps.models import Pump, PumpModel, ToleranceSet
from pumplab.pumps.schemas import PumpEdit, PumpIn, PumpModelEdit, PumpModelIn, ToleranceSetEdit, ToleranceSetIn


def create_model(work: Work, form: PumpModelIn) -> PumpModel:
    work.act("pump_model.create")
    return work.apply(PumpModel(), _checked_model(form))


def update_model(work: Work, model_id: int, form: PumpModelEdit) -> PumpModel:
    work.act("pump_model.update")
    return work.apply(work.edit(PumpModel, model_id, form.version), _checked_model(form))


def create_tolerance_set(work: Work, form: ToleranceSetIn) -> ToleranceSet:
    work.act("tolerance_set.create")
    return work.apply(ToleranceSet(), _checked_tolerances(form))


def update_tolerance_set(work: Work, set_id: int, form: ToleranceSetEdit) -> ToleranceSet:
    work.act("tolerance_set.update")
    return work.apply(work.edit(ToleranceSet, set_id, form.version), _checked_tolerances(form))


def create_pump(work: Work, form: PumpIn) -> Pump:
    if form.order_id is None:
        order = create_order(work, OrderIn(customer_id=form.customer_id))
    elif (order := work.chosen(Order, form.order_id, "order_id")).customer_id != form.customer_id:
        raise bad_field("order_id", "register.order_of_another_customer")
    work.act("pump.create")
    return work.apply(Pump(), form.model_copy(update={"order_id": order.id}))


def update_pump(work: Work, pump_id: int, form: PumpEdit) -> Pump:
    work.act("pump.update")
    pump = work.edit(Pump, pump_id, form.version)
    if pump.received_on and not form.received_on:
        raise bad_field("received_on", "plan.stays_received")
    return work.apply(pump, form)


def _checked_model(form: PumpModelIn) -> PumpModelIn:
    ratings = {key: value for key, value in filled(form.ratings).items() if key not in ("model", "serial")}
    with reported_at("ratings", instead_of="pump"):
        check_sections(None, {"pump": ratings})
    acceptance = filled(form.acceptance)
    for procedure_id, section in acceptance.items():
        with reported_at(f"acceptance.{procedure_id}", instead_of="acceptance"):
            check_sections(procedure(procedure_id).id, {"acceptance": section})
    return form.model_copy(update={"ratings": ratings, "acceptance": acceptance})


def _checked_tolerances(form: ToleranceSetIn) -> ToleranceSetIn:
    for index, tolerance in enumerate(form.tolerances):
        if not tolerance.minus and not tolerance.plus:
            raise bad_field(f"tolerances.{index}.minus", "register.tolerance_needs_a_side")
        for side, text in (("minus", tolerance.minus), ("plus", tolerance.plus)):
            with reported_at(field := f"tolerances.{index}.{side}"):
                if text and parse_quantity(text, "percent") < 0:
                    raise bad_field(field, "input.greater_than_equal", ge=0)
    return form
