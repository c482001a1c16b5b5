"""How a report differs from the one that it supersedes, found by comparing the two."""

import hashlib
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from pumplab.calc.messages import Measure, Message, Value, load, message
from pumplab.platform.database import Json
from pumplab.platform.languages import say
from pumplab.platform.work import Work
from pumplab.presentation.display import Display
from pumplab.reports.content import Picture, ReportContent
from pumplab.reports.draft import Draft
from pumplab.reports.models import Report
from pumplab.reports.verification import differences
from pumplab.testing.models import Evaluation

_MOST_FOR_A_TEST = 12


def particulars(content: ReportContent) -> Json:
    """What a report prints besides its evaluations, in no language."""
    return {
        "details": {
            "laboratory": content.laboratory.name,
            "laboratory_address": content.laboratory.address,
            "accreditation": content.accreditation,
            "customer": content.customer.name,
            "customer_address": content.customer.address,
            "order": content.order,
            "reference": content.customer_reference,
            "model": content.pump_model,
            "maker": content.pump_maker,
            "serial": content.pump_serial,
            "received": str(content.received_on or ""),
            "condition": content.condition,
            "year": str(content.year_made or ""),
            "programme": _listed(
                f"{one.values['name']} · v{one.values['edition']}"
                for one in (content.programme.names if content.programme else ())
            ),
            "sampling": _listed(one.lot for one in content.samplings),
            "benches": "; ".join(
                dict.fromkeys(
                    _listed(filter(None, (one.name, one.location, one.description))) for one in content.benches
                )
            ),
            "witnesses": _listed(one.name for one in content.witnesses),
            "aborted": _listed(one.number for one in content.aborted),
        },
        "pictures": {
            "logo": _hashed([content.logo]),
            "diagram": _hashed(bench.diagram for bench in content.benches),
        },
        "tests": {
            test.number: {
                "details": {
                    "bench": test.bench,
                    "tested_by": _listed(test.tested_by),
                    "approved_by": test.approved.name,
                    "instruments": _listed(f"{one.tag} ({one.certificate})" for one in test.instruments),
                    "deviations": "; ".join(f"{one.clause}: {one.reason}" for one in test.deviations),
                    "captions": "; ".join(one.caption for one in test.photographs if one.caption),
                    "repeated": test.repeated_as.number if test.repeated_as else "",
                },
                "pictures": _hashed(one.picture for one in test.photographs),
            }
            for test in content.tests
        },
    }


def changes_since(work: Work, previous: Report, draft: Draft, content: ReportContent) -> list[Message]:
    """As printed. A report that differs in nothing says so."""
    found = changes_of_substance(work, previous, draft, content) or [_change("none")]
    old, new = _languages(previous.language, previous.bilingual), _languages(content.language, bool(content.english))
    return (
        found if old == new else [*found, _change("value", what=Message("signing.detail.language"), old=old, new=new)]
    )


def changes_of_substance(work: Work, previous: Report, draft: Draft, content: ReportContent) -> list[Message]:
    """All but the language."""
    found = []
    if previous.withdrawal:
        # Without its reason, which cannot be mended: one character that no font has would bar every later report.
        found.append(_change("was_withdrawn", number=previous.number))
    if previous.conclusion != draft.conclusion:
        found.append(_change("conclusion", old=_verdict(previous.conclusion), new=_verdict(draft.conclusion)))
    old, new = previous.particulars, particulars(content)
    if old is None:
        found.append(_change("details_unknown", number=previous.number))
    else:
        found += _details(old["details"], new["details"])
        found += [
            _change(name) for name, now in new["pictures"].items() if old.get("pictures", {}).get(name, now) != now
        ]
    held = {one["id"]: one for one in previous.tests}
    for test, evaluation in draft.approved:
        if (before := held.pop(test.id, None)) is None:
            found.append(_change("test_added", test=test.number, verdict=_verdict(evaluation.verdict)))
            continue
        moved = list(
            {say(one): one for one in _evaluations(work.get(Evaluation, before["evaluation_id"]), evaluation)}.values()
        )
        if len(moved) > _MOST_FOR_A_TEST:
            moved[_MOST_FOR_A_TEST:] = [_change("more", count=len(moved) - _MOST_FOR_A_TEST)]
        if old and (then := old["tests"].get(test.number)):
            now = new["tests"][test.number]
            moved += _details(then["details"], now["details"])
            moved += [_change("pictures")] if then["pictures"] != now["pictures"] else []
        found += [_change("in_test", test=test.number, change=one) for one in moved]
    found += [_change("test_removed", test=one["number"], verdict=_verdict(one["verdict"])) for one in held.values()]
    return found


