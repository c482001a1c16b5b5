"""One search over everything that has a number or a name. A customer's transaction scopes it like any other query."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import ColumnElement, Select, SQLColumnExpression, and_, case, false, or_, select

from pumplab.benches.models import Bench
from pumplab.calibration.models import Certificate, Instrument
from pumplab.customers.models import Customer, Order
from pumplab.overview import patterns
from pumplab.overview.schemas import Hit, HitGroup, Kind, SearchQuery
from pumplab.platform.languages import say
from pumplab.platform.work import Role, Work
from pumplab.pumps.models import Pump, PumpModel
from pumplab.reports.models import Report
from pumplab.testing.models import Test

FEW, MANY = 5, 50
MOST_WORDS = 6
EXACT, SAME_BUT_FOR_PUNCTUATION, OF_THE_PUMP, BEGINS, CONTAINS = range(5)

Text = SQLColumnExpression[str]


@dataclass(frozen=True)
class Source:
    path: str
    model: Any
    names: Sequence[Text]
    """What it is found by."""
    shown: Select[*tuple[Any, ...]]
    """Its title, then the details that tell it from its namesakes."""
    for_customers: bool = False
    """Customers have a page for it."""


def _sources() -> dict[Kind, Source]:
    return {
        "pump": Source(
            "/pumps",
            Pump,
            [Pump.serial],
            select(Pump.serial, PumpModel.name, Customer.name, Order.number)
            .join(Pump.model)
            .join(Pump.customer)
            .join(Pump.order),
            for_customers=True,
        ),
        "order": Source(
            "/orders",
            Order,
            [Order.number, Order.reference],
            select(Order.number, Order.reference, Customer.name).join(Order.customer),
            for_customers=True,
        ),
        "report": Source(
            "/reports",
            Report,
            [Report.number],
            select(Report.number, PumpModel.name, Pump.serial).join(Report.pump).join(Pump.model),
            for_customers=True,
        ),
        "test": Source(
            "/tests",
            Test,
            [Test.number],
            select(Test.number, Test.procedure, Pump.serial).join(Test.pump),
            for_customers=True,
        ),
        "instrument": Source(
            "/instruments",
            Instrument,
            [Instrument.tag, Instrument.serial, Instrument.name],
            select(Instrument.tag, Instrument.name, Instrument.serial),
        ),
        "certificate": Source(
            "/certificates",
            Certificate,
            [Certificate.number],
            select(Certificate.number, Instrument.tag, Certificate.calibrated_on).join(Certificate.instrument),
        ),
        "model": Source("/pump-models", PumpModel, [PumpModel.name], select(PumpModel.name, PumpModel.maker)),
        "customer": Source("/customers", Customer, [Customer.name], select(Customer.name)),
        "bench": Source("/benches", Bench, [Bench.name], select(Bench.name, Bench.location)),
    }


def search(work: Work, asked: SearchQuery) -> list[HitGroup]:
    """Groups in the order of their best hits. A serial number typed in full also finds its pump's reports and tests."""
    words = patterns.words_of(asked.q)
    letters = patterns.essence("".join(words))
    if not letters or (len(letters) == 1 and letters.isascii()):
        return []
    limit = MANY if asked.kind else FEW
    groups = []
    pumps: list[int] = []
    for kind, source in _sources().items():
        wanted = asked.kind in (None, kind) and (source.for_customers or not work.actor.has(Role.CUSTOMER))
        if not wanted and kind != "pump":
            continue
        ranks = _ranked(work, source, words, pumps, limit + 1)
        if kind == "pump":
            pumps = [item_id for item_id, rank in ranks.items() if rank <= SAME_BUT_FOR_PUNCTUATION]
        if wanted and ranks:
            hits = _described(work, source, list(ranks)[:limit])
            groups.append((min(ranks.values()), HitGroup(kind=kind, hits=hits, more=len(ranks) > limit)))
    return [group for _, group in sorted(groups, key=lambda pair: pair[0])]


def _ranked(work: Work, source: Source, words: list[str], pumps: list[int], limit: int) -> dict[int, int]:
    def named(pattern: str) -> ColumnElement[bool]:
        return or_(*(name.regexp_match(pattern) for name in source.names))

    typed = " ".join(words)
    loose = patterns.loosely(typed)
    found = named(loose)
    if 1 < len(words) <= MOST_WORDS:
        each = [patterns.loosely(word) for word in words]
        if source.model is Pump:
            # "CP 50 0301": words of the model's name, then the serial number.
            models = select(PumpModel.id).where(PumpModel.name.regexp_match(patterns.loosely(" ".join(words[:-1]))))
            found |= Pump.model_id.in_(models) & named(each[-1])
        elif source.model not in (Test, Report):
            found |= and_(*map(named, each))
    related = source.model.pump_id.in_(pumps) if pumps and source.model in (Test, Report) else false()
    whole = case((named(patterns.exactly(typed)), EXACT), else_=SAME_BUT_FOR_PUNCTUATION)
    rank = case((named(f"^{loose}$"), whole), (related, OF_THE_PUMP), (named(f"^{loose}"), BEGINS), else_=CONTAINS)
    query = select(source.model.id, rank.label("rank")).where(found | related)
    return dict(work.db.execute(query.order_by("rank", source.model.id.desc()).limit(limit)).all())


def _described(work: Work, source: Source, ids: list[int]) -> list[Hit]:
    hits = {}
    rows = work.db.execute(source.shown.add_columns(source.model.id).where(source.model.id.in_(ids)))
    for title, *details, item_id in rows:
        if source.model is Test:
            details[0] = say(f"{details[0]}.title", work.language)
        detail = " · ".join(str(one) for one in details if one)
        hits[item_id] = Hit(title=title, detail=detail, link=f"{source.path}/{item_id}")
    return [hits[item_id] for item_id in ids if item_id in hits]
