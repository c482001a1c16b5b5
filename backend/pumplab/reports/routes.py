from typing import Annotated

from fastapi import APIRouter, Query, Response
from sqlalchemy import select

from pumplab.accounts.policy import Manager, Public, SignedIn, Staff
from pumplab.attachments.http import download
from pumplab.customers.models import Customer
from pumplab.platform.errors import NotFoundError
from pumplab.platform.languages import Language
from pumplab.platform.paging import ListQuery, Page, page
from pumplab.pumps.models import Pump, PumpModel
from pumplab.pumps.schemas import PumpOut
from pumplab.reports import service
from pumplab.reports.keys import trusted_roots
from pumplab.reports.models import Report, Signing
from pumplab.reports.schemas import DraftOut, ReportOut, ReportQuery, SigningIn, SigningOut
from pumplab.testing.models import State, Test
from pumplab.testing.workflow import UNFINISHED

router = APIRouter(tags=["reports"])


@router.get("/reports")
def list_reports(work: SignedIn, asked: Annotated[ReportQuery, Query()]) -> Page[ReportOut]:
    return page(
        work,
        select(Report).join(Report.pump).join(Pump.model).join(Report.customer),
        asked,
        ReportOut.model_validate,
        sort=asked.sort,
        sorts={"number": Report.id, "pump": Pump.serial, "customer": Customer.name},
        search=[Report.number, Pump.serial, PumpModel.name, Customer.name],
        filters=[
            (Report.conclusion, asked.conclusion),
            (Report.pump_id, asked.pump_id),
            (Report.customer_id, asked.customer_id),
            (Pump.order_id, asked.order_id),
        ],
    )


@router.get("/reports/{id}")
def get_report(work: SignedIn, id: int) -> ReportOut:
    return ReportOut.model_validate(work.get(Report, id))


@router.get("/reports/{id}/pdf", response_class=Response)
def download_report(work: SignedIn, id: int) -> Response:
    report = service.hand_out(work, id)
    return download(report.pdf, f"{report.number}.pdf", "application/pdf")


@router.get("/pumps/{id}/draft")
def get_draft(work: Staff, id: int) -> DraftOut:
    return service.describe_draft(work, work.get(Pump, id))


@router.get("/pumps/{id}/draft/pdf", response_class=Response)
def download_draft(work: Staff, id: int, language: Language = "en") -> Response:
    """The report as it would be now: unnumbered, unsigned and watermarked."""
    pump = work.get(Pump, id)
    return download(service.preview(work, pump, language), f"draft-{pump.serial}.pdf", "application/pdf")


@router.post("/pumps/{id}/signings", status_code=202)
def sign(work: Manager, id: int, form: SigningIn) -> SigningOut:
    return service.describe_signing(work, service.sign(work, id, form))


@router.get("/signings/{id}")
def get_signing(work: Staff, id: int) -> SigningOut:
    return service.describe_signing(work, work.get(Signing, id))


@router.get("/signing/waiting")
def list_pumps_to_sign(work: Staff, asked: Annotated[ListQuery, Query()]) -> Page[PumpOut]:
    """Pumps whose tests are all finished, with an approved one that no report holds."""
    unreported = select(Test.pump_id).where(Test.state == State.APPROVED, ~Test.released)
    busy = select(Test.pump_id).where(Test.state.in_(UNFINISHED))
    query = select(Pump).where(Pump.id.in_(unreported), Pump.id.not_in(busy))
    return page(work, query, asked, PumpOut.model_validate, sort="id", sorts={"id": Pump.id}, search=[Pump.serial])


@router.get("/signing/ca.pem", response_class=Response)
def download_authority(work: Public) -> Response:
    """What `pumplab verify --trust` takes."""
    if not (roots := trusted_roots(work)):
        raise NotFoundError
    return download(roots.encode(), "ca.pem", "application/x-pem-file")
