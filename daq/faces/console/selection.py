"""Which of the open prompts an operator is asked next."""

from daq.services.inspection.agenda import Agenda
from daq.services.inspection.prompts import Measure, Prompt, ReadOven, SuspectGroup, SuspectReading, Task
from daq.store.kinds import TAKES_OUT, Action

_AT_THE_CHAMBER = (*TAKES_OUT, Action.PUT_IN)


class Selection:
    """The prompt being asked, and the group to go on with once it is answered."""

    def __init__(self) -> None:
        self.prompt: Prompt | None = None
        self.group: str | None = None  # empty for none in particular, after the operator's own choice of an oven

    def update(self, agenda: Agenda, specimen_in_hand: str | None) -> None:
        """Keeps the prompt while it is open, and otherwise selects the most pressing one."""
        before = self.prompt
        # An oven that is warming up gives way to other work, unless the operator chose it.
        gives_way = isinstance(before, ReadOven) and before.unset and self.group is None
        if before in agenda.prompts and not gives_way:
            self.prompt = agenda.prompts[agenda.prompts.index(before)]
            return
        suspect = [prompt for prompt in agenda.prompts if isinstance(prompt, SuspectReading | SuspectGroup)]
        # Another group's ageing time may come between two specimens, but not while one is in hand.
        between_specimens = specimen_in_hand is None and isinstance(before, Measure)
        urgent = [prompt for prompt in agenda.prompts if between_specimens and _starts_or_stops_ageing(prompt)]
        same_group = [prompt for prompt in agenda.prompts if prompt.group and prompt.group.name == self.group]
        self.prompt = next(iter(suspect or urgent or same_group or agenda.prompts), None)

    def select(self, prompt: Prompt) -> None:
        """Selects the prompt that the operator asked for, and stays with its group."""
        self.prompt = prompt
        self.group = prompt.group.name if prompt.group else ""

    def restart(self, group: str | None) -> None:
        """Drops the prompt after a change to the records, and goes on with the group concerned, if there is one."""
        self.prompt = None
        self.group = group or self.group


def _starts_or_stops_ageing(prompt: Prompt) -> bool:
    return isinstance(prompt, Task) and prompt.action in _AT_THE_CHAMBER and prompt.inspection > 0
