"""How one number of a stored evaluation follows from its formulas, its readings and its settings."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import UTC, tzinfo
from typing import Any

import numpy as np

from pumplab.calc.fields import Column, Field, Mask, Setting
from pumplab.calc.formulas.chain import Chain, Link
from pumplab.calc.formulas.measuring import STATED, SYMBOLS
from pumplab.calc.formulas.model import Case
from pumplab.calc.messages import message
from pumplab.calc.outcome import Outcome
from pumplab.calc.record.corrections import applies
from pumplab.calc.record.reader import read_record
from pumplab.calc.record.values import Problems
from pumplab.calc.units import parse_unit
from pumplab.platform.languages import Language, format_number, say, unit_label
from pumplab.presentation.display import Display, aligned_decimals
from pumplab.presentation.inputs import instrument_facts, setting_fact
from pumplab.presentation.tables import plain_text
from pumplab.presentation.trace_keys import Keys
from pumplab.presentation.trace_targets import Target, find_target
from pumplab.presentation.trace_views import FormulaStep, ResultTrace
from pumplab.presentation.views import Fact, UnitSystem

Stored = Mapping[str, Any]
_SORTING = ("series", "item", "event")
"""Columns that decide which rows belong together, as does the one that names the points."""
_MOST_POINTS, _MOST_READINGS = 12, 12


def trace_result(
    record: Stored, document: Stored, key: str, language: Language, units: UnitSystem = "standard", zone: tzinfo = UTC
) -> ResultTrace:
    """`key` is a `trace` of the evaluation's sheet. Any other raises `InputError`."""
    return Tracer(record, document, language, units, zone).trace(key)


