"""What may differ between labs' tables, and how often. The shares are estimates, not counts from a survey."""

from types import SimpleNamespace

# Each is drawn on its own, by these weights. The first value is the plainest.
SHARES = {
    "quantity": {
        "set": 50, "retention": 5, "force retention": 9, "relaxation": 4,
        "thickness": 15, "force": 6, "hardness": 5, "elongation": 6,
    },
    "specimens": {3: 45, 1: 28, 2: 7, 4: 5, 5: 15},  # 1 is a table of means
    "sampling": {"followed": 70, "fresh": 30},
    "schedules": {"shared": 50, "own": 50},
    "specimen_names": {"numbers": 45, "prefixed": 25, "letters": 8, "unique": 14, "none": 8},
    "baseline": {"time 0": 45, "column": 33, "column and spacer": 14, "h0 h1 h2": 8},
    "points": {"one": 70, "across": 22, "down": 8},
    "unaged": {"none": 72, "each oven": 20, "one row": 8},
    "time_zero": {"0": 80, "word": 20},
    # Where things stand
    "across": {
        "nothing": 36, "specimen": 19, "temperature": 14, "time": 14, "temperature specimen": 8,
        "time specimen": 3, "temperature time": 3, "everything": 3,
    },
    "split": {"none": 70, "stacked": 11, "side by side": 5, "sections": 5, "row pairs": 2, "sheets": 7},
    "split_by": {"temperature": 85, "time": 15},
    "row_order": {"temperature": 65, "time": 20, "specimen": 15},
    "repeats": {"written": 60, "named once": 28, "merged": 12},
    "headers": {"stacked": 55, "joined": 30, "numbers under a name": 10, "numbers after a name": 5},
    "quantity_in": {"title": 45, "header": 52, "nowhere": 3},
    "condition_cell": {False: 95, True: 5},
    "margin": {False: 88, True: 12},
    # How they are written
    "language": {"en": 56, "zh": 20, "de": 10, "fr": 6, "ja": 6, "fi": 2},
    "jargon": {"none": 97, "time": 1, "temperature": 0.5, "specimen": 1, "quantity": 0.5},
    "time_unit": {"h": 46, "d": 42, "weeks": 8, "months": 4},
    "time_as": {"elapsed": 89, "dates in and out": 5, "dates from a start": 2, "interval and total": 4},
    "temperature_unit": {"°C": 93, "K": 3, "°F": 4},
    "share_as": {"per cent": 84, "fraction": 16},
    "units": {"round": 55, "square": 12, "slash": 12, "underscore": 5, "row": 7, "cells": 7, "no time unit": 2},
    "date_style": {"regional": 60, "iso": 30, "american": 10},
    "file": {"regional csv": 58, "comma csv": 14, "semicolon csv": 6, "tabs": 10, "quoted csv": 4, "xlsx": 8},
    "encoding": {"utf-8": 45, "utf-8-sig": 25, "code page": 25, "utf-16": 5},
    # What is there beside the readings
    "summary": {
        "none": 66, "mean": 11, "mean sd": 9, "mean sd cv": 2, "median": 3, "median range": 1,
        "mean min max": 2, "mean sd n": 2, "limit": 2, "mean limit": 2,
    },
    "summary_words": {"usual": 84, "odd": 10, "none": 6},
    "summary_in": {"line with specimens": 65, "own columns": 35},
    "cells": {"one number": 94, "mean (sd)": 2, "mean ± sd": 2, "a/b/c": 2},
    "factor": {"none": 80, "material": 10, "lot": 3, "medium": 2.5, "squeeze": 2, "cure": 1, "recovery": 1.5},
    "factor_in": {"column": 42, "header": 18, "titles": 15, "sheets": 10, "specimen names": 15},
    "factor_word": {"usual": 80, "odd": 12, "none": 8},
    "bookkeeping": {
        "none": 68, "operator": 6, "rack": 3, "row number": 7, "date": 6, "room temperature": 3,
        "remark": 3, "row number, date, operator": 4,
    },
    "other_property": {"none": 86, "hardness": 7, "mass": 3, "strength": 4},
    "missing": {"none": 72, "": 13, "-": 7, "n/a": 3, "/": 1, "word": 2, "0": 2},
    "title": {"none": 52, "plain": 18, "numbers": 13, "second temperature": 8, "form": 9},
    "footer": {"none": 80, "signature": 10, "note": 10},
}  # fmt: skip

RAW = ("thickness", "force")  # each specimen needs its baseline
LEVELS = ("hardness", "elongation")  # read in their own unit


class Choices(SimpleNamespace):
    """One value for each of SHARES."""

    def plain(self, *names):
        for name in names:
            setattr(self, name, next(iter(SHARES[name])))

    @property
    def unusual(self):
        return {name: value for name, value in vars(self).items() if value != next(iter(SHARES[name]))}

    def place_of(self, axis):
        """Where the labels of an axis stand: "sheets", "blocks", "across" or "down"."""
        if axis == "factor":
            return {"sheets": "sheets", "titles": "blocks", "header": "across"}.get(self.factor_in, "down")
        if axis == "point":
            return "across" if self.points == "across" else "down"
        if axis == self.split_by and self.split != "none":
            return "sheets" if self.split == "sheets" else "blocks"
        return "across" if axis == "measure" or axis in self.across else "down"

    def all_down(self, *axes):
        return all(self.place_of(axis) == "down" for axis in axes)


