"""The bench on which a programme's test is opened. Booking checks it in full, and may move the test."""

from sqlalchemy import select

from pumplab.accounts.service import laboratory
from pumplab.benches.capability import passport_limits, sections_of
from pumplab.benches.models import Bench
from pumplab.benches.service import instruments_by_id
from pumplab.calc.capability import failures
from pumplab.calc.catalogue import procedure
from pumplab.calc.messages import InputError
from pumplab.planning.models import PlanItem, Programme
from pumplab.platform.errors import bad_field
from pumplab.platform.work import Work
from pumplab.pumps.models import Pump, PumpModel
from pumplab.testing.models import State, Test

_APPROVED_ON = select(Test.bench_id).where(Test.state == State.APPROVED).distinct()


class BenchChoice:
    """A bench's kind is told by its passport and by the work that it has done. Grade decides only among equals."""

    def __init__(self, work: Work, programme: Programme, bench_id: int | None = None) -> None:
        self._work = work
        every = select(Bench).order_by(Bench.id)
        self._benches = [work.chosen(Bench, bench_id, "bench_id")] if bench_id else work.db.scalars(every).all()
        if not self._benches:
            raise bad_field("bench_id", "plan.no_bench")
        wanted = [item["procedure"] for item in programme.items if item["need"] != "omitted"]
        self._columns = {column.name for name in wanted for column in procedure(name).columns}
        self._family = programme.template.partition(".")[0]
        self._suitable: dict[int, list[Bench]] = {}
        self._reaches: dict[tuple[int, int, str], bool] = {}

    def best(self, model: PumpModel, item: PlanItem) -> int:
        if model.id not in self._suitable:
            self._suitable[model.id] = self._of_the_right_kind(model)
        benches, level = self._suitable[model.id], item.bench_level
        if len(benches) == 1:
            return benches[0].id
        columns = {column.name for column in procedure(item.procedure).columns}
        ranked = sorted(benches, key=lambda bench: -len(columns & bench.channels.keys()))
        return next((one for one in ranked if level is None or self._reach(one, model, level)), ranked[0]).id

    def _of_the_right_kind(self, model: PumpModel) -> list[Bench]:
        """Those that can measure most of the programme come first."""
        if len(self._benches) == 1:
            return list(self._benches)
        of_model = set(self._work.db.scalars(_APPROVED_ON.join(Test.pump).where(Pump.model_id == model.id)))
        of_family = set(self._work.db.scalars(_APPROVED_ON.where(Test.procedure.startswith(f"{self._family}."))))

        def kind(bench: Bench) -> tuple[bool, ...]:
            limits = [holds for _, holds in passport_limits(bench, model.ratings)]
            return all(limits), bench.id in of_family, bench.id in of_model, bool(limits)

        best = max(map(kind, self._benches))
        alike = [bench for bench in self._benches if kind(bench) == best]
        return sorted(alike, key=lambda bench: -len(self._columns & bench.channels.keys()))

    def _reach(self, bench: Bench, model: PumpModel, level: str) -> bool:
        if (key := (bench.id, model.id, level)) not in self._reaches:
            by_id = instruments_by_id(self._work, bench.channels.values())
            instruments = {name: by_id[one] for name, one in bench.channels.items()}
            sections = sections_of(bench, instruments, model.ratings, laboratory(self._work).today())
            try:
                self._reaches[key] = not failures(sections, level)
            except InputError:
                self._reaches[key] = False
        return self._reaches[key]
