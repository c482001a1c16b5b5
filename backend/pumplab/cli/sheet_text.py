"""A sheet as plain text for a terminal."""

import textwrap
from collections.abc import Iterator, Sequence

from rich.cells import cell_len

from pumplab.calc.messages import message
from pumplab.platform.languages import Language, say
from pumplab.presentation.views import Cell, CheckView, Sheet, TableView

_MARKS = {"marginal_pass": "~", "marginal_fail": "!", "clear_fail": "!!"}
_URGENCY = ("fail", "not_checked", "waived", "warning", "pass")
_HEADING_WIDTH = 12


def sheet_lines(sheet: Sheet, language: Language) -> Iterator[str]:
    """The verdict comes last, where a terminal leaves it in view."""
    yield f"{sheet.title} — {sheet.standard}"
    for group in sheet.conditions:
        if group.id == "pump":
            yield "; ".join(f"{fact.label}: {fact.text}" for fact in group.facts)
    for table in sheet.tables:
        yield from ("", *_table(table, language))
    if sheet.results:
        yield from ("", say("sheet.group.results", language))
        yield from columns([[f"  {fact.label}", fact.text] for fact in sheet.results])
    if sheet.checks:
        yield from ("", say("sheet.group.checks", language))
    width = max((cell_len(say(f"sheet.status.{check.status}", language)) for check in sheet.checks), default=0)
    for check in sorted(sheet.checks, key=lambda check: _URGENCY.index(check.status)):
        yield from _check(check, width, language)
    if sheet.notes:
        yield from ("", say("sheet.group.notes", language), *(f"  {note}" for note in sheet.notes))
    yield ""
    if any(check.zone for check in sheet.checks):
        yield sheet.rule_text
    yield f"{sheet.verdict_label.upper()} — {sheet.verdict_reason}"


def columns(rows: Sequence[Sequence[str]], right: Sequence[bool] = ()) -> Iterator[str]:
    """Rows with their columns aligned: to the left, or where `right` says so to the right."""
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        sides = right or [False] * len(row)
        yield "  ".join(_pad(*cell) for cell in zip(row, widths, sides, strict=True)).rstrip()


def _pad(text: str, width: int, to_the_right: bool = False) -> str:
    gap = " " * (width - cell_len(text))
    return gap + text if to_the_right else text + gap


def _table(table: TableView, language: Language) -> Iterator[str]:
    heads = [[*textwrap.wrap(head.label, _HEADING_WIDTH, break_long_words=False), head.unit] for head in table.headings]
    height = max(map(len, heads))
    head_rows = list(zip(*([""] * (height - len(head)) + head for head in heads), strict=True))
    body = [[_marked(cell) for cell in row] for row in table.rows]
    lines = list(columns([*head_rows, *body], [head.numeric for head in table.headings]))
    yield from (table.title, *lines[:height], "-" * max(map(cell_len, lines)), *lines[height:])
    zones = {cell.zone for row in table.rows for cell in row}
    legend = [f"{mark} {say(f'sheet.zone.{zone}', language)}" for zone, mark in _MARKS.items() if zone in zones]
    if any(cell.suspect for row in table.rows for cell in row):
        legend.append(f"? {say('sheet.trace.suspect', language)}")
    if table.note or legend:
        yield "  ".join(filter(None, [table.note, *legend]))


def _marked(cell: Cell) -> str:
    return " ".join(filter(None, [_MARKS.get(cell.zone or ""), *cell.text.split("\n"), "?" * cell.suspect]))


def _check(check: CheckView, width: int, language: Language) -> Iterator[str]:
    status = _pad(say(f"sheet.status.{check.status}", language), width)
    code = "check.sentence.compared" if check.required else "check.sentence.plain"
    sentence = message(code, subject=check.subject, found=check.found, required=check.required)
    yield f"  {status}  [{check.clause}] {say(sentence, language)}"
    if check.advice and not (check.status == "not_checked" and check.kind == "condition"):
        yield f"  {' ' * width}  {check.advice}"
