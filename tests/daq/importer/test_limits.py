import pytest

from analysis import Relative
from config.errors import InputError
from tests.daq.importer.lab import MEANS, lines, study_of, write

COLUMNS = {
    "set": lambda v: v,
    "set_pct": lambda v: 100 * v,
    "retention": lambda v: 1 - v,
    "force_retention": lambda v: 1 - v,
    "stress_loss_pct": lambda v: 100 * v,
    "tensile change (%)": lambda v: -100 * v,
    "strength retained (%)": lambda v: 100 - 100 * v,
    "elongation (%)": lambda v: 400 * (1 - v),
    "strength_n": lambda v: 90 * (1 - v),
    "hardness": lambda v: 70 + 20 * v,
    "power_db": lambda v: -v,
}


def study(tmp_path, header, *limits):
    text = lines(f"temp_C,time_d,{header}", *((c, d, round(COLUMNS[header](v), 6)) for c, d, v in MEANS))
    return study_of(write(tmp_path, text), *limits)


@pytest.mark.parametrize(
    ("header", "limits", "scale", "levels"),
    [
        ("set", ["set=31%"], "loss", [0.31]),
        ("set", ["Set = 0,31"], "loss", [0.31]),
        ("set", ["set=31"], "loss", [0.31]),
        ("set", ["set=50%", "retention=80%", "set=30%"], "loss", [0.2, 0.3, 0.5]),
        ("set_pct", ["set_pct=0.5"], "loss", [0.005]),
        ("retention", ["set=30%", "set=10%"], "retention", [0.9, 0.7]),
        ("force_retention", ["force=80%"], "retention", [0.8]),
        ("stress_loss_pct", ["stress_loss_pct=30"], "loss", [0.3]),
        ("stress_loss_pct", ["stress_loss=30%"], "loss", [0.3]),
        ("tensile change (%)", ["tensile change=-25%"], "loss", [0.25]),
        ("strength retained (%)", ["strength retained=70"], "retention", [0.7]),
        ("elongation (%)", ["elongation=50%"], "raw", [Relative(0.5)]),
        ("elongation (%)", ["elongation=150"], "raw", [150]),
        ("strength_n", ["strength_n=50%", "strength_n=70%"], "raw", [Relative(0.7), Relative(0.5)]),
        ("strength_n", ["strength=40N"], "raw", [40]),
        ("hardness", ["hardness=85", "hardness=80"], "raw", [80, 85]),
        ("power_db", ["power_db=-0.5"], "raw", [-0.5]),
    ],
)
def test_limits_reach_the_scale_of_their_series_strictest_first(tmp_path, header, limits, scale, levels):
    found = study(tmp_path, header, *limits)
    (series,) = found.only_material.series
    assert (series.scale, found.only_material.levels[series.name]) == (scale, levels)
    if scale != "raw":
        lost = series.value if scale == "loss" else [1 - value for value in series.value]
        assert lost == pytest.approx([value for _, _, value in MEANS])


@pytest.mark.parametrize(
    ("header", "limits", "message"),
    [
        ("set", ["30%"], "set=31%"),
        ("set", ["set=130%"], "between 0 and 100"),
        ("set", ["set=1"], "in per cent"),
        ("set", ["set=2mm"], "in per cent"),
        ("set", ["thickness=2mm"], "--cord and --spacer"),
        ("set", ["force=80%"], 'no column for "force".*--limit set=30%'),
        ("force_retention", ["force=20N"], "in per cent"),
        ("strength_n", ["strength=4kN"], "own unit"),
        ("strength_n", ["strength=1,200"], "1200 or 1.2"),
        ("strength_n", ["strength=40", "strength=70%"], "all in its own unit"),
    ],
)
def test_limits_that_could_be_misread(tmp_path, header, limits, message):
    with pytest.raises(InputError, match=message):
        study(tmp_path, header, *limits)


def test_a_table_of_lives_is_selected_by_limits(tmp_path):
    path = write(tmp_path, lines("temp_C,specimen,set_life_h,force_life_d", "70,1,480,30", "85,2,240,-"))
    (lives,) = study_of(path, "set=31%").lives
    assert (lives.name, lives.temperature_c, lives.life_d) == ("set", [70, 85], [20, 10])
    assert study_of(path, "force=80%").lives[0].life_d == [30]
