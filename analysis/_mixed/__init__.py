"""`mixed`: one likelihood for all the readings of a property.

`path`, `terms` and `model` say what is assumed. `fit` and `reml` estimate it, and `shapes` chooses the shape in time.
`alternatives` solves the fit under each of the `bends`, `posterior` weighs them, and `weighing` turns that into `lives`
and their `bound`. `checks` and `back_test` look for signs that the model is wrong, and `method` puts them together, in
the words of `describe`. `reference` leaves out a reference group that is too slow, and `humidity_laws`
repeats it all for each law of humidity.
`joint` joins the fits of materials that shared ovens, and `ratio` bounds the ratio of their lives.
"""
