from datetime import timedelta

from tests.daq.commands import refused, sealbench
from tests.daq.rehearsal import staged


def test_a_fault_is_set_in_a_running_simulation_without_its_database(tmp_path):
    with staged(tmp_path / "lab") as stage:
        bench_only = tmp_path / "copy"
        bench_only.mkdir()
        (bench_only / "bench.toml").write_bytes(stage.folder.bench.read_bytes())
        outcome = sealbench("fault", bench_only, "oven-80C", "sensor-shows", "-40C")
        assert (outcome.code, outcome.err) == (0, "")
        assert outcome.out == "[SIMULATED] oven-80C: its sensor shows -40 °C, and the controller acts on that.\n"
        assert stage.lab.state.chambers["oven-80C"].shown_c == -40
        assert sealbench("fault", bench_only, "clock", "ahead", "1", "year").code == 0
        assert stage.clock.error == timedelta(days=365)
        assert 'no instrument "oven"' in refused("fault", bench_only, "oven", "none")
        assert "200 characters" in refused("fault", bench_only, "x" * 20_000, "none")
    assert "The simulator is not running" in refused("fault", bench_only, "oven-80C", "none")


def test_only_a_simulation_takes_a_fault(tmp_path):
    assert "holds no bench.toml" in refused("fault", tmp_path, "oven", "none")
    assert sealbench("init", tmp_path, "--plan", "nbr-two-parameter").code == 0
    assert "holds a real campaign" in refused("fault", tmp_path, "oven", "none")
    (tmp_path / "bench.toml").write_text("[simulation", encoding="utf-8")
    assert "bench.toml" in refused("fault", tmp_path, "oven", "none")