def draw_choices(random, fixed=None):
    """Draws each choice that is not `fixed`, then takes back what the others make impossible or meaningless."""
    drawn = {name: random.choices(list(shares), shares.values())[0] for name, shares in SHARES.items()}
    choices = Choices(**drawn | (fixed or {}))
    for settle in (_settle_shape, _settle_quantity, _settle_specimens, _settle_time, _settle_writing):
        settle(choices)
    return choices


def _settle_shape(c):
    if c.factor == "none":
        c.plain("factor_in", "factor_word")
    if c.split == "row pairs":
        c.across, c.split_by, c.specimens = "everything", "temperature", 1
    if c.across == "everything" and c.split in ("sections", "side by side"):
        c.split = "stacked"
    if c.split == "none":
        c.plain("split_by")
    elif c.split_by == "time":
        c.plain("schedules")
    if c.factor_in == "specimen names" and (c.factor not in ("material", "lot") or "specimen" in c.across):
        c.factor_in = "header" if "specimen" in c.across else "column"
    if c.factor_in == "specimen names" or (c.factor == "material" and c.factor_in != "column"):
        c.plain("factor_word")
    if not c.all_down("temperature", "time") or c.across == "everything":
        c.plain("condition_cell")


def _settle_quantity(c):
    if c.quantity != "thickness":
        c.plain("points")
    elif c.factor == "squeeze":  # it would need a second spacer
        c.factor = "medium"
    if c.factor == "recovery" and c.quantity not in ("set", "retention"):
        c.factor = "cure"
    if c.quantity == "force" and c.baseline != "time 0":
        c.baseline = "column"
    if c.quantity in RAW:
        c.plain("cells", "share_as")
        c.unaged = "each oven" if c.baseline == "time 0" else "none"
        if c.baseline == "time 0" or c.place_of("time") == "across":
            c.plain("sampling")
    else:
        c.plain("baseline")
    if c.quantity in LEVELS:
        c.plain("share_as")
        c.unaged = "each oven" if c.unaged == "none" else c.unaged
    if c.unaged == "one row" and not c.all_down("temperature", "time"):
        c.unaged = "each oven"
    if c.unaged == "none":
        c.plain("time_zero")


def _settle_specimens(c):
    if c.cells.startswith("mean"):
        c.specimens = 1
    elif c.specimens == 1 or c.factor_in == "specimen names":
        c.plain("cells")
    if c.cells != "one number":
        c.plain("summary")
    if c.specimens == 1 and c.points == "one":
        if c.quantity in RAW or c.summary in ("mean", "median"):
            c.plain("summary")
        if c.summary_words == "none":  # no one could tell a mean from a maximum
            c.plain("summary_words")
        if c.factor_in == "specimen names":
            c.summary_in = "own columns"
    if c.specimens == 1 or c.cells != "one number":
        c.plain("specimen_names", "sampling")
    if c.specimen_names == "none" and (c.quantity in RAW or not c.all_down("specimen") or "names" in c.factor_in):
        c.plain("specimen_names")
    if c.specimen_names == "unique":
        named_by = ["temperature", "time"] if c.sampling == "fresh" else ["temperature"]
        other_way = "across" if c.all_down("specimen") else "down"
        if any(c.place_of(axis) == other_way for axis in named_by) or c.factor_in == "header":
            c.specimen_names = "prefixed"
    if c.summary == "none":
        c.plain("summary_words", "summary_in")
    elif c.points != "one" or not c.all_down("specimen"):
        c.plain("summary_in")
    if c.row_order == "specimen" and (c.summary != "none" or c.sampling == "fresh" or c.specimen_names == "none"):
        c.plain("row_order")


def _settle_time(c):
    if not c.all_down("time") or c.condition_cell or c.unaged == "one row":
        c.plain("time_as")
    if c.time_as == "interval and total" and c.place_of("temperature") == "across":
        c.plain("schedules")
    if c.time_as.startswith("dates"):
        c.time_unit = "d"
        c.plain("time_zero")


def _settle_writing(c):
    if c.split == "sheets" or c.factor_in == "sheets":
        c.file = "xlsx"
    if c.file == "xlsx":
        c.plain("encoding", "date_style")
    elif c.repeats == "merged":
        c.repeats = "named once"
    if c.language != "en" and c.date_style == "american":
        c.plain("date_style")
    if c.units == "row" and c.across == "everything":
        c.plain("units")
    spread = any(c.place_of(axis) == "across" for axis in ("temperature", "time"))
    if not spread and c.headers.startswith("numbers"):
        c.plain("headers")
    spread = spread or (c.place_of("specimen") == "across" and c.specimens > 1 and c.cells == "one number")
    if not spread or c.other_property != "none" or c.baseline != "time 0" or c.summary_in == "own columns":
        c.quantity_in = "header"
