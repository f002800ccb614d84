"""Messages as codes beside their English, humidity in the log, and the source of an imported reading."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    for table in ("events", "alarms", "retractions", "amendments", "notes"):
        op.add_column(table, sa.Column("message", sa.JSON(), nullable=True))
    op.add_column("temperatures", sa.Column("humidity_percent", sa.Double(), nullable=True))
    for column in ("humid_s", "humidity_percent", "humidity_off_s"):
        op.add_column("exposures", sa.Column(column, sa.Double(), nullable=True))
    op.add_column("readings", sa.Column("source", sa.String(), nullable=True))
