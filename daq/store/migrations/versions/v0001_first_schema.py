"""The first schema."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

_TEXT = sa.String
_WORD = sa.String(32)
_REFUSAL = "records are appended, never changed"


def upgrade() -> None:
    if op.get_bind().dialect.name == "postgresql":
        op.execute(
            "CREATE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS "
            f"$$ BEGIN RAISE integrity_constraint_violation USING MESSAGE = '{_REFUSAL}'; END $$"
        )
    _campaign_tables()
    _bench_tables()
    _chamber_tables()
    op.create_table(
        "presence",
        sa.Column("holder", _TEXT, primary_key=True),
        sa.Column("specimen", _TEXT, unique=True),
        *_needs(at=sa.DateTime),
    )


def _campaign_tables() -> None:
    _records("origin", *_needs(simulated=sa.Boolean, sealbench_version=_TEXT))
    _records("setups", *_needs(plan=_TEXT, bench=_TEXT, by_runner=sa.Boolean))
    _records(
        "amendments",
        *_needs(change=_WORD, group_name=_TEXT, operator=_TEXT, reason=_TEXT),
        *_may_have(inspection=sa.Integer, seconds=sa.Double, name=_TEXT),
    )
    _records("estimates", *_needs(readings=sa.Integer, basis=_TEXT, estimate=sa.JSON))
    _records("alarms", *_needs(danger=_WORD, subject=_TEXT, change=_WORD, detail=_TEXT), *_may_have(operator=_TEXT))
    _records("deliveries", *_needs(message=_TEXT, channel=_TEXT))


def _bench_tables() -> None:
    _records(
        "steps",
        *_needs(group_name=_TEXT, inspection=sa.Integer, action=_WORD, chamber=_TEXT),
        *_may_have(due_at=sa.DateTime, operator=_TEXT),
        sa.UniqueConstraint("group_name", "inspection", "action", name="step_once"),
    )
    _records(
        "readings",
        *_needs(group_name=_TEXT, inspection=sa.Integer, specimen=_TEXT, quantity=_TEXT, point=sa.Integer),
        *_needs(attempt=sa.Integer, value=sa.Double, unit=_TEXT, raw=sa.LargeBinary, typed=sa.Boolean),
        *_needs(instrument=_TEXT, operator=_TEXT),
        *_may_have(serial=_TEXT, calibrated_on=sa.Date),
        sa.UniqueConstraint("specimen", "inspection", "quantity", "point", "attempt", name="reading_once"),
    )
    _records(
        "retractions",
        sa.Column("reading_id", sa.Integer, sa.ForeignKey("readings.id"), nullable=False, unique=True),
        *_needs(operator=_TEXT, reason=_TEXT),
    )
    _records(
        "notes",
        *_needs(remark=_WORD, text=_TEXT, operator=_TEXT),
        *_may_have(group_name=_TEXT, inspection=sa.Integer, specimen=_TEXT, quantity=_TEXT),
        *_may_have(value=sa.Double, doubt=_TEXT),
        sa.Column("reading_id", sa.Integer, sa.ForeignKey("readings.id")),
    )


def _chamber_tables() -> None:
    _records(
        "temperatures",
        *_needs(chamber=_TEXT, temperature_c=sa.Double, setpoint_c=sa.Double),
        *_may_have(elapsed_s=sa.Double, position_s=sa.Double, operator=_TEXT),
        sa.Index("temperatures_by_chamber", "chamber", "id"),
    )
    _records(
        "events",
        *_needs(happening=_WORD),
        *_may_have(chamber=_TEXT, group_name=_TEXT, since=sa.DateTime, value=sa.Double, detail=_TEXT, operator=_TEXT),
    )
    _records(
        "exposures",
        *_needs(chamber=_TEXT, group_name=_TEXT, stay=sa.Integer),
        *_needs(surplus_s=sa.Double, logged_s=sa.Double, last_temperature_id=sa.Integer),
    )
    _records(
        "cycles",
        *_needs(chamber=_TEXT, group_name=_TEXT, stay=sa.Integer, counts=sa.Boolean, assumed=sa.Boolean),
        *_may_have(high_c=sa.Double, low_c=sa.Double, up_k_per_min=sa.Double, down_k_per_min=sa.Double),
        *_may_have(hot_s=sa.Double, cold_s=sa.Double),
        *_needs(last_temperature_id=sa.Integer),
    )


def _needs(**kinds: Any) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind, nullable=False) for name, kind in kinds.items()]


def _may_have(**kinds: Any) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind) for name, kind in kinds.items()]


def _records(table: str, *parts: Any) -> None:
    """A table that only grows. The database itself refuses changes, whichever program tries."""
    op.create_table(table, sa.Column("id", sa.Integer, primary_key=True), *_needs(at=sa.DateTime), *parts)
    on_sqlite = op.get_bind().dialect.name == "sqlite"
    body = f"BEGIN SELECT RAISE(ABORT, '{_REFUSAL}'); END" if on_sqlite else "EXECUTE FUNCTION refuse_change()"
    for change in ("update", "delete"):
        op.execute(f"CREATE TRIGGER {table}_no_{change} BEFORE {change} ON {table} FOR EACH ROW {body}")
