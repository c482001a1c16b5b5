from sqlalchemy import CheckConstraint, ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from pumplab.platform.database import Base, Entity


class Blob(Base):
    __tablename__ = "blobs"
    __table_args__ = (CheckConstraint("sha256 = encode(sha256(content), 'hex')", name="hash"),)

    sha256: Mapped[str] = mapped_column(primary_key=True)
    content: Mapped[bytes]


class Attachment(Entity):
    __tablename__ = "attachments"

    name: Mapped[str]
    size: Mapped[int]
    sha256: Mapped[str] = mapped_column(ForeignKey("blobs.sha256"), index=True)

    @property
    def label(self) -> str:
        return self.name
