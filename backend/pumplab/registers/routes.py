from typing import Annotated

from fastapi import APIRouter, Form, Query, Response, UploadFile
from sqlalchemy import select

from pumplab.accounts.policy import ManagerOrEngineer, Staff
from pumplab.attachments.http import LARGEST_UPLOAD, AttachmentOut, download, form_part, received
from pumplab.attachments.service import content_of
from pumplab.files.spreadsheet import MEDIA_TYPES
from pumplab.platform.languages import say
from pumplab.platform.paging import Page, page
from pumplab.platform.schemas import Edit
from pumplab.pumps.models import Pump, PumpModel
from pumplab.registers import history, schemas, service
from pumplab.registers.models import RegisterImport
from pumplab.registers.outcome import describe_columns
from pumplab.registers.schemas import ImportOut, ImportSummary, PastTestOut, RegisterColumn, RegisterName
from pumplab.testing.past import PastTest

router = APIRouter(tags=["registers"])


@router.get("/registers/{register}/columns")
def list_register_columns(
    work: Staff, register: RegisterName, asked: Annotated[schemas.TemplateQuery, Query()]
) -> list[RegisterColumn]:
    return describe_columns(register, service.procedures_asked(asked.procedure), work.language)


@router.get("/registers/{register}/template", response_class=Response)
def download_register_template(
    work: Staff, register: RegisterName, asked: Annotated[schemas.TemplateFileQuery, Query()]
) -> Response:
    content = service.template(register, service.procedures_asked(asked.procedure), asked.format, work.language)
    return download(
        content, f"{say(f'moving.register.{register}', work.language)}.{asked.format}", MEDIA_TYPES[asked.format]
    )


@router.get("/register-imports")
def list_register_imports(work: Staff, asked: Annotated[schemas.ImportQuery, Query()]) -> Page[ImportSummary]:
    query, sorts = select(RegisterImport), {"created_at": RegisterImport.id}
    return page(
        work, query, asked, ImportSummary.model_validate, sort=asked.sort, sorts=sorts, search=[RegisterImport.name]
    )


@router.post("/register-imports", status_code=202, max_body_size=LARGEST_UPLOAD)
def begin_register_import(work: ManagerOrEngineer, file: UploadFile, details: Annotated[str, Form()]) -> ImportOut:
    """Keeps the file and starts a dry run. `details` is JSON with `register` and, if need be, `choices`."""
    return service.describe(work, service.begin(work, form_part(schemas.ImportIn, details), received(file)))


@router.get("/register-imports/{id}")
def get_register_import(work: Staff, id: int) -> ImportOut:
    return service.describe(work, work.get(RegisterImport, id))


@router.get("/register-imports/{id}/file", response_class=Response)
def download_register_file(work: Staff, id: int) -> Response:
    file = work.get(RegisterImport, id).file
    return download(content_of(work, file), file.name)


@router.post("/register-imports/{id}/scans", status_code=201, max_body_size=LARGEST_UPLOAD)
def add_register_scan(work: ManagerOrEngineer, id: int, file: UploadFile) -> AttachmentOut:
    """A certificate's own file. Ask for a dry run after the last."""
    return AttachmentOut.model_validate(service.add_scan(work, id, received(file)))


@router.post("/register-imports/{id}/check", status_code=202)
def check_register_import(work: ManagerOrEngineer, id: int, form: schemas.ImportCheck) -> ImportOut:
    """Another dry run, with these choices."""
    return service.describe(work, service.check(work, id, form))


@router.post("/register-imports/{id}/start", status_code=202)
def start_register_import(work: ManagerOrEngineer, id: int, form: Edit) -> ImportOut:
    """After a dry run without problems. It ends `imported`, or `checked` again with nothing stored."""
    return service.describe(work, service.start(work, id, form.version))


@router.delete("/register-imports/{id}", status_code=204)
def discard_register_import(work: ManagerOrEngineer, id: int, version: int) -> None:
    service.discard(work, id, version)


@router.get("/past-tests")
def list_past_tests(work: Staff, asked: Annotated[schemas.PastTestQuery, Query()]) -> Page[PastTestOut]:
    standing = PastTest.struck_out == ""
    return page(
        work,
        select(PastTest).join(PastTest.pump).join(Pump.model).where(~standing if asked.struck_out else standing),
        asked,
        history.describe,
        sort=asked.sort,
        sorts={"tested_on": PastTest.tested_on, "number": PastTest.id},
        search=[PastTest.number, PastTest.former_report, PastTest.former_number, Pump.serial, PumpModel.name],
        filters=[
            (PastTest.pump_id, asked.pump_id),
            (Pump.model_id, asked.model_id),
            (PastTest.import_id, asked.import_id),
            (PastTest.procedure, asked.procedure),
            (PastTest.former_verdict, asked.former_verdict),
        ],
    )


@router.get("/past-tests/{id}")
def get_past_test(work: Staff, id: int) -> schemas.PastTestSheet:
    return history.sheet_of(work, work.get(PastTest, id))


@router.post("/past-tests/{id}/strike-out")
def strike_out_past_test(work: ManagerOrEngineer, id: int, form: schemas.StrikeOut) -> PastTestOut:
    """For one that was imported wrongly. It stays on record, and a corrected file may bring it again."""
    return history.describe(history.strike_out(work, id, form))


@router.get("/pump-models/{id}/past-curves")
def get_past_curves(work: Staff, id: int, asked: Annotated[schemas.PastCurvesQuery, Query()]) -> schemas.PastCurves:
    return history.curves_of(work, work.get(PumpModel, id), asked)
