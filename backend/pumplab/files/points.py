"""A certificate's table of points, pasted or in a file, read by the same reader as readings are."""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Set
from dataclasses import replace

from pumplab.calc.fields import Kind
from pumplab.calc.messages import InputError, Message, Problem, message
from pumplab.calc.record.corrections import MOST_POINTS
from pumplab.calc.record.values import refusal
from pumplab.calc.units import DIMENSIONS, LARGEST, convert
from pumplab.files.findings import Finding
from pumplab.files.grid import quoted
from pumplab.files.headers import Heading, Match, Recogniser
from pumplab.files.readings import preview_of
from pumplab.files.rows import Row
from pumplab.files.tables import Import, read_table
from pumplab.files.targets import Target
from pumplab.files.views import ImportChoices, ImportPreview
from pumplab.platform.languages import LANGUAGES, Language, say

COLUMNS = (
    "reference",
    "indicated",
    "error",
    "relative_error",
    "correction",
    "uncertainty",
    "relative_uncertainty",
    "k",
)
"""What a `ColumnChoice` may name. The words for each are at `dcc.column.NAME`."""

_GIVE_INDICATION = frozenset({"indicated", "error", "relative_error", "correction"})
_LEVELS = ("reference", "indicated")
# The first that fits names the column, so `error of indication` is an error and `reference reading` a reference.
_WORDS = {
    "uncertainty": r"\buncertainty\b|\bunc\b|\bu(?:95|rel)?\b|неопредел\w+|不确定度",
    "error": r"\berror\b|\bdeviation\b|погрешност\w+|отклонени\w+|误差|偏差",
    "correction": r"\bcorrection\b|поправк\w+|修正",
    "reference": r"\b(?:reference|ref|standard|true|applied|master)\b"
    r"|(?:эталон|действительн|опорн|образцов)\w*|标准|参考|实际",
    "indicated": r"\b(?:indicat\w+|reading|measured|displayed|instrument|dut|uut)\b"
    r"|(?:показани|измеренн)\w+|示值|读数|被[检校测]",
    "k": r"\bk\b|\bcoverage factor\b|коэффициент охвата|包含因子",
}
_RELATIVE = r"\brel(?:ative)?\b|\burel\b|относительн\w+|相对"
_PLAIN = (
    r"\b(?:value|of|the|mean|average|expanded|measurement|absolute|abs|meter|gauge|flow|rate|pressure|temperature|speed"
    r"|torque|power|си)\b|(?:значени|расширенн|абсолютн|средн|прибор|измерени|поверяем|калибруем|расход|давлени"
    r"|температур)\w*|扩展|测量|平均|绝对|仪表|仪器|流量|压力|温度|转速|转矩|功率|[值器表的]|[\s.,:;()\[\]±]"
)
_COVERAGE = re.compile(r"\bk\s*=\s*(\d(?:[.,]\d+)?)|(?:\bp\s*=\s*)?(?:\b95\s*%|\b0[.,]95)", re.IGNORECASE)
_KNOWN = re.compile("|".join([*_WORDS.values(), _RELATIVE, _PLAIN]))


class _Headers(Recogniser):
    """One unknown word, as in `permissible error` or `% of span`, leaves a heading for a person to name."""

    def match(self, heading: Heading) -> Match | None:
        plain = (re.sub(r"[,;]?\s*\(\s*\)|[,;]\s*(?=[,;)]|$)", "", _COVERAGE.sub("", _normal(p))) for p in heading)
        found = super().match(Heading(*(part.strip() for part in plain)))
        return found and replace(found, pressure_kind=None)

    def _named(self, name: str, has_unit: bool) -> Iterator[tuple[int, Match]]:
        text = name.casefold().replace("_", " ")
        role = next((role for role, words in _WORDS.items() if re.search(words, text)), None)
        if role is None or _KNOWN.sub("", text):
            return
        if role != "reference" and re.search(_WORDS["reference"], text):
            return  # A standard deviation, or the uncertainty of the reference alone.
        if not re.search(_RELATIVE, text):
            yield 0, Match(self.targets[role])
        if relative := self.targets.get(f"relative_{role}"):
            yield 1, Match(relative)


