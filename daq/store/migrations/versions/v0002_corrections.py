"""Steps that can be done again after an undo, exposure that can be doubted or restated, and further amendments."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.add_column("exposures", sa.Column("doubted_s", sa.Double))
    op.add_column("exposures", sa.Column("restates", sa.Integer))
    op.add_column("amendments", sa.Column("facts", sa.JSON))
    op.add_column("notes", sa.Column("facts", sa.JSON))

    # SQLite changes a constraint by copying the table, and the copy has no triggers.
    connection = op.get_bind()
    triggers = []
    if connection.dialect.name == "sqlite":
        query = sa.text("SELECT sql FROM sqlite_master WHERE type = 'trigger' AND tbl_name = 'steps'")
        triggers = list(connection.scalars(query))
    with op.batch_alter_table("steps") as steps:
        steps.add_column(sa.Column("attempt", sa.Integer, nullable=False, server_default="1"))
        steps.drop_constraint("step_once", type_="unique")
        steps.create_unique_constraint("step_once", ["group_name", "inspection", "action", "attempt"])
    for trigger in triggers:
        op.execute(trigger)
