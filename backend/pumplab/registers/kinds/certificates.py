"""Certificates: a row for each, or for each of its points."""

import re
from dataclasses import replace
from pathlib import PurePosixPath

from sqlalchemy import func, select

from pumplab.attachments.models import Attachment
from pumplab.attachments.service import Upload, content_of, plain_name
from pumplab.calc.messages import InputError, Message, Problem
from pumplab.calc.units import DIMENSIONS, convert
from pumplab.calibration.certificates import add_certificate
from pumplab.calibration.models import Instrument, Nonconformity
from pumplab.calibration.schemas import CertificateIn
from pumplab.files.grid import Line, quoted
from pumplab.files.headers import key
from pumplab.platform.database import Json
from pumplab.registers.amounts import Amount, Amounts
from pumplab.registers.batch import Batch, Item, fault, fold
from pumplab.registers.columns import UNIT, column, spellings
from pumplab.registers.kinds.instruments import TAG, instrument_names
from pumplab.registers.models import ImportScan


def _choices(name: str, *values: str) -> dict[str, tuple[str, ...]]:
    return {value: spellings(f"moving.choice.{name}.{value}") for value in values}


REQUIRED = ("tag", "number", "laboratory", "calibrated_on", "valid_until", "uncertainty")
COLUMNS = (
    replace(TAG, labels=(*TAG.labels, "instrument", "仪器", "прибор")),
    column("number", "certificate|certificate no|cert no|证书号|номер свидетельства|№ свидетельства|свидетельство"),
    column("laboratory", "laboratory|lab|issued by|校准机构|校准单位|检定单位|лаборатория|кем выдано"),
    column("issuer", choices=_choices("issuer", "accredited", "national", "in_house")),
    column("accreditation", "accreditation no|认可号|аттестат аккредитации"),
    column("calibrated_on", "calibration date|calibrated|date|检定日期|日期|дата поверки|дата", "datetime"),
    column("valid_until", "due|due date|expires|expiry date|valid to|有效期|годен до|действует до", "datetime"),
    column("standards", "standards|reference standard|标准器|эталон|эталоны"),
    column("scan", "scan|file|file name|pdf|文件|文件名|скан|файл"),
    column("stage", choices=_choices("stage", "as_found", "as_left")),
    column("reference", "reference|standard value|true value|标准值|参考值|действительное значение|эталонное значение"),
    column("indicated", "indicated|indication|reading|示值|读数|показание|показания"),
    column("error", "deviation|误差|погрешность|отклонение"),
    UNIT,
    column("uncertainty", "uncertainty|u|不确定度|неопределённость"),
    column("k", "k|coverage factor|包含因子|коэффициент охвата", "number"),
)
_DETAILS = ("laboratory", "issuer", "accreditation", "calibrated_on", "valid_until", "standards", "scan")
_COLUMN_OF = {"file": "scan", "standard_ids": "standards", "as_found": "reference", "as_left": "reference"}


