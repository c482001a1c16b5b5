from typing import Annotated

from fastapi import APIRouter, Query

from pumplab.accounts.policy import Engineer, ManagerOrEngineer, Staff
from pumplab.agent.drivers.simulator.pumps import Knobs
from pumplab.capture import auto, rows, schemas, simulator, views
from pumplab.testing.models import Test

router = APIRouter(tags=["capture"])


@router.get("/benches/{id}/capture")
def get_bench_tests(work: Staff, id: int) -> schemas.BenchTests:
    return views.bench_tests(work, id)


@router.get("/tests/{id}/live")
def get_test_now(work: Staff, id: int, query: Annotated[schemas.NowQuery, Query()]) -> schemas.TestNow:
    """Steadiness, the next point and the operating point, by the bench's newest samples."""
    return views.now_of(work, work.get(Test, id), query, query.until)


@router.post("/tests/{id}/captures", status_code=201)
def capture_readings(work: Engineer, id: int, form: schemas.CaptureIn) -> schemas.Captured:
    return rows.capture(work, id, form)


@router.post("/tests/{id}/auto-capture", status_code=204)
def start_auto_capture(work: Engineer, id: int, form: schemas.Sampling) -> None:
    auto.switch_on(work, id, form)


@router.delete("/tests/{id}/auto-capture", status_code=204)
def stop_auto_capture(work: Engineer, id: int) -> None:
    auto.switch_off(work, id)


@router.get("/simulators")
def list_simulators(work: Staff) -> list[schemas.SimulatedBench]:
    """Empty outside a demonstration."""
    return simulator.simulated_benches(work)


@router.patch("/benches/{id}/simulator")
def set_simulator(work: ManagerOrEngineer, id: int, form: Knobs) -> schemas.SimulatorOut:
    return simulator.set_knobs(work, id, form)


@router.post("/tests/{id}/simulated-point")
def set_simulator_to_next_point(work: ManagerOrEngineer, id: int) -> schemas.SimulatorOut:
    return simulator.set_next_point(work, id)
