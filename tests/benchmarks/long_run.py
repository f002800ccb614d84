"""270 simulated days with 16 chambers logged every minute: the runner's memory, and the speed of `status`.

Six million samples through the drivers take hours. Unless --every-minute is given, the runner itself logs each minute
on the first and the last day, and each hour in between, where the other minutes are filled in by SQL.
"""

import argparse
import sqlite3
import subprocess
import time
from contextlib import closing
from datetime import timedelta

import psutil

from daq.store.kinds import EventType
from tests.benchmarks.measuring import SEALBENCH, judged, median_cost_of, scratch
from tests.daq.commands import wait_for
from tests.daq.rehearsal import small_plan, staged

DAYS = 270
INSPECTIONS = ["2 h", "5 h", "12 h", "5 d", "15 d", "30 d", "60 d", "100 d", "150 d", "200 d", "260 d", "300 d"]
PLAN = small_plan({f"G{n}": (f"{50 + 2 * n} °C", INSPECTIONS) for n in range(16)}, specimens=5, thickness=4)
FILL = """
WITH RECURSIVE minutes(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM minutes WHERE n < 59)
INSERT INTO temperatures (at, chamber, temperature_c, setpoint_c, elapsed_s)
SELECT strftime('%Y-%m-%d %H:%M:%S.000000', at, printf('-%d minutes', n)), chamber, temperature_c, setpoint_c, 60
FROM temperatures, minutes WHERE id > ? AND elapsed_s >= 3600 ORDER BY 1
"""


def nine_months(folder, every_minute):
    process = psutil.Process()
    with staged(folder, PLAN) as stage, stage.running(), closing(sqlite3.connect(stage.folder.database)) as database:
        database.execute("PRAGMA cache_size = -256")
        start, memory_mb = stage.clock.now(), []
        for day in range(1, DAYS + 1):
            pace = timedelta(minutes=1 if every_minute or day in (1, DAYS) else 60)
            vars(stage.campaign.bench)["log_every"] = pace
            (last_id,) = database.execute("SELECT max(id) FROM temperatures").fetchone()
            while stage.clock.now() < start + timedelta(days=day):
                stage.player.step()
            with database:
                database.execute(FILL, (last_id,))
            memory_mb.append(process.memory_info().rss / 1e6)
        (rows,) = database.execute("SELECT max(id) FROM temperatures").fetchone()
        size_mb = stage.folder.database.stat().st_size / 1e6
        print(f"{rows:,} samples, {stage.status().readings:,} readings, {size_mb:.0f} MB")
        print(f"Memory after the first day and after the last: {memory_mb[0]:.1f} MB, {memory_mb[-1]:.1f} MB")
    missed = judged("Growth", 100 * (max(memory_mb) / memory_mb[0] - 1), "%", 10)
    return missed | judged("status", median_cost_of(*SEALBENCH, "status", folder, runs=9)[0], "s", 1)


def idle(folder):
    with staged(folder, PLAN, speed=1) as stage:
        for name, (group,) in stage.timeline.plan.queues.items():
            stage.lab.state.chambers[name].sensor_c = group.high_c
        with subprocess.Popen(
            [*SEALBENCH, "run", folder], stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL
        ) as runner:
            wait_for(lambda: len(stage.events(EventType.SET)) == 16)
            time.sleep(15)
            process = psutil.Process(runner.pid)
            process.cpu_percent()
            time.sleep(120)
            share = process.cpu_percent()
            runner.terminate()
    return judged("Idle runner at real speed, 16 chambers", share, "% of a core", 1)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--every-minute", action="store_true")
    every_minute = parser.parse_args().every_minute
    with scratch() as folder:
        return idle(folder / "idle") | nine_months(folder / "long", every_minute)


if __name__ == "__main__":
    raise SystemExit(main())
