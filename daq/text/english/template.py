"""A workbook to fill in."""

ENGLISH = {
    "template.needs-temperatures-and-times": (
        "To have the rows filled in, give both temperatures and times, as in --temperatures 70C,85C,100C --times "
        "1d,3d,7d,14d."
    ),
    "template.unreadable-property": (
        '--property {given}: give set, thickness, force, or a name with its unit, such as "modulus (MPa)".'
    ),
    "template.fixed-unit": "--property {given}: its column is {header}. Leave out the unit.",
    "template.not-a-property": "--property {given}: is no measured property. Give one such as set or hardness.",
    "template.one-property": "--property: {one} and {other} are two forms of one property. Choose one.",
    "template.spacer-without-thickness": "--spacer is for raw thickness. Add --property thickness, or leave it out.",
    "template.too-many-rows": "That would be {rows:,} rows, and a template may have {most:,}. Make several.",
    "template.unfilled": (
        '{path}: is a template with no readings yet. Enter them on its sheet "{sheet}", save it, and try again.'
    ),
}
