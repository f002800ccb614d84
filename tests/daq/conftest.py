import sys

import pytest

from daq.cli import main


@pytest.fixture
def run(monkeypatch, capsys):
    """The exit status, standard output and standard error of one `analyse`, or of another command."""

    def run(options, *paths, command="analyse"):
        monkeypatch.setenv("COLUMNS", "80")
        monkeypatch.setattr(sys, "argv", ["sealbench", command, *options.split(), *map(str, paths)])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code or 0, *capsys.readouterr()

    return run
