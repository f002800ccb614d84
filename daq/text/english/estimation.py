"""A campaign's life estimate, its warnings, and the advice on stopping."""

ENGLISH = {
    "life.about-zero": "about zero",
    "life.one-day": "1 day",
    "life.one-year": "1 year",
    "life.days": "{figure} days",
    "life.years": "{figure} years",
    # Warnings
    "estimation.simulated": "These readings are simulated. They say nothing about a real seal.",
    "estimation.fit-failed": "The fit failed ({error}).",
    "estimation.unusable-method": (
        "The plan's method gives no life: {why}. Change it with `sealbench amend estimate --method NAME`."
    ),
    "estimation.unusable-number": (
        "The plan's {key} gives no life: {why}. Change it with `sealbench amend estimate --{key} NUMBER`."
    ),
    "estimation.unusable-age": (
        "The ageing time on record for group {group} cannot be right, so there is no life. "
        "Correct it with `sealbench amend ageing`."
    ),
    "estimation.excluded": "Left out of the estimate by an amendment: {specimens}.",
    "estimation.ageing-uncertain": ("The ageing time in {chambers} has been in doubt. The report's alarms say why."),
    "estimation.measured-late": "Measured long after the planned rest, when rubber has recovered further: {places}.",
    "estimation.out-of-line": "Kept although out of line with earlier readings or other ovens: {places}.",
    "estimation.voided": "Readings were set aside: {places}.",
    "estimation.at-inspection": "{name} at inspection {inspection}",
    "estimation.at-baseline": "{name} at the baseline",
    "estimation.places-and-more": "{places} and {more} more",
    "estimation.time-unlogged": (
        "No temperature was logged for {percent:.0f} % of group {group}'s time, so it is assumed."
    ),
    "estimation.aged-more": (
        "Group {group} was not always at {condition}. It counts as aged {percent:.0f} % more than its time in the "
        "chamber, taking {energy:g} kJ/mol."
    ),
    "estimation.aged-less": (
        "Group {group} was not always at {condition}. It counts as aged {percent:.0f} % less than its time in the "
        "chamber, taking {energy:g} kJ/mol."
    ),
    "estimation.cycles-unlogged": (
        "{cycles} of group {group}'s cycles fell in gaps of the log, and are counted from the program."
    ),
    "estimation.cycle-not-met": "The chamber of group {group} {shortfalls:clauses}.",
    "estimation.methods-disagree": (
        "The methods disagree by more than their bounds explain: {lives}. The life depends on the shape assumed for "
        "the curves. Check the fit in the report's plots, and trust the shorter life first."
    ),
    "estimation.life-by-method": "{method} gives {life}",
    "estimation.history-too-hot": (
        "The history reaches {hottest_c:.4g} °C, above the hottest test at {tested_c:.4g} °C. That heat may have done "
        "more harm than the remaining life allows for."
    ),
    # A required life
    "estimation.slope-reserve": (
        "Below {below_c:g} °C the slope could fall by {percent:.0f} % before the lower bound misses that life."
    ),
    "estimation.whole-slope-in-reserve": (
        "The lower bound would meet that life even if ageing slowed no further below {below_c:g} °C."
    ),
    # Advice on stopping
    "stopping.advice": "{sentences:sentences}",
    "stopping.half-of-the-seals": "half of the seals",
    "stopping.share-of-the-seals": "{percent:g} % of the seals",
    "stopping.no-advice": "There is no advice on the required life of {life} for {seals}, since {why}.",
    "stopping.other-method": "its error rate has been measured only for the method mixed, at constant temperatures",
    "stopping.fixed-alpha": "the plan fixes alpha, and no bound covers a wrong one",
    "stopping.confidence-too-high": "repeated looks cannot be allowed for at a confidence above {percent:g} %",
    "stopping.fit-failed": "There is no advice, since the fit failed.",
    "stopping.shown": "The data show the required life of {life} for {seals}.",
    "stopping.needs-longer": "Go on: the data do not yet show the required life of {life} for {seals}.",
    "stopping.not-shown": "The campaign has not shown the required life of {life} for {seals}.",
    "stopping.unlikely": (
        "This plan is very unlikely to show the required life of {life} for {seals}, even if it runs to its end."
    ),
    "stopping.plan-too-small": "The plan is too small: {why}.",
    "stopping.no-bound": "There is no lower bound.",
    "stopping.no-bound-yet": "There is no lower bound yet.",
    "stopping.bound": "Allowing for repeated looks, the lower bound after {inspections} inspections is {bound}.",
    "stopping.guarded-bound": (
        "Allowing for repeated looks, the guarded bound after {inspections} inspections is {bound}."
    ),
    "stopping.assumes-straight-line": "This assumes that the Arrhenius line stays straight below the coolest oven.",
    "stopping.guarded-reaches": "The guarded bound, which allows for a bend, is {bound} and reaches that life too.",
    "stopping.guarded-falls-short": (
        "The guarded bound, which allows for a bend, is {bound} and does NOT reach that life; a reference group "
        "would test the assumption."
    ),
    "stopping.assumes-prior": (
        "This assumes the prior on a bend, that the ageing curve keeps its shape in time, and that the seals in store "
        "are like those tested."
    ),
    "stopping.unreliable": "It cannot be relied on, since {why}.",
    "stopping.imprecise": "The seals may still last that long; this test is not precise enough to tell.",
    "stopping.read-warnings": "Read the estimate's warnings too.",
    "stopping.how-to-end": 'To stop, end each unfinished group: sealbench amend end GROUP --why "..."',
    "estimation.humidity-off": (
        "Group {group} was outside its humidity tolerance for {share:share} of its ageing. The fit takes the logged "
        "mean, {mean:.0f} %, which is only near the truth if the humidity swung far."
    ),
    "estimation.humidity-unlogged": (
        "No humidity is logged for {share:share} of group {group}'s ageing. It is taken to be as for the rest."
    ),
    "estimation.imported": (
        "Group {groups} was taken over from a table. Its readings, temperature and ageing time until then are as "
        "given, and no log bears them out.",
        "Groups {groups:and} were taken over from a table. Their readings, temperatures and ageing times until then "
        "are as given, and no log bears them out.",
    ),
    "estimation.stored-seals": (
        "The fit includes seals that aged in store. It takes them to be of the same rubber and squeeze, and their "
        "store to have been within {tolerance_k:g} K of the temperature given."
    ),
    "stopping.stored-seals": "its error rates have not been measured with seals aged in store",
    "estimation.never-logged": (
        "No temperature was logged for group {groups}, so it is assumed to have been as planned.",
        "No temperature was logged for groups {groups:and}, so it is assumed to have been as planned.",
    ),
}
