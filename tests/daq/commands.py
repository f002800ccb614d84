"""The real command, in a process of its own. It is forked from one that has done the imports, to save their time."""

import atexit
import json
import multiprocessing
import os
import signal
import sys
import threading
import time
from dataclasses import dataclass

import pytest

from daq.services.campaign.opening import started_campaign
from daq.simulated.connection import campaign_folder
from daq.store.kinds import AmendmentType

PATIENCE_S = 120

_PRELOADED = [
    "tests.daq.commands",
    "daq.cli",
    "daq.services.runner.starting",
    "daq.faces.console.runner_window",
    "daq.simulated.bench",
    "analysis.life",
    "alembic.command",
    "pyvisa",
    "sqlalchemy.dialects.sqlite",
    "typer._adapters",
]


def _be_the_command(arguments, environment, ends, file_size_limit):
    import resource

    from daq.cli import main

    if file_size_limit is not None:
        resource.setrlimit(resource.RLIMIT_FSIZE, (file_size_limit, resource.RLIM_INFINITY))
    for number, end in enumerate(ends):
        os.dup2(end.fileno(), number)
    sys.stdin, sys.stdout, sys.stderr = (os.fdopen(n, mode, encoding="utf-8") for n, mode in enumerate("rww"))
    os.environ.clear()
    os.environ.update(environment)
    time.tzset()
    signal.signal(signal.SIGINT, signal.default_int_handler)  # ignored if pytest was started in the background
    sys.argv = ["sealbench", *arguments]
    try:
        main()
    finally:
        atexit._run_exitfuncs()  # which a forked process would skip


class Command:
    def __init__(self, *arguments, file_size_limit=None, **environment):
        if os.name != "posix":
            pytest.skip("uses fork")
        context = multiprocessing.get_context("forkserver")
        context.set_forkserver_preload(_PRELOADED)
        (their_in, self._in), (out, their_out), (err, their_err) = (context.Pipe(duplex=False) for _ in range(3))
        theirs, environment = (their_in, their_out, their_err), {**os.environ, "COLUMNS": "300", **environment}
        self.process = context.Process(
            target=_be_the_command, args=([*map(str, arguments)], environment, theirs, file_size_limit)
        )
        self.process.start()
        for end in theirs:
            end.close()
        self._heard = {out: b"", err: b""}
        self._readers = [threading.Thread(target=self._read, args=(end,), daemon=True) for end in self._heard]
        for reader in self._readers:
            reader.start()

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.kill()

    @property
    def out(self):
        return next(iter(self._heard.values())).decode(errors="replace")

    @property
    def err(self):
        return list(self._heard.values())[1].decode(errors="replace")

    def type(self, line):
        os.write(self._in.fileno(), f"{line}\n".encode())

    def expect(self, text):
        wait_for(lambda: text in self.out or not self.process.is_alive(), lambda: f"{text!r} in {self.out}{self.err}")
        if not self.process.is_alive():
            self.wait()
        assert text in self.out, self.out + self.err

    def wait(self):
        self._in.close()
        self.process.join(PATIENCE_S)
        assert self.process.exitcode is not None, f"it did not end: {self.out}{self.err}"
        for reader in self._readers:
            reader.join()
        return self.process.exitcode

    def kill(self, how=9):
        if self.process.is_alive():
            os.kill(self.process.pid, how)
        return self.wait()

    def _read(self, end):
        with end:
            while more := os.read(end.fileno(), 65536):
                self._heard[end] += more


@dataclass
class Outcome:
    code: int
    out: str
    err: str

    @property
    def json(self):
        assert (self.code, self.err) == (0, "")
        return json.loads(self.out)


def sealbench(*arguments, typing=(), **environment):
    with Command(*arguments, **environment) as command:
        for line in typing:
            command.type(line)
        code = command.wait()
    assert "Traceback" not in command.err, command.err
    return Outcome(code, command.out, command.err)


def refused(*arguments, **environment):
    outcome = sealbench(*arguments, **environment)
    assert (outcome.code, outcome.out) == (2, ""), outcome
    return outcome.err


def wait_for(condition, what=lambda: "a condition"):
    deadline = time.monotonic() + PATIENCE_S
    while not (found := condition()):
        assert time.monotonic() < deadline, f"waited in vain for {what()}"
        time.sleep(0.02)
    return found


def assert_nothing_is_missing(folder, *, inspections, readings_in_each, groups):
    """On a fast clock a busy machine makes an operator late, and then an inspection is merged, on the record."""
    with started_campaign(campaign_folder(folder)) as campaign:
        done = inspections - sum(each.change is AmendmentType.MERGE for each in campaign.timeline().amendments)
    status = sealbench("status", folder, "--json").json
    assert (status["state"], status["inspections"]) == ("finished", {"planned": done, "done": done})
    assert status["readings"] == (done + groups) * readings_in_each
