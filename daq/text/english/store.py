"""The database and its backups."""

ENGLISH = {
    "store.file-damaged": (
        "{file}: is damaged ({cause}). If it is this campaign's, `sealbench restore` brings back the latest backup."
    ),
    "store.server-damaged": "{url}: is damaged ({cause}). Restore it on the server, with pg_restore.",
    "store.damaged": "it is damaged: {cause}",
    "store.server-unusable": (
        "{url}: cannot be used ({cause}). Check the server, the network, and the password in PGPASSWORD."
    ),
    "store.file-locked": "{file}: cannot be used ({cause}). Close any other program that has it open.",
    "store.file-unusable": "{file}: cannot be used ({cause}). Check that its disk is local, writable and not full.",
    "store.would-fill-disk": "it would fill the disk",
    "store.no-backup-made": "{folder}: no backup could be made ({cause}). Check that disk, and its room.",
    "store.no-campaign": "it holds no campaign",
    "store.no-postgres-driver": '{url}: needs a PostgreSQL driver. Install it: pip install "psycopg[binary]"',
    "store.commit-unknown": (
        "{url}: was lost before it answered, so the last entry MAY OR MAY NOT be stored. Check the server and the "
        "network; then see what is asked next before you repeat anything."
    ),
    "store.changed-while-read": "it changed while it was being read",
    "store.ends-in-mid-page": "it ends in the middle of a page, or is no database at all",
    "store.not-a-number": "{value} is not a number",
    "store.not-text": "{value} is not text",
    "store.unreadable-record": "a record cannot be read: {cause}",
    "store.value-missing-in": "a value is missing in {table}",
    "store.value-missing": "a value is missing",
    "store.empty": "it is empty",
    "store.deleted-in-use": (
        "{file}: was deleted or moved while in use, so nothing can be stored. Put it back as it was; or else stop "
        "the runner and every console, and run `sealbench restore`."
    ),
    "store.replaced-in-use": (
        "{file}: was replaced by another file while in use, so nothing can be stored. Put it back as it was; or "
        "else stop the runner and every console, and run `sealbench restore`."
    ),
    "store.overwritten-in-use": "it was overwritten or cut short while in use",
    "store.read-only": "it is read-only",
    "store.copied-over": "a backup was copied over it, and {log} belongs to the old file",
    "store.no-write-ahead-log": "this disk does not allow a write-ahead log",
    "store.foreign": "{place}: is another program's database. Move it out of the campaign's folder.",
    "store.newer": "{place}: was written by a newer sealbench. Install that release or a later one.",
    "store.unreadable-revision": "the number of its format is unreadable",
    "store.is-foreign": "it is another program's database. Move it out of the campaign's folder",
    "store.is-newer": "it was written by a newer sealbench. Install that release or a later one",
    "store.cannot-be-read": "it cannot be read: {cause}",
    "store.too-short": "it has {size:,} of its {expected:,} bytes",
    "store.in-use": "{file}: is in use. Close every console, and any simulator, first.",
    "store.cannot-replace": "{file}: cannot be replaced ({cause}). Close every console, and restore again.",
    "store.old-one-kept": "{failure} The old one is kept as {file}.",
    "store.stale-runner-connection": "{url}: still holds this runner's old connection. Check the server.",
    "store.server-silent": "the server has stopped answering",
    "store.rescued": "{loss} Its records were saved as {file}.",
    "store.missing": "{file}: is missing or empty. Put it back, or run `sealbench restore`.",
    "store.not-rescued": (
        "{file}: was deleted, moved or overwritten while in use, and its records could not be saved ({failure}). If "
        "a disk is full, make room BEFORE you stop the runner. Then run `sealbench restore`."
    ),
    "store.folder-failed": "{folder}: {cause}",
    "upgrade.runner-at-work": (
        "{place}: must be upgraded for this release of sealbench, but a runner is at work on it. Stop the earlier "
        "release's runner and its consoles first."
    ),
    "upgrade.file-done": (
        "{place}: was upgraded for this release of sealbench. A backup that the earlier release can open is kept as "
        "{backup}."
    ),
    "upgrade.server-done": (
        "{place}: was upgraded for this release of sealbench. A backup that the earlier release can open is kept in "
        "its schema {schema}."
    ),
    "upgrade.no-file-backup": (
        "{place}: was NOT upgraded for this release of sealbench, since it must be backed up first. {why}"
    ),
    "upgrade.no-server-backup": (
        "{place}: was NOT upgraded for this release of sealbench, since no backup could be made in it ({cause}). "
        "Check the server's disk, and that this user may create a schema in the database."
    ),
    "upgrade.copy-differs": "the copy of the table {table} differs from it",
}
