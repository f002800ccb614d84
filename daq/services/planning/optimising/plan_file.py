"""Writing an optimised plan: the user's own file, comments and all, with other groups."""

import re
import textwrap
from itertools import count
from pathlib import Path

import tomlkit

from config.document import Document
from config.errors import InputError
from daq.rules.design import check_new_plan
from daq.services.planning.bounds import median
from daq.services.planning.group_tables import group_table
from daq.services.planning.optimising.optimiser import Optimisation
from daq.text.message import Message

_MARK = "#> "  # begins our own comments, so that optimising again can replace them
_WIDTH = 117
_ODD_SPACES = re.compile("[\u00a0\u202f\u3000]")  # which a plan may have, though TOML does not know them


def free_path_beside(source: Path) -> Path:
    """Gives a name for the optimised plan that no file has yet."""
    names = (f"{source.stem}-optimised{f'-{n}' if n > 1 else ''}.toml" for n in count(1))
    return next(path for name in names if not (path := source.with_name(name)).exists())


def refuse_unwritable(path: Path) -> None:
    if path.exists():
        raise InputError(Message("optimise.file-exists", file=path))
    if not path.parent.is_dir():
        raise InputError(Message("optimise.no-folder", folder=path.parent))


def write_plan(path: Path, given: Document, found: Optimisation) -> None:
    """Never replaces a file."""
    text = plan_text(given, found)
    check_new_plan(Document(str(path), text))
    try:
        with path.open("x", encoding="utf-8") as file:
            file.write(text)
    except OSError as error:
        raise InputError(Message("optimise.cannot-write", file=path, cause=error.strerror)) from None


def plan_text(given: Document, found: Optimisation) -> str:
    lines = _ODD_SPACES.sub(" ", given.text).replace("\r\n", "\n").split("\n")
    document = tomlkit.parse("".join(f"{line}\n" for line in lines if not line.startswith(_MARK)))
    del document["groups"]
    before, after = (median(each.straight.judged) for each in (found.before, found.after))
    head = Message(
        "optimise.file-head",
        start=found.means.start,
        hours=found.means.hours.message,
        before=int(100 * before),
        after=int(100 * after),
    )
    tables = [
        (_comment(Message("optimise.file-reference")) if group.reference else "") + group_table(group)
        for group in found.after.plan.groups
    ]
    kept = document.as_string().strip("\n")
    # A comment that stood above the first group stays there.
    gap = "\n" if kept.rpartition("\n")[2].startswith("#") else "\n\n"
    return _comment(head) + kept + gap + "\n".join(tables)


def _comment(message: Message) -> str:
    return "".join(f"{_MARK}{line}\n" for line in textwrap.wrap(str(message), _WIDTH))
