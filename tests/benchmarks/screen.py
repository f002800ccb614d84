"""From Enter to the stored reading on the screen, on a real terminal device, while the runner fits."""

import fcntl
import os
import pty
import select
import statistics
import struct
import subprocess
import termios
import time
from datetime import timedelta

from config.examples import find_plan
from daq.faces.console.answers import DOUBLE_PRESS_S
from daq.store.kinds import Action
from tests.benchmarks.measuring import SEALBENCH, judged, scratch
from tests.daq.rehearsal import staged


def wait_to_see(terminal, words):
    seen = b""
    while words.encode() not in seen:
        assert select.select([terminal], [], [], 30)[0], f"{words!r} never came"
        seen += os.read(terminal, 65536)


def main():
    ours, theirs = pty.openpty()
    fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", 24, 80, 0, 0))
    times_ms = []
    with scratch() as folder, staged(folder / "c", find_plan("nbr-two-parameter").text) as stage:
        stage.play_until(lambda timeline: timeline.last_step("80C") == (5, Action.UNCLAMP))
        stage.clock.skip_to(stage.clock.now() + timedelta(minutes=1))
        vars(stage.clock).update(speed=1, _real_start=time.monotonic())
        quiet = {"stdin": subprocess.DEVNULL, "stdout": subprocess.DEVNULL}
        on_the_terminal = {"stdin": theirs, "stdout": theirs, "stderr": theirs, "env": {**os.environ, "TERM": "xterm"}}
        runner = subprocess.Popen([*SEALBENCH, "run", stage.folder.path], **quiet)
        console = subprocess.Popen([*SEALBENCH, "console", stage.folder.path], **on_the_terminal)
        try:
            wait_to_see(ours, "Check the zero")
            time.sleep(3)
            os.write(ours, b"\r")
            wait_to_see(ours, "in order")
            for quantity in ("thickness", "force"):
                for specimen in range(1, 9):
                    for point in range(1, 9):
                        time.sleep(DOUBLE_PRESS_S + 0.05)
                        start = time.perf_counter()
                        os.write(ours, b"\r")
                        wait_to_see(ours, f"Stored 80C-{specimen} {quantity} point {point}")
                        times_ms.append(1000 * (time.perf_counter() - start))
        finally:
            for process in (runner, console):
                process.kill()
                process.wait()
    print(f"{len(times_ms)} readings: median {statistics.median(times_ms):.0f} ms, longest {max(times_ms):.0f} ms")
    print("Over 100 ms: readings", [number for number, ms in enumerate(times_ms, start=1) if ms > 100])
    return judged("95th percentile", statistics.quantiles(times_ms, n=20)[-1], "ms", 100)


if __name__ == "__main__":
    raise SystemExit(main())
