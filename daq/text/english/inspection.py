"""Inspections: what the operator is told to do, and why an answer is refused or questioned."""

ENGLISH = {
    # Values that cannot be a seal's
    "range.pull": "{value:g} N is a pull, not a push. Check the gauge's zero and its sign",
    "range.force": "{value:g} N cannot be this seal's force. Check that it is under the gauge",
    "range.cord": "{value:g} mm cannot be a {cord_mm:g} mm cord. Check the specimen, and the gauge's zero and unit",
    "range.not-squeezed": (
        "{value:g} mm would not be squeezed by the {spacer_mm:g} mm spacer. Check the specimen and the gauge"
    ),
    "range.thickness": (
        "{value:g} mm cannot be a specimen of {nominal_mm:g} mm. Check the specimen, and the gauge's zero and unit"
    ),
    "range.spacer": "A spacer of {value:g} mm would not squeeze this {thickness_mm:g} mm specimen. Take its spacer",
    "range.outside": (
        "{value:g} {unit} is outside the plan's range for {quantity}, {low:g} to {high:g}. Check the value and its unit"
    ),
    "range.property": (
        "{value:g} {unit} cannot be a specimen's {quantity}. Withdraw one that cannot be tested. Else check it"
    ),
    # Answers that are refused
    "answer.needs-humidity": "Type the temperature, a space, and the humidity, such as {celsius:g} {percent:g}.",
    "answer.not-a-humidity": "{percent:g} % cannot be a relative humidity. Look again.",
    "answer.not-a-number": '"{text}" is not a {quantity}. Type a number in {unit}.',
    "answer.not-an-oven-temperature": "{celsius:g} °C cannot be an oven's temperature. Look again.",
    "answer.out-of-range": "{why}, then measure again.",
    "answer.withdrawn": "{specimen} is withdrawn.",
    "answer.locked": "Another operator has {specimen} in hand.",
    "answer.measured-already": "{specimen} is measured already.",
    "answer.not-due": "{specimen} is not due for measuring now.",
    "answer.nothing-to-undo": "There is nothing of yours to undo.",
    "answer.stale": "Not recorded: that was answered at another console, or is no longer due.",
    "answer.plan-changed": "The plan has changed since this console was opened. Close it and open it again.",
    "answer.no-words": "Nothing was recorded, since no words were given.",
    # What goes on record beside an answer
    "inspection.check-failed": "outside {low:g} to {high:g} {unit}",
    "inspection.rest-skipped": "the rest was cut short",
    "inspection.wait-skipped": "the wait was cut short",
    "inspection.measured-late": "measuring was late",
    "inspection.oven-out-of-tolerance": "it was read as {celsius:g} °C, but all its time counts as at {target_c:g} °C",
    "inspection.humidity-out-of-tolerance": (
        "its humidity was read as {percent:g} %, but all its time counts as at {target:g} %"
    ),
    # Suspect readings
    "suspect.far-from-nominal": "{value:g} mm is far from the {nominal_mm:g} mm of a new specimen.",
    "suspect.squeeze": "A spacer of {value:g} mm squeezes this specimen by {squeeze:share}, not by {planned:share}.",
    "suspect.far-from-last": "{value:g} {unit} is far from the last {quantity} of this material, {before:.4g} {unit}.",
    "suspect.above-original": "{value:g} {unit} is far above the original {quantity}, {new:.4g} {unit}.",
    "suspect.below-original": "{value:g} {unit} is far below the original {quantity}, {new:.4g} {unit}.",
    "suspect.force-above-new": "{value:g} N is more than this specimen pushed when new ({new:.1f} N).",
    "suspect.force-halved": "{value:g} N is less than half of last time's {before:.1f} N.",
    "suspect.far-from-cord": "{value:g} mm is far from the cord's {cord_mm:g} mm.",
    "suspect.thicker-than-new": "{value:g} mm is thicker than this specimen was when new ({new:.2f} mm).",
    "suspect.thinner-than-spacer": "{value:g} mm is thinner than the {spacer_mm:g} mm spacer.",
    "suspect.points-disagree": (
        "The points disagree: point {point} is {value:g} {unit}, against a median of {median:.4g} {unit}."
    ),
    "suspect.value-unlike-others": (
        "{specimen} is {value:.2f} {unit}, unlike the others ({median:.2f} {unit}). Is it the right specimen?"
    ),
    "suspect.change-unlike-others": (
        "{specimen} has changed by {change:.2f} {unit}, unlike the others ({median:.2f} {unit}). "
        "Is it the right specimen?"
    ),
    "suspect.group-against-itself": (
        "The whole group is out of line: {result}, against {other:share} at its {stage}. "
        "Is this the right rack? If the earlier values are the wrong ones, keep these and void those."
    ),
    "suspect.group-against-another": (
        "The whole group is out of line: {result}, though group {group} ({condition}) had {other:share} at its "
        "{stage}. Is this the right rack? If the earlier values are the wrong ones, keep these and void those."
    ),
    "suspect.its-set": "its set is {value:share}",
    "suspect.its-retention": "its retention is {value:share}",
    "suspect.for-material": "for {material} {result}",
    "suspect.far-from-original": (
        "{value:g} {unit} is far from this specimen's original {quantity}, {new:.4g} {unit}. If that one is wrong, "
        "keep this and void its baseline."
    ),
}
