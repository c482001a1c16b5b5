from typing import Annotated

from fastapi import APIRouter, Query

from pumplab.accounts.policy import Staff
from pumplab.audit.chain import ChainCheck, verify_chain
from pumplab.audit.events import list_events
from pumplab.audit.schemas import EventOut, EventQuery
from pumplab.platform.paging import Page

router = APIRouter(tags=["audit"])


@router.get("/audit")
def list_audit_events(work: Staff, asked: Annotated[EventQuery, Query()]) -> Page[EventOut]:
    return list_events(work, asked)


@router.get("/audit/verify")
def verify_audit_chain(work: Staff) -> ChainCheck:
    return verify_chain(work)
