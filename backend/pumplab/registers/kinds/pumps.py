"""Pump models with their ratings, and pumps."""

from collections.abc import Mapping

from sqlalchemy import select

from pumplab.calc.catalogue import all_settings
from pumplab.customers.models import Order
from pumplab.customers.schemas import OrderIn
from pumplab.customers.service import create_order
from pumplab.files.grid import quoted
from pumplab.files.rows import Row
from pumplab.platform.database import Json
from pumplab.platform.work import Work
from pumplab.pumps.models import Pump, PumpModel
from pumplab.pumps.schemas import PumpIn, PumpModelIn
from pumplab.pumps.service import create_model, create_pump
from pumplab.registers.batch import Batch, Item, Names, fault, fold
from pumplab.registers.columns import CUSTOMER, MAKER, MODEL, NOTES, SERIAL, column, required, setting_column
from pumplab.registers.kinds.customers import customer_names

_ALSO = {
    "pump.kind": "kind|pump kind|类型|泵类型|вид|вид насоса|тип насоса",
    "pump.rated_flow": "flow|capacity|q|流量|подача|производительность",
    "pump.rated_speed": "speed|转速|частота вращения",
    "pump.rated_outlet_pressure": "outlet pressure|discharge pressure|rated pressure|额定压力|排出压力|出口压力"
    "|давление на выходе|давление нагнетания",
    "pump.rated_inlet_pressure": "inlet pressure|suction pressure|吸入压力|进口压力|давление на входе",
    "pump.rated_power": "power|rated power|功率|额定功率|мощность|номинальная мощность",
    "pump.rated_npsh": "npshr|npsh|必需汽蚀余量|кавитационный запас",
}
MODEL_COLUMNS = (
    required(MODEL, "name|名称|наименование"),
    MAKER,
    *(
        setting_column(setting, _ALSO.get(setting.path, ""))
        for setting in all_settings()
        if setting.path.startswith("pump.") and setting.path not in ("pump.model", "pump.serial")
    ),
    NOTES,
)
PUMP_COLUMNS = (
    required(SERIAL),
    required(MODEL),
    MAKER,
    required(CUSTOMER),
    column("order", "order no|order number|order reference|po|订单号|委托单号|合同号|номер заказа|№ заказа|договор"),
    column("received_on", "received|date received|收样日期|到货日期|接收日期|дата поступления|получен", "datetime"),
    column("year_made", "year|year of manufacture|制造年份|出厂年份|год выпуска|год изготовления", "integer"),
    column("condition", "condition|状态|样品状态|состояние"),
)


def section_of(values: Row, units: Mapping[str, str], section: str) -> Json:
    """A record's section, from the columns that are named by their paths in it."""
    return {
        name.partition(".")[2]: f"{value:.12g} {units[name]}" if name in units else value
        for name, value in values.items()
        if name.startswith(f"{section}.")
    }


def model_names(work: Work) -> Names[tuple[int, str]]:
    rows = work.db.execute(select(PumpModel.name, PumpModel.id, PumpModel.maker))
    return Names("pump_models", ((name, (model_id, fold(maker))) for name, model_id, maker in rows))


def models_named(models: Names[tuple[int, str]], item: Item) -> list[int]:
    name, maker = item.required("model"), item.text("maker")
    found = [model_id for model_id, its in models.some(name, "model") if not maker or its == fold(maker)]
    if not found:
        raise fault("maker", "other_maker", name=quoted(name), maker=quoted(maker))
    return found


def run_models(batch: Batch) -> None:
    models = model_names(batch.work)

    def make(item: Item) -> None:
        name, maker = item.identifier("model"), item.text("maker")
        known = any(fold(maker) in ("", its) or not its for _, its in models.all(name))
        if batch.is_new(item, "model", (fold(name), fold(maker)), known=known):
            ratings = section_of(item.values, batch.read.units, "pump")
            create_model(batch.work, PumpModelIn(name=name, maker=maker, ratings=ratings, notes=item.text("notes")))
            batch.new += 1

    batch.each(batch.items(), make, {"name": "model"})


def run_pumps(batch: Batch) -> None:
    """A pump that comes back under another order is entered again, as it would be by hand."""
    work = batch.work
    models, customers = model_names(work), customer_names(work)
    orders: dict[tuple[int, str], int] = {}
    for order in work.db.execute(select(Order.id, Order.customer_id, Order.number, Order.reference).order_by(Order.id)):
        orders |= {(order.customer_id, fold(name)): order.id for name in (order.number, order.reference) if name}
    entered: dict[tuple[str, int], set[int]] = {}
    for serial, model_id, order_id in work.db.execute(select(Pump.serial, Pump.model_id, Pump.order_id)):
        entered.setdefault((fold(serial), model_id), set()).add(order_id)

    def make(item: Item) -> None:
        serial, reference = item.identifier("serial"), item.text("order")
        model_id, *others = models_named(models, item)
        if others:
            raise fault("model", "name_the_maker", name=quoted(item.text("model")))
        customer_id = customers.one(item.required("customer"), "customer")
        pump, order = (fold(serial), model_id), (customer_id, fold(reference))
        known = orders.get(order) in entered.get(pump, ()) if reference else pump in entered
        if not batch.is_new(item, "serial", (*pump, fold(reference)), known=known):
            return
        form = PumpIn.model_validate(
            {
                "serial": serial,
                "model_id": model_id,
                "customer_id": customer_id,
                "received_on": item.day("received_on") if item.text("received_on") else None,
                "year_made": item.values.get("year_made"),
                "condition": item.text("condition"),
            }
        )
        if order not in orders:
            orders[order] = create_order(work, OrderIn(customer_id=customer_id, reference=reference)).id
            batch.warn("orders", " · ".join(filter(None, (item.text("customer"), reference))))
        create_pump(work, form.model_copy(update={"order_id": orders[order]}))
        batch.new += 1
        if form.received_on is None:
            batch.warn("awaited", serial)
        if pump in entered:
            batch.warn("returned", serial)

    batch.each(batch.items(), make, {"reference": "order"})
