"""Units in headers: where in the text one may stand, and whether it says gauge, absolute or vacuum."""

import re
import unicodedata
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from pumplab.calc.units import DIMENSIONS, find_unit
from pumplab.files.views import PressureKind

_KIND_WORDS: dict[PressureKind, str] = {
    "absolute": "absolute|abs|a|абс|а|绝压|绝对",
    "vacuum": "vacuum|vac|вак|真空",
    "gauge": "gauge|g|изб|и|表压",
}
_KINDS = {kind: re.compile(rf"(.+?)[ ,_-]*\(?(?:{words})\.?\)?", re.I) for kind, words in _KIND_WORDS.items()}
_TECHNICAL_ATMOSPHERE = {"ата": "kgf/cm2 abs", "ати": "kgf/cm2 g", "ata": "kgf/cm2 abs"}
_HEADER_SPELLINGS = {"degrees c": "degC", "degrees f": "degF", "oc": "degC", "ос": "degC", "m3h": "m3/h"}
_BRACKETS = re.compile(r"\[([^\[\]]*)\]|\(((?:[^()]|\([^()]*\))*)\)")
_BOUNDARY = re.compile(r"[ _]in[ _]| в |\s*[,/:;]\s*|[\s_]+|(?<=[\u4e00-\u9fff])(?=[^\u4e00-\u9fff\s])|(?<=\w)(?=[°%])")
_NEGATIVE_POWER = re.compile(r"^(\w+) ?[·⋅∙•*. ] ?([^\W\d]+)\^?[-−]1$")
_MOST_SPLITS = 6
_NO_UNIT = re.compile(r"[\[(]?(?:[-–—/]*|1|шт\.?|pcs|次)[\])]?")
_FULL_WIDTH_BRACKETS = str.maketrans("【】〔〕{}", "[][][]")


class WrittenUnit(NamedTuple):
    symbol: str
    pressure_kind: PressureKind | None = None


class Split(NamedTuple):
    name: str
    unit: str
    marked: bool
    """Set apart by brackets or a comma, so it was meant as a unit even if it is none that we know."""


def read_unit(text: str, dimension: str) -> WrittenUnit | None:
    text = _unbracketed(text)
    text = _HEADER_SPELLINGS.get(text.casefold(), text)
    text = _NEGATIVE_POWER.sub(r"\1/\2", text)
    if dimension == "pressure":
        text = _TECHNICAL_ATMOSPHERE.get(text.casefold(), text)
        for kind, pattern in _KINDS.items():
            if (found := pattern.fullmatch(text)) and (unit := find_unit(found[1], dimension)):
                return WrittenUnit(unit.symbol, kind)
    unit = find_unit(text, dimension) or find_unit(text.replace("_per_", "/").replace("_", "/"), dimension)
    return WrittenUnit(unit.symbol) if unit else None


def is_unit(text: str) -> bool:
    return len(text) <= 40 and any(read_unit(text, dimension) for dimension in DIMENSIONS)


def says_no_unit(text: str) -> bool:
    return _NO_UNIT.fullmatch(text) is not None


def splits(header: str) -> Iterator[Split]:
    """Each way to part a header into a name and a unit, longest unit first; last of all, the name alone."""
    text = " ".join(unicodedata.normalize("NFKC", header.replace("º", "°")).translate(_FULL_WIDTH_BRACKETS).split())
    brackets = list(_BRACKETS.finditer(text))
    if len(text) > 1:
        yield Split("", text, False)
    for found in list(_BOUNDARY.finditer(text))[-_MOST_SPLITS:]:
        name, unit = text[: found.start()], text[found.end() :]
        inside = any(pair.start() < found.end() < pair.end() for pair in brackets)
        # A lone capital after a word is a symbol, as in `Mass G`, unless the unit itself is written so.
        symbol = not found[0].strip() and len(unit) == 1 and unit.isupper() and unit not in "CFKLNWVAСКНВА"
        if name and unit and not inside and not symbol and unit[0] not in "[(":
            yield Split(name, unit, found[0].strip() in (",", "/"))
    for pair in islice(reversed(brackets), 3):
        before, content, after = text[: pair.start()], pair[1] or pair[2] or "", text[pair.end() :]
        yield Split(f"{before} {after}", content, True)
        if "," in content:
            words, _, unit = content.partition(",")
            yield Split(f"{before} {words} {after}", unit.strip(), True)
    yield Split(text, "", False)


def _unbracketed(text: str) -> str:
    text = unicodedata.normalize("NFKC", text.replace("º", "°")).strip()
    found = _BRACKETS.fullmatch(text)
    return (found[1] or found[2] or "") if found else text
