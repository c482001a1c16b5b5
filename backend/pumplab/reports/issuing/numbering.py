"""Reports' numbers. One is drawn and used in the same transaction, so a crash leaves no gap and a rival no repeat."""

import re
from dataclasses import dataclass
from datetime import date

from sqlalchemy import exists, func, select

from pumplab.accounts.service import laboratory
from pumplab.calc.messages import message
from pumplab.platform.errors import ConflictError, bad_field
from pumplab.platform.work import Work
from pumplab.reports.keys import TURN, signing_settings
from pumplab.reports.models import Report, SigningSettings

_FIELD = re.compile(r"\{(prefix|year|yy|month|number)\}")
_PLAIN = re.compile(r"[\w ./#№()（）〔〕-]*")


@dataclass(frozen=True)
class Number:
    text: str
    year: int
    sequence: int


def check_pattern(pattern: str, *, yearly: bool) -> None:
    fields = _FIELD.findall(pattern)
    if not _PLAIN.fullmatch(_FIELD.sub("", pattern)):
        raise bad_field("number_pattern", "signing.number.characters")
    if fields.count("number") != 1:
        raise bad_field("number_pattern", "signing.number.needs_number", field="{number}")
    if yearly and not {"year", "yy"}.intersection(fields):
        raise bad_field("number_pattern", "signing.number.needs_year", field="{year}")


def next_number(work: Work, rules: SigningSettings, day: date) -> Number:
    """What a report authorised on this day would get, if it came next."""
    last = work.db.scalar(select(Report.sequence).order_by(Report.id.desc()).limit(1))
    this_year = work.db.scalar(select(func.max(Report.sequence)).where(Report.year == day.year)) or 0
    sequence = rules.first_number if last is None else max(this_year, 0 if rules.number_yearly else last) + 1
    fields = {
        "prefix": laboratory(work).report_prefix,
        "year": f"{day:%Y}",
        "yy": f"{day:%y}",
        "month": f"{day:%m}",
        "number": str(sequence).zfill(rules.number_digits),
    }
    return Number(_FIELD.sub(lambda found: fields[found[1]], rules.number_pattern), day.year, sequence)


def is_taken(work: Work, number: Number) -> bool:
    return bool(work.db.scalar(select(exists().where(Report.number == number.text))))


def draw_number(work: Work, day: date) -> Number:
    """Other signings wait until this transaction ends."""
    work.take_turn(TURN)
    number = next_number(work, signing_settings(work), day)
    if is_taken(work, number):
        raise ConflictError(message("signing.number.taken", number=number.text))
    return number


def certificate_number(report_number: str) -> str:
    return f"{report_number}-C"
