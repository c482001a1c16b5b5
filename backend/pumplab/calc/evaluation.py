"""Closes an outcome: the checklist, deviations and the verdict, and the JSON that is stored."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from pumplab.calc import columns, settings
from pumplab.calc.charts import numbers
from pumplab.calc.checks import Check
from pumplab.calc.corrected import account_for_corrections
from pumplab.calc.fields import Array
from pumplab.calc.messages import Message, dump, message
from pumplab.calc.outcome import Cells, Outcome, Table
from pumplab.calc.uncertainty import Term

FORMAT = "pumplab-evaluation/1"
MOST_BUDGET_POINTS = 20
Verdict = Literal["pass", "fail", "invalid", "no_limits"]


@dataclass(frozen=True)
class Evaluation:
    procedure: str
    verdict: Verdict
    checks: Sequence[Check]
    _json: Mapping[str, Any]

    def to_json(self) -> dict[str, Any]:
        """Codes and values in fixed units, without words. It holds all that a screen or a report draws."""
        return dict(self._json)


def conclude(out: Outcome) -> Evaluation:
    corrections = account_for_corrections(out)
    _answer_checklist(out)
    _add_notes(out)
    checks = [_waive(check, out.record.sections.deviations) for check in out.checks]
    verdict = verdict_of(checks)
    procedure = out.record.procedure
    charts = [chart.to_json() for chart in out.charts]
    document = {
        "format": FORMAT,
        "procedure": procedure.id,
        "standard": procedure.standard,
        "verdict": verdict,
        "rule": out.record.rule,
        "points": _points(out),
        "results": _plain(out.results),
        "checks": [{"id": name, **check.to_json()} for name, check in zip(_ids(checks), checks, strict=True)],
        "notes": dump(out.notes),
        "row_notes": out.row_notes,
        "units": dict(procedure.units),
        "facts": [_plain(vars(fact)) for fact in out.facts],
        "tables": [_table(table, out) for table in _tables(out)],
        "charts": [chart for chart in charts if chart["panels"]],
        "budgets": list(_budgets(out)),
        **corrections,
    }
    return Evaluation(procedure.id, verdict, checks, document)


def verdict_of(checks: Sequence[Check]) -> Verdict:
    found = {(check.kind, check.status) for check in checks}
    if found & {("condition", "fail"), ("limit", "not_checked")}:
        return "invalid"
    if ("limit", "fail") in found:
        return "fail"
    return "pass" if ("limit", "pass") in found else "no_limits"


def _answer_checklist(out: Outcome) -> None:
    record = out.record
    for item in record.procedure.checklist:
        answer = record.sections.checklist.get(item.id)
        if item.only_with and not record.readings.has(*item.only_with):
            continue
        status: Literal["not_checked", "pass", "fail"] = (
            "not_checked" if answer is None else "pass" if answer else "fail"
        )
        advice = {"not_checked": "check.advice.checklist", "fail": f"check.advice.{item.kind}_fail"}.get(status)
        found = message(f"check.answer.{status}")
        hint = Message(advice) if advice else None
        out.checks.append(Check(item.clause, item.kind, status, Message(item.label), found, None, hint, None, item.id))


def _add_notes(out: Outcome) -> None:
    record = out.record
    if record.readings.has(columns.FORCE) and settings.TARE_FORCE in record.procedure.settings:
        out.or_zero(settings.TARE_FORCE)
    if out.taken_as_zero:
        out.note(message("check.note.taken_as_zero", names=[each.words for each in out.taken_as_zero.values()]))
    terms = [term for estimate in out.estimates.values() for term in estimate.terms]
    if unstated := {term.source.name: term.source.words for term in terms if not term.stated}:
        out.note(message("check.note.no_uncertainty", names=list(unstated.values())))
    for row, reason in list(record.readings.excluded.items())[:MOST_BUDGET_POINTS]:
        out.note(message("check.note.excluded", row=row, reason=reason))
    for text in record.readings.notes:
        out.note(message("check.note.text", text=text))
    failed = {check.clause for check in out.checks if check.kind == "condition" and check.status == "fail"}
    for clause in record.sections.deviations:
        if clause not in failed:
            out.note(message("check.note.idle_deviation", clause=clause))


def _waive(check: Check, deviations: Mapping[str, str]) -> Check:
    if check.kind == "condition" and check.status == "fail" and check.clause in deviations:
        return replace(check, status="waived", advice=message("check.advice.waived", reason=deviations[check.clause]))
    return check


def _ids(checks: Sequence[Check]) -> Iterator[str]:
    """From the clause and the subject, so that a check keeps its id when the readings change."""
    seen: Counter[str] = Counter()
    for check in checks:
        inner = [value.code for value in check.subject.values.values() if isinstance(value, Message)]
        subject = [code.partition(".")[2] for code in (check.subject.code, *inner)]
        name = ".".join([re.sub(r"[^a-z0-9.]+", "-", check.clause.lower()), *subject])[:110]
        name = f"checklist.{check.checklist}" if check.checklist else name
        seen[name] += 1
        yield name if seen[name] == 1 else f"{name}~{seen[name]}"


def _cells(cells: Cells) -> list[Any]:
    if isinstance(cells, np.ndarray) and cells.dtype.kind == "f":
        return numbers(cells)
    return [cell if type(cell) is str else _plain(cell) for cell in cells]


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return [_plain(item) for item in value]
    return dump(value.item() if isinstance(value, np.generic) else value)


def _points(out: Outcome) -> list[dict[str, Any]]:
    if out.points is None:
        return []
    values = {out.points.field.name: list(out.points.labels), **{k: _cells(v) for k, v in out.values.items()}}
    points = [dict(zip(values, row, strict=True)) for row in zip(*values.values(), strict=True)]
    percents = [numbers(estimate.percent) for estimate in out.estimates.values()]
    for index, point in enumerate(points):
        point["uncertainty"] = {name: cells[index] for name, cells in zip(out.estimates, percents, strict=True)}
        point["zones"] = {name: zones[index] for name, zones in out.zones.items() if zones[index]}
    for index in out.suspects:
        points[index]["suspect"] = True
    return points


def _tables(out: Outcome) -> list[Table]:
    if out.points is None or any(table.cells is None for table in out.tables):
        return out.tables
    return [Table("points", Message("sheet.table.points"), list(out.fields.values()), None, None), *out.tables]


def _table(table: Table, out: Outcome) -> dict[str, Any]:
    fields = list(table.fields)
    if table.cells is None and out.points is not None:
        fields = [out.points.field, *(each for each in fields if each.name != out.points.field.name)]
    rows = None if table.cells is None else [list(row) for row in zip(*map(_cells, table.cells), strict=True)]
    described = [each.to_json() for each in fields]
    return {"id": table.id, "title": dump(table.title), "columns": described, "rows": rows, "note": dump(table.note)}


def _budgets(out: Outcome) -> Iterator[dict[str, Any]]:
    if out.points is None or not out.estimates:
        return
    chosen = np.linspace(0, len(out.points) - 1, min(len(out.points), MOST_BUDGET_POINTS)).round().astype(int).tolist()
    chosen = sorted({*chosen, *([] if out.decisive is None else [out.decisive])})
    lines = {name: _lines(each.terms, out[out.fields[name]], chosen) for name, each in out.estimates.items()}
    for place, point in enumerate(chosen):
        for name, estimate in out.estimates.items():
            if estimate.absolute[point] > 0:
                yield {
                    "point": _plain(out.points.labels[point]),
                    "quantity": name,
                    "label": out.fields[name].label,
                    "total": dump(out.fields[name].difference(estimate.absolute[point])),
                    "percent": dump(float(estimate.percent[point])),
                    "decisive": point == out.decisive,
                    "lines": [line[place] for line in lines[name] if line[place]],
                }


def _lines(terms: Sequence[Term], value: Array, chosen: list[int]) -> list[list[dict[str, Any] | None]]:
    """Each term's line at each chosen point. The sensitivity is relative: % of the result per % of the source."""
    squares = [term.contribution[chosen] ** 2 for term in terms]
    variance = sum(squares, np.zeros(len(chosen)))
    lines: list[list[dict[str, Any] | None]] = []
    for term, square in zip(terms, squares, strict=True):
        reading, size = term.reading[chosen], term.size[chosen]
        figures = (
            size,
            100 * size / np.abs(reading),
            term.sensitivity[chosen] * reading / value[chosen],
            100 * square / variance,
        )
        about = {"source": term.source.label, "random": term.random, "stated": term.stated}
        lines.append(
            [
                {
                    **about,
                    "size": dump(term.source.difference(u or 0)),
                    "percent": percent,
                    "sensitivity": slope,
                    "share": share,
                }
                if known
                else None
                for known, u, percent, slope, share in zip(np.isfinite(reading), *map(numbers, figures), strict=True)
            ]
        )
    return lines
