import hashlib
import re
from dataclasses import dataclass

from sqlalchemy.dialects.postgresql import insert

from pumplab.attachments.models import Attachment, Blob
from pumplab.platform.errors import bad_field
from pumplab.platform.work import Work

LARGEST_FILE_MB = 50


@dataclass(frozen=True)
class Upload:
    name: str
    content: bytes

    @property
    def sha256(self) -> str:
        return hashlib.sha256(self.content).hexdigest()


def plain_name(name: str) -> str:
    """A file's name without folders or control characters."""
    last = re.split(r"[/\\]", name)[-1]
    return "".join(character for character in last if character.isprintable())[-200:] or "file"


def keep(work: Work, upload: Upload) -> Attachment:
    if not upload.content:
        raise bad_field("file", "input.empty_file")
    if len(upload.content) > LARGEST_FILE_MB * 2**20:
        raise bad_field("file", "error.too_large", limit=LARGEST_FILE_MB)
    work.db.execute(insert(Blob).values(sha256=upload.sha256, content=upload.content).on_conflict_do_nothing())
    return work.save(Attachment(name=plain_name(upload.name), size=len(upload.content), sha256=upload.sha256))


def content_of(work: Work, attachment: Attachment) -> bytes:
    return work.db.get_one(Blob, attachment.sha256).content
