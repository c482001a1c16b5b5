"""Files in requests and replies."""

import json
from typing import Any, TypeVar
from urllib.parse import quote

from fastapi import Response, UploadFile
from fastapi.exceptions import RequestValidationError
from pydantic import BaseModel, ValidationError

from pumplab.attachments.service import LARGEST_FILE_MB, Upload, plain_name
from pumplab.platform.schemas import Out

M = TypeVar("M", bound=BaseModel)

LARGEST_UPLOAD = (LARGEST_FILE_MB + 1) * 2**20


class AttachmentOut(Out):
    name: str
    size: int
    sha256: str


def received(file: UploadFile) -> Upload:
    return Upload(plain_name(file.filename or ""), file.file.read())


def form_part(model: type[M], text: str) -> M:
    """Reads the JSON that travels beside a file in a multipart request."""
    try:
        return model.model_validate_json(text)
    except ValidationError as error:
        raise RequestValidationError([{**one, "loc": ("body", *one["loc"])} for one in error.errors()]) from None


def download(content: bytes, name: str, media_type: str = "application/octet-stream") -> Response:
    """A reply that browsers save and never run."""
    disposition = f"attachment; filename*=UTF-8''{quote(plain_name(name), safe='')}"
    return Response(content, media_type=media_type, headers={"Content-Disposition": disposition})


def download_json(document: Any, name: str) -> Response:
    return download(json.dumps(document, ensure_ascii=False, indent=1).encode(), name, "application/json")
