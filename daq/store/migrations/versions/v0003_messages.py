"""Messages as codes with parameters, beside the English that was and is stored."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    for table in ("events", "alarms", "retractions", "amendments", "notes"):
        op.add_column(table, sa.Column("message", sa.JSON(), nullable=True))
