from datetime import date

from sqlalchemy import CheckConstraint, ForeignKey
from sqlalchemy.orm import Mapped, mapped_column, relationship

from pumplab.accounts.models import User
from pumplab.attachments.models import Attachment
from pumplab.platform.database import Entity, Versioned


class Certificate(Entity):
    """Never changed: a correction is a new row that names the one it replaces."""

    __tablename__ = "certificates"
    __table_args__ = (CheckConstraint("calibrated_on <= valid_until", name="dates"),)

    instrument_id: Mapped[int] = mapped_column(ForeignKey("instruments.id"), index=True)
    number: Mapped[str]
    laboratory: Mapped[str]
    calibrated_on: Mapped[date]
    valid_until: Mapped[date]
    uncertainty: Mapped[str]
    file_id: Mapped[int] = mapped_column(ForeignKey("attachments.id"))
    replaces_id: Mapped[int | None] = mapped_column(ForeignKey("certificates.id"), unique=True)
    reason: Mapped[str]
    entered_by_id: Mapped[int] = mapped_column(ForeignKey("users.id"))

    file: Mapped[Attachment] = relationship(lazy="selectin")
    entered_by: Mapped[User] = relationship(lazy="selectin")

    @property
    def label(self) -> str:
        return self.number


class Instrument(Versioned):
    __tablename__ = "instruments"

    tag: Mapped[str] = mapped_column(unique=True)
    name: Mapped[str]
    maker: Mapped[str]
    serial: Mapped[str]
    dimension: Mapped[str]
    range_low: Mapped[str | None]
    range_high: Mapped[str | None]
    accuracy_class: Mapped[float | None]
    resolution: Mapped[str | None]

    certificates: Mapped[list[Certificate]] = relationship(
        lazy="selectin", viewonly=True, order_by=(Certificate.calibrated_on.desc(), Certificate.id.desc())
    )

    @property
    def label(self) -> str:
        return f"{self.tag} · {self.name}"

    @property
    def standing_certificates(self) -> list[Certificate]:
        """Those that no correction has replaced, newest first."""
        replaced = {certificate.replaces_id for certificate in self.certificates}
        return [certificate for certificate in self.certificates if certificate.id not in replaced]

    def certificate_on(self, day: date) -> Certificate | None:
        """The certificate in force on a day of the laboratory's calendar. A recalibration ends the one before."""
        latest = next((one for one in self.standing_certificates if one.calibrated_on <= day), None)
        return latest if latest and day <= latest.valid_until else None
