"""How each value of an evaluation moves when it is made again."""

from collections.abc import Iterator

from pumplab.impact.schemas import CheckMove, Move
from pumplab.platform.database import Json
from pumplab.platform.languages import Language
from pumplab.presentation.display import Display

_NOISE = 1e-7  # %


def largest_shift(before: Json, after: Json) -> float:
    """In %, of any point's value or headline result."""
    shifts = [_shift(old, new) for _, _, old, new, _ in _pairs(before, after)]
    return max((shift for shift in shifts if shift is not None), key=abs, default=0.0)


def moves(before: Json, after: Json, language: Language) -> list[Move]:
    display = Display(language, "standard", before["units"])
    found = []
    for label, point, old, new, field in _pairs(before, after):
        shift = _shift(old, new)
        if old != new and (shift is None or abs(shift) > _NOISE):
            unit = display.unit_of(field) if point is not None else field["unit"]
            shown = display.numbers([old, new], field) if point is not None else [old, new]
            texts = display.compared(*({"value": value, "unit": unit} for value in shown))
            found.append(Move(label=display.words(label), point=point, before=texts[0], after=texts[1], shift=shift))
    return found


def check_moves(before: Json, after: Json, language: Language) -> list[CheckMove]:
    """Each limit, and any other check whose status turns."""
    display, earlier = Display(language, "standard", before["units"]), {one["id"]: one for one in before["checks"]}
    found = []
    for check in after["checks"]:
        old = earlier.get(check["id"], {"status": None, "found": None, "zone": None})
        if check["kind"] == "limit" or old["status"] != check["status"]:
            found_before, found_after, required = display.compared(old["found"], check["found"], check["required"])
            move = CheckMove(
                subject=display.words(check["subject"]),
                clause=check["clause"],
                status_before=old["status"],
                status_after=check["status"],
                found_before=found_before,
                found_after=found_after,
                required=required,
            )
            found.append(move)
    return found


def _pairs(before: Json, after: Json) -> Iterator[tuple[Json, str | None, float, float, Json]]:
    """The label, point, both values and stored field of each number that both evaluations have."""
    facts = {str(fact["label"]): fact["value"] for fact in after["facts"]}
    for fact in before["facts"]:
        old, new = fact["value"], facts.get(str(fact["label"]))
        if isinstance(old, dict) and isinstance(new, dict) and None not in (old.get("value"), new.get("value")):
            yield fact["label"], None, old["value"], new["value"], old
    tables = [table["columns"] for table in before["tables"] if table["rows"] is None]
    for field in {field["name"]: field for columns in tables for field in columns[1:]}.values():
        for old_point, new_point in zip(before["points"], after["points"], strict=False):
            old, new = old_point.get(field["name"]), new_point.get(field["name"])
            if isinstance(old, float) and isinstance(new, float):
                point = str(old_point[tables[0][0]["name"]])
                yield {"code": field["label"]}, point, old, new, field


def _shift(old: float, new: float) -> float | None:
    return 100 * (new - old) / abs(old) if old else None
