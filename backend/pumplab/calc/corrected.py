"""An evaluation's account of its corrections, and its warnings of readings outside a calibrated range."""

from typing import Any

import numpy as np

from pumplab.calc.charts import numbers
from pumplab.calc.checks import requirement, some
from pumplab.calc.corrections import Calibration, Correction, KnownError, fit_polynomial
from pumplab.calc.fields import Column, Indices, Mask
from pumplab.calc.messages import Measure, Message, Value, dump, message
from pumplab.calc.outcome import MOST_ROW_NOTES, Outcome
from pumplab.calc.record.corrections import applies
from pumplab.calc.record.model import Readings


def account_for_corrections(out: Outcome) -> dict[str, Any]:
    """The evaluation's `corrections`, or nothing if none was used."""
    record, used, values = out.record, [], {}
    if (raw := record.raw) is None:
        return {}
    for column in record.procedure.columns:
        for entry in record.sections.corrections.get(column.name, ()):
            if not (chosen := applies(entry, raw, column)).any():
                continue
            if isinstance(entry, Calibration):
                _warn_of_range(out, raw, column, entry, chosen & entry.outside(raw[column]))
            method = entry.method if isinstance(entry, Calibration) else "error"
            about = {"column": column.name, "label": column.label, "certificate": entry.certificate or None}
            used.append({**about, "method": method, "text": dump(_described(entry, column, raw.rows[chosen]))})
            if method != "none":
                values[column.name] = numbers(record.readings[column])
    return {"corrections": {"used": used, "rows": raw.rows.tolist(), "corrected": values}} if used else {}


def _warn_of_range(out: Outcome, raw: Readings, column: Column, entry: Calibration, outside: Mask) -> None:
    if entry.span is None or not outside.any():
        return
    low, high = (column.measure(end) for end in entry.span)
    rows = raw.rows[outside]
    for row, value in zip(rows[:MOST_ROW_NOTES].tolist(), raw[column][outside], strict=False):
        text = message("correction.outside.row", quantity=column.words, value=column.measure(value), low=low, high=high)
        out.row_note(row, column, "suspect", text)
    subject = message("correction.outside.subject", quantity=column.words)
    found = message("correction.outside.found", rows=_runs(rows))
    out.warn(subject, found, requirement(low, high), "correction.outside.advice")


def _described(entry: Correction, column: Column, rows: Indices) -> Message:
    text = _method(entry, column)
    if entry.certificate:
        text = message("correction.of_certificate", certificate=entry.certificate, text=text)
    return text if entry.rows is None else message("correction.in_rows", text=text, rows=_runs(rows))


def _method(entry: Correction, column: Column) -> Message:
    if isinstance(entry, KnownError):
        size = Measure(entry.percent, "%") if entry.percent else column.difference(entry.absolute)
        code = "correction.read_low" if size.value < 0 else "correction.read_high"
        return message(code, error=Measure(abs(size.value), size.unit))
    if entry.span is None:
        offset = column.difference(float(entry.correction(np.zeros(1))[0]))
        return message("correction.unapplied" if entry.method == "none" else "correction.offset", offset=offset)
    low, high = (Measure(entry.unit.from_fixed(end), entry.unit.symbol) for end in entry.span)
    values: dict[str, Value] = {"count": len(entry.indicated), "low": low, "high": high}
    if entry.polynomial is not None:
        terms = fit_polynomial(entry.indicated, entry.reference - entry.indicated, entry.degree)
        residual = column.difference(float(f"{round(entry.residual, 12):.2g}"))
        values |= {"formula": _formula(terms), "residual": residual}
    return Message(f"correction.method.{entry.method}", values)


def _formula(coefficients: list[float]) -> str:
    """
    >>> _formula([0.5, -0.25, 2e-07])
    '0.5 − 0.25·x + 2e−07·x²'
    """
    powers = ("", "·x", "·x²", "·x³", "·x⁴", "·x⁵", "·x⁶")
    terms = [f"{value:.7g}{power}" for value, power in zip(coefficients, powers, strict=False)]
    return " + ".join(terms).replace("+ -", "- ").replace("-", "−")


def _runs(rows: Indices) -> Value:
    """
    >>> _runs(np.array([1, 2, 3, 7]))
    ['1–3', '7']
    """
    breaks = np.flatnonzero(np.diff(rows) > 1)
    ends = zip(rows[np.r_[0, breaks + 1]].tolist(), rows[np.r_[breaks, -1]].tolist(), strict=True)
    return some([str(first) if first == last else f"{first}–{last}" for first, last in ends])
