"""The names of groups and specimens in what an operator types or scans, in any case or width."""

import unicodedata

from config.plan import Plan


def specimen_called(plan: Plan, line: str) -> str | None:
    """Returns the specimen that the whole line names, if it names one."""
    if "-" not in _folded(line)[1:]:
        return None
    return _called([name for group in plan.groups for name in plan.specimens_of(group)], line)


def names_in(plan: Plan, line: str, most: int) -> tuple[list[str], str]:
    """Returns the groups and specimens that the line begins with, and the rest of it. A name may have spaces."""
    known = [name for group in plan.groups for name in (group.name, *plan.specimens_of(group))]
    words = line.split()
    names: list[str] = []
    while words and len(names) < most:
        candidates = ((count, _called(known, " ".join(words[:count]))) for count in range(min(len(words), 20), 0, -1))
        count, name = next(((count, name) for count, name in candidates if name), (0, None))
        if name is None:
            break
        names.append(name)
        words = words[count:]
    return names, " ".join(words)


def _called(names: list[str], typed: str) -> str | None:
    folded = _folded(typed)
    return typed if typed in names else next((name for name in names if _folded(name) == folded), None)


def _folded(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold()
