"""How each role is shown. Each has its own lettering or border, so that none depends on colour."""

from typing import NamedTuple

from daq.services.importer.account import CellRole


class Look(NamedTuple):
    """A role's name, its meaning and the style of its cells."""

    name: str
    meaning: str
    fill: str
    ink: str = "#000000"
    bold: bool = False
    italic: bool = False
    underline: bool = False
    struck: bool = False
    border: str = ""  # "solid" or "dashed"


# In the order of the legend. None is for a number without a role.
LOOKS: dict[CellRole | None, Look] = {
    CellRole.QUESTION: Look(
        "Question", "Can be read in several ways: answer the question", "#B23A00", "#FFFFFF", bold=True, border="solid"
    ),
    None: Look("No role", "A number that nothing explains", "#F0A830", bold=True, italic=True, border="dashed"),
    CellRole.READING: Look("Reading", "A measured value that is used", "#A9D6F5"),
    CellRole.CONDITION: Look("Condition", "A temperature, time or other condition of ageing", "#FFF6B0", bold=True),
    CellRole.IDENTITY: Look("Identity", "Names a specimen, group or material", "#6CC5A8", underline=True),
    CellRole.SUMMARY: Look("Summary", "A mean, scatter or limit, which is not used", "#CC8DB3", italic=True),
    CellRole.LEFT_OUT: Look("Left out", "Not used, for the reason given", "#E2E2E2", "#444444", struck=True),
    CellRole.HEADER: Look("Header", "Says what other cells hold", "#1F3550", "#FFFFFF", bold=True),
}
