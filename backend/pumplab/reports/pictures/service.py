from collections.abc import Sequence

from sqlalchemy import select

from pumplab.accounts.models import Laboratory
from pumplab.attachments.models import Attachment
from pumplab.attachments.service import Upload, keep
from pumplab.calc.messages import message
from pumplab.platform.errors import ConflictError
from pumplab.platform.work import Work
from pumplab.reports.pictures.models import Photograph
from pumplab.reports.pictures.scaling import for_print
from pumplab.reports.pictures.schemas import PhotographEdit
from pumplab.testing.models import Test

LARGEST_PICTURE_MB = 25
MOST_PHOTOGRAPHS = 24
PHOTOGRAPH_PIXELS = 1600
LOGO_PIXELS = 600


def photographs_of(work: Work, test_id: int) -> Sequence[Photograph]:
    return work.db.scalars(select(Photograph).where(Photograph.test_id == test_id).order_by(Photograph.id)).all()


def add_photograph(work: Work, test_id: int, upload: Upload) -> Photograph:
    """It stays out of reports until someone chooses it."""
    work.act("photograph.add")
    test = work.get(Test, test_id)
    file = _kept(work, upload, PHOTOGRAPH_PIXELS, drawing=False)
    work.take_turn(f"photographs of test {test.id}")
    others = photographs_of(work, test.id)
    if any(other.file.sha256 == file.sha256 for other in others):
        raise ConflictError(message("picture.repeated", name=upload.name))
    if len(others) >= MOST_PHOTOGRAPHS:
        raise ConflictError(message("picture.too_many", limit=MOST_PHOTOGRAPHS))
    photograph = Photograph(test_id=test.id, file_id=file.id, entered_by_id=work.actor.user_id)
    photograph.caption, photograph.shows, photograph.in_report = "", "test", False
    return work.save(photograph)


def edit_photograph(work: Work, photograph_id: int, form: PhotographEdit) -> Photograph:
    work.act("photograph.update")
    return work.apply(work.edit(Photograph, photograph_id, form.version), form)


def remove_photograph(work: Work, photograph_id: int, version: int) -> None:
    """Its file stays in the database, and in any report that has printed it."""
    work.act("photograph.remove")
    photograph = work.edit(Photograph, photograph_id, version)
    work.db.delete(photograph)
    work.db.flush()


def set_logo(work: Work, version: int, upload: Upload | None) -> Laboratory:
    work.act("laboratory.logo")
    lab = work.edit(Laboratory, 1, version)
    lab.logo_id = _kept(work, upload, LOGO_PIXELS, drawing=True).id if upload else None
    return work.save(lab)


def _kept(work: Work, upload: Upload, pixels: int, *, drawing: bool) -> Attachment:
    picture = for_print(upload, pixels, drawing=drawing)
    stem = upload.name.rpartition(".")[0] or upload.name
    return keep(work, Upload(f"{stem}.{'png' if picture.media_type == 'image/png' else 'jpg'}", picture.data))
