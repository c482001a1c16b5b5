from datetime import datetime

from pumplab.attachments.http import AttachmentOut
from pumplab.platform.schemas import Edit, Line, Out, Ref
from pumplab.reports.content import Shows


class PhotographEdit(Edit):
    caption: Line
    shows: Shows
    in_report: bool


class PhotographOut(Out):
    id: int
    version: int
    caption: str
    shows: Shows
    in_report: bool
    file: AttachmentOut
    entered_by: Ref
    created_at: datetime


class LogoOut(Out):
    version: int
    """The laboratory's."""
    logo: AttachmentOut | None
