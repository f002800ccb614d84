"""A file as sheets of cells, and the numbers and units that a cell may hold."""
