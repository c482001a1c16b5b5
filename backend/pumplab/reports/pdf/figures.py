"""A report's charts and pictures as `data:` addresses, and where the charts stand."""

import base64
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import segno

from pumplab.platform.languages import Language
from pumplab.presentation import svg
from pumplab.presentation.views import ChartView, Sheet
from pumplab.reports.content import Picture
from pumplab.reports.pdf.bilingual import pair, sides, width
from pumplab.reports.pdf.tables import arrange

# Lengths are in points, and follow report.css.
_PAGE, _TALLEST_FLOATING = 720, 490
_ROW, _LINE, _HEAD, _CAPTION = 4.4, 9.75, 36, 40
_SUBJECT_EMS = 18
_MOST_PANELS = 4
_POINTS_A_PIXEL = 0.75


@dataclass(frozen=True)
class Drawing:
    title: str
    address: str
    height: float


def drawings_of(sheet: Sheet, language: Language, english: Sheet | None) -> list[Drawing]:
    charts = printed_charts(sheet)
    twins: Sequence[ChartView | None] = printed_charts(english) if english else [None] * len(charts)
    return [_drawing(chart, language, twin) for chart, twin in zip(charts, twins, strict=True)]


def printed_charts(sheet: Sheet) -> list[ChartView]:
    """A chart of many panels makes several figures, so that each leaves room on its page for a table's first rows."""
    parts = []
    for chart in sheet.charts:
        count = max(len(chart.panels), 1)
        each = math.ceil(count / math.ceil(count / _MOST_PANELS))
        parts += [chart.model_copy(update={"panels": chart.panels[at : at + each]}) for at in range(0, count, each)]
    return parts


def _drawing(chart: ChartView, language: Language, english: ChartView | None) -> Drawing:
    document = svg.render(chart, language, english)
    height = float(re.findall(r'height="([\d.]+)pt"', document)[0])
    return Drawing(pair(chart.title, (english or chart).title), _address(document.encode(), "image/svg+xml"), height)


def anchor(sheet: Sheet, drawings: Sequence[Drawing]) -> Literal["results", "top"] | None:
    """Where to let the charts float from, or `None` to set them in the text.

    A floating chart takes the foot of this page or else of the next, while the text runs on. It stays inside its
    section only if the text after its anchor can fill a page for each chart.
    """
    if any(one.height > _TALLEST_FLOATING for one in drawings):
        return None
    checks = sum(
        _ROW + _LINE * len(sides(one.subject)) * math.ceil(width(one.subject) / _SUBJECT_EMS) for one in sheet.checks
    )
    budgets = sum(_HEAD / 2 + (_ROW + _LINE) * len(one.lines) for one in sheet.budgets if one.decisive)
    readings, *tables = (
        sum(_HEAD + (_ROW + _LINE) * len(part.rows) for part in arrange(table).parts)
        for table in (sheet.readings, *sheet.tables)
    )
    settings = sum(
        _HEAD / 2 + (_ROW + _LINE) * len(group.facts) / 2 for group in sheet.conditions if group.id != "pump"
    )
    after_results = checks + budgets + sum(tables) + 2 * _HEAD
    needed = _PAGE + sum(max(one.height + _CAPTION, _PAGE - one.height) for one in drawings[1:])
    if after_results >= needed:
        return "results"
    return "top" if after_results + readings + settings + 2 * _HEAD >= needed else None


def address_of(picture: Picture) -> str:
    return _address(picture.data, picture.media_type)


def fitted(picture: Picture, across: float, up: float) -> str:
    """The CSS size at which it fills that room, or less if it has too few pixels."""
    scale = min(across / picture.width, up / picture.height, _POINTS_A_PIXEL)
    return f"width: {picture.width * scale:.1f}pt; height: {picture.height * scale:.1f}pt"


def qr_code(address: str) -> str:
    """Its quiet zone is the white of the page."""
    return segno.make_qr(address, error="m").svg_data_uri(border=0, omitsize=True)


def _address(data: bytes, media_type: str) -> str:
    return f"data:{media_type};base64,{base64.b64encode(data).decode()}"
