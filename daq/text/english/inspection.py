"""Inspections: what the operator is told to do, and why an answer is refused or questioned."""

ENGLISH = {
    # Values that cannot be a seal's
    "range.pull": "{value:g} N is a pull, not a push. Check the gauge's zero and its sign",
    "range.force": "{value:g} N cannot be this seal's force. Check that it is under the gauge",
    "range.cord": "{value:g} mm cannot be a {cord_mm:g} mm cord. Check the specimen, and the gauge's zero and unit",
    "range.not-squeezed": (
        "{value:g} mm would not be squeezed by the {spacer_mm:g} mm spacer. Check the specimen and the gauge"
    ),
}