def run(batch: Batch) -> None:
    work, instruments = batch.work, instrument_names(batch.work)
    amounts = Amounts(batch, ("reference", "indicated", "error", "uncertainty"))
    brought = select(Attachment).join(ImportScan, ImportScan.file_id == Attachment.id)
    files = work.db.scalars(brought.where(ImportScan.import_id == batch.import_id).order_by(ImportScan.id))
    by_name = {fold(file.name): file for file in files}
    by_number: dict[str, list[Attachment]] = {}
    for file in by_name.values():
        by_number.setdefault(key(PurePosixPath(file.name).stem), []).append(file)

    def scan_of(item: Item) -> Upload:
        if name := item.text("scan"):
            found = by_name.get(fold(plain_name(name))) or by_name.get(fold(f"{plain_name(name)}.pdf"))
        else:
            alike = by_number.get(key(name := item.text("number")), [])
            found = alike[0] if len(alike) == 1 else None
        if found is None:
            raise fault("scan" if item.text("scan") else "number", "no_scan", name=quoted(name))
        return Upload(found.name, content_of(work, found))

    def make(item: Item) -> None:
        instrument = work.get(Instrument, instruments.one(item.required("tag"), "tag"))
        number = item.identifier("number")
        known = any(fold(one.number) == fold(number) for one in instrument.certificates)
        if not batch.is_new(item, "number", (instrument.id, fold(number)), known=known):
            return
        tags = filter(None, map(str.strip, re.split(r"[,;，；、\n]", item.text("standards"))))
        form = {
            "number": number,
            "laboratory": item.required("laboratory"),
            "issuer": item.text("issuer") or ("in_house" if item.text("standards") else "accredited"),
            "accreditation": item.text("accreditation"),
            "calibrated_on": item.day("calibrated_on"),
            "valid_until": item.day("valid_until"),
            "standard_ids": [instruments.one(tag, "standards") for tag in tags],
            **_figures(amounts, item, instrument.dimension),
        }
        opened = select(func.count()).where(Nonconformity.instrument_id == instrument.id)
        before = work.db.scalar(opened)
        add_certificate(work, instrument.id, CertificateIn.model_validate(form), scan_of(item))
        batch.new += 1
        if work.db.scalar(opened) != before:
            batch.warn("nonconformity", f"{instrument.tag} · {number}")
        if not item.text("issuer") and not item.text("standards"):
            batch.warn("accredited", item.text("laboratory"))

    # Oldest first, as they would have been entered: a standard is calibrated before it is used.
    items = batch.groups(("tag", "number"), _DETAILS)
    batch.each(
        sorted(items, key=lambda one: (one.text("calibrated_on"), bool(one.text("standards")))), make, _COLUMN_OF
    )


def _figures(amounts: Amounts, item: Item, dimension: str) -> Json:
    """Its points, all in the unit of the first; or else its one uncertainty."""
    first = item.lines[0]
    if len(item.lines) == 1 and all(amounts.cell(first, name) == "" for name in ("reference", "indicated", "error")):
        if item.rows[0].get("k", 2) != 2:
            raise fault("k", "k_without_points")
        return {"uncertainty": str(amounts.read(first, "uncertainty", dimension, share=True) or "")}
    figures: Json = {"as_found": [], "as_left": []}
    unit, stage = "", "as_found"
    for place, (row, line) in enumerate(zip(item.rows, item.lines, strict=True), 1):
        unit, stage = str(row.get("unit", unit)), str(row.get("stage", stage))
        try:
            own, point = _point(amounts, line, dimension, unit, figures.get("unit"))
        except InputError as error:
            raise InputError(*(replace(problem, row=place) for problem in error.problems)) from None
        figures["unit"] = own
        figures[stage].append(point | {"k": row.get("k", item.rows[0].get("k", 2))})
    return figures


def _point(amounts: Amounts, line: Line, dimension: str, unit: str, wanted: str | None) -> tuple[str, Json]:
    def needed(name: str, amount: Amount | None) -> Amount:
        if amount is None:
            raise InputError(Problem(Message("input.missing"), name))
        return amount

    given = needed("reference", amounts.read(line, "reference", dimension, unit))
    unit, wanted = unit or given.unit, wanted or given.unit
    reference, sizes = convert(*given, wanted, dimension), DIMENSIONS[dimension].units

    def difference(name: str) -> float | None:
        if (size := amounts.read(line, name, dimension, unit, share=True)) is None:
            return None
        if size.unit == "%" and dimension != "percent":
            return size.value / 100 * (reference if name == "error" else abs(reference))
        return size.value * sizes[size.unit].factor / sizes[wanted].factor

    shown = amounts.read(line, "indicated", dimension, unit)
    if shown is None and (error := difference("error")) is not None:
        shown = Amount(reference + error, wanted)
    if not (uncertainty := difference("uncertainty")) or uncertainty < 0:
        raise fault("uncertainty", "point_uncertainty")
    indicated = convert(*needed("indicated", shown), wanted, dimension)
    point = {"reference": reference, "indicated": indicated, "uncertainty": uncertainty}
    return wanted, {name: float(f"{value:.12g}") for name, value in point.items()}
