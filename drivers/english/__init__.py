"""The English for each code in `drivers`, as a `str.format` template."""

from drivers.english import chambers, common, controllers, gauges, generic, links

ENGLISH: dict[str, str] = {
    **common.ENGLISH,
    **links.ENGLISH,
    **chambers.ENGLISH,
    **controllers.ENGLISH,
    **gauges.ENGLISH,
    **generic.ENGLISH,
}