class Tracer:
    """Traces many numbers of one evaluation.

    The results shown are the stored ones. The procedure runs once more, only to tell which rows made which point.
    """

    def __init__(
        self, record: Stored, document: Stored, language: Language, units: UnitSystem = "standard", zone: tzinfo = UTC
    ) -> None:
        problems = Problems()
        self._out = Outcome(read_record(record, problems))
        problems.raise_any()
        with np.errstate(all="ignore"):
            self._out.record.procedure.evaluate(self._out.record, self._out)
        if (points := self._out.points) and list(points.labels) != [
            p.get(points.field.name) for p in document["points"]
        ]:
            self._out.points = None  # An earlier release grouped the rows otherwise, so any row may count.
        self._record, self._document = record, document
        self._keys, self._display = Keys(document), Display(language, units, document["units"], zone)

    def trace(self, key: str) -> ResultTrace:
        with np.errstate(all="ignore"):
            target = find_target(self._keys, Case(self._out), key, self._display)
            chain = Chain(target.case, self._keys.formulas)
            chain.follow(target.need, target.rows)
            steps = [step for link in chain.links.values() for step in self._formula(link, target)]
        if steps and not (chain.own.text or chain.own.words):
            steps[0].value = target.text  # The number is this step's result, taken over as it is.
        readings, columns = self._out.record.readings, self._out.record.procedure.columns
        by_name = {column.name: column for column in columns}
        for name, rows in chain.readings.items():
            steps += self._reading(by_name[name], rows)
        if not steps:
            steps = [self._step(target.label, say("formula.stated", self._display.language), target.text)]
        used = np.any([np.zeros(len(readings), dtype=bool), *chain.readings.values()], axis=0)
        keys = (*_SORTING, self._out.points.field.name if self._out.points else "")
        sorting = [each.name for each in columns if each.name in keys and (readings.filled(each) & used).any()]
        return ResultTrace(
            label=target.label,
            point=target.point,
            text=target.text or steps[0].value,
            steps=steps,
            settings=list(self._settings(chain, target)),
            rows=readings.rows[used].tolist(),
            columns=[name for name in by_name if name in chain.readings or name in sorting],
        )

    def _formula(self, link: Link, target: Target) -> Iterator[FormulaStep]:
        formula, language = link.formula, self._display.language
        own = formula.name == target.need
        units = ", ".join(unit_label(unit, language) for unit in formula.units.split())
        parts = [f"{formula.text}  [{units}]" if units else formula.text]
        parts += [say(f"formula.{formula.words}", language)] if formula.words else []
        parts += [say("formula.averaged", language)] if link.averaged else []
        if text := "; ".join(filter(None, parts)):
            label = target.label if own or isinstance(formula.of, str) else self._label(formula.of)
            value = target.text if own else self._value(link, target)
            yield self._step(label, text, value, formula.clause)

    def _label(self, of: Field) -> str:
        """The points' own name for a result wins over a shared one."""
        return self._display.label(self._out.fields.get(of.name, of).label)

    def _value(self, link: Link, target: Target) -> str:
        of, case, stored = link.formula.of, target.case, self._document
        if isinstance(of, str):
            return ""
        points, name = case.points_of(link.wanted), of.name.rpartition(":")[2]
        whole = len(points) <= _MOST_POINTS and not (case.rows_of(points) & ~link.wanted).any()
        if of.name in self._out.fields:
            of, values = self._out.fields[name], [stored["points"][at].get(name) for at in points] if whole else []
        elif name in target.beside:
            values = [target.beside[name]] if (link.wanted == target.rows).all() else []
        elif link.formula.value:
            values = [link.formula.value(case, case.rows_of([at])) for at in points] if whole else []
        else:
            listed = any(column["name"] == name for table in stored["tables"] for column in table["columns"])
            values = [] if listed or link.formula.works_on == "each_row" else [stored["results"].get(name)]
        known = [value for value in values if isinstance(value, int | float) and np.isfinite(value)]
        texts = [str(value) if of.kind == "integer" else self._display.quantity(of.measure(value)) for value in known]
        return "; ".join(texts)

    def _reading(self, column: Column, rows: Mask) -> Iterator[FormulaStep]:
        """The corrections of a column, and then what was read."""
        record, language, section = self._out.record, self._display.language, self._record["readings"]
        label, symbol = self._display.label(column.label), SYMBOLS.get(column.name, column.symbol)
        unit = parse_unit(section["units"][column.name], column.dimension) if column.dimension else None
        raw = record.raw or record.readings
        entries = [
            each for each in record.sections.corrections.get(column.name, ()) if applies(each, raw, column).any()
        ]
        used = [each for each in self._document.get("corrections", {}).get("used", []) if each["column"] == column.name]
        for entry, account in zip(entries, used, strict=False):
            if (corrected := rows & applies(entry, raw, column)).any():
                values = [
                    unit.from_fixed(each) if unit else each for each in record.readings[column][corrected].tolist()
                ]
                decimals = aligned_decimals(values) + 1
                texts = [format_number(value, language, decimals=decimals) for value in values]
                code = "formula.uncorrected" if account["method"] == "none" else "formula.corrected"
                text = say(message(code, how=self._display.words(account["text"])), language)
                yield self._step(label, text, self._listed(texts, unit.symbol if unit else ""))
        cells, described = [section["rows"][row - 1][column.name] for row in raw.rows[rows].tolist()], column.to_json()
        texts = [plain_text(cell, described, self._display) for cell in cells]
        text = "; ".join(filter(None, (symbol, say("formula.as_read", language))))
        yield self._step(label, text, self._listed(texts, unit.symbol if unit else ""))

    def _listed(self, texts: Sequence[str], unit: str) -> str:
        shown = self._display.with_unit("; ".join(texts[:_MOST_READINGS]), unit)
        more = message("check.and_more", first=shown, count=len(texts) - _MOST_READINGS)
        return say(more, self._display.language) if len(texts) > _MOST_READINGS else shown

    def _step(self, label: str, formula: str, value: str, clause: str = "") -> FormulaStep:
        return FormulaStep(label=label, formula=formula, clause=clause, value=value)

    def _settings(self, chain: Chain, target: Target) -> Iterator[Fact]:
        procedure, display = self._out.record.procedure, self._display
        for path, setting in chain.settings.items():
            if setting is not STATED and (fact := self._setting(setting)):
                yield fact.model_copy(update={"label": ", ".join(filter(None, (fact.label, SYMBOLS.get(path))))})
        if STATED.path in chain.settings or "±" in target.text:
            for fact in instrument_facts(
                self._record, [c for c in procedure.columns if c.name in chain.readings], display
            ):
                yield Fact(
                    label=say(message("formula.instrument", quantity=fact.label), display.language), text=fact.text
                )

    def _setting(self, setting: Setting) -> Fact | None:
        if fact := setting_fact(self._record, setting, self._out.record.procedure, self._display):
            return fact
        assumed = 0.0 if setting.path in self._out.taken_as_zero else setting.default
        if assumed is None:
            return None
        value = setting.measure(assumed) if isinstance(assumed, float) else None
        text = message("formula.assumed", value=value or plain_text(assumed, setting.to_json(), self._display))
        return Fact(label=self._display.label(setting.label), text=say(text, self._display.language))
