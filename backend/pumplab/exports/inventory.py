"""Which columns leave with the laboratory's export. One that `inventory.toml` does not name stays behind."""

import tomllib
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

_ALWAYS_OPEN = ("id", "version", "created_at")


@dataclass(frozen=True)
class Entry:
    about: str
    open: tuple[str, ...] = ()
    """In the table's JSON Lines and CSV files."""
    bulky: tuple[str, ...] = ()
    """Documents too long for a spreadsheet's cell: only in JSON Lines."""
    files: tuple[str, ...] = ()
    """Their contents leave as files of their own."""
    secret: tuple[str, ...] = ()
    working: tuple[str, ...] = ()
    """The server's working state, or derived from what does leave."""

    def kind_of(self, column: str) -> str | None:
        for kind in ("secret", "working", "files", "bulky", "open"):
            if column in getattr(self, kind):
                return kind
        return None if column not in _ALWAYS_OPEN else "open" if self.open else "working"


@cache
def inventory() -> dict[str, Entry]:
    tables = tomllib.loads((files("pumplab.exports") / "inventory.toml").read_text(encoding="utf-8"))
    return {
        name: Entry(kinds.pop("about"), **{kind: tuple(columns.split()) for kind, columns in kinds.items()})
        for name, kinds in tables.items()
    }
