"""Runs a release's `analyse` command as far as the readings. As a script, it serves another checkout."""

import importlib
import json
import os
import subprocess
import sys
import traceback
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from unittest.mock import patch


class _Stop(BaseException):
    """Ends the command once the file is read, with the result as its argument."""


def analyse(arguments):
    """Gives a dict with `materials` and `warnings`, or else with `question`, `rejected` or `crash`."""
    command, module, bad_input = _release()
    read_study = module.read_study

    def read_and_stop(*given, **named):
        try:
            result = _described(read_study(*given, **named))
        except bad_input as error:
            code = getattr(error.args[0], "code", "")
            result = {"question": str(error), "code": code}
        raise _Stop(result)

    try:
        with patch.object(module, "read_study", read_and_stop):
            command.main([*arguments, "--at", "25C"], standalone_mode=False)
    except _Stop as stop:
        return stop.args[0]
    except Exception as error:
        if isinstance(error, bad_input) or hasattr(error, "format_message"):  # the latter is a usage error
            return {"rejected": str(error)}
        return {"crash": traceback.format_exc(limit=-3)}
    raise AssertionError("The command no longer reads its file through read_study.")


@cache
def _release():
    import typer

    import daq
    from config.errors import InputError
    from daq.cli.analyse import analyse as command

    app = typer.Typer(add_completion=False)
    app.command()(command)
    callers = ("daq.tables.command", "daq.services.analyse.reading", "daq.services.importer.study")  # by release
    root = Path(daq.__file__).parent.parent
    module = importlib.import_module(next(name for name in callers if (root / f"{name.replace('.', '/')}.py").exists()))
    return typer.main.get_command(app), module, InputError


def _described(study):
    materials = getattr(study, "materials", {"": study})  # release 0.1.0 has one material, and calls its log `told`
    log = study.log if hasattr(study, "log") else study.told
    return {
        "materials": {
            name: [row for series in each.series for row in _readings(series)] for name, each in materials.items()
        },
        "warnings": [f"{code}: {message}" for code, message in log.warnings],
    }


def _readings(series):
    """Each reading as °C, days, the fraction lost or the raw level, and its specimen if it has one."""
    for index, value in enumerate(series.value):
        group = "" if series.group is None else series.group[index]
        specimen = None if series.specimen is None else f"{group} {series.specimen[index]}"
        value = 1 - value if series.scale == "retention" else value
        yield float(series.temperature_c[index]), float(series.time_d[index]), float(value), specimen


@contextmanager
def other_release(checkout):
    """Gives a function like `analyse`, which runs the code in that folder."""
    checkout = checkout.resolve()
    if not (checkout / "daq/cli/analyse.py").exists():
        raise SystemExit(f"{checkout} is not a checkout of sealbench.")
    command, environment = [sys.executable, "-P", __file__], os.environ | {"PYTHONPATH": str(checkout)}
    with subprocess.Popen(
        command, env=environment, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as process:

        def analyse_there(arguments):
            print(json.dumps(arguments), file=process.stdin, flush=True)
            return json.loads(process.stdout.readline())

        yield analyse_there


if __name__ == "__main__":
    for line in sys.stdin:
        print(json.dumps(analyse(json.loads(line))), flush=True)
