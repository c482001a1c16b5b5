"""The knobs of the demonstration's simulated benches. No other bench has any: Pumplab commands no real one."""

import time
from dataclasses import replace

import numpy as np
from sqlalchemy import select

from pumplab.agent.drivers.simulator import Settings
from pumplab.agent.drivers.simulator.pumps import PUMPS, Centrifugal, Knobs, PumpName
from pumplab.benches.models import Bench
from pumplab.calc import columns as c
from pumplab.calc.live.next_point import is_new, points_at
from pumplab.calc.record.model import Readings
from pumplab.capture.plan import plan_of
from pumplab.capture.schemas import SimulatedBench, SimulatorOut
from pumplab.platform.errors import ConflictError, NotFoundError
from pumplab.platform.schemas import Ref
from pumplab.platform.settings import settings
from pumplab.platform.work import Work
from pumplab.telemetry.models import Simulation
from pumplab.testing.models import Test

_AWAKE_SECONDS = 900


def simulate(work: Work, bench_id: int, pump: PumpName, knobs: Knobs, test_id: int | None = None) -> None:
    resting = Settings(pump=pump, test_id=test_id, knobs=knobs, awake_until=0)
    work.db.add(Simulation(bench_id=bench_id, settings=resting.model_dump()))


def simulated_benches(work: Work) -> list[SimulatedBench]:
    found = work.db.execute(select(Bench, Simulation.settings).join(Simulation).order_by(Bench.name))
    return [
        SimulatedBench(bench=Ref.model_validate(bench), pump=held["pump"])
        for bench, held in found
        if settings().demo and held.get("pump")
    ]


def simulator_of(work: Work, bench_id: int) -> SimulatorOut | None:
    row = work.db.get(Simulation, bench_id) if settings().demo else None
    return SimulatorOut.model_validate(row.settings) if row and row.settings.get("pump") else None


def set_knobs(work: Work, bench_id: int, knobs: Knobs) -> SimulatorOut:
    """Only the knobs that are named move, so two visitors do not undo each other."""
    row = work.db.get(Simulation, work.get(Bench, bench_id).id, with_for_update=True, populate_existing=True)
    if row is None or simulator_of(work, bench_id) is None:
        raise NotFoundError("capture.not_simulated")
    moved = {**row.settings["knobs"], **knobs.model_dump(exclude_unset=True)}
    row.settings = {**row.settings, "knobs": moved, "awake_until": time.time() + _AWAKE_SECONDS}
    return SimulatorOut.model_validate(row.settings)


def wake(work: Work, bench_id: int) -> None:
    if simulator_of(work, bench_id):
        set_knobs(work, bench_id, Knobs())


def set_next_point(work: Work, test_id: int) -> SimulatorOut:
    """Plays the operator: tries the model at every load, and takes the middle of those that the next step accepts."""
    test = work.get(Test, test_id)
    if (now := simulator_of(work, test.bench_id)) is None:
        raise NotFoundError("capture.not_simulated")
    plan, pump = plan_of(work, test), PUMPS[now.pump]
    if (step := plan.next) is None or not step.aims:
        raise ConflictError("capture.no_aims")

    def accepted(tried: list[Knobs]) -> list[Knobs]:
        states = [pump.settled(knobs) for knobs in tried]
        rows = Readings(
            np.arange(1, len(states) + 1), {name: np.array([one[name] for one in states]) for name in pump.units}
        )
        return [
            tried[index]
            for index in np.flatnonzero(points_at(step, replace(plan.record, readings=rows, raw=None)))
            if not step.apart or is_new(step, plan.record, replace(plan.record, readings=rows.where(np.array([index]))))
        ]

    aimed = [(aim.low + aim.high) / 2 for aim in step.aims if aim.field is c.SPEED and aim.low and aim.high]
    wanted = [round(min(max(100 * speed / pump.rated_speed, 30), 120), 1) for speed in aimed]
    for speed in dict.fromkeys([now.knobs.speed, *wanted, 100.0]):
        turned = {"running": True, "speed": speed, "stroke": step.values.get(c.STROKE.name, 100)}
        loads = range(101 if isinstance(pump, Centrifugal) else 121)
        if fitting := [
            one.load for one in accepted([now.knobs.model_copy(update=turned | {"load": n}) for n in loads])
        ]:
            shut_off = fitting[0] == 0 and isinstance(pump, Centrifugal)
            load = 0 if shut_off else fitting[len(fitting) // 2]
            return set_knobs(work, test.bench_id, Knobs.model_validate(turned | {"load": load}))
    raise ConflictError("capture.out_of_reach")
