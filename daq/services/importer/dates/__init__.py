"""Dates in a table, for climates and for ageing times alike.

`fields` finds the columns that make up a date, `spelling` reads one cell in each order that it allows, and `order`
settles which order a whole column has. `ages` turns the dates of a table of readings into ageing times.
"""
