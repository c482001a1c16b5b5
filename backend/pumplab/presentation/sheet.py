"""One evaluation, ready to draw. It comes from the stored JSON alone and is never calculated again."""

from collections.abc import Mapping, Sequence
from datetime import tzinfo
from typing import Any

from pumplab.calc import catalogue
from pumplab.calc.checks import some
from pumplab.calc.messages import Measure, load, message
from pumplab.platform.languages import Language, format_number, say
from pumplab.presentation.catalogue import clause_name, standard_name
from pumplab.presentation.charts import chart_view
from pumplab.presentation.corrections import correction_groups, correction_tables
from pumplab.presentation.display import UNCERTAINTY_FIGURES, Display, decimals_for, exact
from pumplab.presentation.inputs import condition_groups, readings_table
from pumplab.presentation.moments import written_zone
from pumplab.presentation.tables import EMPTY, plain_text, table_view
from pumplab.presentation.trace_keys import Keys
from pumplab.presentation.views import Budget, BudgetLine, CheckView, Fact, RowNote, Sheet, UnitSystem

Stored = Mapping[str, Any]


def build_sheet(
    record: Stored,
    document: Stored,
    language: Language = "en",
    units: UnitSystem = "standard",
    zone: tzinfo | None = None,
) -> Sheet:
    """Times are shown in `zone`, or else as the record writes them."""
    procedure = catalogue.procedure(document["procedure"])
    display = Display(language, units, document["units"], zone or written_zone(record, procedure))
    keys = Keys(document)
    checks = [_check(check, display, keys.of_check(index)) for index, check in enumerate(document["checks"])]
    tables = [table_view(table, document["points"], display, keys) for table in document["tables"]]
    tables += correction_tables(record, procedure, document, display)
    return Sheet(
        procedure=procedure.id,
        title=display.label(f"{procedure.id}.title"),
        standard=standard_name(document["standard"], language),
        verdict=document["verdict"],
        verdict_label=display.label(f"sheet.verdict.{document['verdict']}"),
        verdict_reason=_reason(document["verdict"], checks, language),
        rule=document["rule"],
        rule_text=display.label(f"sheet.rule.{document['rule']}"),
        results=[fact_view(fact, display, keys.of_fact(index)) for index, fact in enumerate(document["facts"])],
        conditions=condition_groups(record, procedure, display) + correction_groups(document, display),
        readings=readings_table(record, procedure, document["row_notes"], display),
        tables=[table for table in tables if len(table.headings) > 1],
        charts=[chart_view(chart, display) for chart in document["charts"]],
        checks=checks,
        budgets=[
            _budget(budget, _place(budget["point"], document, display), display) for budget in document["budgets"]
        ],
        row_notes=[RowNote(**{**note, "text": display.words(note["text"])}) for note in document["row_notes"]],
        notes=[display.words(note) for note in document["notes"]],
    )


def _check(check: Stored, display: Display, trace: str | None) -> CheckView:
    found, required = display.compared(check["found"], check["required"])
    return CheckView(
        **{key: check[key] for key in ("id", "clause", "kind", "status", "zone", "needs_confirmation")},
        subject=display.words(check["subject"]),
        found=found,
        required=required,
        advice=display.words(check["advice"]),
        trace=trace,
    )


def _reason(verdict: str, checks: Sequence[CheckView], language: Language) -> str:
    def named(kind: str, status: str) -> list[str]:
        return [
            f"{c.subject.rstrip('.。')} ({clause_name(c.clause, language)})"
            for c in checks
            if (c.kind, c.status) == (kind, status)
        ]

    causes = {
        "conditions": named("condition", "fail"),
        "unjudged": named("limit", "not_checked"),
        "limits": named("limit", "fail") if verdict == "fail" else [],
        "waived": named("condition", "waived"),
    }
    parts = [message(f"sheet.reason.{verdict}")] if verdict in ("pass", "no_limits") else []
    parts += [message(f"sheet.reason.{cause}", checks=some(names, 3)) for cause, names in causes.items() if names]
    if verdict == "pass" and any(
        check.zone in ("marginal_pass", "marginal_fail") for check in checks if check.kind == "limit"
    ):
        parts.append(message("sheet.reason.marginal"))
    return " ".join(say(part, language) for part in parts)


def fact_view(fact: Stored, display: Display, trace: str | None = None) -> Fact:
    value, uncertainty, digits = load(fact["value"]), load(fact["uncertainty"]), fact["digits"]
    if isinstance(value, Measure) and (uncertainty or digits != "exact"):
        spread = uncertainty if isinstance(uncertainty, Measure) else None
        text = display.quantity(value, spread, digits if isinstance(digits, int) else None)
    else:
        text = plain_text(fact["value"], {"kind": "text"}, display)
    return Fact(label=display.words(fact["label"]), text=text, zone=fact["zone"], trace=trace)


def _place(label: float | str, document: Stored, display: Display) -> str:
    """A point by what it is, such as a stroke, a stage or a log's row. An only point needs no name."""
    field = next((table["columns"][0] for table in document["tables"] if table["rows"] is None), None)
    if field is None or len(document["points"]) < 2:
        return ""
    text = plain_text(label, field, display)
    if field["dimension"] and not isinstance(label, str):
        text = display.with_unit(
            exact(display.numbers([label], field)[0] or 0, display.language), display.unit_of(field)
        )
    return f"{display.label(field['label'])} {text}"


def _budget(budget: Stored, place: str, display: Display) -> Budget:
    lines = [
        BudgetLine(
            source=say(
                message("sheet.budget.random" if line["random"] else "sheet.text", text=display.label(line["source"])),
                display.language,
            ),
            size=_size(line["size"], line["percent"], display)
            if line["stated"]
            else display.label("sheet.budget.unstated"),
            sensitivity=EMPTY
            if line["sensitivity"] is None
            else format_number(line["sensitivity"], display.language, decimals=2),
            share=line["share"] or 0.0,
        )
        for line in budget["lines"]
    ]
    return Budget(
        point=place,
        quantity=display.label(budget["label"]),
        total=_size(budget["total"], budget["percent"], display),
        lines=sorted(lines, key=lambda line: -line.share),
        decisive=budget["decisive"],
    )


def _size(absolute: Stored | None, percent: float | None, display: Display) -> str:
    sizes = [] if absolute is None else [display.measure(Measure(absolute["value"], absolute["unit"]))]
    sizes += [] if percent is None else [Measure(percent, "%")]
    texts = [
        display.with_unit(
            format_number(size.value, display.language, decimals=decimals_for(size.value, UNCERTAINTY_FIGURES)),
            size.unit,
        )
        for size in sizes
    ]
    return f"±{texts[0]} ({texts[1]})" if len(texts) > 1 else "".join(f"±{text}" for text in texts) or EMPTY
