"""Labelled numbers spread over rows and columns."""

from tests.daq.importer.generated.entries import ANY, MEASURES, Key
from tests.daq.importer.generated.files import Merge, Number
from tests.daq.importer.generated.margins import left_margins, right_margins

_ROW_ORDERS = {
    "temperature": ("factor", "temperature", "time", "specimen", "point"),
    "time": ("factor", "time", "temperature", "specimen", "point"),
    "specimen": ("factor", "temperature", "specimen", "time", "point"),
}


def distinct(cells, axes):
    """Each combination of labels on these axes, in order, with summaries last."""
    found = {tuple(getattr(key, axis) for axis in axes) for key in cells}
    ordered = sorted(found, key=lambda row: [10**6 + MEASURES.index(x) if isinstance(x, str) else x for x in row])
    return [dict(zip(axes, row, strict=True)) for row in ordered]


class Pivot:
    """Makes the header and the body for the cells of one block, whose own labels are `at`."""

    def __init__(self, cells, labels):
        self._labels, self._choices = labels, labels.choices
        c = self._choices
        self.axes = [axis for axis in Key._fields if any(getattr(key, axis) != ANY for key in cells)]
        if c.factor == "none":
            self.axes.remove("factor")
        self._down = [axis for axis in _ROW_ORDERS[c.row_order] if axis in self.axes and c.all_down(axis)]
        self._across = [axis for axis in self.axes if c.place_of(axis) == "across"]
        if len({key.measure for key in cells}) == 1:  # one name then spans all the columns
            self._across.sort(key=lambda axis: axis != "measure")
        self._left, self._right = left_margins(labels, self._down), right_margins(labels)

    def columns(self, cells):
        return distinct(cells, self._across)

    def header(self, columns, at):
        c = self._choices
        rows, units = self._column_headers([at | column for column in columns])
        names = [[self._labels.in_header_row(margin.header) for margin in side] for side in (self._left, self._right)]
        below = Merge.ABOVE if c.repeats == "merged" else ""
        named_row = 0 if c.repeats == "merged" and not any(corner for corner, _ in rows) else len(rows) - 1
        grid = []
        for index, (corner, cells) in enumerate(rows):
            left, right = ([below if index > named_row else ""] * len(side) for side in names)
            if index == named_row:
                left, right = names
            grid.append([*left[:-1], *([corner] if corner else left[-1:]), *cells, *right])
        if c.units == "row":
            grid.append([*(m.header.unit for m in self._left), *units, *(m.header.unit for m in self._right)])
        return [row for row in grid if any(cell and not isinstance(cell, Merge) for cell in row)]

    def body(self, cells, columns, at):
        grid, before = [], None
        blank = dict.fromkeys(Key._fields, ANY) | {"factor": 0}
        for number, row in enumerate(distinct(cells, self._down), 1):
            here = at | row | {"row": number}
            keys = [Key(**blank | at | row | column) for column in columns]
            left, shown = [], []
            for margin in self._left:
                shown += margin.axes
                is_repeat = before and margin.axes and all(before[axis] == row[axis] for axis in shown)
                left.append(Merge.ABOVE if is_repeat and self._choices.repeats != "written" else margin.cell(here))
            right = ["" if _is_summary(row) else margin.cell(here) for margin in self._right]
            grid.append([*left, *(cells.get(key) or self._gap(key, key in cells) for key in keys), *right])
            before = row
        return grid

    def _gap(self, key, is_lost):
        """A lost reading, or one that the schedule never had."""
        mark = self._choices.missing
        if mark == "none" or key.measure != "reading" or not (is_lost or (mark != "word" and key.time > 0)):
            return ""
        return {"0": Number(0, 0), "word": self._labels.words["lost"]}.get(mark, mark)

    def _column_headers(self, columns):
        """Gives the rows above the readings, each with the name that stands to its left, and the row of units."""
        c, labels = self._choices, self._labels
        axes = [axis for axis in self._across if axis != "measure" or c.quantity_in == "header"]
        units = [labels.measure(at["measure"]).unit for at in columns]
        if c.headers == "joined":
            return [("", [" ".join(filter(None, (labels.tag(axis, at) for axis in axes))) for at in columns])], units
        rows = []
        for depth, axis in enumerate(axes):
            paths = [[at[outer] for outer in axes[: depth + 1]] for at in columns]
            if axis not in ("temperature", "time") or c.headers == "stacked":
                rows.append(("", self._spanned([labels.tag(axis, at) for at in columns], paths)))
                continue
            name = labels.written(labels.header(axis))
            numbers = self._spanned([labels.cell(axis, at) for at in columns], paths)
            if c.headers == "numbers after a name" and self._left:
                rows.append((name, numbers))
            else:
                names = ["" if at[axis] == ANY else name for at in columns]
                spans = [[*path[:-1], path[-1] == ANY] for path in paths]
                rows += [("", self._spanned(names, spans, always=True)), ("", numbers)]
        if rows[-1][0]:
            rows.append(("", [""] * len(columns)))
        return rows, units

    def _spanned(self, cells, paths, always=False):
        if self._choices.repeats == "written" and not always:
            return cells
        return [Merge.LEFT if i and paths[i] == paths[i - 1] else cell for i, cell in enumerate(cells)]


def _is_summary(row):
    return any(isinstance(label, str) for label in row.values())
