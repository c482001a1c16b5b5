from sqlalchemy.orm import Mapped, mapped_column

from pumplab.platform.database import Json, Versioned


class Bench(Versioned):
    __tablename__ = "benches"

    name: Mapped[str] = mapped_column(unique=True)
    location: Mapped[str]
    description: Mapped[str]
    rig: Mapped[Json]
    liquid: Mapped[Json]
    channels: Mapped[Json] = mapped_column(info={"values_refer_to": "instruments"})

    @property
    def label(self) -> str:
        return self.name
