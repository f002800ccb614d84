"""Brings a database of any earlier release up to this one's schema."""

import re
from pathlib import Path
from typing import TYPE_CHECKING

from sqlalchemy import Connection, Engine, inspect, text

from config.errors import InputError
from daq.store.engine import write_transaction
from daq.store.errors import damaged
from daq.text.message import Message

if TYPE_CHECKING:
    from alembic.config import Config

# Named here so that opening an up-to-date database need not load Alembic.
HEAD = "0003"


class UnknownFormat(InputError):
    """A sound database, but another program's or a newer release's."""

    def __init__(self, message: Message, cause: Message) -> None:
        super().__init__(message)
        self.cause = cause  # without the file's name


def alembic_config() -> "Config":
    from alembic.config import Config

    config = Config()
    config.set_main_option("script_location", str(Path(__file__).parent).replace("%", "%%"))
    return config


def revision_of(connection: Connection, place: Path | str) -> str | None:
    """Returns the schema's revision, or None for an empty database. Refuses one that this release cannot read."""
    tables = inspect(connection).get_table_names()
    if not tables:
        return None
    if "alembic_version" not in tables:
        raise UnknownFormat(Message("store.foreign", place=place), Message("store.is-foreign"))
    revision = str(connection.scalar(text("SELECT version_num FROM alembic_version")))
    if not re.fullmatch("[0-9]{4}", revision) or int(revision) == 0:
        raise damaged(place, Message("store.unreadable-revision"))
    if revision > HEAD:
        raise UnknownFormat(Message("store.newer", place=place), Message("store.is-newer"))
    return revision


def upgrade(engine: Engine, place: Path | str) -> None:
    """Migrates a disposable copy in one transaction. A campaign's own database needs `upgrade_with_backup`."""
    with write_transaction(engine) as connection:
        if revision_of(connection, place) != HEAD:
            migrate(connection, HEAD)


def migrate(connection: Connection, revision: str) -> None:
    """Brings the tables up to this revision, or creates them, inside the caller's transaction."""
    from alembic import command

    config = alembic_config()
    config.attributes["connection"] = connection
    command.upgrade(config, revision)
