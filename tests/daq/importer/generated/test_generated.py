"""Known readings in mixed layouts are read right or questioned. tests/benchmarks/table_layouts.py tries thousands."""

from tests.daq.importer.generated.case import generate
from tests.daq.importer.generated.release import analyse
from tests.daq.importer.generated.user import READ_RIGHT, Outcome, try_case

SEEDS = range(150)


def test_labs_tables_are_read_right_or_questioned_with_advice_that_works(tmp_path):
    """To see a seed's file: python -m tests.benchmarks.table_layouts --show SEED"""
    verdicts = {seed: try_case(generate(seed, tmp_path), analyse) for seed in SEEDS}

    def stories(*outcomes):
        return {seed: verdict.story for seed, verdict in verdicts.items() if verdict.outcome in outcomes}

    assert stories(Outcome.CRASH) == {}
    assert stories(Outcome.MISREAD) == {}
    assert stories(Outcome.DEAD_END) == {}
    assert {seed: verdict.bad_advice for seed, verdict in verdicts.items() if verdict.bad_advice} == {}
    assert len(stories(*READ_RIGHT)) >= 0.9 * len(SEEDS)
