"""Reading a lab's own tables. `study.read_study` and `climate.read_climate` are the ways in.

Three stages, each of which imports only from those before it:

1. `cells`: a text file or workbook becomes sheets of cells.
2. `layout`: the tables on a sheet are found, and each column gets a role and a unit. To accept another word in a
   header, add it to `layout.vocabulary`; for another spelling of a unit, to `cells.units`.
3. `readings`: each number becomes a record, and the records of one property become a series for `analysis`.

What could be read in two ways raises `InputError` with the place and the cure, which is often a field of `Hints`.
What was decided, left out or warned of goes into an `ImportLog`, which the user is shown.
"""
