"""The `sealbench` command. Each command imports what it needs when it runs, so that `--help` is quick."""

import atexit
import gc
import io
import os
import signal
import sys

import typer

from config.errors import InputError
from daq.cli import (
    analyse,
    correct,
    extend,
    fault,
    instruments,
    join,
    operate,
    prepare,
    recover,
    results,
    simulate,
    template,
)
from daq.cli.common import show_upgrade_notices

app = typer.Typer(
    help="Accelerated-ageing campaigns on rubber seals. New here? Try: sealbench demo",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for command in (
    simulate.demo,
    prepare.init,
    prepare.check,
    prepare.rehearse,
    instruments.probe,
    simulate.simulate,
    operate.run,
    operate.console,
    operate.status,
    results.report,
    results.serve,
    results.export,
    results.remaining,
    recover.alarms,
    recover.chamber,
    recover.restore,
    analyse.analyse,
    template.template,
    instruments.drivers,
):
    app.command()(command)
app.command(context_settings=fault.SETTINGS)(fault.fault)
app.command("import")(join.import_table)
correct.app.command()(extend.group)
correct.app.command()(extend.specimens)
app.add_typer(correct.app, name="amend")
app.command("analyze", hidden=True)(analyse.analyse)


def main() -> None:
    gc.set_threshold(20_000)  # at the usual 700, collecting takes a sixth of the time spent on imports
    atexit.register(gc.freeze)  # nor is there any point in collecting on the way out
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # on our small matrices, threads only cost time
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A Windows code page cannot encode every name, and that must not end a command.
            stream.reconfigure(errors="replace", line_buffering=True)
    # A service manager's request to stop is handled like Ctrl-C.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    show_upgrade_notices()
    try:
        app(prog_name="sealbench")
    except InputError as error:
        print(error, file=sys.stderr)
        sys.exit(2)
