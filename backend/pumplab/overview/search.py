"""One search over everything that has a number or a name. A customer's transaction scopes it like any other query."""

from sqlalchemy import ColumnElement, and_, case, false, null, or_, select

from pumplab.overview import patterns
from pumplab.overview.schemas import Hit, HitGroup, SearchQuery
from pumplab.overview.sources import Source, sources
from pumplab.platform.languages import say
from pumplab.platform.work import Role, Work
from pumplab.pumps.models import Pump, PumpModel
from pumplab.reports.models import Report
from pumplab.testing.models import Test
from pumplab.testing.past import PastTest

FEW, MANY = 5, 50
MOST_WORDS = 6
EXACT, SAME_BUT_FOR_PUNCTUATION, OF_THE_PUMP, BEGINS, CONTAINS = range(5)


def search(work: Work, asked: SearchQuery) -> list[HitGroup]:
    """Groups in the order of their best hits. A serial number typed in full also finds its pump's reports and tests."""
    words = patterns.words_of(asked.q)
    letters = patterns.essence("".join(words))
    if not letters or (len(letters) == 1 and letters.isascii()):
        return []
    limit = MANY if asked.kind else FEW
    groups = []
    pumps: list[int] = []
    for kind, source in sources().items():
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
    related = source.model.pump_id.in_(pumps) if pumps and source.model in (Test, Report, PastTest) else false()
    whole = case((named(patterns.exactly(typed)), EXACT), else_=SAME_BUT_FOR_PUNCTUATION)
    rank = case((named(f"^{loose}$"), whole), (related, OF_THE_PUMP), (named(f"^{loose}"), BEGINS), else_=CONTAINS)
    query = select(source.model.id, rank.label("rank")).where(found | related)
    return dict(work.db.execute(query.order_by("rank", source.model.id.desc()).limit(limit)).all())


def _described(work: Work, source: Source, ids: list[int]) -> list[Hit]:
    hits = {}
    page_id = source.model.id if source.page_id is None else source.page_id
    more = (null() if source.fallen is None else source.fallen, page_id, source.model.id)
    for title, *details, fallen, page, item_id in work.db.execute(
        source.shown.add_columns(*more).where(source.model.id.in_(ids))
    ):
        if source.model is Test:
            details[0] = say(f"{details[0]}.title", work.language)
        detail = " · ".join(str(one) for one in details if one)
        hits[item_id] = Hit(title=title, detail=detail, link=f"{source.path}/{page}", fallen=fallen)
    return [hits[item_id] for item_id in ids if item_id in hits]
