"""Writing a result to a file: whole or not at all, and never over a file that sealbench did not write."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

from config.errors import InputError


def check_report_path(path: Path) -> None:
    """Raises InputError unless a report may be written to this path."""
    if path.suffix.lower() not in (".html", ".htm") or path.is_dir():
        raise InputError(f"{path}: a report needs the name of a file that ends in .html. For a PDF, print that file.")
    check_path(path, partial(is_own_page, "report"))


def write_report(path: Path, html: str) -> None:
    check_report_path(path)
    with replacing(path) as draft:
        draft.write_text(html, encoding="utf-8", errors="replace")  # a file's name may hold undecodable bytes


def check_answers_path(path: Path) -> None:
    """Raises InputError unless answers may be saved to this path."""
    from daq.services.analyse.answers.file import holds_answers  # which a report has no need to load

    if path.suffix.lower() != ".toml":
        raise InputError(f"--save-answers {path}: name a file that ends in .toml, such as answers.toml.")
    check_path(path, holds_answers)


def check_path(path: Path, is_ours: Callable[[Path], bool]) -> None:
    """Raises InputError unless the path is free, or is a writable file that `is_ours` recognises."""
    with _explained(path):
        if not path.parent.is_dir():
            raise InputError(f"{path}: there is no folder {path.parent}. Make it, or choose another.")
        if path.exists():
            if not path.is_file() or (path.stat().st_size and not is_ours(path)):
                raise InputError(f"{path}: exists, and sealbench did not write it. Choose another name, or remove it.")
            path.open("r+b").close()  # fails now, not after the work, if Excel holds it


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Gives a file to write, which takes the place of `path` once it is complete."""
    draft = path.with_name(f".sealbench-{os.getpid()}-{path.name[-60:]}.tmp")
    try:
        with _explained(path):
            yield draft
            draft.replace(path)
    finally:
        with suppress(OSError):
            draft.unlink()


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except PermissionError:
        raise InputError(
            f"{path}: cannot be written. If it is open in Excel or another program, close it; if it or its folder is "
            "read-only, choose another."
        ) from None
    except OSError as error:
        raise InputError(f"{path}: cannot be written ({error.strerror}). Choose another name or disk.") from None


def is_own_page(kind: str, path: Path) -> bool:
    with path.open("rb") as file:
        return f'<meta name="generator" content="sealbench {kind}">'.encode() in file.read(500)
