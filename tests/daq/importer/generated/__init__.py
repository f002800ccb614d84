"""Ageing tests with known readings, written as labs keep them, and a judge of how they are read.

A seed gives `choices`, and those an `experiment`. Its numbers become labelled `entries`, which `pivot` spreads over
rows and columns, and `sheets` over blocks and sheets. `words`, `labels` and `margins` supply the text, and `files`
writes it. `case` joins these steps. `release` reads the file through the command line, `judge` compares the readings,
and `user` answers questions. Nothing here takes a word or a rule from the importer.
"""
