from typing import Annotated

from fastapi import APIRouter, Query
from sqlalchemy import select

from pumplab.accounts.policy import ManagerOrEngineer, Staff
from pumplab.accounts.service import laboratory
from pumplab.benches import service
from pumplab.benches.models import Bench
from pumplab.benches.schemas import BenchEdit, BenchIn, BenchOut, BenchQuery
from pumplab.calibration.service import describe_instrument
from pumplab.platform.paging import Page, page
from pumplab.platform.work import Work

router = APIRouter(tags=["benches"])


def _add_instruments(work: Work, benches: list[BenchOut]) -> None:
    today = laboratory(work).today()
    instruments = service.instruments_by_id(work, {id for bench in benches for id in bench.channels.values()})
    for bench in benches:
        bench.instruments = [describe_instrument(instruments[id], today) for id in sorted({*bench.channels.values()})]


def _view(work: Work, bench: Bench) -> BenchOut:
    view = BenchOut.model_validate(bench)
    _add_instruments(work, [view])
    return view


@router.get("/benches")
def list_benches(work: Staff, asked: Annotated[BenchQuery, Query()]) -> Page[BenchOut]:
    found = page(
        work,
        select(Bench),
        asked,
        BenchOut.model_validate,
        sort=asked.sort,
        sorts={"name": Bench.name, "location": Bench.location},
        search=[Bench.name, Bench.location],
    )
    _add_instruments(work, found.items)
    return found


@router.post("/benches", status_code=201)
def create_bench(work: ManagerOrEngineer, form: BenchIn) -> BenchOut:
    return _view(work, service.create_bench(work, form))


@router.get("/benches/{id}")
def get_bench(work: Staff, id: int) -> BenchOut:
    return _view(work, work.get(Bench, id))


@router.put("/benches/{id}")
def update_bench(work: ManagerOrEngineer, id: int, form: BenchEdit) -> BenchOut:
    return _view(work, service.update_bench(work, id, form))
