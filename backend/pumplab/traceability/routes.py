from typing import Annotated

from fastapi import APIRouter, Query, Response, UploadFile

from pumplab.accounts.policy import Staff
from pumplab.attachments.http import download, download_json, received
from pumplab.calibration.models import Certificate, Instrument
from pumplab.platform.paging import ListQuery
from pumplab.presentation.views import UnitSystem
from pumplab.reports.service import hand_out
from pumplab.testing.models import Evaluation
from pumplab.traceability import checkpoints, usage
from pumplab.traceability.evidence import evidence_pack
from pumplab.traceability.schemas import ChainLink, CheckpointCheck, TraceOut, Usage
from pumplab.traceability.trace import chain_of, trace

router = APIRouter(tags=["traceability"])


@router.get("/evaluations/{id}/trace")
def trace_result(
    work: Staff, id: int, key: Annotated[str, Query(max_length=200)], units: UnitSystem = "standard"
) -> TraceOut:
    """`key` is the `trace` of a cell, a fact or a check of the evaluation's sheet."""
    return trace(work, work.get(Evaluation, id), key, units)


@router.get("/certificates/{id}")
def get_certificate(work: Staff, id: int) -> ChainLink:
    return chain_of(work.get(Certificate, id), work.language)


@router.get("/certificates/{id}/usage")
def get_certificate_usage(work: Staff, id: int, asked: Annotated[ListQuery, Query()]) -> Usage:
    return usage.of_certificate(work, work.get(Certificate, id), asked)


@router.get("/instruments/{id}/usage")
def get_instrument_usage(work: Staff, id: int, asked: Annotated[ListQuery, Query()]) -> Usage:
    return usage.of_instrument(work, work.get(Instrument, id).id, asked)


@router.get("/reports/{id}/evidence", response_class=Response)
def download_evidence(work: Staff, id: int) -> Response:
    report = hand_out(work, id, "report.evidence", "evidence")
    return download(evidence_pack(work, report), report.file_name(ending="-evidence.zip"), "application/zip")


@router.get("/audit/checkpoint", response_class=Response)
def download_checkpoint(work: Staff) -> Response:
    checkpoint = checkpoints.make_checkpoint(work)
    return download_json(checkpoint.model_dump(), f"checkpoint-{checkpoint.made_at[:10]}-{checkpoint.entries}.json")


@router.post("/audit/checkpoint/check")
def check_checkpoint(work: Staff, file: UploadFile) -> CheckpointCheck:
    """Checks the chain against a checkpoint made earlier. Nothing is stored."""
    return checkpoints.check_against(work, received(file).content)
