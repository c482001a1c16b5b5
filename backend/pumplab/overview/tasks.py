"""Watches the control charts, so that drift is noticed without anybody looking."""

from datetime import UTC, datetime, timedelta
from urllib.parse import urlencode

from pumplab.calc.messages import message
from pumplab.notices.service import first_time, notify, users_with
from pumplab.overview.production import CHARTED, production
from pumplab.overview.schemas import ProductionQuery
from pumplab.overview.selections import approvals, is_retest
from pumplab.platform.outbox import Chores
from pumplab.platform.work import Role, Work
from pumplab.pumps.models import Pump, PumpModel
from pumplab.testing.models import Step, Test

LOOK_BACK = timedelta(days=7)


def watch_production(work: Work) -> None:
    """Looks once at each new approval. Managers hear of one chart at most once in a calendar week."""
    now = datetime.now(UTC)
    recent = approvals((now - LOOK_BACK, now)).where(CHARTED, ~is_retest())
    rows = work.db.execute(recent.with_only_columns(Step.id, Pump.model_id, Test.procedure))
    series = {f"charted:{step_id}": (model_id, procedure) for step_id, model_id, procedure in rows}
    for model_id, procedure in sorted({series[key] for key in first_time(work, series)}):
        model = work.get(PumpModel, model_id)
        for chart in production(work, model, ProductionQuery(procedure=procedure, last=10)).controls:
            key = f"drift:{model_id}:{procedure}:{chart.quantity}:{now:%G-%V}"
            if chart.state == "drifting" and first_time(work, [key]):
                words = message(
                    "overview.drift", model=model.name, quantity=message(f"overview.rated.{chart.quantity}")
                )
                link = f"/pump-models/{model_id}/production?{urlencode({'procedure': procedure})}"
                notify(work, users_with(work, Role.MANAGER), words, link)


CHORES: Chores = (watch_production,)
