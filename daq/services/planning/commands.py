"""Commands for people to paste. They are quoted for cmd.exe, PowerShell and POSIX shells alike, as far as that goes."""

import re
from datetime import timedelta
from pathlib import Path

from config.group import Group

_PLAIN = re.compile(r"[\w.%/:-]+")
_HOUR = timedelta(hours=1)
_WHY = "to tighten the guarded bound"


def command(*words: str | Path) -> str:
    return " ".join(["sealbench", *(_quoted(str(word)) for word in words)])


def add_inspection_command(folder: Path, group: Group, age: timedelta) -> str:
    return command("amend", "add", group.name, written_age(age), folder, "--why", _WHY)


def add_group_command(folder: Path, group: Group) -> str:
    words = ["--reference"] if group.reference else ["--chamber", group.chamber]
    words += ["--temperature", f"{group.high_c:.12g}C"]
    if group.humidity_percent is not None:
        words += ["--humidity", f"{group.humidity_percent:g}%"]
    words += ["--inspections", ", ".join(map(written_age, group.inspections))]
    return command("amend", "group", group.name, folder, *words, "--why", _WHY)


def written_age(age: timedelta) -> str:
    """Writes an age in whole days, or else in hours, which are easier to picture than thousands of minutes."""
    hours = age / _HOUR
    return f"{hours / 24:.0f} d" if hours % 24 == 0 else f"{hours:.10g} h"


def _quoted(word: str) -> str:
    return word if _PLAIN.fullmatch(word) else '"' + word.replace('"', '\\"') + '"'