def read_points(
    data: bytes,
    filename: str,
    dimension: str | None,
    choices: ImportChoices,
    language: Language = "en",
    *,
    unit: str | None = None,
) -> ImportPreview:
    """Rows of `reference`, `indicated`, `uncertainty` and perhaps `k`, all in the unit of the reference.

    A column without a unit takes that of the others; `unit` serves if the table names none at all. Raises
    `InputError` only if the file cannot be read as a table.
    """
    headers = _Headers(_targets(dimension))
    try:
        result = read_table(data, headers, choices, {})
        written = {each for name, each in result.units.items() if not name.startswith("relative_")}
        if common := written.pop() if len(written) == 1 else None if written else unit:
            absolute = [name for name in COLUMNS if not name.startswith("relative_")]
            result = read_table(data, headers, choices, dict.fromkeys(absolute, common))
        if len(result.rows) > MOST_POINTS:
            raise refusal("dcc.too_many_points", limit=MOST_POINTS)
    except InputError as error:
        if not filename:
            raise
        placed = (message("file.at", place=quoted(filename), what=problem.message) for problem in error.problems)
        raise InputError(*map(Problem, placed)) from None
    _require_columns(result)
    own = result.units.get("reference")
    stated_k = _stated_k(result)
    points = [_point(result, index, dimension, stated_k) for index in range(len(result.rows))]
    result.rows, result.units = points, dict.fromkeys((*_LEVELS, "uncertainty"), own) if own else {}
    return preview_of(result, language)


def _normal(text: str) -> str:
    return unicodedata.normalize("NFKC", text[:200].replace("º", "°"))


def _targets(dimension: str | None) -> list[Target]:
    difference = "temperature_difference" if dimension == "temperature" else dimension
    targets = []
    for name in COLUMNS:
        own = dimension if name in _LEVELS else "percent" if name.startswith("relative_") else difference
        own, label = None if name == "k" else own, Message(f"dcc.column.{name}")
        labels = tuple(say(label, language) for language in LANGUAGES)

        def needed(filled: Set[str], name: str = name) -> bool:
            if name in _GIVE_INDICATION:
                return not filled & _GIVE_INDICATION
            return name == "reference" or (name != "k" and not filled & {"uncertainty", "relative_uncertainty"})

        kind: Kind = "quantity" if own else "number"
        targets.append(Target(name, kind, label, labels, own, needed=needed, plus_minus=name.endswith("uncertainty")))
    return targets


def _require_columns(result: Import) -> None:
    names = {found.target.name for found in result.matches.values()}
    if names and ("reference" not in names or not names & _GIVE_INDICATION):
        result.findings.add(Finding(message("dcc.points.columns"), settled_by="columns"))
    elif names and not names & {"uncertainty", "relative_uncertainty"}:
        result.findings.notes.append(message("dcc.points.no_uncertainty"))


def _stated_k(result: Import) -> float | None:
    """From a heading such as `U (k = 2)`."""
    for index, found in result.matches.items():
        if found.target.name.endswith("uncertainty"):
            for stated in filter(None, _COVERAGE.findall(_normal(str(result.table.headings[index])))):
                return float(stated.replace(",", "."))
    return None


def _in_one_unit(row: Row, units: Mapping[str, str], dimension: str | None) -> dict[str, float]:
    values = {name: float(value) for name, value in row.items() if isinstance(value, int | float)}
    if dimension is None or "reference" not in units:
        return values
    sizes, own = DIMENSIONS[dimension].units, units["reference"]
    for name in values.keys() & {"error", "correction", "uncertainty"}:
        values[name] *= sizes[units[name]].factor / sizes[own].factor
    if "indicated" in values:
        values["indicated"] = convert(values["indicated"], units["indicated"], own, dimension)
    return values


def _point(result: Import, index: int, dimension: str | None, stated_k: float | None) -> Row:
    given = _in_one_unit(result.rows[index], result.units, dimension)
    if (reference := given.get("reference")) is None:
        return {}
    errors = (
        given["indicated"] - reference if "indicated" in given else None,
        given.get("error"),
        -given["correction"] if "correction" in given else None,
        given["relative_error"] * reference / 100 if "relative_error" in given else None,
    )
    error = next((each for each in errors if each is not None), None)
    share = given.get("relative_uncertainty")
    point = {
        "reference": reference,
        "indicated": None if error is None else reference + error,
        "uncertainty": given.get("uncertainty", None if share is None else share * abs(reference) / 100),
        "k": given.get("k", stated_k),
    }
    known = {name: float(f"{value:.12g}") for name, value in point.items() if value is not None}
    if known.get("uncertainty", 0) < 0 or known.get("k", 1) < 1:
        result.findings.about_row(result.table, result.lines[index], message("dcc.bad_uncertainty"))
    if not all(abs(value) <= LARGEST for value in known.values()):
        result.findings.about_row(result.table, result.lines[index], message("dcc.points.too_large"))
        return {}
    return dict(known)
