from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, mapped_column, relationship

from pumplab.accounts.models import User
from pumplab.attachments.models import Attachment
from pumplab.platform.database import Versioned


class Photograph(Versioned):
    """A picture of a test, kept as it would print."""

    __tablename__ = "photographs"

    test_id: Mapped[int] = mapped_column(ForeignKey("tests.id"), index=True)
    file_id: Mapped[int] = mapped_column(ForeignKey("attachments.id"))
    caption: Mapped[str]
    shows: Mapped[str]
    in_report: Mapped[bool]
    entered_by_id: Mapped[int] = mapped_column(ForeignKey("users.id"))

    file: Mapped[Attachment] = relationship(lazy="selectin")
    entered_by: Mapped[User] = relationship(lazy="selectin")

    @property
    def label(self) -> str:
        return self.caption or self.file.name
