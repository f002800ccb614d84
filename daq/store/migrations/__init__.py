"""Brings a database of any earlier release up to this one's schema."""

from pathlib import Path
from typing import TYPE_CHECKING

from sqlalchemy import Engine, inspect, text

from config.errors import InputError
from daq.store.engine import write_transaction

if TYPE_CHECKING:
    from alembic.config import Config

# Named here so that opening an up-to-date database need not load Alembic.
HEAD = "0002"


def alembic_config() -> "Config":
    from alembic.config import Config

    config = Config()
    config.set_main_option("script_location", str(Path(__file__).parent).replace("%", "%%"))
    return config


def upgrade(engine: Engine, name: str) -> None:
    with engine.connect() as connection:
        tables = inspect(connection).get_table_names()
        ours = "alembic_version" in tables
        revision = connection.scalar(text("SELECT version_num FROM alembic_version")) if ours else None
    if revision == HEAD:
        return
    if tables and not ours:
        raise InputError(f"{name}: is another program's database. Move it out of the campaign's folder.")
    if revision and revision > HEAD:
        raise InputError(f"{name}: was written by a newer sealbench. Install that release or a later one.")

    from alembic import command

    config = alembic_config()
    with write_transaction(engine) as connection:
        config.attributes["connection"] = connection
        command.upgrade(config, HEAD)
