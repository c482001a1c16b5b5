from datetime import datetime
from typing import Annotated, Literal

from pydantic import Field

from pumplab.accounts.schemas import Password
from pumplab.platform.languages import Language
from pumplab.platform.paging import ListQuery
from pumplab.platform.schemas import Form, Id, Out, Paragraph, Ref
from pumplab.presentation.views import Verdict
from pumplab.testing.views import TestOut


class SigningIn(Form):
    password: Password
    evaluation_ids: Annotated[list[Id], Field(max_length=1000)]
    """As the draft gave them. If the pump's approved results have changed since, the signing is refused."""
    language: Language = "en"
    reason: Paragraph = ""
    """Needed when the report supersedes another. It is printed."""


class SigningOut(Out):
    id: int
    state: Literal["queued", "issued", "failed"]
    failure: list[str]
    report: Ref | None


class DraftOut(Out):
    """What a report on this pump would hold now: all of its approved tests."""

    pump: Ref
    customer: Ref
    tests: list[TestOut]
    evaluation_ids: list[int]
    conclusion: Verdict | None
    supersedes: Ref | None
    obstacles: list[str]
    """Why the caller cannot sign it now."""
    signing: SigningOut | None
    """The latest signing of this pump."""


class ReportedTest(Out):
    id: int
    evaluation_id: int
    number: str
    procedure: str
    verdict: Verdict


class ReportOut(Out):
    id: int
    number: str
    pump: Ref
    customer: Ref
    conclusion: Verdict
    language: Language
    tests: list[ReportedTest]
    signer: str
    signed_at: datetime
    supersedes: Ref | None
    superseded_by: Ref | None
    reason: str
    sha256: str
    size: int


class ReportQuery(ListQuery):
    sort: Literal["number", "-number", "pump", "-pump", "customer", "-customer"] = "-number"
    conclusion: Verdict | None = None
    pump_id: Id | None = None
    order_id: Id | None = None
    customer_id: Id | None = None
