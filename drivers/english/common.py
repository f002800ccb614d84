"""What all drivers share: plain text, lists, and loading third-party drivers."""

ENGLISH: dict[str, str] = {
    "drivers.plain": "{text}",
    "drivers.list": "{earlier}, {last}",
    "drivers.plugin.search-failed": (
        "No driver of another package could be looked for ({error}). Reinstall those packages."
    ),
    "drivers.plugin.left-out": (
        'The driver "{name}" was left out ({error_type}: {error}). Update or uninstall the package {package}.'
    ),
    "drivers.plugin.wrong-base": "it is not a Chamber, ThicknessGauge, ForceGauge or PropertyGauge",
    "drivers.plugin.incomplete": "it lacks {methods}",
    "drivers.plugin.bad-name": "its name must be of lower-case letters, digits and hyphens",
    "drivers.plugin.bad-attributes": "its Options must derive from DriverOptions, and its line must be a Line",
    "drivers.plugin.chamber-name-taken": 'there is a chamber driver called "{name}" already',
    "drivers.plugin.thickness-name-taken": 'there is a thickness driver called "{name}" already',
    "drivers.plugin.force-name-taken": 'there is a force driver called "{name}" already',
    "drivers.plugin.property-name-taken": 'there is a driver for other properties called "{name}" already',
    "drivers.identity.changed": (
        "{address} now leads to {present}, not to {first}. Check the cables. If it was replaced on purpose, start "
        "sealbench again."
    ),
    "drivers.identity.changed-to-unknown": (
        "{address} now leads to another instrument, not to {first}. Check the cables. If it was replaced on purpose, "
        "start sealbench again."
    ),
}
