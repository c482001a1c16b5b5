"""Past tests on screen: each by itself, and among its model's curves."""

from dataclasses import dataclass

from sqlalchemy import func, select
from sqlalchemy.orm import undefer

from pumplab.accounts.service import laboratory
from pumplab.calc.catalogue import procedure
from pumplab.calc.messages import Value, message
from pumplab.overview.production_charts import Specimen, overlay
from pumplab.overview.rated_values import characteristic
from pumplab.platform.errors import ConflictError
from pumplab.platform.languages import say
from pumplab.platform.schemas import Ref
from pumplab.platform.work import Work
from pumplab.presentation.display import Display
from pumplab.presentation.figures import figure_of
from pumplab.presentation.inputs import condition_groups, readings_table
from pumplab.presentation.sheet import build_sheet
from pumplab.presentation.views import TableView
from pumplab.pumps.models import Pump, PumpModel
from pumplab.registers.models import RegisterImport
from pumplab.registers.schemas import ImportSummary, PastCurves, PastCurvesQuery, PastTestOut, PastTestSheet, StrikeOut
from pumplab.testing.models import Evaluation, State, Test
from pumplab.testing.past import PastTest

_MOST_PAST = 50
_MOST_REVIEWED = 3
"""Fewer than the overlay has colours, so that its grey curves are all history."""


@dataclass(frozen=True)
class _Past(Specimen):
    @property
    def name(self) -> Value:
        return message("moving.curve", serial=self.serial, day=self.tested_on.isoformat())


def describe(test: PastTest) -> PastTestOut:
    parts = {"model": Ref.model_validate(test.pump.model), "customer": Ref.model_validate(test.pump.customer)}
    own = {name: getattr(test, name) for name in PastTestOut.model_fields if name not in parts}
    return PastTestOut.model_validate(own | parts, from_attributes=True)


def strike_out(work: Work, test_id: int, form: StrikeOut) -> PastTest:
    work.act("past_test.strike_out", form.reason)
    test = work.edit(PastTest, test_id, form.version)
    if test.struck_out:
        raise ConflictError("moving.struck_out")
    test.struck_out = form.reason
    return work.save(test)


def sheet_of(work: Work, test: PastTest) -> PastTestSheet:
    """Readings, results and curves, without a check, a zone or a verdict of ours."""
    declared, zone = procedure(test.procedure), laboratory(work).zone
    display = Display(work.language, "standard", declared.units, zone)
    sheet = build_sheet(test.record, test.result, work.language, "standard", zone) if test.result else None
    tables = [readings_table(test.record, declared, [], display), *(sheet.tables if sheet else [])]
    return PastTestSheet(
        test=describe(test),
        source=ImportSummary.model_validate(work.get(RegisterImport, test.import_id)),
        tables=[_unjudged(table) for table in tables if table.rows],
        conditions=condition_groups(test.record, declared, display),
        figures=[figure_of(chart, work.language) for chart in sheet.charts] if sheet else [],
        calculated=sheet is not None,
    )


def _unjudged(table: TableView) -> TableView:
    rows = [[cell.model_copy(update={"zone": None, "trace": None}) for cell in row] for row in table.rows]
    return table.model_copy(update={"rows": rows})


def curves_of(work: Work, model: PumpModel, asked: PastCurvesQuery) -> PastCurves:
    """The latest past tests, dashed, under the latest that were approved here."""
    drawn = (Pump.model_id == model.id, PastTest.struck_out == "", PastTest.result.is_not(None))
    charted = PastTest.procedure.endswith(".performance")
    counted = select(PastTest.procedure, func.count()).join(PastTest.pump).where(*drawn, charted)
    counts = dict(work.db.execute(counted.group_by(PastTest.procedure).order_by(PastTest.procedure)).all())
    chosen = asked.procedure or max(counts, key=lambda name: counts[name], default="")
    if chosen not in counts:
        return PastCurves(total=0, shown=0, figure=None)
    past = select(PastTest).join(PastTest.pump).where(*drawn, PastTest.procedure == chosen)
    newest = ((PastTest.id == (asked.past_test_id or 0)).desc(), PastTest.tested_on.desc(), PastTest.id.desc())
    history = [
        _Past(one.id, one.number, one.pump.serial, one.tested_on, None, False, {}, None, characteristic(one.result))
        for one in work.db.scalars(past.options(undefer(PastTest.result)).order_by(*newest).limit(_MOST_PAST))
        if one.result
    ]
    approved = select(Test, Evaluation.result).join(Test.pump).join(Evaluation, Evaluation.id == Test.evaluation_id)
    approved = approved.where(Pump.model_id == model.id, Test.state == State.APPROVED, Test.procedure == chosen)
    reviewed = [
        Specimen(one.id, one.number, one.pump.serial, one.created_at.date(), one.verdict, False, {}, None, chart)
        for one, result in work.db.execute(approved.order_by(Test.id.desc()).limit(_MOST_REVIEWED))
        if result and (chart := characteristic(result))
    ]
    figure = overlay([*reviewed, *history][::-1], Display(work.language, "standard", procedure(chosen).units))
    mark = say("moving.history", work.language)
    for trace in figure.data if figure else ():
        if trace.get("name") == say("overview.earlier", work.language):
            trace["name"] = say("moving.earlier_curves", work.language)
        if str(trace.get("name")).startswith(mark):
            trace["line"] = trace.get("line", {}) | {"dash": "dot"}
    return PastCurves(total=counts[chosen], shown=len(history), figure=figure)
