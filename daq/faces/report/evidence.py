"""The sections that show how readings led to a life. They are the same for a campaign and for a lab's table."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from analysis import Climate, Estimate, Series, Storage, StorageCycle
from analysis.curves import guarded_reliability_at, lives_in_test, reliability_at
from analysis.readings import FailureLimit
from daq.faces.report.axes import Axis, Floats, arrhenius_axis, linear_axis, log_axis
from daq.faces.report.chart import BLUE, GREY, INK, Chart, Pen, pens
from daq.faces.report.degradation import degradation_section
from daq.faces.report.page import Block, Charts, Facts, Section, Table
from daq.faces.report.verdict import Verdict, limit_names, verdict_of
from daq.faces.wording import estimate as words
from daq.faces.wording.model import model_facts
from daq.services.estimation.findings import reference_temperatures

_DEEPEST_BOUND = 1e-3  # of the shortest life drawn; a bound below that runs off the plot
_MARKERS = {
    "mixed": (
        "Markers are the fitted median life at each test temperature, so at a higher reliability the line lies "
        "below them."
    ),
    "pseudo-life": "Markers are the lives of single specimens.",
    "coffin-manson": "Markers are the lives of the test cycles, brought to the swing and period of storage.",
}


@dataclass(frozen=True)
class Evidence:
    """An estimate with the readings and limits behind it."""

    estimate: Estimate
    others: Sequence[Estimate]  # by the other methods
    series: Sequence[Series]
    limits: Mapping[str, FailureLimit]
    level_names: words.LevelNames
    storage: Storage
    humidity_percent: float | None = None  # in storage
    units: Mapping[str, str] = field(default_factory=dict)  # of the raw series, where known

    @property
    def verdict(self) -> Verdict:
        return verdict_of(
            self.estimate, words.storage_in_words(self.storage, self.humidity_percent), self.level_names, self.others
        )

    @property
    def bound_name(self) -> str:
        return f"{words.per_cent(self.estimate.confidence)} lower bound"


def life_sections(evidence: Evidence) -> list[Section]:
    """Plots the readings and the life. Where the life is withheld, so is every plot that would give it away."""
    sections = (
        [degradation_section(evidence.estimate, evidence.series, evidence.limits, evidence.units)]
        if evidence.series
        else []
    )
    if evidence.estimate.life_years is not None:
        sections += [_arrhenius(evidence), _reliability(evidence, evidence.estimate.life_years)]
    return sections


def methods_sections(evidence: Evidence) -> list[Section]:
    """Tabulates the other methods' lives, each limit's life, and the fit."""
    estimate = evidence.estimate
    if estimate.life_years is None:
        return []
    blocks: list[Block] = ["No other method gives a life from these data."]
    if evidence.others:
        note = (
            f"Method: {words.method_name(estimate.method)}. The others are a check on it, not a choice: where they "
            "differ widely, the life depends on the model more than any one bound shows."
        )
        blocks = [Table(*words.comparison_figures([estimate, *evidence.others]), note=note, figures=True)]
    if len(limits := words.limit_rows(estimate, evidence.level_names)) > 1:
        blocks.append(Table(*words.lives_figures("Fails at", limits), title="Each limit on its own", figures=True))
    blocks.append(Facts({"Fitted parameters": words.fit_in_words(estimate.parameters), **model_facts(estimate)}))
    fits = [*words.groups_figures(estimate), words.cycles_figures(estimate)]
    return [Section("Methods side by side", [*blocks, *(Table(*fit, figures=True) for fit in fits if fit)])]


def _arrhenius(evidence: Evidence) -> Section:
    estimate = evidence.estimate
    names = limit_names(estimate, evidence.level_names)
    lasting = [name for name, found in estimate.parameters["properties"].items() if found["life_years"] is not None]
    markers = _MARKERS.get(estimate.method, "Markers are the lives at the test temperatures.")
    if evidence.humidity_percent is not None:
        markers += " All are brought to the humidity of storage."
    note = (
        f"{markers} "
        "Left of them the line is an extrapolation, which holds only if the seals age in the same way in storage."
    )
    if reference_temperatures(estimate):
        note = f"{markers} That of the reference group rests on the start of its curve, and is the least certain."
    elif estimate.guarded_years is not None:
        note += " The guarded bound allows for their ageing in another."
    return Section(
        "From the test to storage", [Charts([_arrhenius_chart(evidence, n, names[n]) for n in lasting], note)]
    )


def _arrhenius_chart(evidence: Evidence, name: str, limit: str) -> Chart:
    band = evidence.estimate.parameters["properties"][name]["band"]
    storage = evidence.storage
    celsius, life, lower = (np.array(band[key], dtype=float) for key in ("temperature_c", "life_years", "lower_years"))
    guarded = np.array(band.get("guarded_years", life * np.nan), dtype=float)
    tested_c, tested_years = lives_in_test(evidence.estimate, name)
    cycled = isinstance(storage, StorageCycle)
    chart = Chart(
        f"Arrhenius plot: life to {limit}",
        arrhenius_axis(f"{'High temperature' if cycled else 'Temperature'}, °C (spaced as 1/T)", celsius),
        life_axis(np.append(life, tested_years), np.append(lower, guarded)),
    )
    if isinstance(storage, Climate):
        chart.spans([min(storage.temperature_c)], [max(storage.temperature_c)], GREY, "storage climate")
    else:
        chart.upright(storage.high_c if isinstance(storage, StorageCycle) else storage, "storage")
    draw_life(chart, celsius, life, lower, guarded, evidence.bound_name)
    in_the_room = np.isin(tested_c, reference_temperatures(evidence.estimate, name))
    chart.marks(tested_c[~in_the_room], tested_years[~in_the_room], Pen(INK), "from the test")
    chart.marks(tested_c[in_the_room], tested_years[in_the_room], pens(2)[1]._replace(colour=INK), "reference group")
    return chart


def life_axis(life: Floats, lower: Floats) -> Axis:
    return log_axis("years", life, np.maximum(lower, np.nanmin(life[life > 0], initial=1e9) * _DEEPEST_BOUND))


def draw_life(chart: Chart, x: Floats, best: Floats, lower: Floats, guarded: Floats, bound_name: str) -> None:
    chart.band(x, lower, best, BLUE)
    chart.line(x, best, BLUE, "best estimate")
    chart.line(x, lower, BLUE, bound_name, style="dashed")
    chart.line(x, guarded, INK, "guarded bound", style="dotted")


def _reliability(evidence: Evidence, life_years: float) -> Section:
    estimate = evidence.estimate
    title = "Reliability against time"
    wide = np.linspace(0, 6 * life_years, 601)
    if (shares := reliability_at(estimate, wide)) is None:
        text = "There is no curve: here the method gives the life at one reliability only."
        return Section(title, [text])
    x = linear_axis("Years in storage", 0, life_years, wide[shares[0] > 0.03])
    years = np.linspace(0, x.high, 400)
    best, lower = reliability_at(estimate, years) or shares
    chart = Chart("Seals that have not failed", x, linear_axis("%", 0, 100))
    chart.level(estimate.reliability * 100, f"asked for: {words.per_cent(estimate.reliability)}")
    guarded = guarded_reliability_at(estimate, years)
    guarded = years * np.nan if guarded is None else np.minimum(guarded, lower)
    draw_life(chart, years, best * 100, lower * 100, guarded * 100, evidence.bound_name)
    results = [life_years, estimate.lower_years or np.nan, estimate.guarded_years or np.nan]
    chart.marks(results, [estimate.reliability * 100] * 3, Pen(INK), "the result")
    note = "The limits are taken as independent." if len(estimate.parameters["properties"]) > 1 else ""
    if "rate_correlation" in estimate.parameters:
        note = "The curves allow for how a seal's rates of ageing go together."
    return Section(title, [Charts([chart], note)])
