"""The English of each message, by its code."""

ENGLISH: dict[str, str] = {
    # Parts of other messages
    "analysis.list": "{earlier}, {last}",
    "analysis.list-of-readings": "{earlier}; {last}",
    "analysis.both": "{earlier} and {last}",
    "analysis.about": "{names}: {message}",
    "analysis.reading": "{temperature_c:g} °C, day {day:.3g}",
    "analysis.reading-of-specimen": "specimen {specimen}, {temperature_c:g} °C, day {day:.3g}",
    "analysis.more-readings": "{named}; and {more} more",
    "analysis.inspections-at": "{inspections} at {temperature_c:g} °C",
    "analysis.inspections-at-humidity": "{inspections} at {temperature_c:g} °C and {humidity_percent:g} %",
    # Errors in what was asked
    "analysis.storage-temperature-range": (
        "the storage temperature must lie between {low:g} and {high:g} °C, not {value:g}"
    ),
    "analysis.climate-temperature-range": (
        "a climate's temperature must lie between {low:g} and {high:g} °C, not {value:g}"
    ),
    "analysis.cycle-temperature-range": (
        "the storage cycle's high temperature must lie between {low:g} and {high:g} °C, not {value:g}"
    ),
    "analysis.test-temperature-range": (
        "{name}: each temperature must lie between {low:g} and {high:g} °C, not {value:g}"
    ),
    "analysis.climate-lengths": "a climate needs one duration for each temperature",
    "analysis.climate-durations": "a climate needs durations that are not negative and add up to more than zero",
    "analysis.storage-cycle-size": "a storage cycle needs a swing and a period above zero",
    "analysis.relative-limit-range": "a relative limit must be above 0 and other than 1, not {fraction:g}",
    "analysis.reliability-range": "reliability must lie between {low:g} and {high:g}, not {value:g}",
    "analysis.confidence-range": "confidence must lie between {low:g} and {high:g}, not {value:g}",
    "analysis.alpha-range": "alpha must lie between {low:g} and {high:g}, not {value:g}",
    "analysis.tolerance-range": "the chamber tolerance in K must lie between {low:g} and {high:g}, not {value:g}",
    "analysis.frequency-exponent-range": "the frequency exponent must lie between {low:g} and {high:g}, not {value:g}",
    "analysis.unknown-alpha-rule": "the alpha rule must be one of {choices}, not {value!r}",
    "analysis.unknown-distribution": "the distribution must be one of {choices}, not {value!r}",
    "analysis.unknown-power-parameters": "the number of power-law parameters must be one of {choices}, not {value!r}",
    "analysis.unknown-path": "the path must be one of {choices}, not {value!r}",
    "analysis.unknown-method": "the method must be one of {choices}, not {value!r}",
    "analysis.cord-without-spacer": "give the thickness of both the cord and the spacer, or of neither",
    "analysis.spacer-too-thick": "the spacer must be thinner than the cord, and both thicker than zero",
    "analysis.storage-cycle-needs-coffin-manson": (
        "a storage cycle goes with the coffin-manson method; give a temperature or a climate"
    ),
    "analysis.limit-without-any-readings": "there is a limit on {name}, but readings only of: nothing",
    "analysis.limit-without-readings": "there is a limit on {name}, but readings only of: {others}",
    "analysis.lives-need-names": "give the lives of at least one property, each under a name of its own",
    "analysis.life-range": "{name}: each life must be a finite number of days above zero",
    "analysis.series-share-a-name": "two series have the same name",
    "analysis.no-limit": "give at least one limit: the level at which a seal has failed",
    "analysis.option-without-limit": "a table or an initial level is given for {name}, which has no limit",
    "analysis.too-many-readings": "{name}: {readings:,} readings are more than the {most:,} that can be fitted",
    "analysis.relative-limit-of-loss": "{name}: a loss starts at nothing, so its limit cannot be relative to the start",
    "analysis.limit-not-finite": "{name}: the limit must be a finite number",
    "analysis.limit-not-a-fraction": "{name}: the limit must be a fraction between 0 and 1, not {limit:g}",
    "analysis.cycle-incomplete": "{name}: a cycle needs both its low temperature and its period",
    "analysis.ageing-time-range": "{name}: each ageing time must be 0, or between a millisecond and a million days",
    "analysis.value-not-finite": "{name}: each value must be a finite number",
    "analysis.values-in-per-cent": "{name}: the values must be fractions (0.31), not per cent (31)",
    "analysis.cycle-range": "{name}: each cycle needs a low temperature below its high one, and a period above zero",
    "analysis.too-many-groups": (
        "{name}: {groups} groups are more than the {most} that can be fitted; give each oven's nominal temperature, "
        "not the logged one"
    ),
    "analysis.initial-level-impossible": "{name}: no ageing curve can start from an initial level of {initial:g}",
    "analysis.coffin-manson-needs-storage-cycle": (
        "the coffin-manson method needs storage as a cycle: a high temperature, a swing and a period"
    ),
    "analysis.change-limit-range": "a limit on the change must be a finite number other than 0, not {amount:g}",
    "analysis.change-limit-of-fraction": (
        "{name}: a limit on the change goes with raw values; for a fraction, give the level itself"
    ),
    "analysis.storage-humidity-range": "the storage humidity must lie between 0 and 100 %, not {value:g}",
    "analysis.humidity-tolerance-range": "the humidity tolerance must lie between 0 and 20 points, not {value:g}",
    "analysis.unknown-humidity-law": "the humidity law must be one of {choices}, not {value!r}",
    "analysis.test-humidity-range": "{name}: each aged reading needs a humidity between 0 and 100 %",
    "analysis.humidity-as-fraction": "{name}: the humidities must be in per cent (85), not fractions (0.85)",
    "analysis.storage-humidity-missing": (
        "{name}: the seals were aged at set humidities, so give the humidity in storage too"
    ),
    "analysis.humidity-beyond-law": "{name}: the {law} law has no value at one of these humidities; use the asap law",
    "analysis.materials-unmatched": (
        "each material needs both readings and limits, and these have only one of them: {names}"
    ),
    "analysis.bend-chance-range": "the chance of a bend must lie between 0 and 1, not {value:g}",
    "analysis.bend-ratio-range": "the slope ratio of a bend takes two shares between 0 and 1, the lower first",
    "analysis.bend-crossover-range": (
        "the crossover of a bend takes two temperatures between {low:g} and {high:g} °C, the lower first"
    ),
    "analysis.too-few-lots": "give the readings of at least two lots",
    # Why there is no life
    "analysis.data-are-cycled": (
        "These seals were cycled, and this method is for constant temperatures. Use coffin-manson."
    ),
    "analysis.no-fit": "The readings do not determine the ageing curve.",
    "analysis.too-few-temperatures": (
        "Not yet: it takes {temperatures} temperatures with {needed} inspections each. So far: {have}."
    ),
    "analysis.no-inspections": (
        "Not yet: it takes {temperatures} temperatures with {needed} inspections each. So far: none."
    ),
    "analysis.one-temperature": "Readings at one temperature cannot show how ageing slows in cooler storage.",
    "analysis.needs-third-inspection": "Not yet: a third inspection is needed, to show the shape of the curve.",
    "analysis.means-show-no-scatter": (
        "One value for each inspection does not show how seals differ, so only the median life (reliability 0.5) can "
        "be found. Give each specimen's own readings."
    ),
    "analysis.no-trend": (
        "The readings show no steady move toward the limit above their noise. Age for longer, or hotter."
    ),
    "analysis.no-acceleration": "Ageing is no faster in the hotter ovens, so nothing can be said of cooler storage.",
    "analysis.too-few-for-trend": "Not yet: more inspections of the same specimens are needed to show a trend.",
    "analysis.saturating": (
        "At {temperature_c:g} °C the readings level off toward a floor. Methods that take ageing to go on as a power "
        "of time do not suit this property."
    ),
    "analysis.needs-more-inspections": "Not yet: it takes {missing} more inspections, at any temperature.",
    "analysis.shape-unknown": (
        "Not yet: the shape of the ageing curve is still lost in the noise. It takes longer ageing."
    ),
    "analysis.fit-unsettled": "Not yet: the readings do not settle on one ageing curve. More inspections are needed.",
    "analysis.limit-passed-at-start": (
        "The fitted curve starts at {start:.4g}, which is already past the limit of {limit:.4g}. Check the limit and "
        "the baseline."
    ),
    "analysis.falls-away-from-limit": (
        "The readings fall from {start:.4g}, away from the limit of {limit:.4g}. If that limit is right, new seals "
        "fail it already. Otherwise give one below {start:.4g}."
    ),
    "analysis.rises-away-from-limit": (
        "The readings rise from {start:.4g}, away from the limit of {limit:.4g}. If that limit is right, new seals "
        "fail it already. Otherwise give one above {start:.4g}."
    ),
    "analysis.limit-may-be-a-rise": (
        "The readings rise from {start:.4g}, away from the limit of {limit:.4g}. If a seal fails when it has risen by "
        "{rise}, write the limit with its sign: +{rise}. Otherwise give a limit above {start:.4g}."
    ),
    "analysis.moves-away": (
        "The readings move steadily away from the limit. Check the limit's sign, and that the readings are of this "
        "property."
    ),
    "analysis.property-missing": "There is a result for {others}, but the seal fails at whichever limit comes first.",
    "analysis.no-life-at-reliability": (
        "The fit leaves no life: too many new seals are past the limit already, or storage is far too hot."
    ),
    "analysis.bound-too-wide": (
        "Not yet: the life could be over {factor:g} times shorter than the fit suggests. It takes longer ageing, or a "
        "test temperature nearer to storage."
    ),
    "analysis.beyond-reach": "The fit puts the life beyond {years:,.0f} years, which no ageing test can support.",
    "analysis.pseudo-life-needs-specimens": "The pseudo-life method needs repeated readings of each named specimen.",
    "analysis.too-few-for-each-specimen": "Not yet: each specimen needs {needed} inspections.",
    "analysis.specimens-miss-limit": (
        "The curves of {specimens} specimens start past the limit, or do not move toward it."
    ),
    "analysis.too-few-lives": "Not yet: it takes {temperatures} temperatures with {needed} lives each.",
    "analysis.lives-all-equal": "At one temperature all the lives are the same, so they show no scatter.",
    "analysis.curve-misses-limit": "The curve at {temperature_c:g} °C starts past the limit, or levels off before it.",
    "analysis.one-specimen": "One specimen at {temperature_c:g} °C does not show how seals differ.",
    "analysis.master-curve-misses-limit": "The master curve begins past the limit, or levels off before it.",
    "analysis.data-are-not-cycled": (
        "The coffin-manson method needs each group's cycle: its high and low temperature and its period."
    ),
    "analysis.path-misses-limit": (
        "In at least one group the fitted path starts past the limit, or does not move toward it."
    ),
    "analysis.too-few-cycled-groups": (
        "Not yet: it takes {groups} cycled groups with {needed} inspections each. So far there are {ready}."
    ),
    "analysis.one-high-temperature": "Not yet: it takes cycles with different high temperatures.",
    "analysis.method-ignores-humidity": (
        "These seals were aged at set humidities. Only the mixed method allows for that, at constant temperatures."
    ),
    "analysis.humidity-inseparable": "Not yet: among the chambers with two inspections, {reason}.",
    "analysis.humidity-needs-temperatures": (
        "it takes {needed} temperatures to separate temperature from humidity, and there are {have}"
    ),
    "analysis.humidity-needs-two-levels": (
        "it takes two humidities at least {span:g} points apart to show the effect of humidity"
    ),
    "analysis.humidity-follows-temperature": (
        "temperature and humidity change together (|r| = {r:.3f}, at most {most:g} allowed), so their effects cannot "
        "be separated; test two humidities at one temperature"
    ),
    # Warnings that come with a life
    "analysis.readings-spent": (
        "{readings} readings show nothing left to lose, which no ageing curve reaches. They are left out."
    ),
    "analysis.no-superposition": (
        "The curves have different shapes at different temperatures, so they do not superpose. More than one mechanism "
        "may be at work, and the bound does not cover that."
    ),
    "analysis.arrhenius-poor-fit": (
        "The Arrhenius line fails the 99 % correlation test (|r| = {r:.4f}, needed {needed:.4f}). The plot may be "
        "curved, or an oven was off its setting."
    ),
    "analysis.one-degree-of-freedom": (
        "The fit across groups has a single degree of freedom, so its bound is very unsteady. Add a group."
    ),
    "analysis.no-degree-of-freedom": (
        "The fit across groups has no degree of freedom left, so there is no bound. Add a group."
    ),
    "analysis.alpha-at-boundary": (
        "α came out at {alpha:.2f}, the end of its range. The ageing curve may not have the assumed shape."
    ),
    "analysis.far-in-temperature": (
        "Storage is {gap_k:.0f} K from the nearest test temperature. If another mechanism takes over in between, the "
        "true life can lie well below the lower bound."
    ),
    "analysis.far-in-time": (
        "No group came near the limit: the nearest would need {factor:.3g} times as long as it was aged. The life "
        "rests on the curve keeping its shape that far."
    ),
    "analysis.median-only": (
        "This method follows the average seal, so this is the life that half the seals reach, not the {percent:g} % "
        "asked for. That life is shorter."
    ),
    "analysis.wide-bound": "The lower bound is under 1/{factor:g} of the life: the data pin the life down poorly.",
    "analysis.implausible-life": (
        "A life over {years:g} years says only that this kind of ageing is slow. Something that the test did not speed "
        "up will end it sooner."
    ),
    "analysis.grubbs-outliers": (
        "Grubbs' test finds outliers among parallel specimens: {readings}. They are kept in the fit."
    ),
    "analysis.arrhenius-flattens": (
        "The Arrhenius plot is curved, more than oven errors explain: the mechanism may change with heat. It flattens "
        "toward storage, so the true life may lie well below the bound."
    ),
    "analysis.two-processes": (
        "The Arrhenius plot flattens toward storage, as when a second process takes over in the cool. The life and its "
        "bounds follow that bend. If it flattens further below the coolest oven, the true life may lie well below the "
        "bounds."
    ),
    "analysis.two-processes-to-storage": (
        "The Arrhenius plot flattens toward storage, as when a second process takes over in the cool. The life and its "
        "bounds follow that bend, down to the reference group."
    ),
    "analysis.oxygen-starved": (
        "At {temperatures} the seals aged more slowly than the cooler ovens imply, as when they are starved of oxygen. "
        "That pace is kept out of the Arrhenius line. Check the air flow, and each oven's true temperature."
    ),
    "analysis.reference-as-an-oven": (
        "This method takes the seals kept at {temperatures} for one more oven, or leaves them out. Only mixed can use "
        "them as a reference group, so go by that."
    ),
    "analysis.reference-fast": (
        "The reference group ages faster than the ovens imply, as when a second process takes over in the cool. Go by "
        "the guarded bound."
    ),
    "analysis.reference-beyond-any-bend": (
        "The reference group ages far faster than any likely bend explains, so the bounds may be too high. Check its "
        "readings and its room. If they are right, the ovens say little of storage."
    ),
    "analysis.reference-slow": (
        "A reference group at {temperatures} ages more slowly than the other groups allow, so it is left out of the "
        "fit. Check its temperature, and that it is clamped like the others and of the same lot."
    ),
    "analysis.arrhenius-steepens": (
        "The Arrhenius plot is curved, more than oven errors explain: the mechanism may change with heat. It steepens "
        "toward storage, so the life may be understated."
    ),
    "analysis.far-from-curve": (
        "One reading lies far from the curve of the others: {reading}. It is kept in the fit; check it against the "
        "records."
    ),
    "analysis.groups-disagree": (
        "The groups stray from the Arrhenius line as if their ovens were off by {oven_sd_k:.1f} K. The bound allows "
        "for it. Check the ovens, and that all groups are of one batch."
    ),
    "analysis.poor-curve-fit": (
        "The readings bend away from the fitted curve. Trust the life less the farther the limit lies beyond them."
    ),
    "analysis.unaged-off-curve": (
        "One curve does not suit both the readings at time 0 and the later ones, as after a quick first change. The "
        "life is {with_years:.3g} years with them and {without_years:.3g} without, and the shorter is given."
    ),
    "analysis.unaged-left-out": (
        "The readings at time 0 lie off the curves of the later ones, as after a quick first change, or when the "
        "groups differed from the start. They are left out of the fit. A limit on a change or a share still counts "
        "from them."
    ),
    "analysis.temperatures-left-out": "Left out, for too few inspections or no move toward the limit: {temperatures}.",
    "analysis.specimens-left-out": (
        "{left_out} of {specimens} specimens are left out: too few readings, or a curve that misses the limit."
    ),
    "analysis.ovens-taken-as-exact": (
        "This bound takes every oven to have been exactly at its setting, so it holds less often than stated. The "
        "bound of the mixed method allows for oven error."
    ),
    "analysis.scatter-extrapolated": (
        "The scatter of lives extrapolates to {stored:.1f} % of the mean in storage, though {least:.0f} % to "
        "{most:.0f} % was measured. The lognormal distribution keeps the measured scatter."
    ),
    "analysis.scatter-differs": (
        "Lives scatter by {least:.0f} % to {most:.0f} % of their mean, depending on temperature. The mechanism may not "
        "be the same."
    ),
    "analysis.distribution-rejected": (
        "The lives at {temperatures} fail the Shapiro–Wilk test of a {distribution} distribution."
    ),
    "analysis.power-law-fallback": (
        "At {temperatures} the {parameters}-parameter fit has no solution, or one that runs away. A simpler fit stands "
        "in."
    ),
    "analysis.master-curve-extended": (
        "The master curve ends before the limit, so the life carries it on as a power of time. The bound goes only as "
        "far as the readings do."
    ),
    "analysis.no-overlap": (
        "Neighbouring temperatures cover no level in common, so the shift between them is partly a guess."
    ),
    "analysis.frequency-exponent-given": "The frequency exponent α is taken as {alpha:g}, as given.",
    "analysis.frequency-exponent-assumed": (
        "The frequency exponent α is taken as {alpha:g}, since the groups do not vary the frequency on its own. A slow "
        "storage cycle then counts as no worse than a fast test cycle, which overstates the life if time at heat does "
        "the damage."
    ),
    "analysis.groups-left-out": "{left_out} of {groups} groups are left out, for too few inspections.",
    "analysis.swing-exponent-assumed": (
        "The swing exponent β is taken as 0, since the groups do not vary the swing on its own."
    ),
    "analysis.negative-activation-energy": (
        "The activation energy is negative: hotter cycles seem to last longer. Do not rely on this life."
    ),
    "analysis.negative-swing-exponent": (
        "The swing exponent is negative: wider swings seem to last longer. Do not rely on this life."
    ),
    "analysis.poor-path-fit": (
        "The {path} path fits poorly (R² down to {r_squared:.2f}), so the cycles to failure are rough."
    ),
    "analysis.humidity-not-tested": (
        "These readings have no humidity, so the life takes no account of it. A plain oven is dry, and shows nothing "
        "of damage by moisture."
    ),
    "analysis.far-in-humidity": (
        "Storage at {storage:g} % relative humidity lies outside the {low:g} to {high:g} % tested. The life rests on "
        "the humidity law holding that far."
    ),
    "analysis.humidity-law-unknown": (
        "The readings cannot tell the humidity laws apart, and their lives differ by a factor of {factor:.2g}. This is "
        "the result of the safest, {law}. A chamber at the storage humidity would narrow the choice."
    ),
    "analysis.humidity-law-misfit": (
        "Life does not follow the humidity law, by more than chamber errors explain. The bound does not cover that."
    ),
    "analysis.negative-humidity-exponent": (
        "The humidity exponent is negative: damp seals seem to last longer. Check the chambers."
    ),
    # Materials and lots
    "analysis.ratio-needs-lives": (
        "Not yet: a ratio takes the lives of both materials, and there is none for {materials}."
    ),
    "analysis.ratio-no-fit": "The readings do not determine the ratio of these lives.",
    "analysis.ovens-not-shared": (
        "These materials are not known to have shared an oven, so no oven error cancels in their ratio."
    ),
    "analysis.energies-differ": (
        "The activation energies differ, so this ratio holds only for this storage. At another temperature the "
        "materials may rank differently."
    ),
    "analysis.lot-has-no-life": "Not yet: lot {lot} has no life of its own, and it could be the worst.",
    "analysis.lots-pooled": (
        "The lots are pooled, since they differ in neither rate nor level (p = {p:.2f} or more, tested at "
        "{significance:g})."
    ),
    "analysis.lots-differ-in-slope": (
        "The lots are not pooled, since they differ in the rate at which {name} changes (p = {p:.2g}, tested at "
        "{significance:g}). The life is that of the worst lot, {lot}."
    ),
    "analysis.lots-differ-in-level": (
        "The lots are not pooled, since they differ in the level of {name} (p = {p:.2g}, tested at {significance:g}). "
        "The life is that of the worst lot, {lot}."
    ),
    "analysis.lots-not-comparable": (
        "The lots are not pooled, since one model does not suit the readings of them all. The life is that of the "
        "worst lot, {lot}."
    ),
    # What stands against stopping a test: clauses that follow "since"
    "analysis.stop-arrhenius-curved": "the Arrhenius plot is bent",
    "analysis.stop-no-superposition": "the curves differ in shape between temperatures",
    "analysis.stop-poor-curve-fit": "the readings bend away from the fitted curve",
    "analysis.stop-alpha-at-boundary": "the ageing curve does not have the assumed shape",
    "analysis.stop-humidity-law-misfit": "life does not follow the humidity law",
    "analysis.stop-reference-disagrees": "the reference group does not agree with the ovens",
    "analysis.stop-too-little-ageing": "no group has aged as much as a third of that time in storage would age it",
    "analysis.stop-plan-too-small": "a bound takes {temperatures} temperatures and {inspections} inspections",
    "analysis.stop-no-bound": "the readings give no lower bound",
    "analysis.stop-coolest-group-behind": (
        "the coolest group, at {temperature_c:g} °C, has had fewer than {needed} inspections"
    ),
}
