from datetime import date
from typing import Annotated

from fastapi import APIRouter, Query
from sqlalchemy import func, select

from pumplab.accounts.policy import Manager, SignedIn, Staff
from pumplab.customers.models import Customer, Order
from pumplab.platform.paging import ListQuery, Page, page
from pumplab.presentation.bands import preview_band
from pumplab.presentation.figures import Figure, figure_of
from pumplab.pumps import service
from pumplab.pumps.data_sheet import DataSheetEdit, DataSheetOut, describe_sheet, update_sheet
from pumplab.pumps.models import Pump, PumpModel, ToleranceSet
from pumplab.pumps.schemas import (
    BandPreviewIn,
    PumpEdit,
    PumpIn,
    PumpModelEdit,
    PumpModelIn,
    PumpModelOut,
    PumpModelQuery,
    PumpOut,
    PumpQuery,
    ToleranceSetEdit,
    ToleranceSetIn,
    ToleranceSetOut,
)

router = APIRouter(tags=["pumps"])


@router.get("/pump-models")
def list_pump_models(work: Staff, asked: Annotated[PumpModelQuery, Query()]) -> Page[PumpModelOut]:
    return page(
        work,
        select(PumpModel),
        asked,
        PumpModelOut.model_validate,
        sort=asked.sort,
        sorts={"name": PumpModel.name, "maker": PumpModel.maker},
        search=[PumpModel.name, PumpModel.maker],
        filters=[(PumpModel.ratings["kind"].astext, asked.kind)],
    )


@router.post("/pump-models", status_code=201)
def create_pump_model(work: Manager, form: PumpModelIn) -> PumpModelOut:
    return PumpModelOut.model_validate(service.create_model(work, form))


@router.get("/pump-models/{id}")
def get_pump_model(work: Staff, id: int) -> PumpModelOut:
    return PumpModelOut.model_validate(work.get(PumpModel, id))


@router.put("/pump-models/{id}")
def update_pump_model(work: Manager, id: int, form: PumpModelEdit) -> PumpModelOut:
    return PumpModelOut.model_validate(service.update_model(work, id, form))


@router.get("/pump-models/{id}/data-sheet")
def get_data_sheet(work: Staff, id: int) -> DataSheetOut:
    return describe_sheet(work.get(PumpModel, id), work.language)


@router.put("/pump-models/{id}/data-sheet")
def update_data_sheet(work: Manager, id: int, form: DataSheetEdit) -> DataSheetOut:
    return describe_sheet(update_sheet(work, id, form), work.language)


@router.post("/bands/preview")
def draw_band(work: Staff, form: BandPreviewIn) -> Figure:
    """Draws a band. Nothing is stored."""
    return figure_of(preview_band(form.procedure, form.band, work.language), work.language)


@router.get("/tolerance-sets")
def list_tolerance_sets(work: Staff, asked: Annotated[ListQuery, Query()]) -> Page[ToleranceSetOut]:
    name = ToleranceSet.name
    view = ToleranceSetOut.model_validate
    return page(work, select(ToleranceSet), asked, view, sort="name", sorts={"name": name}, search=[name])


@router.post("/tolerance-sets", status_code=201)
def create_tolerance_set(work: Manager, form: ToleranceSetIn) -> ToleranceSetOut:
    return ToleranceSetOut.model_validate(service.create_tolerance_set(work, form))


@router.get("/tolerance-sets/{id}")
def get_tolerance_set(work: Staff, id: int) -> ToleranceSetOut:
    return ToleranceSetOut.model_validate(work.get(ToleranceSet, id))


@router.put("/tolerance-sets/{id}")
def update_tolerance_set(work: Manager, id: int, form: ToleranceSetEdit) -> ToleranceSetOut:
    return ToleranceSetOut.model_validate(service.update_tolerance_set(work, id, form))


@router.get("/pumps")
def list_pumps(work: SignedIn, asked: Annotated[PumpQuery, Query()]) -> Page[PumpOut]:
    return page(
        work,
        select(Pump).join(Pump.model).join(Pump.customer).join(Pump.order),
        asked,
        PumpOut.model_validate,
        sort=asked.sort,
        sorts={
            "serial": Pump.serial,
            "model": PumpModel.name,
            "customer": Customer.name,
            "received_on": func.coalesce(Pump.received_on, date.max),
        },
        search=[Pump.serial, PumpModel.name, Customer.name, Order.number],
        filters=[
            (Pump.customer_id, asked.customer_id),
            (Pump.order_id, asked.order_id),
            (Pump.model_id, asked.model_id),
        ],
    )


@router.post("/pumps", status_code=201)
def create_pump(work: Manager, form: PumpIn) -> PumpOut:
    return PumpOut.model_validate(service.create_pump(work, form))


@router.get("/pumps/{id}")
def get_pump(work: SignedIn, id: int) -> PumpOut:
    return PumpOut.model_validate(work.get(Pump, id))


@router.put("/pumps/{id}")
def update_pump(work: Manager, id: int, form: PumpEdit) -> PumpOut:
    return PumpOut.model_validate(service.update_pump(work, id, form))
