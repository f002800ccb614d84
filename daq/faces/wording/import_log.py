"""How a lab's file was understood, in words, for the terminal, the report and Python."""

from analysis import Climate
from daq.faces.wording.estimate import LevelNames, storage_in_words
from daq.services.analyse.estimate import StudyResult
from daq.services.importer.import_log import Facts, Topic
from daq.services.importer.study import MaterialReadings

_HEADINGS = {
    Topic.FILE: "File",
    Topic.SETTINGS: "Settings",
    Topic.TEMPERATURE: "Temperature",
    Topic.HUMIDITY: "Humidity",
    Topic.MATERIAL: "Material",
    Topic.LOW: "Low",
    Topic.PERIOD: "Period",
    Topic.TIME: "Time",
    Topic.GROUP: "Group",
    Topic.OVEN: "Oven",
    Topic.SPECIMEN: "Specimen",
    Topic.SET: "Set",
    Topic.RETENTION: "Retention",
    Topic.THICKNESS: "Thickness",
    Topic.FORCE: "Force",
    Topic.PROPERTY: "Property",
    Topic.BASELINE: "Baseline",
    Topic.SPACER: "Spacer",
    Topic.POINTS: "Points",
    Topic.LIVES: "Lives",
    Topic.READINGS: "Readings",
    Topic.LEFT_OUT: "Left out",
    Topic.NOT_USED: "Not used",
    Topic.CLIMATE: "Climate",
    Topic.HISTORY: "History",
}
_FIRST = (
    *(Topic.FILE, Topic.MATERIAL, Topic.TEMPERATURE, Topic.HUMIDITY, Topic.LOW, Topic.PERIOD),
    *(Topic.TIME, Topic.GROUP, Topic.OVEN, Topic.SPECIMEN),
)
_LAST = (Topic.READINGS, Topic.LEFT_OUT, Topic.NOT_USED, Topic.CLIMATE, Topic.HISTORY)


def result_facts(result: StudyResult) -> dict[str, str]:
    """Puts into words, by heading, how the files were understood and how the seals are stored."""
    facts = facts_in_words(result.facts)
    if not isinstance(result.storage, Climate) or result.humidity_percent is not None:
        facts["Stored"] = storage_in_words(result.storage, result.humidity_percent)
    return facts


def level_names_in(material: MaterialReadings) -> LevelNames:
    return {level: str(name) for level, name in material.level_names.items()}


def facts_in_words(facts: Facts) -> dict[str, str]:
    """Puts an import log's facts into words, by heading and in the order in which they are shown."""
    order = [*_FIRST, *(topic for topic in facts if topic not in _LAST), *_LAST]
    return {_HEADINGS[topic]: "; ".join(map(str, facts[topic])) for topic in order if topic in facts}
