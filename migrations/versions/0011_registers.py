"""Bulk imports, past tests and exports."""

revision = "0011"
down_revision = "0010"


def upgrade() -> None:
    pass
