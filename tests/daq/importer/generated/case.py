"""One generated file, with all that its owner knows about it."""

from dataclasses import dataclass
from pathlib import Path
from random import Random

from tests.daq.importer.generated.choices import LEVELS, Choices, draw_choices
from tests.daq.importer.generated.entries import Entries
from tests.daq.importer.generated.experiment import run_experiment
from tests.daq.importer.generated.files import write_file
from tests.daq.importer.generated.labels import Labels
from tests.daq.importer.generated.margins import left_margins
from tests.daq.importer.generated.sheets import lay_out

_LIMITS = {
    "set": "set=30%",
    "retention": "set=30%",
    "thickness": "set=30%",
    "hardness": "{name}=+10",
    "elongation": "{name}=50%",
}


@dataclass(frozen=True)
class Case:
    seed: int
    choices: Choices
    path: Path
    sheets: dict
    options: tuple  # what no file can say: the limit, and a spacer that it does not hold
    materials: list  # the true readings of each
    known: dict  # what the owner would put for a placeholder or an example, by its role or option


def generate(seed, folder, **fixed):
    """Writes the file of this seed. Choices that are given are not drawn."""
    random = Random(seed)
    choices = draw_choices(random, fixed)
    experiment = run_experiment(choices, random)
    entries, labels = Entries(choices, experiment, random), Labels(choices, experiment, random)
    sheets = lay_out(entries.cells, labels)
    path = write_file(folder / f"table-{seed}", sheets, choices)
    quantity = labels.in_header_row(labels.measure("reading"))
    known = _known(labels, experiment, quantity)
    options = ("--limit", _LIMITS.get(choices.quantity, "force=70%").format(name=quantity))
    if choices.quantity == "thickness" and choices.baseline in ("time 0", "column"):
        options += ("--spacer", known["--spacer"])
    return Case(seed, choices, path, sheets, options, list(entries.readings.values()), known)


def _known(labels, experiment, quantity):
    c = labels.choices
    known = {
        "--spacer": f"{experiment.spacer_mm}mm",
        "--cord": f"{experiment.thickness_mm}mm",
        "--start": experiment.start.isoformat(),
    }
    if c.quantity in LEVELS:
        known["--quantity"] = quantity
    if c.across == "everything":  # its headers are in a column
        return known
    for margin in left_margins(labels, [axis for axis in ("temperature", "time", "specimen") if c.all_down(axis)]):
        if len(margin.axes) == 1 and not (margin.axes == ("time",) and c.time_as.startswith("dates")):
            known[margin.axes[0]] = labels.in_header_row(margin.header)
    if c.across == "nothing" and "across" not in (c.place_of("factor"), c.place_of("point")):
        known[quantity if c.quantity in LEVELS else c.quantity.split()[0]] = quantity
    return known
