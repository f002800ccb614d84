"""A table's numbers, checked and brought to one scale for each property."""
