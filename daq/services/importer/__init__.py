"""Reading a lab's own tables. `study.read_study` and `climate.read_climate` are the ways in.

Four stages, each of which builds on those before it:

1. `cells`: a text file or workbook becomes sheets of cells.
2. `layout`: the tables on a sheet are found, with what their titles, headers and labels say. To accept another word in
   a label, add it to `layout.vocabulary`; for another spelling of a unit, to `cells.units`.
3. `readings`: each number becomes a record, and the records of one property become a series for `analysis`.
4. `checks`: before that, the records are tested against their own numbers, for summaries, zeros, hidden factors and
   intervals. At the end, the numbers that were not read are accounted for.

`dates` reads dates, for ageing times and climates alike. `climate` reads a store's temperatures from the same cells and
layout. `account` holds the role that the stages give each cell, and why.

Every number gets a role or a question. What could be read in two ways raises a `Question` with the place and the
options that answer it, which come back as `Hints`. What was decided, left out or warned of goes into an `ImportLog`,
which the user is shown.
"""
