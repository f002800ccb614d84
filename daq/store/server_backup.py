"""A backup of a PostgreSQL database's tables in a schema beside them. It needs no pg_dump."""

from sqlalchemy import Connection, MetaData, Table, func, select

from daq.store.errors import StoreError
from daq.store.migrations import migrate
from daq.text.message import Message


def back_up_to_schema(connection: Connection, schema: str, revision: str) -> str:
    """Copies the tables into a new schema inside the caller's transaction, checks the copy, and returns its name.

    The migrations up to `revision` make its tables, so it has their constraints, triggers and sequences, and the
    release of that revision can go on with it as it stands.
    """
    quoted = connection.dialect.identifier_preparer.quote(schema)
    usual_path = connection.scalar(select(func.current_setting("search_path")))
    connection.exec_driver_sql(f"CREATE SCHEMA {quoted}")
    connection.execute(select(func.set_config("search_path", quoted, True)))
    migrate(connection, revision)
    connection.execute(select(func.set_config("search_path", usual_path, True)))

    made = MetaData()
    made.reflect(connection, schema=schema)
    for table in made.sorted_tables:
        if table.name != "alembic_version":  # which the migrations have filled
            _copy_rows(connection, table)
    return schema


def _copy_rows(connection: Connection, table: Table) -> None:
    names = connection.dialect.identifier_preparer
    original = names.quote(table.name)
    copy = names.format_table(table)
    columns = ", ".join(names.quote(column.name) for column in table.c)
    connection.exec_driver_sql(f"INSERT INTO {copy} ({columns}) SELECT {columns} FROM {original}")
    if "id" in table.c:
        connection.exec_driver_sql(f"SELECT setval(pg_get_serial_sequence('{copy}', 'id'), max(id)) FROM {copy}")
    rows_of = f"SELECT ROW({columns})::text FROM"  # as text, since JSON values cannot be compared
    if connection.exec_driver_sql(f"{rows_of} {original} EXCEPT ALL {rows_of} {copy} LIMIT 1").first():
        raise StoreError(Message("upgrade.copy-differs", table=table.name))
