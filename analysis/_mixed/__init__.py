"""`mixed`: one likelihood for all the readings of a property.

`model` says what is assumed, `fit` and `reml` estimate it, `bound` turns it into lives, `checks` looks for signs that
the model is wrong, and `method` puts them together. `laws` repeats that for each law of humidity.
`joint` joins the fits of materials that shared ovens, and `ratio` bounds the ratio of their lives.
"""
