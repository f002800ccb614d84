"""A campaign that an earlier release left under way, in a file or on a server."""

import shutil
from contextlib import contextmanager
from pathlib import Path

from sqlalchemy import JSON, MetaData, NullPool, create_engine, func, make_url, select

from daq.simulated.connection import campaign_folder
from daq.store.migrations import migrate, revision_of


@contextmanager
def connected(place, schema=None):
    """A transaction that goes past the store, and so upgrades nothing."""
    url = f"sqlite:///{place}" if isinstance(place, Path) else make_url(place).set(drivername="postgresql+psycopg")
    options = {"options": f"-c search_path={schema}"} if schema else {}
    with create_engine(url, poolclass=NullPool, connect_args=options).begin() as connection:
        yield connection


def revision_at(place, schema=None):
    with connected(place, schema) as connection:
        return revision_of(connection, place)


def records_in(place, schema=None):
    with connected(place, schema) as connection:
        return {
            table.name: [row._asdict() for row in connection.execute(select(table).order_by(table.c.id))]
            for table in _record_tables(connection)
        }


def released_campaign(kept, path, url=None):
    """Copies the kept folder. With a URL its records go onto that server, in the tables of their own revision."""
    folder = campaign_folder(shutil.copytree(kept, path))
    if url is None:
        return folder
    line = f'database = "{url}"\n'
    records = records_in(folder.database)
    for setup in records["setups"]:
        setup["bench"] = line + setup["bench"]
    with connected(url) as connection:
        migrate(connection, revision_at(folder.database))
        for table in _record_tables(connection):
            for column in table.c:
                if isinstance(column.type, JSON):
                    column.type = JSON(none_as_null=True)
            if records[table.name]:
                connection.execute(table.insert(), records[table.name])
                sequence = func.pg_get_serial_sequence(table.name, "id")
                connection.execute(select(func.setval(sequence, func.max(table.c.id))))
    folder.database.unlink()
    folder.bench.write_text(line + folder.bench.read_text("utf-8"), "utf-8")
    folder.server_note.write_text(url, "utf-8")
    return folder


def upgrade_backups(folder, url=None):
    """Each backup made before an upgrade, as the arguments for `records_in`."""
    if url is None:
        return [(file, None) for file in sorted(folder.path.glob("before-upgrade-*.db"))]
    with connected(url) as connection:
        found = connection.exec_driver_sql("SELECT nspname FROM pg_namespace WHERE nspname ~ '^before_upgrade_'")
        return [(url, schema) for schema in sorted(found.scalars())]


def _record_tables(connection):
    found = MetaData()
    found.reflect(connection)
    return [table for table in found.sorted_tables if "id" in table.c]
