"""Reads a Digital Calibration Certificate (DCC) of schema version 3."""

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from xml.etree.ElementTree import Element

from pumplab.calc.messages import InputError, Message, Problem, message
from pumplab.calc.record.values import refusal, shown
from pumplab.files.dcc_series import Point, Series, kinds, read_series, words_of
from pumplab.files.safe_xml import parse_xml, text_of

__all__ = ["DigitalCertificate", "Item", "Point", "Series", "read_dcc"]

NAMESPACE = "https://ptb.de/dcc"
_MOST_LISTED = 100
_SERIAL = re.compile(r"serial|serien|s/n|заводск|серийн|出厂编号|序列号", re.IGNORECASE)
_DATE = re.compile(r"([0-9]{4}-[0-9]{2}-[0-9]{2})(?:T[0-9:.]+)?(?:Z|[+-][0-9]{2}:[0-9]{2})?")


@dataclass(frozen=True, slots=True)
class Item:
    """What was calibrated, or a reference standard. What the file does not give is empty."""

    name: str
    manufacturer: str
    model: str
    serial: str
    certificate: str
    """A reference standard's own."""


@dataclass(frozen=True, slots=True)
class DigitalCertificate:
    number: str
    laboratory: str
    calibrated_on: date
    valid_until: date | None
    accreditation: str
    items: list[Item]
    references: list[Item]
    series: list[Series]
    """Never empty. Those as left come first, in the order of the file, so the first is the main one."""
    notes: list[Message]
    """What a person should compare with the certificate."""

    @property
    def serial(self) -> str:
        return next((item.serial for item in self.items if item.serial), "")


def read_dcc(data: bytes) -> DigitalCertificate:
    """Raises `InputError`. Neither the schema nor a signature is verified."""
    root, namespace = parse_xml(data)
    if (root.tag, namespace) != ("digitalCalibrationCertificate", NAMESPACE):
        raise refusal("dcc.not_a_certificate", root=shown(root.tag), namespace=NAMESPACE)
    if (version := root.get("schemaVersion", "").strip()).partition(".")[0] != "3":
        raise refusal("dcc.version", version=shown(version))
    number = words_of(_needed(root, "uniqueIdentifier"))
    calibrated_on = _date(_needed(root, "endPerformanceDate", "beginPerformanceDate"))
    notes: list[Message] = []
    series = sorted(read_series(root, notes), key=lambda each: each.stage != "as_left")
    if not series:
        raise InputError(*map(Problem, [message("dcc.no_points"), *notes[:1]]))
    statements = root.findall("administrativeData/statements/statement")
    due = [_date(day) for each in statements if "recalibration" in kinds(each) for day in each.iterfind("date")]
    references = [_item(each) for each in list(root.iter("measuringEquipment"))[:_MOST_LISTED]]
    return DigitalCertificate(
        number=number,
        laboratory=words_of(root.find("administrativeData/calibrationLaboratory/contact/name")),
        calibrated_on=calibrated_on,
        valid_until=min(due, default=None),
        accreditation=_accreditation(root, statements),
        items=[_item(each) for each in root.findall("administrativeData/items/item")[:_MOST_LISTED]],
        references=list(dict.fromkeys(references)),
        series=series,
        notes=[note for index, note in enumerate(notes[:_MOST_LISTED]) if note not in notes[:index]],
    )


def _needed(root: Element, *tags: str) -> Element:
    for tag in tags:
        element = root.find(f"administrativeData/coreData/{tag}")
        if element is not None and text_of(element):
            return element
    raise refusal("dcc.missing", element=tags[0])


def _date(element: Element) -> date:
    if found := _DATE.fullmatch(text_of(element)):
        with suppress(ValueError):
            return date.fromisoformat(found[1])
    raise refusal("dcc.not_a_date", element=element.tag, text=shown(text_of(element)))


def _accreditation(root: Element, statements: list[Element]) -> str:
    code = root.find("administrativeData/calibrationLaboratory/calibrationLaboratoryCode")
    about = [each for each in statements if any("accredit" in kind for kind in kinds(each))]
    places = [*(each.find("reference") for each in about), code, *(each.find("declaration") for each in about)]
    return next(filter(None, map(words_of, places)), "")


def _item(element: Element) -> Item:
    marks = element.findall("identifications/identification")
    named = [
        mark for mark in marks if _SERIAL.search(" ".join([*kinds(mark), *map(text_of, mark.iterfind("name/content"))]))
    ]
    return Item(
        name=words_of(element.find("name")),
        manufacturer=words_of(element.find("manufacturer/name")),
        model=words_of(element.find("model")),
        serial=words_of(named[0].find("value")) if named else "",
        certificate=words_of(element.find("certificate/referralID")),
    )
