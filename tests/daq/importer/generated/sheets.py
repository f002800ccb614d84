"""Tables set out in blocks and on sheets, with their titles and footers."""

from datetime import timedelta

from tests.daq.importer.generated.files import Merge, Number, padded, text_of
from tests.daq.importer.generated.pivot import Pivot, distinct

_TURNED = {Merge.LEFT: Merge.ABOVE, Merge.ABOVE: Merge.LEFT}


def lay_out(cells, labels):
    """Gives a grid for the name of each sheet."""
    pivot, sheets = Pivot(cells, labels), {}
    for at, name, on_sheet in _parts(cells, "sheets", pivot, labels, {}):
        grid = [*_titles(labels, name), *_blocks(on_sheet, pivot, labels, at), *_footer(labels)]
        sheets[name or "Sheet1"] = [[], *(["", *row] for row in grid)] if labels.choices.margin else grid
    return sheets


def _parts(cells, place, pivot, labels, at):
    """Splits the cells by the axes in that place, and gives each part with its labels and its name."""
    axes = [axis for axis in pivot.axes if labels.choices.place_of(axis) == place]
    for own in distinct(cells, axes):
        part = {key: cell for key, cell in cells.items() if all(getattr(key, axis) == own[axis] for axis in axes)}
        yield at | own, " ".join(labels.tag(axis, own) for axis in axes), part


def _blocks(cells, pivot, labels, sheet_at):
    c, parts = labels.choices, list(_parts(cells, "blocks", pivot, labels, sheet_at))
    if c.split == "sections" and (c.specimen_names != "unique" or c.all_down("specimen")):
        columns = pivot.columns(cells)
        sections = [row for at, name, part in parts for row in ([name], *pivot.body(part, columns, at))]
        return pivot.header(columns, sheet_at) + sections
    blocks = []
    for at, name, part in parts:
        columns = pivot.columns(part)
        grid = pivot.header(columns, at) + pivot.body(part, columns, at)
        if c.across == "everything":
            grid = [[_TURNED[x] if isinstance(x, Merge) else x for x in row] for row in zip(*padded(grid), strict=True)]
        if c.split == "row pairs":
            blocks.append([["" if index else name, *row] for index, row in enumerate(grid)])
        else:
            blocks.append([[name], *grid] if name else grid)
    if c.split == "side by side":
        height = max(map(len, blocks))
        blocks = [padded(block + [[]] * (height - len(block))) for block in blocks]
        return [[cell for row in rows for cell in ("", *row)][1:] for rows in zip(*blocks, strict=True)]
    gap = [] if c.split == "row pairs" else [[]]
    return [row for block in blocks for row in (*gap, *block)][len(gap) :]


def _titles(labels, sheet_name):
    c, words, experiment = labels.choices, labels.words, labels.experiment
    rows = []
    if c.title == "form":
        answers = ("Acme Seals", Number(50032, 0), "ISO 188")
        rows = [[f"{name}:", answer] for name, answer in zip(words["form"].split(","), answers, strict=True)]
    elif c.title == "second temperature":
        rows = [[", ".join(filter(None, (words["title plain"], sheet_name, words["title second temperature"])))]]
    elif c.title != "none":
        rows = [[words[f"title {c.title}"].format(mm=text_of(Number(experiment.thickness_mm, 2), c))]]
    if c.time_as == "dates from a start":
        rows.append([f"{words['start']}:", experiment.start])
    if rows:
        rows.append([])
    if c.quantity_in == "title":
        rows.append([labels.written(labels.measure("reading"))])
    return rows


def _footer(labels):
    words, signed = labels.words, labels.experiment.start + timedelta(days=800)
    footers = {"signature": [[], [f"{words['checked']}:", "R. Weber", signed]], "note": [[], [words["note"]]]}
    return footers.get(labels.choices.footer, [])
