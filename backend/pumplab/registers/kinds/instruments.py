from sqlalchemy import select

from pumplab.calc.units import DIMENSIONS
from pumplab.calibration.models import Instrument
from pumplab.calibration.schemas import InstrumentIn
from pumplab.calibration.service import create_instrument
from pumplab.files.numbers import split_unit
from pumplab.platform.work import Work
from pumplab.registers.amounts import Amounts
from pumplab.registers.batch import Batch, Item, Names, fault, fold
from pumplab.registers.columns import MAKER, SERIAL, UNIT, column, required, spellings

TAG = column(
    "tag",
    "tag no|instrument tag|instrument no|instrument id|asset no|id|管理编号|仪器编号|设备编号|位号"
    "|инвентарный номер|инв. №|инвентарный №|обозначение",
)
_ALSO = {"flow": "flow rate|расход", "speed": "rotational speed|обороты", "torque": "扭矩|момент", "mass": "weight|вес"}
COLUMNS = (
    required(TAG),
    required(
        column("instrument_name", "name|instrument|description|名称|设备名称|наименование|наименование си|прибор")
    ),
    required(
        column(
            "dimension",
            "quantity|measurand|parameter|被测量|测量参数|величина|измеряемая величина",
            choices={name: spellings(one.label, _ALSO.get(name, "")) for name, one in DIMENSIONS.items()},
        )
    ),
    MAKER,
    SERIAL,
    column("range", "measuring range|span|量程|диапазон|диапазон измерения|пределы измерений"),
    column("range_low", "min|low|from|range min|下限|от|нижний предел"),
    column("range_high", "max|high|to|range max|full scale|上限|до|верхний предел"),
    UNIT,
    column("accuracy_class", "class|精度等级|等级|класс|кт"),
    column("resolution", "分辨率|分度值|цена деления|разрешение"),
    column("tolerance", "mpe|permissible error|允差|最大允许误差|допуск|допускаемая погрешность"),
    column(
        "interval_months",
        "interval months|calibration interval months|校准周期 月|检定周期 月"
        "|мпи мес|мпи месяцев|межповерочный интервал мес",
        "integer",
    ),
    column("location", "place|存放地点|位置|安装位置|место|место установки|местонахождение"),
)


def instrument_names(work: Work) -> Names[int]:
    return Names("instruments", work.db.execute(select(Instrument.tag, Instrument.id)).all())


def run(batch: Batch) -> None:
    known = instrument_names(batch.work)
    amounts = Amounts(batch, ("range_low", "range_high", "accuracy_class", "resolution", "tolerance"))

    def make(item: Item) -> None:
        tag, dimension, unit, line = (
            item.identifier("tag"),
            item.required("dimension"),
            item.text("unit"),
            item.lines[0],
        )
        if not batch.is_new(item, "tag", (fold(tag),), known=bool(known.all(tag))):
            return
        ends = tuple(amounts.read(line, name, dimension, unit) for name in ("range_low", "range_high"))
        if (span := amounts.span(line, "range", dimension, unit)) and any(ends):
            raise fault("range", "range_twice")
        low, high = span or ends
        sizes = {
            "range_low": low,
            "range_high": high,
            "resolution": amounts.read(line, "resolution", dimension, unit or (high.unit if high else "")),
            # A bare 0.5 may be a percentage, so the row's unit does not serve.
            "tolerance": amounts.read(line, "tolerance", dimension, share=True),
        }
        form: dict[str, object] = {name: str(size) for name, size in sizes.items() if size}
        form |= {name: item.text(name) for name in ("maker", "serial", "location")}
        form |= {"tag": tag, "name": item.required("instrument_name"), "dimension": dimension}
        if (grade := amounts.cell(line, "accuracy_class")) != "":
            digits, sign = split_unit(grade)
            form["accuracy_class"] = amounts.number(digits if sign in ("%", "级") else grade, "accuracy_class")
        if "interval_months" in item.values:
            form["interval_months"] = item.values["interval_months"]
        create_instrument(batch.work, InstrumentIn.model_validate(form))
        batch.new += 1

    ends = dict.fromkeys(("range_low", "range_high"), "range") if "range_high" not in batch.positions else {}
    batch.each(batch.items(), make, {"name": "instrument_name", **ends})