def _evaluations(old: Evaluation, new: Evaluation) -> Iterator[Message]:
    """The gravest first: the verdict, what went in, then the limits and headline results that moved."""
    if old.id == new.id or old.result is None or new.result is None:
        return
    if old.verdict != new.verdict:
        yield _change(
            "text", what=Message("signing.detail.verdict"), old=_verdict(old.verdict), new=_verdict(new.verdict)
        )
    yield from _inputs(old, new)
    display = Display(standard=new.result["units"])
    earlier = {check["id"]: check for check in old.result["checks"]}
    for check in new.result["checks"]:
        before = earlier.get(check["id"], {})
        if before.get("status") != check["status"] and (before or check["kind"] == "limit"):
            statuses = [_status(one.get("status")) for one in (before, check)]
            yield _change(
                "check", what=load(check["subject"]), clause=check["clause"], old=statuses[0], new=statuses[1]
            )
        if before and check["kind"] == "limit":
            yield from _moved(load(check["subject"]), before["found"], check["found"], display)
    facts = {str(fact["label"]): fact["value"] for fact in old.result["facts"]}
    for fact in new.result["facts"]:
        yield from _moved(load(fact["label"]), facts.get(str(fact["label"])), fact["value"], display)


def _inputs(old: Evaluation, new: Evaluation) -> Iterator[Message]:
    before, after = (dict(zip(one.rows, one.reading_ids, strict=True)) for one in (old, new))
    counts = Counter(
        "added" if row not in before else "withdrawn" if row not in after else "corrected"
        for row in before | after
        if before.get(row) != after.get(row)
    )
    for kind, count in sorted(counts.items()):
        yield _change(f"readings_{kind}", count=count)
    keys = [key for key in old.record | new.record if key != "readings" and old.record.get(key) != new.record.get(key)]
    named = {"corrections": "corrections", "instruments": "uncertainties", "deviations": "waivers"}
    for code in dict.fromkeys(named.get(key, "setup") for key in keys):
        yield _change(code)
    if old.software_version != new.software_version:
        what = Message("signing.detail.software")
        yield _change("value", what=what, old=old.software_version, new=new.software_version)
    moved = differences(old.result or {}, new.result or {})
    if count := sum(path.startswith("points[") for path, _, _ in moved):
        yield _change("points", count=count)


def _moved(what: Value, old: Any, new: Any, display: Display) -> Iterator[Message]:
    """Only what reads differently."""
    before, after = (_shown(load(one), display) for one in (old, new))
    if say(message("sheet.text", text=before)) != say(message("sheet.text", text=after)):
        yield _change("text" if isinstance(after, Message) else "value", what=what, old=before, new=after)


def _shown(value: Value, display: Display) -> Value:
    """In the standard's own units, as the report prints them."""
    if isinstance(value, Measure):
        return display.measure(value)
    if isinstance(value, Message):
        if value.code == "check.plus_minus":
            return _shown(value.values["value"], display)
        return Message(value.code, {name: _shown(item, display) for name, item in value.values.items()})
    return [_shown(item, display) for item in value] if isinstance(value, list) else value


def _details(old: Json, new: Json) -> Iterator[Message]:
    for name, text in new.items():
        if old.get(name, text) != text:
            what = Message(f"signing.detail.{name}")
            yield _change(
                "text", what=what, old=" ".join(old[name].split()) or None, new=" ".join(text.split()) or None
            )


def _languages(language: str, bilingual: bool) -> Sequence[Message]:
    return [Message(f"signing.language.{one}") for one in dict.fromkeys([language, "en"] if bilingual else [language])]


def _status(status: str | None) -> Message | None:
    return Message(f"sheet.status.{status}") if status else None


def _verdict(verdict: str | None) -> Message | None:
    return Message(f"sheet.verdict.{verdict}") if verdict else None


def _listed(names: Iterable[str]) -> str:
    return ", ".join(dict.fromkeys(names))


def _hashed(pictures: Iterable[Picture | None]) -> str:
    return hashlib.sha256(b"".join(hashlib.sha256(one.data).digest() for one in pictures if one)).hexdigest()


def _change(code: str, /, **values: Value) -> Message:
    return message(f"signing.change.{code}", **values)
