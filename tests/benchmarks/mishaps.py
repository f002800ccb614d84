"""1,000 campaigns amid faults, wrong clocks, kills, amendments and mistakes; and 100 with none, for false alarms."""

import argparse
import logging
import multiprocessing
import os
from functools import partial

from tests.benchmarks.measuring import scratch
from tests.daq.mishaps.campaigns import play


def one(seed, mishaps, shared):
    logging.disable()
    with scratch() as folder:
        return play(folder / "campaign", seed, mishaps=mishaps, shared=shared)


def many(pool, seeds, *, mishaps, shared):
    verdicts = []
    for verdict in pool.imap_unordered(partial(one, mishaps=mishaps, shared=shared), seeds):
        verdicts.append(verdict)
        if verdict.breaches:
            print(f"{verdict}\n", flush=True)
    breached = sum(bool(verdict.breaches) for verdict in verdicts)

    def total(name):
        return sum(getattr(verdict, name) for verdict in verdicts)

    print(
        f"{len(verdicts)} campaigns {'with' if mishaps else 'without'} mishaps: {breached} with a breach, "
        f"{total('finished')} finished, {sum(len(verdict.alarms) for verdict in verdicts)} alarms, "
        f"{total('questions')} questions, {total('stops')} stops.\n"
        f"Of {total('groups')} groups, {total('groups_in_doubt')} in doubt and {total('groups_off')} off by over 2 %. "
        f"The worst not in doubt: {max((verdict.worst_undoubted for verdict in verdicts), default=0):.2%}.",
        flush=True,
    )
    return breached


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--campaigns", type=int, default=1000)
    parser.add_argument("--quiet", type=int, default=100, help="campaigns without mishaps")
    parser.add_argument("--first-seed", type=int, default=1)
    parser.add_argument("--shared", action="store_true", help="groups side by side in one oven, and fresh specimens")
    options = parser.parse_args()
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    first = options.first_seed
    with multiprocessing.get_context("spawn").Pool(os.cpu_count() + 1, maxtasksperchild=100) as pool:
        breached = many(pool, range(first, first + options.quiet), mishaps=False, shared=options.shared)
        breached += many(pool, range(first, first + options.campaigns), mishaps=True, shared=options.shared)
    return bool(breached)


if __name__ == "__main__":
    raise SystemExit(main())
